//! Bias-SINEX (Schaer 2016, version 1.00): the satellites' code and phase biases.

use std::collections::BTreeSet;

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::diagnostic::Bearing;
use zenwet_core::products::{Bias, Biases};
use zenwet_core::satellite::Satellite;
use zenwet_core::signal::{Observable, Quantity};
use zenwet_core::time::{Date, GpsTime};

use crate::coverage::Coverage;
use crate::damage::{Garbled, Read, survive_cut};
use crate::input::{InputError, Line, LineStream, Result, decode_text, limits, number};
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

pub(super) fn read(stream: &mut LineStream) -> Result<Read<Biases>> {
    let mut body = Body::default();
    body.biases.centre = read_first_line(stream)?.centre;
    let reading = body.read(stream);
    let cut = survive_cut(reading, !body.biases.records.is_empty())?;
    if cut.is_some() && body.is_in_solution {
        // The last value may have lost digits, and the satellite further records.
        body.incomplete.extend(body.biases.records.pop().map(|bias| bias.satellite));
    }
    if let Some(fault) = body.first_fault.take().filter(|_| body.biases.records.is_empty()) {
        return Err(fault);
    }
    // Phase biases give wrong integers without the code biases that they were made with.
    let is_sound = |bias: &Bias| {
        bias.observable.quantity == Quantity::Code || !body.incomplete.contains(&bias.satellite)
    };
    body.biases.records.retain(is_sound);
    let reports = [
        body.garbled.report(stream.path(), "bias_record_garbled"),
        body.sloped.report(stream.path(), Bearing::Unmodelled, "bias_slope", "a bias's slope was left out"),
    ];
    Ok(Read { value: body.biases, diagnostics: reports.into_iter().flatten().collect(), cut })
}

#[derive(Default)]
struct Body {
    biases: Biases,
    is_in_solution: bool,
    /// The satellites of which a record is lost.
    incomplete: BTreeSet<Satellite>,
    garbled: Garbled,
    first_fault: Option<InputError>,
    sloped: Tally,
}

impl Body {
    fn read(&mut self, stream: &mut LineStream) -> Result<()> {
        let (mut time_system, mut idle) = (TimeSystem::default(), IdleLines::default());
        loop {
            let line = stream.line_within("its blocks, before `%=ENDBIA`")?;
            idle.count(&line)?;
            match line.bytes {
                text if text.starts_with(b"%=END") => return Ok(()),
                text if text.starts_with(b"%=BIA") => {
                    return Err(stream.cut_short("its blocks, where another starts"));
                }
                [b'+' | b'-', ..] => self.is_in_solution = line.bytes.starts_with(b"+BIAS/SOLUTION"),
                [b'*', ..] => {}
                text if text.starts_with(b" TIME_SYSTEM") => {
                    time_system = TimeSystem::named(&line, line.words().nth(1).unwrap_or_default())?
                        .unwrap_or_default();
                }
                _ if self.is_in_solution && !line.is_blank() => {
                    match record(&line, time_system, &mut self.sloped) {
                        Ok(bias) => {
                            idle.reset();
                            bias.map_or(Ok(()), |bias| push(&line, &mut self.biases, bias))?;
                        }
                        Err(fault) => {
                            self.incomplete.extend(satellite_at(&line, 11).ok().flatten());
                            self.first_fault.get_or_insert(fault);
                            if stream.unended_line().is_none() {
                                self.garbled.add(stream.line_number());
                            }
                        }
                    }
                }
                _ => {}
            }
        }
    }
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
