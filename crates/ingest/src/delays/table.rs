//! Our own CSV, or any table of delay or water vapour, and the site from the JSON file beside it.

use std::collections::BTreeMap;
use std::path::Path;

use csv::StringRecord;
use serde::Deserialize;
use zenwet_core::constants::POSSIBLE_ZTD_MM;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Flag, MetSource, Row, Site};
use zenwet_core::station::{ByStation, is_same_station};
use zenwet_core::statistics::median;
use zenwet_core::time::GpsTime;
use zenwet_core::weather::{Height, Place, PressureKind};

use super::record::{DelayRecord, complete};
use crate::atmosphere::table::{
    Clock, Column, Columns, Dimension, Label, Purpose, Role, Table, TableOptions, Unit, cell, cells, decimal,
    may_name_delays,
};
use crate::input::{Loaded, Result, Source};

type Slot = fn(&mut Row) -> &mut Option<f64>;

const NUMBERS: [(Role, Slot); 11] = [
    (Role::Ztd, |row| &mut row.ztd_mm),
    (Role::ZtdSigma, |row| &mut row.ztd_sigma_mm),
    (Role::Zhd, |row| &mut row.zhd_mm),
    (Role::Zwd, |row| &mut row.zwd_mm),
    (Role::Pwv, |row| &mut row.pwv_mm),
    (Role::PwvSigma, |row| &mut row.pwv_sigma_mm),
    (Role::GradientNorth, |row| &mut row.gradient_north_mm),
    (Role::GradientEast, |row| &mut row.gradient_east_mm),
    (Role::Pressure, |row| &mut row.pressure_hpa),
    (Role::Temperature, |row| &mut row.temperature_k),
    (Role::Tm, |row| &mut row.tm_k),
];

/// What `process` and `pwv` say about sites in their JSON.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Sites {
    station: String,
    site: Option<Site>,
    sites: BTreeMap<String, Site>,
}

fn labels_in(head: &[u8]) -> Vec<(String, Label)> {
    if !may_name_delays(head) {
        return Vec::new();
    }
    let options = TableOptions::default();
    let table = Table::of_head(head, &|row| Columns::likeness(row, &options));
    table.labels.into_iter().map(|text| (text.to_lowercase(), Label::read(&text))).collect()
}

fn is_water(label: &Label) -> bool {
    label.role == Some(Role::Pwv) && label.unit.is_some()
}

pub(super) fn has_water(head: &[u8]) -> bool {
    labels_in(head).iter().any(|(_, label)| is_water(label))
}

/// Water vapour beside pressure or temperature is taken as a column of a weather log or a sounding.
pub(super) fn is_start(head: &[u8]) -> bool {
    let labels = labels_in(head);
    let has = |role| labels.iter().any(|(_, label)| label.role == Some(role));
    let has_air = has(Role::Pressure) || has(Role::Temperature);
    has(Role::Ztd)
        || (has(Role::Zhd) && has(Role::Zwd))
        || labels.iter().any(|(text, label)| is_water(label) && (!has_air || text == "pwv_mm"))
}

pub(super) fn read(source: &Source, options: &TableOptions) -> Result<Loaded<Vec<DelayRecord>>> {
    let table = Table::survey(source, &|row| Columns::likeness(row, options))?;
    let [met_source, satellites, flag] =
        ["met_source", "satellites", "flag"].map(|name| table.position(name));
    // What the user says about other tables does not hold for our own.
    let options = if met_source.is_some() { &options.without_columns() } else { options };
    let mut columns = Columns::new(&table, options, Purpose::Delays);
    if table.names.is_empty() && !options.names_columns() {
        return Err(columns.ask(Role::Ztd, "it is no series of delays or water vapour that zenwet knows"));
    }
    table.require_rows()?;
    let mut diagnostics = Vec::new();
    complete_labels(&mut columns, &mut diagnostics)?;
    let numbers = numbers(&columns, &mut diagnostics)?;
    let (station, place) = (columns.index(Role::Station)?, columns.place()?);
    let height = height(&columns, &mut diagnostics)?;
    let clock = Clock::find(&columns, None)?;
    let is_gps_time = clock.is_gps_time(&columns);
    // Our own times are UTC even after a spreadsheet has taken off their Z.
    let clock = if is_gps_time || met_source.is_some() { clock.usually_utc() } else { clock };
    let file_name = source.path().file_name().unwrap_or_default().to_string_lossy();
    let mut name = file_name.split(['_', '.']).next().unwrap_or_default().to_owned();

    let mut records = ByStation::default();
    let mut read = clock.each_row(&columns, source, |time, cells| {
        if is_dated_note(&table, cells) {
            return Ok(());
        }
        let text = |index: Option<usize>| index.map_or("", |index| cell(cells, index));
        let mut row = Row::empty(if is_gps_time {
            GpsTime::from_nanoseconds(time.nanoseconds()).to_utc()
        } else {
            time
        });
        for (column, slot) in &numbers {
            *slot(&mut row) = column.value(&table, cells)?;
        }
        row.met_source = MetSource::from_name(&text(met_source).to_ascii_lowercase());
        row.satellites = text(satellites).parse().ok();
        row.flags = text(flag).to_ascii_lowercase().split('|').filter_map(Flag::from_name).collect();
        // The apostrophe keeps a spreadsheet from taking the name for a formula.
        if !text(station).is_empty() {
            text(station).strip_prefix('\'').unwrap_or(text(station)).clone_into(&mut name);
        }
        let record = records.entry(&name, || DelayRecord { station: name.clone(), ..DelayRecord::default() });
        if let (None, Some(place), Some(height)) = (record.position, place(cells), height) {
            let metres = height.value(&table, cells)?.filter(|metres| metres.abs() < 9e3);
            let datum = if height.role == Role::Ellipsoidal { Height::Ellipsoidal } else { Height::SeaLevel };
            record.position = metres.map(|metres| (place, datum(metres)));
        }
        record.rows.push(complete(row));
        Ok(())
    })?;
    let mut records = records.into_values();
    diagnostics.extend(stray_name(&table, &records));
    if records.iter().any(|record| record.position.is_none()) {
        match sites_beside(source.path()) {
            Ok(sites) => records.iter_mut().for_each(|record| sites.place(record)),
            Err(problem) => {
                diagnostics.push(Diagnostic::new(Bearing::Dropped, "summary_unreadable", problem))
            }
        }
    }
    read.diagnostics.extend(diagnostics);
    Ok(read.map(|()| records))
}

