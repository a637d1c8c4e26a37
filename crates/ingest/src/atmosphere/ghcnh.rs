//! NOAA's Global Historical Climatology Network hourly (GHCNh), with bars between its cells.
//!
//! Times are UTC, and the units °C, hPa and metres. The quality codes are those of table 3 in its documentation.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::{Date, UtcTime};
use zenwet_core::weather::{Place, WeatherRecord};

use super::period::Period;
use super::reports::{Report, Reports};
use super::salvage::{Damage, each_line, opening_lines};
use crate::input::{Line, Loaded, Result, Source, decode_text, number};

const CELSIUS: RangeInclusive<f64> = -100.0..=70.0;
const HECTOPASCALS: RangeInclusive<f64> = 300.0..=1100.0;
const ELEVATIONS_M: RangeInclusive<f64> = -500.0..=9000.0;
/// The columns that are read, with the values that are no marks of a missing one.
const ELEMENTS: [(&str, RangeInclusive<f64>); 5] = [
    ("temperature", CELSIUS),
    ("dew_point_temperature", CELSIUS),
    ("station_level_pressure", HECTOPASCALS),
    ("altimeter", HECTOPASCALS),
    ("sea_level_pressure", HECTOPASCALS),
];
/// Unchecked, passed, calculated, accepted or corrected. Other digits and letters name a check that failed.
const PASSED: &[u8] = b"01459AIMPR";
/// In these sources code 5 means "removed", and not "passed".
const SOURCES_THAT_REMOVE: [&[u8]; 6] = [b"220", b"221", b"222", b"223", b"347", b"348"];

pub(super) fn is_start(head: &[u8]) -> bool {
    opening_lines(head).any(|line| Layout::of(&line).is_some())
}

/// The columns of one element.
struct Element {
    value: usize,
    quality: usize,
    source: Option<usize>,
}

enum TimeColumns {
    Date(usize),
    YearToMinute([usize; 5]),
}

/// The releases differ in their columns, and in the case of their names.
struct Layout {
    width: usize,
    time: TimeColumns,
    /// Latitude, longitude and elevation.
    position: [Option<usize>; 3],
    elements: [Option<Element>; 5],
}

fn cells<'a>(line: &Line<'a>) -> Vec<&'a [u8]> {
    line.bytes.split(|&byte| byte == b'|').map(<[u8]>::trim_ascii).collect()
}

impl Layout {
    /// `None` unless the line is a header.
    fn of(line: &Line) -> Option<Self> {
        let names = line.field(0..7).eq_ignore_ascii_case(b"station").then(|| cells(line))?;
        let column = |name: &str| names.iter().position(|found| found.eq_ignore_ascii_case(name.as_bytes()));
        let parts =
            || Some([column("year")?, column("month")?, column("day")?, column("hour")?, column("minute")?]);
        let elements = ELEMENTS.map(|(name, _)| {
            let (value, quality) = (column(name)?, column(&format!("{name}_Quality_Code"))?);
            Some(Element { value, quality, source: column(&format!("{name}_Source_Code")) })
        });
        elements.iter().flatten().next()?;
        Some(Self {
            width: names.len(),
            time: column("date").map(TimeColumns::Date).or_else(|| parts().map(TimeColumns::YearToMinute))?,
            position: ["latitude", "longitude", "elevation"].map(column),
            elements,
        })
    }

    fn time(&self, cells: &[&[u8]]) -> Option<UtcTime> {
        match self.time {
            TimeColumns::Date(column) => {
                format!("{}Z", decode_text(cells[column]).trim_end_matches('Z')).parse().ok()
            }
            TimeColumns::YearToMinute([year, rest @ ..]) => {
                let [month, day, hour, minute] =
                    rest.map(|column| u8::try_from(number::integer(cells[column])?).ok());
                let date = Date::from_ymd(number::integer(cells[year])?.try_into().ok()?, month?, day?)?;
                UtcTime::from_date_time(date, hour?, minute?, 0.0)
            }
        }
    }

    /// The station, its report, and how many of the report's values failed NOAA's checks.
    fn report(&self, line: &Line) -> Result<(String, Report, usize)> {
        let cells = cells(line);
        // Only the remarks, at the end, may hold a bar.
        if cells.len() < self.width {
            return Err(line.damaged(format!(
                "the row has {} cells but the header has {}",
                cells.len(),
                self.width
            )));
        }
        let time = self.time(&cells).ok_or_else(|| line.damaged("the row has no date and time"))?;
        let (mut values, mut failed) = ([None; 5], 0);
        for ((slot, element), (name, possible)) in values.iter_mut().zip(&self.elements).zip(ELEMENTS) {
            let Some(element) = element.as_ref().filter(|element| !cells[element.value].is_empty()) else {
                continue;
            };
            let text = cells[element.value];
            let value =
                number::decimal(text).ok_or_else(|| line.unreadable(&format!("a value of {name}"), text))?;
            let has_passed = match cells[element.quality] {
                b"5" => element.source.is_none_or(|source| !SOURCES_THAT_REMOVE.contains(&cells[source])),
                code => code.iter().all(|letter| PASSED.contains(letter)),
            };
            failed += usize::from(!has_passed);
            *slot = (has_passed && possible.contains(&value)).then_some(value);
        }
        let [latitude_deg, longitude_deg, elevation_m] =
            self.position.map(|column| number::decimal(cells[column?]));
        let [celsius, dew_point_celsius, pressures_hpa @ ..] = values;
        let report = Report {
            time,
            place: latitude_deg.zip(longitude_deg).and_then(|(north, east)| Place::new(north, east)),
            elevation_m: elevation_m.filter(|metres| ELEVATIONS_M.contains(metres)),
            temperature_k: celsius.map(|celsius| celsius + ZERO_CELSIUS_K),
            dew_point_k: dew_point_celsius.map(|celsius| celsius + ZERO_CELSIUS_K),
            pressures_hpa,
        };
        Ok((decode_text(cells[0]).into_owned(), report, failed))
    }
}

pub(super) fn read(source: &Source, period: &Period) -> Result<Loaded<Vec<WeatherRecord>>> {
    let (mut stations, mut damage) = (BTreeMap::<String, Reports>::new(), Damage::default());
    let (mut layout, mut failed) = (None, 0);
    let mut read = each_line(source, |line, _| {
        // Years that were joined each bring their own header.
        if let Some(header) = Layout::of(&line) {
            layout = Some(header);
        } else if let Some(layout) = layout.as_ref().filter(|_| !line.is_blank()) {
            match layout.report(&line) {
                Ok((station, report, count)) => {
                    failed += if period.contains(&report.time) { count } else { 0 };
                    stations.entry(station).or_default().add(&report, period);
                    damage.sound_line();
                }
                Err(error) if !line.bytes.contains(&b'|') => damage.prose_line(error),
                Err(error) => damage.bad_line(error),
            }
        }
        Ok(())
    })?;
    read.value.take().into_iter().for_each(|fault| damage.cut(fault));
    if failed > 0 {
        let message =
            format!("{}: values that failed NOAA's checks are left out ({failed})", read.path.display());
        damage.remark(Diagnostic::new(Bearing::Note, "failed_quality_checks", message));
    }
    read.diagnostics.extend(damage.conclude(!stations.is_empty())?);
    Ok(read
        .map(|_| stations.into_iter().map(|(station, reports)| reports.with_one_pressure(station)).collect()))
}
