//! Soundings in a table with one level to a row: Wyoming's CSV, and ordinary CSV.

use std::collections::HashMap;

use zenwet_core::station::ByStation;
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Sounding, SoundingLevel};

use super::period::Period;
use super::table::{Clock, Column, Columns, Purpose, Role, Table, TableOptions, cell, decimal};
use crate::input::{Loaded, Result, Source};

/// Rows with a time of their own belong to one ascent while they follow each other this closely.
const SAME_ASCENT_S: f64 = 1200.0;
/// Measures of humidity, those with the most digits first.
const HUMIDITIES: [Role; 5] =
    [Role::DewPoint, Role::Depression, Role::VapourPressure, Role::MixingRatio, Role::Humidity];

/// Whether a table's first rows climb through the air, instead of moving on in time at one height.
pub(super) fn is_profile(columns: &Columns) -> bool {
    let rows = &columns.table.rows[..columns.table.rows.len().min(60)];
    // A level may be given twice, or many times while the balloon is held. A sensor at rest flickers by less.
    let changes_steadily = |role: Role, least_change: f64| {
        columns.suggesting(role, true).any(|index| {
            let mut values: Vec<f64> = rows.iter().filter_map(|row| decimal(cell(row, index))).collect();
            let has_repeats = values.windows(2).take(7).any(|pair| pair[0] == pair[1]);
            values.dedup();
            let steady = |is_onward: fn(&[f64]) -> bool| {
                1 + values.windows(2).take_while(|pair| is_onward(pair)).count()
            };
            let count = steady(|pair| pair[0] < pair[1]).max(steady(|pair| pair[0] > pair[1]));
            let has_moved_far = count >= 3 && (values[count - 1] - values[0]).abs() >= least_change;
            (count >= values.len().clamp(3, 8) && !has_repeats)
                || (count >= values.len().min(5) && has_moved_far)
        })
    };
    let first_rows = &rows[..rows.len().min(5)];
    let stands_still = Clock::find(columns, None)
        .is_ok_and(|clock| first_rows.iter().all(|row| clock.text(row) == clock.text(&rows[0])));
    changes_steadily(Role::Height, 30.0)
        || changes_steadily(Role::Elevation, 30.0)
        || (changes_steadily(Role::Pressure, 3.0) && stands_still)
}

/// One station's soundings so far.
#[derive(Default)]
struct Ascents {
    /// The time of its latest row, and the sounding that this was of.
    latest: Option<(UtcTime, usize)>,
    /// Each sounding by the time of its first row, for tables that are not in the order of time.
    by_start: HashMap<UtcTime, usize>,
}

pub(super) fn read(
    source: &Source,
    options: &TableOptions,
    period: &Period,
) -> Result<Loaded<Vec<Sounding>>> {
    let table = Table::survey(source, &|row| Columns::likeness(row, options))?;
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
    let (mut stations, mut name) = (ByStation::<Ascents>::default(), String::new());
    let mut previous = None;
    let read = Clock::find(&columns, is_wyoming.then_some(0))?.each_row(&columns, source, |time, row| {
        // Some tables name the station only in a sounding's first row.
        if let Some(named) = station.map(|index| cell(row, index)).filter(|named| !named.is_empty()) {
            // Two balloons are not at one place at one time, however the name is spelled.
            if previous.is_none() || previous != place(row).map(|place| (time, place)) {
                named.clone_into(&mut name);
            }
        }
        previous = place(row).map(|place| (time, place));
        let ascents = stations.entry(&name, Ascents::default);
        let going_on = ascents.latest.filter(|(then, _)| time.seconds_since(*then).abs() <= SAME_ASCENT_S);
        let index = going_on.map(|(_, index)| index).unwrap_or_else(|| {
            *ascents.by_start.entry(time).or_insert_with(|| {
                let (station, levels) = (name.clone(), Vec::new());
                soundings.push(Sounding {
                    station,
                    place: None,
                    time,
                    launch: None,
                    stated_pw_mm: None,
                    levels,
                });
                soundings.len() - 1
            })
        });
        ascents.latest = Some((time, index));
        let sounding = &mut soundings[index];
        sounding.place = sounding.place.or_else(|| place(row));
        if sounding.launch.is_none() && (is_wyoming || going_on.is_some_and(|(then, _)| then != time)) {
            (sounding.launch, sounding.time) =
                (Some(sounding.time), super::period::nominal_time(sounding.time));
        }
        let Some(pressure_hpa) = pressure.value(&table, row)?.filter(|_| period.contains(&sounding.time))
        else {
            return Ok(());
        };
        let temperature_k = temperature.value(&table, row)?;
        sounding.levels.push(SoundingLevel {
            pressure_hpa,
            height_m: height.map_or(Ok(None), |column| column.value(&table, row))?,
            temperature_k,
            vapour_pressure_hpa: (humidity.value(&table, row)?)
                .and_then(|value| humidity.vapour_pressure_hpa(value, Some(pressure_hpa), temperature_k)),
        });
        Ok(())
    })?;
    Ok(read.map(|()| soundings))
}
