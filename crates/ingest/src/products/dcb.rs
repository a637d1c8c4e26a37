//! CODE's differential code biases in the Bernese format: P1-C1, P1-P2 and P2-C2.

use zenwet_core::products::{Bias, Biases};
use zenwet_core::satellite::System;
use zenwet_core::signal::Observable;
use zenwet_core::time::{Date, GpsTime};

use super::Coverage;
use super::bias_sinex::{METRES_PER_NS, push, value};
use crate::input::{LineStream, Loaded, Result};
use crate::records::{IdleLines, satellite_at};

/// Reads the first line. That of a monthly solution holds `YEAR 2013, MONTH 01`.
pub(super) fn read_title(stream: &mut LineStream) -> Result<Coverage> {
    let title = stream.line_within("its title")?.text(0..usize::MAX).into_owned();
    let after = |word: &str| title.split_once(word)?.1.split([' ', ',']).find(|part| !part.is_empty());
    let month = || {
        let first = Date::from_ymd(after("YEAR")?.parse().ok()?, after(" MONTH ")?.parse().ok()?, 1)?;
        let (year, month, _) = first.plus_days(31).ymd();
        Some((GpsTime::start_of(first), GpsTime::start_of(Date::from_ymd(year, month, 1)?)))
    };
    let (first, last) = month().unzip();
    let centre = if title.starts_with("CODE") { "COD" } else { "" };
    Ok(Coverage { centre: centre.into(), first, last, ..Coverage::default() })
}

pub(super) fn read(mut stream: LineStream) -> Result<Loaded<Biases>> {
    let coverage = read_title(&mut stream)?;
    let validity = coverage.first.zip(coverage.last);
    let mut biases = Biases { centre: coverage.centre, records: Vec::new() };
    let (mut pair, mut idle) = (Vec::new(), IdleLines::default());
    stream.put_back();
    while let Some(line) = stream.next_line()? {
        idle.count(&line)?;
        if line.bytes.starts_with(b"DIFFERENTIAL") {
            pair = line.field(14..19).to_vec();
        }
        // A receiver's line has a system letter without a number, or a name.
        let Some(satellite) =
            satellite_at(&line, 0).ok().flatten().filter(|_| line.field(3..22).trim_ascii().is_empty())
        else {
            continue;
        };
        let (minuend, subtrahend) = match (&pair[..], satellite.system()) {
            (b"P1-C1", System::Gps) => ("C1W", "C1C"),
            (b"P1-P2", System::Gps) => ("C1W", "C2W"),
            (b"P2-C2", System::Gps) => ("C2W", "C2"),
            (b"P1-C1", System::Glonass) => ("C1P", "C1C"),
            (b"P1-P2", System::Glonass) => ("C1P", "C2P"),
            (b"P2-C2", System::Glonass) => ("C2P", "C2C"),
            (b"P1-C1" | b"P1-P2" | b"P2-C2", _) => continue,
            _ => {
                return Err(
                    line.error("only P1-C1, P1-P2 and P2-C2 biases are read", "use a Bias-SINEX file")
                );
            }
        };
        let [_, text, _sigma, ..] = line.words().collect::<Vec<_>>()[..] else {
            return Err(line.unreadable("a bias and its error", line.bytes));
        };
        let value_m = value(&line, text)? * METRES_PER_NS;
        if let Some(observable) = Observable::from_name(minuend) {
            let relative_to = Observable::from_name(subtrahend);
            push(&line, &mut biases, Bias { satellite, observable, relative_to, validity, value_m })?;
        }
    }
    if biases.records.is_empty() {
        return Err(stream.error("it holds no satellite biases", "download or copy it again"));
    }
    stream.finish(biases, Vec::new())
}
