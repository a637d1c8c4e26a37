//! CODE's differential code biases in the Bernese format: P1-C1, P1-P2 and P2-C2.

use zenwet_core::products::{Bias, Biases};
use zenwet_core::satellite::System;
use zenwet_core::signal::Observable;
use zenwet_core::time::{Date, GpsTime};

use super::bias_sinex::{METRES_PER_NS, push, value};
use crate::coverage::Coverage;
use crate::damage::{Garbled, Read, survive_cut};
use crate::input::{Line, LineStream, Result};
use crate::records::{IdleLines, satellite_at};

/// Reads every title, since the files of several months may be joined, and a banner may come first.
pub(super) fn peek(stream: &mut LineStream) -> Result<Coverage> {
    let Biases { centre, records } = read(stream)?.value;
    let spans: Option<Vec<_>> = records.iter().map(|bias| bias.validity).collect();
    let spans = spans.unwrap_or_default().into_iter();
    let (first, last) = (spans.clone().map(|span| span.0).min(), spans.map(|span| span.1).max());
    Ok(Coverage { centre, first, last, ..Coverage::default() })
}

/// The title of a monthly solution holds `YEAR 2013, MONTH 01`.
fn month(title: &str) -> Option<(GpsTime, GpsTime)> {
    let after = |word: &str| title.split_once(word)?.1.split([' ', ',']).find(|part| !part.is_empty());
    let first = Date::from_ymd(after("YEAR")?.parse().ok()?, after(" MONTH ")?.parse().ok()?, 1)?;
    let (year, month, _) = first.plus_days(31).ymd();
    Some((GpsTime::start_of(first), GpsTime::start_of(Date::from_ymd(year, month, 1)?)))
}

pub(super) fn read(stream: &mut LineStream) -> Result<Read<Biases>> {
    let (mut biases, mut garbled) = (Biases::default(), Garbled::default());
    let reading = read_lines(stream, &mut biases, &mut garbled);
    let cut = survive_cut(reading, !biases.records.is_empty())?;
    if biases.records.is_empty() {
        return Err(stream.error("it holds no satellite biases", "download or copy it again"));
    }
    Ok(Read {
        value: biases,
        diagnostics: Vec::from_iter(garbled.report(stream.path(), "bias_record_garbled")),
        cut,
    })
}

fn read_lines(stream: &mut LineStream, biases: &mut Biases, garbled: &mut Garbled) -> Result<()> {
    let (mut pair, mut validity, mut idle) = (Vec::new(), None, IdleLines::default());
    while let Some(line) = stream.next_line()? {
        idle.count(&line)?;
        // A receiver's line has a system letter without a number, or a name.
        let Some(satellite) =
            satellite_at(&line, 0).ok().flatten().filter(|_| line.field(3..22).trim_ascii().is_empty())
        else {
            let text = line.text(0..usize::MAX);
            if text.starts_with("DIFFERENTIAL") {
                pair = line.field(14..19).to_vec();
            } else if text.starts_with("CODE") {
                (biases.centre, validity) = ("COD".into(), None);
            }
            validity = month(&text).or(validity);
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
        match (value_m(&line), Observable::from_name(minuend)) {
            (Some(value_m), Some(observable)) => {
                let relative_to = Observable::from_name(subtrahend);
                push(&line, biases, Bias { satellite, observable, relative_to, validity, value_m })?;
            }
            _ => garbled.add(line.number),
        }
    }
    Ok(())
}

/// Its error must follow, or it may have lost digits.
fn value_m(line: &Line) -> Option<f64> {
    let [_, text, _sigma, ..] = line.words().collect::<Vec<_>>()[..] else { return None };
    Some(value(line, text).ok()? * METRES_PER_NS)
}