/// A few rows under another name, at the very place of a station with many, are likely to be misspelled.
fn stray_name(table: &Table, records: &[DelayRecord]) -> Option<Diagnostic> {
    let most = records.iter().map(|record| record.rows.len()).max()?;
    let mut few = records.iter().filter(|record| record.position.is_some() && 5 * record.rows.len() <= most);
    let (stray, usual) = few.find_map(|stray| {
        let is_usual = |usual: &&DelayRecord| {
            usual.position == stray.position && usual.rows.len() >= 5 * stray.rows.len()
        };
        Some((stray, records.iter().find(is_usual)?))
    })?;
    let problem = format!(
        "`{}` has the position of `{}`, but is taken as another station",
        stray.station, usual.station
    );
    let doubt = table.error(problem, "if they are one, spell them alike");
    Some(Diagnostic::new(Bearing::Assumed, "station_spelling", doubt.to_string()))
}

/// As `Exported,2020-06-25 12:00` is, below a table that begins with the station.
fn is_dated_note(table: &Table, row: &StringRecord) -> bool {
    row.len() < table.names.len() && cells(row).all(|cell| decimal(cell).is_none())
}

/// Gives labels what their neighbours and values leave in no doubt.
fn complete_labels(columns: &mut Columns, diagnostics: &mut Vec<Diagnostic>) -> Result<()> {
    let sigmas: Vec<usize> = columns.suggesting(Role::Sigma, true).collect();
    for &index in &sigmas {
        columns.labels[index].role =
            index.checked_sub(1).and_then(|before| columns.labels[before].role?.sigma());
    }
    if let Some(&index) =
        sigmas.first().filter(|_| sigmas.iter().all(|&at| columns.labels[at].role.is_none()))
        && !columns.is_named(Role::ZtdSigma)
        && columns.suggesting(Role::ZtdSigma, true).next().is_none()
    {
        let problem =
            format!("nothing says what {} is the error of, so it is not used", columns.table.title_of(index));
        let doubt = columns.ask(Role::ZtdSigma, problem);
        diagnostics.push(Diagnostic::new(Bearing::Dropped, "column_passed_over", doubt.to_string()));
    }
    let width = columns.table.rows.iter().map(StringRecord::len).max().unwrap_or(0);
    columns.labels.resize(width.max(columns.labels.len()), Label::default());
    let Some(index) = columns.index(Role::Ztd)?.filter(|&index| columns.labels[index].unit.is_none()) else {
        return Ok(());
    };
    // Only one unit makes a total delay of any number, and the other delays with none share it.
    let values = columns.table.rows.iter().filter_map(|row| columns.table.value(row, index).ok()?);
    let typical = median(&mut values.filter(|&value| value > 0.0).collect::<Vec<_>>()).unwrap_or(0.0);
    let units = ["mm", "cm", "m"].into_iter().filter_map(|name| Unit::of(Dimension::Delay, name));
    let unit = units.into_iter().find(|unit| POSSIBLE_ZTD_MM.contains(&(typical * unit.scale)));
    for role in [Role::Ztd, Role::ZtdSigma, Role::Zhd, Role::Zwd] {
        if let Ok(Some(index)) = columns.index(role) {
            columns.labels[index].unit = columns.labels[index].unit.or(unit);
        }
    }
    Ok(())
}

