//! NOAA's Integrated Global Radiosonde Archive, version 2: sounding data and derived parameters.

use std::ops::Range;

use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::{Date, UtcTime};
use zenwet_core::weather::{Place, Sounding, SoundingLevel, saturation_pressure_hpa};

use super::period::Period;
use super::salvage::{Damage, each_line, opening_lines};
use crate::input::{Line, Loaded, Result, Source};

/// Headers of sounding data have 71 columns, those of derived parameters 157.
const DERIVED_HEADER_LENGTH: usize = 100;
/// Higher levels hold no vapour to speak of, and most of a modern sounding's lines.
const TOP_HPA: f64 = 100.0;

pub(super) fn is_start(head: &[u8]) -> bool {
    opening_lines(head).any(|line| is_header(&line))
}

fn is_header(line: &Line) -> bool {
    line.byte(0) == b'#'
        && line.bytes.len() >= 36
        && line.field(1..12).iter().all(u8::is_ascii_alphanumeric)
        && [13..17, 18..20, 21..23, 24..26]
            .into_iter()
            .all(|columns| line.field(columns).iter().all(u8::is_ascii_digit))
}

/// A sounding whose levels are being read.
struct Pending {
    /// `None` if it has neither an hour nor a release time.
    sounding: Option<Sounding>,
    is_derived: bool,
    levels_left: i64,
    has_levels: bool,
    line: usize,
}

pub(super) fn read(source: &Source, period: &Period) -> Result<Loaded<Vec<Sounding>>> {
    let (mut soundings, mut dropped_lines, mut damage) = (Vec::new(), Vec::new(), Damage::default());
    let mut finish = |pending: Option<Pending>| match pending {
        Some(Pending { sounding: Some(sounding), levels_left: 0, .. }) => soundings.push(sounding),
        Some(other) => dropped_lines.push(other.line),
        None => {}
    };
    let mut pending: Option<Pending> = None;
    let mut read = each_line(source, |line, _| {
        if line.byte(0) == b'#' && (pending.is_some() || is_header(&line)) {
            let header = read_header(&line);
            let header = if line.byte(13).is_ascii_digit() {
                header.map_err(|error| damage.bad_line(error)).ok()
            } else {
                damage.judge(&line, header)
            };
            finish(std::mem::replace(&mut pending, header));
        } else if !line.is_blank() {
            let level = match &pending {
                Some(current) if current.levels_left > 0 && !current.is_within(period) => Ok(None),
                Some(current) if current.is_derived => derived_level(&line),
                Some(_) => reported_level(&line),
                None => Err(line.damaged("a level has no header")),
            };
            let level = damage.judge(&line, level);
            if let Some(current) =
                pending.as_mut().filter(|current| level.is_some() || current.levels_left > 0)
            {
                (current.levels_left, current.has_levels) = (current.levels_left - 1, true);
                let level = level
                    .flatten()
                    .filter(|level| level.temperature_k.is_some() && level.pressure_hpa >= TOP_HPA);
                current.sounding.iter_mut().for_each(|sounding| sounding.levels.extend(level));
            }
        }
        Ok(())
    })?;
    read.value.take().into_iter().for_each(|fault| damage.cut(fault));
    // What there is of the last sounding is kept, since its checks tell whether it reaches high enough.
    if let Some(last) = pending.as_mut().filter(|last| last.has_levels && last.levels_left > 0) {
        let header = Line { file: source.path(), number: last.line, bytes: b"" };
        damage.cut(header.damaged("the file ends within the sounding that begins here"));
        last.levels_left = 0;
    }
    finish(pending);
    read.diagnostics.extend(damage.conclude(!soundings.is_empty())?);
    let diagnostics = dropped_lines.first().map(|line| {
        let message = format!(
            "{}: {} of its soundings (the first at line {line}) have no time, or not the number of levels that \
             their header states, and are not used",
            source.path().display(),
            dropped_lines.len()
        );
        Diagnostic::new(Bearing::Dropped, "sounding_incomplete", message)
    });
    read.diagnostics.extend(diagnostics);
    Ok(read.map(|_| soundings))
}

