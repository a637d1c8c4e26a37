//! Rows from the variables that a station-day's file and a merged file share.

use zenwet_core::series::{Flag, MetSource, Row};
use zenwet_core::time::{Date, UtcTime};
use zenwet_core::weather::{Height, Place};

use super::classic::File;
use crate::input::Result;

const TIME_UNITS: &str = "seconds since 1970-01-01 00:00:00";
const UNIX_EPOCH: UtcTime = UtcTime::start_of(Date::from_mjd(40_587));

type Slot = fn(&mut Row) -> &mut Option<f64>;

const MEASURED: [(&str, Slot); 13] = [
    ("ztd", |row| &mut row.ztd_mm),
    ("ztd_sigma", |row| &mut row.ztd_sigma_mm),
    ("zhd", |row| &mut row.zhd_mm),
    ("zwd", |row| &mut row.zwd_mm),
    ("pwv", |row| &mut row.pwv_mm),
    ("pwv_sigma", |row| &mut row.pwv_sigma_mm),
    ("gradient_north", |row| &mut row.gradient_north_mm),
    ("gradient_north_sigma", |row| &mut row.gradient_north_sigma_mm),
    ("gradient_east", |row| &mut row.gradient_east_mm),
    ("gradient_east_sigma", |row| &mut row.gradient_east_sigma_mm),
    ("pressure", |row| &mut row.pressure_hpa),
    ("temperature", |row| &mut row.temperature_k),
    ("tm", |row| &mut row.tm_k),
];

pub(super) fn check_time_units(file: &File) -> std::result::Result<(), String> {
    match file.attribute("time", "units").as_deref() {
        Some(TIME_UNITS) => Ok(()),
        _ => Err(format!("its times are not in {TIME_UNITS}, as zenwet writes them")),
    }
}

pub(super) fn time(seconds: Option<f64>) -> Option<UtcTime> {
    Some(UNIX_EPOCH.plus_seconds(seconds.filter(|seconds| (0.0..5e9).contains(seconds))?))
}

pub(super) fn position([latitude, longitude, altitude]: [Option<f64>; 3]) -> Option<(Place, Height)> {
    let height_m = altitude.filter(|metres| metres.abs() < 9e3)?;
    Some((Place::new(latitude?, longitude?)?, Height::SeaLevel(height_m)))
}

/// A row for each of the `seconds` that is a possible time. `column` gives a variable's values at all of them.
pub(super) fn read(
    file: &File,
    seconds: &[Option<f64>],
    column: impl Fn(&str) -> Result<Vec<Option<f64>>>,
) -> Result<Vec<Row>> {
    let mut rows: Vec<Row> = seconds.iter().filter_map(|&seconds| time(seconds).map(Row::empty)).collect();
    let mut fill = |name: &str, set: &dyn Fn(&mut Row, f64)| {
        let values = column(name)?.into_iter().zip(seconds).filter(|(_, seconds)| time(**seconds).is_some());
        for (row, (value, _)) in rows.iter_mut().zip(values) {
            value.into_iter().for_each(|value| set(row, value));
        }
        Result::Ok(())
    };
    for (name, slot) in MEASURED {
        fill(name, &|row, value| *slot(row) = shortest(value as f32))?;
    }
    let meanings = |name| file.attribute(name, "flag_meanings").unwrap_or_default();
    let sources: Vec<_> = meanings("met_source").split(' ').map(MetSource::from_name).collect();
    let flags: Vec<_> = meanings("flag").split(' ').take(32).map(Flag::from_name).collect();
    fill("satellites", &|row, count| row.satellites = Some(count as u32))?;
    fill("met_source", &|row, code| row.met_source = sources.get(code as usize).copied().flatten())?;
    fill("flag", &|row, bits| {
        let is_set = |bit: u32| bits as u32 >> bit & 1 == 1;
        row.flags = (0..).zip(&flags).filter_map(|(bit, flag)| flag.filter(|_| is_set(bit))).collect();
    })?;
    Ok(rows)
}

/// A float's shortest decimal is the number that was stored, without the digits that widening adds.
fn shortest(value: f32) -> Option<f64> {
    // Most were merged from a CSV. Below 8192 no two numbers of three decimals share a float.
    let rounded = (f64::from(value) * 1e3).round() / 1e3;
    if value.abs() < 8192.0 && rounded as f32 == value {
        return Some(rounded);
    }
    value.to_string().parse().ok().filter(|value: &f64| value.is_finite())
}
