//! Bias-SINEX (Schaer 2016, version 1.00): the satellites' code and phase biases.

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::diagnostic::Bearing;
use zenwet_core::products::{Bias, Biases};
use zenwet_core::signal::Observable;
use zenwet_core::time::{Date, GpsTime};

use super::Coverage;
use crate::input::{Line, LineStream, Loaded, Result, decode_text, limits, number};
use crate::records::{IdleLines, Tally, TimeSystem, full_year, satellite_at};

pub(super) const METRES_PER_NS: f64 = LIGHT_SPEED_M_PER_S / 1e9;
const TIMES_COLUMN: usize = 35;
/// What an open start or end of validity stands for: 1980 and 2132.
const OPEN_ENDS: [GpsTime; 2] = [GpsTime::from_nanoseconds(0), GpsTime::start_of(Date::from_mjd(100_000))];

pub(super) fn read_first_line(stream: &mut LineStream) -> Result<Coverage> {
    let line = stream.line_within("its first line")?;
    let [_, _, centre, _, _, first, last, ..] = line.words().collect::<Vec<_>>()[..] else {
        return Err(line.unreadable("the first line of Bias-SINEX", line.bytes));
    };
    let (first, last) = (time(&line, first)?, time(&line, last)?);
    Ok(Coverage { centre: decode_text(centre).into_owned(), first, last, ..Coverage::default() })
}

pub(super) fn read(mut stream: LineStream) -> Result<Loaded<Biases>> {
    let mut biases = Biases { centre: read_first_line(&mut stream)?.centre, records: Vec::new() };
    let (mut time_system, mut is_in_solution) = (TimeSystem::default(), false);
    let (mut sloped, mut idle) = (Tally::default(), IdleLines::default());
    loop {
        let line = stream.line_within("its blocks, before `%=ENDBIA`")?;
        idle.count(&line)?;
        match line.bytes {
            text if text.starts_with(b"%=END") => break,
            [b'+' | b'-', ..] => is_in_solution = line.bytes.starts_with(b"+BIAS/SOLUTION"),
            [b'*', ..] => {}
            text if text.starts_with(b" TIME_SYSTEM") => {
                time_system =
                    TimeSystem::named(&line, line.words().nth(1).unwrap_or_default())?.unwrap_or_default();
            }
            _ if is_in_solution && !line.is_blank() => {
                idle.reset();
                if let Some(bias) = record(&line, time_system, &mut sloped)? {
                    push(&line, &mut biases, bias)?;
                }
            }
            _ => {}
        }
    }
    let diagnostics =
        sloped.report(stream.path(), Bearing::Unmodelled, "bias_slope", "a bias's slope was left out");
    stream.finish(biases, diagnostics.into_iter().collect())
}

pub(super) fn push(line: &Line, biases: &mut Biases, bias: Bias) -> Result<()> {
    if biases.records.len() >= limits::BIASES {
        return Err(line.error(
            format!("it holds more than the limit of {} biases", limits::BIASES),
            "split it into shorter files",
        ));
    }
    biases.records.push(bias);
    Ok(())
}

/// A number, or NaN where the file says so or overflows its field.
pub(super) fn value(line: &Line, text: &[u8]) -> Result<f64> {
    match number::decimal(text) {
        Some(value) => Ok(value),
        None if text.starts_with(b"*") || text.to_ascii_lowercase().ends_with(b"nan") => Ok(f64::NAN),
        None => Err(line.unreadable("a bias", text)),
    }
}

/// `None` for a bias of a station, of another system or between systems.
fn record(line: &Line, time_system: TimeSystem, sloped: &mut Tally) -> Result<Option<Bias>> {
    let is_differential = match line.field(1..4) {
        b"OSB" => false,
        b"DSB" | b"DCB" => true,
        b"ISB" => return Ok(None),
        other => return Err(line.unreadable("OSB, DSB or ISB", other)),
    };
    if !line.field(15..24).trim_ascii().is_empty() {
        return Ok(None);
    }
    let Some(satellite) = satellite_at(line, 11)? else { return Ok(None) };
    let observable_at = |start: usize| {
        Observable::from_name(&line.text(start..start + 4))
            .ok_or_else(|| line.unreadable("a code or phase type", line.field(start..start + 4)))
    };
    let observable = observable_at(25)?;
    let relative_to = is_differential.then(|| observable_at(30)).transpose()?;
    let rest = Line { bytes: line.field(TIMES_COLUMN..usize::MAX), ..*line };
    let mut words = rest.words();
    let mut next = || words.next().unwrap_or_default();
    let mut time_or = |open| Ok(time(line, next())?.map_or(open, |time| time_system.to_gps(time)));
    let validity = (time_or(OPEN_ENDS[0])?, time_or(OPEN_ENDS[1])?);
    let metres_per_unit = match (next(), observable.band.frequency_hz(satellite.system(), 0)) {
        (b"ns", _) => METRES_PER_NS,
        (b"cyc", Some(frequency_hz)) => LIGHT_SPEED_M_PER_S / frequency_hz,
        (unit, _) => return Err(line.unreadable("the unit ns or cyc", unit)),
    };
    let value_m = value(line, next())? * metres_per_unit;
    if words.nth(1).and_then(number::decimal).is_some_and(|slope| slope != 0.0) {
        sloped.add(line.number);
    }
    Ok(Some(Bias { satellite, observable, relative_to, validity: Some(validity), value_m }))
}

/// Year, day and second between colons; `None` if all are zero.
fn time(line: &Line, text: &[u8]) -> Result<Option<GpsTime>> {
    let mut parts = text.split(|&byte| byte == b':').map(number::integer);
    let read = match [(); 3].map(|()| parts.next().flatten()) {
        [Some(0), Some(0), Some(0)] => return Ok(None),
        [Some(year), Some(day @ 1..=366), Some(second @ 0..=86_400)] => {
            full_year(year).and_then(|year| Date::from_ymd(year, 1, 1)).map(|new_year| {
                GpsTime::start_of(new_year.plus_days(day as i32 - 1)).plus_seconds(second as f64)
            })
        }
        _ => None,
    };
    read.map(Some).ok_or_else(|| line.unreadable("a time such as 2020:177:00000", text))
}
