//! The time coordinate of a netCDF file (CF conventions, section 4.4).

use jiff::civil;
use netcdf_reader::NcVariable;
use zenwet_core::time::{Date, UtcTime};

use super::file::{File, text};
use crate::atmosphere::Period;
use crate::fields::{Epoch, Refusal, widen};
use crate::input::{excerpt, limits};

const MJD_ORIGIN: civil::Date = civil::date(1858, 11, 17);
/// The modified Julian days from 1900 to 2200.
const POSSIBLE_MJD: std::ops::Range<f64> = 15_020.0..124_593.0;

#[derive(Debug)]
pub(super) struct Times {
    /// Those within the period in order, each with its index in the file.
    pub epochs: Vec<(Epoch, u64)>,
    pub ends: Option<[UtcTime; 2]>,
}

impl Times {
    pub fn read(file: &File, time: &NcVariable, period: &Period) -> Result<Self, Refusal> {
        let valid = instants(file, time)?;
        let is_reference = |other: &&NcVariable| {
            other.name != time.name
                && text(other, "standard_name") == "forecast_reference_time"
                && (other.ndim() == 0 || other.dimensions == time.dimensions)
        };
        let reference = file.variables()?.iter().find(is_reference);
        let starts = reference.map(|reference| instants(file, reference)).transpose()?.unwrap_or_default();
        let (mut epochs, mut ends) = (Vec::new(), None);
        for (index, &time) in valid.iter().enumerate() {
            widen(&mut ends, time);
            if period.contains(&time) {
                let start = starts.get(index).or(starts.first()).unwrap_or(&time);
                let lead_h = (time.seconds_since(*start) / 3600.0).abs() as f32;
                epochs.push((Epoch { time, lead_h }, index as u64));
            }
        }
        epochs.sort_by_key(|(epoch, _)| epoch.time);
        epochs.dedup_by_key(|(epoch, _)| epoch.time);
        Ok(Self { epochs, ends })
    }

    pub fn index_of(&self, time: UtcTime) -> Option<u64> {
        self.epochs.binary_search_by_key(&time, |(epoch, _)| epoch.time).ok().map(|at| self.epochs[at].1)
    }
}

fn instants(file: &File, time: &NcVariable) -> Result<Vec<UtcTime>, Refusal> {
    let [units, calendar] = ["units", "calendar"].map(|name| text(time, name));
    let remedy = "rewrite its times as hours since a date of the standard calendar, in UTC";
    if !["", "standard", "gregorian", "proleptic_gregorian"].contains(&&*calendar.to_lowercase()) {
        return Err(Refusal::unfit(format!("its calendar is {}", excerpt(calendar.as_bytes())), remedy));
    }
    let (unit_s, origin_s) = scale(&units)
        .ok_or_else(|| Refusal::unfit(format!("its times are in {}", excerpt(units.as_bytes())), remedy))?;
    let instant = |value: f64| {
        let seconds = (origin_s + value * unit_s).round();
        let mjd = Some((seconds / 86_400.0).floor()).filter(|mjd| POSSIBLE_MJD.contains(mjd))?;
        Some(UtcTime::start_of(Date::from_mjd(mjd as i32)).plus_seconds(seconds - 86_400.0 * mjd))
    };
    let all: Option<Vec<UtcTime>> =
        file.whole(time, limits::MODEL_FIELDS)?.into_iter().map(instant).collect();
    all.ok_or_else(|| Refusal::damaged("some of its times are missing or impossible"))
}

/// The unit, and the origin in seconds from the start of modified Julian days.
fn scale(units: &str) -> Option<(f64, f64)> {
    let (unit, origin) = units.split_once(" since ")?;
    let unit_s = match unit.to_lowercase().trim_end_matches('s') {
        "nanosecond" => 1e-9,
        "second" => 1.0,
        "minute" => 60.0,
        "hour" => 3600.0,
        "day" => 86_400.0,
        _ => return None,
    };
    let zones = ["Z", "UTC", "+00:00", "+0:00", "+0000"];
    let origin = zones.iter().find_map(|zone| origin.strip_suffix(zone)).unwrap_or(origin).trim();
    let (date, clock) = origin.split_once([' ', 'T']).unwrap_or((origin, "0"));
    let [year, month, day] = date.split('-').collect::<Vec<_>>()[..] else { return None };
    // Before 1583 the standard calendar is the Julian one.
    let year = year.parse::<i16>().ok().filter(|&year| year > 1582)?;
    let day = civil::Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()?;
    let mut origin_s = day.duration_since(MJD_ORIGIN).as_secs_f64();
    for (part, part_s) in clock.trim().splitn(3, ':').zip([3600.0, 60.0, 1.0]) {
        origin_s += part_s * part.parse::<f64>().ok()?;
    }
    Some((unit_s, origin_s))
}

#[cfg(test)]
mod tests {
    use super::scale;

    #[test]
    fn origins_are_read_in_utc_or_not_at_all() {
        assert_eq!(scale("hours since 1900-01-01 00:00:00.0"), Some((3600.0, 15_020.0 * 86_400.0)));
        assert_eq!(scale("seconds since 1970-01-01"), Some((1.0, 40_587.0 * 86_400.0)));
        assert_eq!(scale("days since 1858-11-17T06:30:00Z"), Some((86_400.0, 23_400.0)));
        assert_eq!(scale("hours since 2020-01-01 00:00:00 +09:00"), None);
        assert_eq!(scale("months since 2020-01-01"), None);
    }
}
