//! Surface weather in a table: ordinary CSV, and the conventions of JMA, Iowa State's METAR archive and TOA5.

use zenwet_core::station::ByStation;
use zenwet_core::weather::{Height, WeatherRecord, WeatherSample, saturation_pressure_hpa};

use super::period::Period;
use super::table::{Clock, Column, Columns, Label, Purpose, Role, Table, TableOptions, Unit, cell, cells};
use crate::input::{Loaded, Result, Source};

const JST_OFFSET_S: i32 = 9 * 3600;

pub(super) fn read(
    source: &Source,
    options: &TableOptions,
    period: &Period,
) -> Result<Loaded<Vec<WeatherRecord>>> {
    let table = Table::survey(source, &|row| Columns::likeness(row, options))?;
    let is_jma = table
        .labels
        .iter()
        .any(|label| ["品質情報", "年月日時", "現地"].iter().any(|word| label.contains(word)));
    let usual_offset_s = if is_jma { Some(JST_OFFSET_S) } else { metar_offset_s(&table) };
    // JMA names each column's station in the row above the header.
    let owners: Vec<&str> = match table.titles.last().filter(|row| is_jma && row.len() == table.names.len()) {
        Some(row) if cell(row, 0).is_empty() => cells(row).collect(),
        _ => Vec::new(),
    };
    let mut stations: Vec<&str> = owners.iter().copied().filter(|owner| !owner.is_empty()).collect();
    stations.dedup();
    if stations.is_empty() {
        let logger = table.titles.first().filter(|row| cell(row, 0).eq_ignore_ascii_case("TOA5"));
        stations.push(logger.map_or("", |row| cell(row, 1)));
    }

    let read_station = |station: &str| {
        let mut columns = Columns::new(&table, options, Purpose::Weather);
        for (label, owner) in columns.labels.iter_mut().zip(&owners) {
            if !["", station].contains(owner) {
                *label = Label::default();
            }
        }
        add_metar_units(&mut columns);
        read_columns(source, &columns, (station, usual_offset_s), period)
    };
    let mut loaded = read_station(stations[0])?;
    for station in &stations[1..] {
        let Loaded { value, mut diagnostics, .. } = read_station(station)?;
        diagnostics.retain(|diagnostic| !loaded.diagnostics.contains(diagnostic));
        loaded.diagnostics.extend(diagnostics);
        loaded.value.extend(value);
    }
    Ok(loaded)
}

/// Iowa State's archive offers any zone, but each report's own text has its UTC time as `DDHHMMZ`.
fn metar_offset_s(table: &Table) -> Option<i32> {
    let (valid, metar) = (table.position("valid")?, table.position("metar")?);
    let is_utc = |row: &csv::StringRecord| {
        let clock: String =
            cell(row, valid).rsplit([' ', 'T']).next().unwrap_or("").split(':').take(2).collect();
        cell(row, metar).to_uppercase().contains(&format!("{clock:0>4}Z"))
    };
    (2 * table.rows.iter().filter(|row| is_utc(row)).count() > table.rows.len()).then_some(0)
}

/// That archive's labels leave out three of its units.
fn add_metar_units(columns: &mut Columns) {
    if columns.table.position("valid").is_some() && columns.table.position("station").is_some() {
        for (name, unit) in [("alti", "inhg"), ("mslp", "hpa"), ("elevation", "m")] {
            if let Some(index) = columns.table.position(name) {
                columns.labels[index].unit = Unit::spelled(unit);
            }
        }
    }
}

fn read_columns(
    source: &Source,
    columns: &Columns,
    (usual_station, usual_offset_s): (&str, Option<i32>),
    period: &Period,
) -> Result<Loaded<Vec<WeatherRecord>>> {
    let table = columns.table;
    if table.names.is_empty() && !columns.is_named(Role::Pressure) && !columns.is_named(Role::Temperature) {
        return Err(columns.ask(Role::Pressure, "it has no header that names its pressure and temperature"));
    }
    table.require_rows()?;
    let clock = Clock::find(columns, usual_offset_s)?;
    let (pressure, temperature) = (columns.quantity(Role::Pressure)?, columns.quantity(Role::Temperature)?);
    if pressure.is_none() && temperature.is_none() {
        return Err(columns.ask(Role::Pressure, "it has no column of pressure or temperature"));
    }
    let humidity = columns.first_of(&[Role::Humidity, Role::DewPoint, Role::VapourPressure])?;
    // Loggers write altitudes of their own with no unit or datum, which are no reason to refuse a file.
    let has_unit =
        columns.suggesting(Role::Elevation, true).any(|index| columns.labels[index].unit.is_some());
    let elevation =
        if has_unit || columns.is_named(Role::Elevation) { columns.quantity(Role::Elevation)? } else { None };
    let (station, place) = (columns.index(Role::Station)?, columns.place()?);

    let mut records = ByStation::default();
    let read = clock.each_row(columns, source, |time, row| {
        let value = |column: Option<Column>| column.map_or(Ok(None), |column| column.value(table, row));
        let name = station.map_or(usual_station, |index| cell(row, index));
        let record = records.entry(name, || WeatherRecord {
            station: name.to_owned(),
            pressure_kind: pressure.and_then(|column| column.pressure_kind),
            ..WeatherRecord::default()
        });
        record.place = record.place.or_else(|| place(row));
        if record.height.is_none() {
            record.height = value(elevation)?.map(Height::SeaLevel);
        }
        if !period.contains(&time) {
            record.samples.pass_over(time);
            return Ok(());
        }
        let (pressure_hpa, temperature_k) = (value(pressure)?, value(temperature)?);
        let humidity_percent = humidity.zip(value(humidity)?).and_then(|(column, value)| match column.role {
            Role::Humidity => Some(value),
            _ => Some(100.0 * column.vapour_pressure_hpa(value, pressure_hpa, temperature_k)?)
                .zip(temperature_k)
                .map(|(hundredfold_hpa, kelvin)| hundredfold_hpa / saturation_pressure_hpa(kelvin)),
        });
        record.samples.push(WeatherSample { time, pressure_hpa, temperature_k, humidity_percent });
        Ok(())
    })?;
    Ok(read.map(|()| records.into_values()))
}