/// The columns of numbers. A doubt about one that the series can do without costs only that column.
fn numbers(columns: &Columns, diagnostics: &mut Vec<Diagnostic>) -> Result<Vec<(Column, Slot)>> {
    let (mut found, mut doubts) = (Vec::new(), Vec::new());
    for (role, slot) in NUMBERS {
        match columns.quantity(role) {
            Ok(column) => found.extend(column.map(|column| (column, slot))),
            Err(doubt) if role == Role::Ztd || columns.is_named(role) => return Err(doubt),
            Err(doubt) => doubts.push(doubt),
        }
    }
    let is_reduced = |column: &Column| column.pressure_kind.is_some_and(|kind| kind != PressureKind::Station);
    for (column, _) in found.extract_if(.., |(column, _)| column.role == Role::Pressure && is_reduced(column))
    {
        let problem = format!("{} is reduced to sea level", columns.table.title_of(column.index));
        doubts.push(columns.table.error(problem, "give the barometer's readings as a weather file"));
    }
    // Our own label stands for the pressure at the antenna.
    let is_unstated = |column: &&Column| {
        column.role == Role::Pressure
            && column.pressure_kind.is_none()
            && columns.table.position("pressure_hpa") != Some(column.index)
    };
    if let Some(column) = found.iter().map(|(column, _)| column).find(is_unstated) {
        let problem =
            format!("{} is taken to be the pressure at the antenna", columns.table.title_of(column.index));
        let doubt = columns
            .table
            .error(problem, "label it `station pressure` or `sea level pressure` to say which it is");
        diagnostics.push(Diagnostic::new(Bearing::Assumed, "pressure_kind_assumed", doubt.to_string()));
    }
    let has = |role| found.iter().any(|(column, _)| column.role == role);
    let is_labelled = |role| columns.suggesting(role, true).next().is_some();
    if !(has(Role::Ztd) || has(Role::Pwv) || has(Role::Zwd) || is_labelled(Role::Ztd)) {
        let lack = || columns.ask(Role::Ztd, "it has no column of total delay or water vapour");
        return Err(doubts.into_iter().next().unwrap_or_else(lack));
    }
    diagnostics.extend(doubts.into_iter().map(|mut doubt| {
        doubt.problem += ", so it is not used";
        Diagnostic::new(Bearing::Dropped, "column_passed_over", doubt.to_string())
    }));
    Ok(found)
}

/// The column of the antenna's height, in a table that has its latitude.
fn height(columns: &Columns, diagnostics: &mut Vec<Diagnostic>) -> Result<Option<Column>> {
    if columns.index(Role::Latitude)?.is_none() {
        return Ok(None);
    }
    let mut roles = [Role::Ellipsoidal, Role::Elevation, Role::Height];
    roles.sort_by_key(|&role| !columns.is_named(role));
    let is_there = |&role: &Role| !matches!(columns.index(role), Ok(None));
    let Some(role) = roles.into_iter().find(is_there) else { return Ok(None) };
    let column = columns.quantity_in(role, Unit::spelled("m"))?;
    let is_unstated =
        |column: &Column| role == Role::Height && column.pressure_kind != Some(PressureKind::SeaLevel);
    if let Some(column) = column.filter(is_unstated) {
        let problem = format!("{} is taken to be above sea level", columns.table.title_of(column.index));
        let doubt =
            columns.table.error(problem, "label it `elevation` or `ellipsoidal height` to say which it is");
        diagnostics.push(Diagnostic::new(Bearing::Assumed, "height_datum_assumed", doubt.to_string()));
    }
    Ok(column)
}

impl Sites {
    fn place(&self, record: &mut DelayRecord) {
        let all = self.sites.iter().chain(self.site.as_ref().map(|site| (&self.station, site)));
        let own = all.filter(|(name, _)| is_same_station(name, &record.station)).map(|(_, site)| site);
        let site = self.sites.get(&record.station).into_iter().chain(own).next();
        let position = site.filter(|site| site.sea_level_height_m.abs() < 9e3).and_then(|site| {
            Some((
                Place::new(site.latitude_deg, site.longitude_deg)?,
                Height::SeaLevel(site.sea_level_height_m),
            ))
        });
        record.position = record.position.or(position);
    }
}

/// `X.json` beside `X.csv` or `X.csv.gz`, if there is one.
fn sites_beside(csv: &Path) -> std::result::Result<Sites, String> {
    let candidates = [csv.with_extension("json"), csv.with_extension("").with_extension("json")];
    let is_packed = csv.with_extension("").extension().is_some_and(|inner| inner.eq_ignore_ascii_case("csv"));
    let Some(path) = candidates[..=usize::from(is_packed)].iter().find(|path| path.is_file()) else {
        return Ok(Sites::default());
    };
    let content = Source::file(path).load().map_err(|cause| cause.to_string())?;
    serde_json::from_slice(&content.bytes).map_err(|cause| {
        format!("{} cannot be read ({cause}), so the site is not taken from it", path.display())
    })
}
