//! NOAA's Integrated Surface Database, in its fixed-width form.

use std::collections::BTreeMap;
use std::ops::Range;

use memchr::memmem;
use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::time::{Date, UtcTime};
use zenwet_core::weather::{Place, WeatherRecord};

use super::period::Period;
use super::reports::{Report, Reports};
use super::salvage::{Damage, each_line, opening_lines};
use crate::input::{Line, Loaded, Result, Source, number};

/// The control and mandatory sections.
const FIXED_LENGTH: usize = 105;
/// Quality codes of values that are suspect or erroneous.
const FAILED: &[u8] = b"2367";

pub(super) fn is_start(head: &[u8]) -> bool {
    opening_lines(head).any(|line| is_record(&line))
}

fn is_record(line: &Line) -> bool {
    line.bytes.len() >= FIXED_LENGTH
        && line.field(10..27).iter().all(u8::is_ascii_digit)
        && [28, 34, 46].iter().all(|&column| b"+-".contains(&line.byte(column)))
}

pub(super) fn read(source: &Source, period: &Period) -> Result<Loaded<Vec<WeatherRecord>>> {
    let (mut stations, mut damage) = (BTreeMap::<String, Reports>::new(), Damage::default());
    let mut read = each_line(source, |line, _| {
        if !line.is_blank() {
            damage.judge(&line, add_report(&line, period, &mut stations));
        }
        Ok(())
    })?;
    read.value.take().into_iter().for_each(|fault| damage.cut(fault));
    read.diagnostics.extend(damage.conclude(!stations.is_empty())?);
    Ok(read
        .map(|_| stations.into_iter().map(|(station, reports)| reports.with_one_pressure(station)).collect()))
}

fn add_report(line: &Line, period: &Period, stations: &mut BTreeMap<String, Reports>) -> Result<()> {
    if !is_record(line) {
        return Err(line.damaged("this is not a whole ISD record"));
    }
    let place =
        Place::new(line.decimal(28..34, "the latitude")? / 1e3, line.decimal(34..41, "the longitude")? / 1e3);
    let elevation_m = Some(line.decimal(46..51, "the elevation")?).filter(|&metres| metres != 9999.0);
    let kelvin = |columns| tenths(line, columns).map(|celsius| celsius + ZERO_CELSIUS_K);
    let (time, temperature_k, dew_point_k) = (time(line)?, kelvin(87..92), kelvin(93..98));
    let [altimeter, station] = atmospheric_pressure_group(line);
    let pressures_hpa = [station, altimeter, tenths(line, 99..104)];
    let report = Report { time, place, elevation_m, temperature_k, dew_point_k, pressures_hpa };
    stations.entry(format!("{}-{}", line.text(4..10), line.text(10..15))).or_default().add(&report, period);
    Ok(())
}

fn time(line: &Line) -> Result<UtcTime> {
    let part = |start: usize| line.integer::<u8>(start..start + 2, "a date and time");
    let (hour, minute) = (part(23)?, part(25)?);
    Date::from_ymd(line.integer(15..19, "a year")?, part(19)?, part(21)?)
        .and_then(|date| UtcTime::from_date_time(date, hour, minute, 0.0))
        .ok_or_else(|| line.unreadable("a date and time", line.field(15..27)))
}

/// A value in tenths that is followed by its quality code. All nines mean that it is missing.
fn tenths(line: &Line, columns: Range<usize>) -> Option<f64> {
    let is_sound = !FAILED.contains(&line.byte(columns.end))
        && !matches!(line.field(columns.clone()), b"+9999" | b"99999");
    number::integer(line.field(columns)).filter(|_| is_sound).map(|tenths| tenths as f64 / 10.0)
}

/// The altimeter setting and station pressure of group MA1, among the additional data before the remarks.
fn atmospheric_pressure_group(line: &Line) -> [Option<f64>; 2] {
    let rest = &line.bytes[FIXED_LENGTH..];
    let additional = &rest
        [..[b"REM", b"EQD"].iter().filter_map(|tag| memmem::find(rest, *tag)).min().unwrap_or(rest.len())];
    match memmem::find(additional, b"MA1")
        .map(|at| FIXED_LENGTH + at + 3)
        .filter(|at| at + 12 <= line.bytes.len())
    {
        Some(at) => [tenths(line, at..at + 5), tenths(line, at + 6..at + 11)],
        None => [None, None],
    }
}
