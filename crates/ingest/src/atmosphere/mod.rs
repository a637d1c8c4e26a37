//! Surface weather and soundings.

mod ghcnh;
mod igra;
mod isd;
mod period;
mod reports;
mod rinex_met;
pub(crate) mod salvage;
mod sounding_table;
pub(crate) mod table;
mod weather_table;
mod wyoming;

pub use period::{ALL_TIME, Period};
use salvage::opening_lines;
pub use table::TableOptions;
use table::{Columns, Purpose, Role, Table};
use zenwet_core::weather::{Sounding, WeatherRecord};

use crate::input::{InputError, Kind, Loaded, Result, Source};

/// Reads RINEX met, NOAA's ISD and GHCNh, or any table of surface weather: one record for each station in it.
///
/// A damaged file gives what it holds, with a diagnostic. It is an error only if that is nothing.
pub fn read_weather(source: &Source, options: &TableOptions) -> Result<Loaded<Vec<WeatherRecord>>> {
    read_weather_within(source, options, &ALL_TIME)
}

/// [`read_weather`], holding only the readings of a period. A record still tells the times that it covers.
pub fn read_weather_within(
    source: &Source,
    options: &TableOptions,
    period: &Period,
) -> Result<Loaded<Vec<WeatherRecord>>> {
    let head = source.head()?;
    let mut loaded = match Kind::of(&head) {
        Kind::Weather if rinex_met::is_start(&head) => rinex_met::read(source, period)?,
        Kind::Weather if isd::is_start(&head) => isd::read(source, period)?,
        Kind::Weather if ghcnh::is_start(&head) => ghcnh::read(source, period)?,
        Kind::Weather | Kind::Unknown => weather_table::read(source, options, period)?,
        other => return Err(other.mismatch(source.path(), "a surface weather file")),
    };
    loaded.value.retain(|record| record.samples.ends().is_some());
    loaded.value.iter_mut().for_each(|record| record.samples.sort());
    if loaded.value.is_empty() {
        let problem = "it holds no reading of pressure or temperature";
        return Err(InputError::new(source.path(), problem, "use another weather file"));
    }
    Ok(loaded)
}

/// Reads IGRA 2, Wyoming's lists and CSV, or any table with one level to a row.
///
/// Wyoming's reply that it has no sounding gives none; any other file without one is an error. A damaged file
/// gives what it holds, with a diagnostic.
pub fn read_soundings(source: &Source, options: &TableOptions) -> Result<Loaded<Vec<Sounding>>> {
    read_soundings_within(source, options, &ALL_TIME)
}

/// [`read_soundings`], but those outside a period may come without their levels.
pub fn read_soundings_within(
    source: &Source,
    options: &TableOptions,
    period: &Period,
) -> Result<Loaded<Vec<Sounding>>> {
    let head = source.head()?;
    let loaded = match Kind::of(&head) {
        Kind::Soundings if igra::is_start(&head) => igra::read(source, period)?,
        Kind::Soundings if wyoming::is_no_data_reply(&head) => {
            return Ok(source.load()?.loaded(Vec::new(), Vec::new()));
        }
        Kind::Soundings if wyoming::is_list(&head) => wyoming::read(source)?,
        Kind::Soundings | Kind::Unknown => sounding_table::read(source, options, period)?,
        Kind::Weather if options.names_columns() => sounding_table::read(source, options, period)?,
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

/// Whether a file of weather or soundings is a table. One that cannot be read is likelier in doubt than damaged.
pub fn is_table(head: &[u8]) -> bool {
    fixed_format(head).is_none()
}

fn fixed_format(head: &[u8]) -> Option<Kind> {
    if igra::is_start(head) || wyoming::is_list(head) || wyoming::is_no_data_reply(head) {
        return Some(Kind::Soundings);
    }
    (isd::is_start(head) || ghcnh::is_start(head) || rinex_met::is_start(head)).then_some(Kind::Weather)
}

pub(crate) fn recognise(head: &[u8]) -> Option<Kind> {
    opening_lines(head).next()?;
    fixed_format(head).or_else(|| {
        let options = TableOptions::default();
        let table = Table::of_head(head, &|row| Columns::likeness(row, &options));
        let columns = Columns::new(&table, &options, Purpose::Weather);
        let has = |role| columns.suggesting(role, true).next().is_some();
        (has(Role::Pressure) || has(Role::Temperature))
            .then(|| if sounding_table::is_profile(&columns) { Kind::Soundings } else { Kind::Weather })
    })
}
