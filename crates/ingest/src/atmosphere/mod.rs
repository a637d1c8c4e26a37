//! Surface weather and soundings.

mod igra;
mod isd;
mod rinex_met;
mod sounding_table;
pub(crate) mod table;
mod weather_table;
mod wyoming;

use std::path::Path;

pub use table::TableOptions;
use table::{Columns, Purpose, Role, Table};
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Sounding, WeatherRecord};

use crate::input::{InputError, Kind, Line, Lines, Loaded, Result, Source};

/// Reads RINEX met, NOAA ISD or any table of surface weather: one record for each station in it.
pub fn read_weather(source: &Source, options: &TableOptions) -> Result<Loaded<Vec<WeatherRecord>>> {
    let content = source.load()?;
    let mut records = match (content.kind(), first_line(&content.bytes)) {
        (Kind::Weather, Some(first)) if rinex_met::is_first_line(&first) => rinex_met::read(&content)?,
        (Kind::Weather, Some(first)) if isd::is_record(&first) => isd::read(&content)?,
        (Kind::Weather | Kind::Unknown, _) => weather_table::read(&content, options)?,
        (other, _) => return Err(other.mismatch(&content.path, "a surface weather file")),
    };
    for record in &mut records {
        record.samples.retain(|sample| sample.pressure_hpa.is_some() || sample.temperature_k.is_some());
    }
    records.retain(|record| !record.samples.is_empty());
    if records.is_empty() {
        return Err(
            content.error("it holds no reading of pressure or temperature", "use another weather file")
        );
    }
    Ok(content.loaded(records, Vec::new()))
}

/// Reads IGRA 2, Wyoming's lists and CSV, or any table with one level to a row.
///
/// Wyoming's reply that it has no sounding gives none; any other file without one is an error.
pub fn read_soundings(source: &Source, options: &TableOptions) -> Result<Loaded<Vec<Sounding>>> {
    let head = source.head()?;
    let loaded = match Kind::of(&head) {
        Kind::Soundings if first_line(&head).is_some_and(|first| igra::is_header(&first)) => {
            igra::read(source)?
        }
        Kind::Soundings if wyoming::is_no_data_reply(&head) => {
            return Ok(source.load()?.loaded(Vec::new(), Vec::new()));
        }
        kind @ (Kind::Soundings | Kind::Weather | Kind::Unknown) => {
            if kind == Kind::Weather && !options.names_columns() {
                return Err(kind.mismatch(source.path(), "a radiosonde file"));
            }
            let content = source.load()?;
            let soundings = if wyoming::is_list(&head) {
                wyoming::read(&content)?
            } else {
                sounding_table::read(&content, options)?
            };
            content.loaded(soundings, Vec::new())
        }
        other => return Err(other.mismatch(source.path(), "a radiosonde file")),
    };
    if loaded.value.is_empty() {
        return Err(InputError::new(
            source.path(),
            "it holds no whole sounding",
            "download or copy it again",
        ));
    }
    Ok(loaded)
}

pub(crate) fn recognise(head: &[u8]) -> Option<Kind> {
    let first = first_line(head)?;
    if igra::is_header(&first) || wyoming::is_list(head) || wyoming::is_no_data_reply(head) {
        return Some(Kind::Soundings);
    }
    if isd::is_record(&first) {
        return Some(Kind::Weather);
    }
    let options = TableOptions::default();
    let table =
        Table::parse(Path::new(""), whole_lines(head), |row| Columns::likeness(row, &options)).ok()?;
    let columns = Columns::new(&table, &options, Purpose::Weather);
    let has = |role| columns.suggesting(role, true).next().is_some();
    (has(Role::Pressure) || has(Role::Temperature))
        .then(|| if sounding_table::is_profile(&columns) { Kind::Soundings } else { Kind::Weather })
}

pub(crate) fn first_line(text: &[u8]) -> Option<Line<'_>> {
    Lines::new(Path::new(""), text).find(|line| !line.is_blank())
}

/// A file's head without its last line, which may be cut in the middle of a letter.
pub(crate) fn whole_lines(head: &[u8]) -> &[u8] {
    &head[..memchr::memrchr2(b'\n', b'\r', head).unwrap_or(head.len())]
}

/// The synoptic hour for which a balloon was launched, up to 90 minutes early or 30 late; else the nearest hour.
fn nominal_time(launch: UtcTime) -> UtcTime {
    let seconds = launch.second_of_day();
    let synoptic_s = ((seconds + 5400.0) / 10_800.0).floor() * 10_800.0;
    let nominal_s =
        if seconds - synoptic_s <= 1800.0 { synoptic_s } else { (seconds / 3600.0).round() * 3600.0 };
    UtcTime::start_of(launch.date()).plus_seconds(nominal_s)
}