impl Pending {
    fn is_within(&self, period: &Period) -> bool {
        self.sounding.as_ref().is_some_and(|sounding| period.contains(&sounding.time))
    }
}

fn read_header(line: &Line) -> Result<Pending> {
    let is_derived = line.bytes.trim_ascii_end().len() > DERIVED_HEADER_LENGTH;
    let date = Date::from_ymd(
        line.integer(13..17, "a year")?,
        line.integer(18..20, "a month")?,
        line.integer(21..23, "a day")?,
    )
    .ok_or_else(|| line.unreadable("a date", line.field(13..23)))?;
    // Nines stand for an unknown hour or minute, and so make no time.
    let nominal = UtcTime::from_date_time(date, line.integer(24..26, "an hour")?, 0, 0.0);
    let release: u16 = line.integer(27..31, "a release time")?;
    let release = UtcTime::from_date_time(date, (release / 100) as u8, (release % 100) as u8, 0.0);
    // The date is that of the nominal time: a release at 23:30 for 00 UTC was on the day before.
    let launch = release.map(|release| {
        let days_late = nominal.map_or(0.0, |nominal| (release.seconds_since(nominal) / 86_400.0).round());
        release.plus_seconds(-86_400.0 * days_late)
    });
    let (place, stated_pw_mm) = if is_derived {
        (None, value(line, 37..43)?.map(|hundredths| hundredths / 100.0))
    } else {
        (
            Place::new(
                line.decimal(55..62, "the latitude")? / 1e4,
                line.decimal(63..71, "the longitude")? / 1e4,
            ),
            None,
        )
    };
    let sounding = nominal.or(launch.map(super::period::nominal_time)).map(|time| Sounding {
        station: line.text(1..12).into_owned(),
        place,
        time,
        launch,
        stated_pw_mm,
        levels: Vec::new(),
    });
    Ok(Pending {
        sounding,
        is_derived,
        levels_left: line.integer(31..36, "the number of levels")?,
        has_levels: false,
        line: line.number,
    })
}

fn reported_level(line: &Line) -> Result<Option<SoundingLevel>> {
    let Some(pressure_pa) = value(line, 9..15)? else { return Ok(None) };
    let temperature_k = value(line, 22..27)?.map(|tenths| tenths / 10.0 + ZERO_CELSIUS_K);
    let (humidity, depression) = (value(line, 28..33)?, value(line, 34..39)?);
    let vapour_pressure_hpa = temperature_k.and_then(|kelvin| {
        (depression.map(|tenths| saturation_pressure_hpa(kelvin - tenths / 10.0)))
            .or_else(|| humidity.map(|per_mille| per_mille / 1000.0 * saturation_pressure_hpa(kelvin)))
    });
    Ok(Some(SoundingLevel {
        pressure_hpa: pressure_pa / 100.0,
        height_m: value(line, 16..21)?,
        temperature_k,
        vapour_pressure_hpa,
    }))
}

fn derived_level(line: &Line) -> Result<Option<SoundingLevel>> {
    let Some(pressure_pa) = value(line, 0..7)? else { return Ok(None) };
    Ok(Some(SoundingLevel {
        pressure_hpa: pressure_pa / 100.0,
        height_m: value(line, 8..15)?.or(value(line, 16..23)?),
        temperature_k: value(line, 24..31)?.map(|tenths| tenths / 10.0),
        vapour_pressure_hpa: value(line, 72..79)?.map(|thousandths| thousandths / 1000.0),
    }))
}

/// -9999 and -99999 are missing, and -8888 was removed by quality control.
fn value(line: &Line, columns: Range<usize>) -> Result<Option<f64>> {
    if line.bytes.len() < columns.end {
        return Err(line.damaged("the line is cut short"));
    }
    let whole: i32 = line.integer(columns, "a whole number")?;
    Ok((whole > -8888).then_some(whole.into()))
}
