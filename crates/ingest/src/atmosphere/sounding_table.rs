//! Soundings in a table with one level to a row: Wyoming's CSV, and ordinary CSV.

use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Sounding, SoundingLevel};

use super::table::{Clock, Column, Columns, Purpose, Role, Table, TableOptions, cell, decimal};
use crate::input::{Content, Result};

/// Rows with a time of their own belong to one ascent while they follow each other this closely.
const SAME_ASCENT_S: f64 = 1200.0;
/// Measures of humidity, those with the most digits first.
const HUMIDITIES: [Role; 5] =
    [Role::DewPoint, Role::Depression, Role::VapourPressure, Role::MixingRatio, Role::Humidity];

/// Whether a table's first rows climb through the air, instead of moving on in time at one height.
pub(super) fn is_profile(columns: &Columns) -> bool {
    let rows = &columns.table.rows[..columns.table.rows.len().min(8)];
    let changes_steadily = |role: Role| {
        columns.suggesting(role, true).any(|index| {
            let values: Vec<f64> = rows.iter().filter_map(|row| decimal(cell(row, index))).collect();
            values.len() >= 3 && (values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b))
        })
    };
    let stands_still = Clock::find(columns, None)
        .is_ok_and(|clock| rows.iter().all(|row| clock.text(row) == clock.text(&rows[0])));
    changes_steadily(Role::Height)
        || changes_steadily(Role::Elevation)
        || (changes_steadily(Role::Pressure) && stands_still)
}

pub(super) fn read(content: &Content, options: &TableOptions) -> Result<Vec<Sounding>> {
    let table = Table::parse(&content.path, &content.bytes, |row| Columns::likeness(row, options))?;
    table.require_rows()?;
    let columns = Columns::new(&table, options, Purpose::Soundings);
    let needed = |role: Role, found: Option<Column>| {
        found.ok_or_else(|| columns.ask(role, format!("it has no column of {}", role.name())))
    };
    let pressure = needed(Role::Pressure, columns.quantity(Role::Pressure)?)?;
    let temperature = needed(Role::Temperature, columns.quantity(Role::Temperature)?)?;
    let humidity = needed(Role::Humidity, columns.first_of(&HUMIDITIES)?)?;
    let height = columns.first_of(&[Role::Height, Role::Elevation])?;
    let (station, place) = (columns.index(Role::Station)?, columns.place()?);
    // Wyoming's times are those of the launch, in UTC.
    let is_wyoming =
        table.names.iter().any(|name| name.to_lowercase().replace('_', " ").contains("ice point"));

    let mut soundings: Vec<Sounding> = Vec::new();
    let mut previous: Option<(UtcTime, &str)> = None;
    for (time, row) in Clock::find(&columns, is_wyoming.then_some(0))?.read(&columns)? {
        let name = station.map_or("", |index| cell(row, index));
        let is_same = previous
            .is_some_and(|(then, named)| named == name && time.seconds_since(then).abs() <= SAME_ASCENT_S);
        let has_moved_on = previous.is_some_and(|(then, _)| then != time);
        previous = Some((time, name));
        if !is_same {
            let (station, levels) = (name.to_owned(), Vec::new());
            soundings.push(Sounding { station, place: None, time, launch: None, stated_pw_mm: None, levels });
        }
        let Some(sounding) = soundings.last_mut() else { continue };
        sounding.place = sounding.place.or_else(|| place(row));
        if sounding.launch.is_none() && (is_wyoming || (is_same && has_moved_on)) {
            (sounding.launch, sounding.time) = (Some(sounding.time), super::nominal_time(sounding.time));
        }
        let Some(pressure_hpa) = pressure.value(&table, row)? else { continue };
        let temperature_k = temperature.value(&table, row)?;
        sounding.levels.push(SoundingLevel {
            pressure_hpa,
            height_m: height.map_or(Ok(None), |column| column.value(&table, row))?,
            temperature_k,
            vapour_pressure_hpa: (humidity.value(&table, row)?)
                .and_then(|value| humidity.vapour_pressure_hpa(value, Some(pressure_hpa), temperature_k)),
        });
    }
    Ok(soundings)
}
