//! Our own CSV, or any table with some of its columns, and the site from the JSON file beside it.

use std::collections::BTreeMap;
use std::path::Path;

use csv::StringRecord;
use serde::Deserialize;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Flag, MetSource, Row, Site};
use zenwet_core::time::GpsTime;
use zenwet_core::weather::{Height, Place};

use super::{DelayRecord, complete, record_of};
use crate::atmosphere::table::{Clock, Columns, Purpose, Table, TableOptions, cell, cells};
use crate::atmosphere::whole_lines;
use crate::input::{Content, Result, Source};

type Slot = fn(&mut Row) -> &mut Option<f64>;

const NUMBERS: [(&str, Slot); 11] = [
    ("ztd_mm", |row| &mut row.ztd_mm),
    ("ztd_sigma_mm", |row| &mut row.ztd_sigma_mm),
    ("zhd_mm", |row| &mut row.zhd_mm),
    ("zwd_mm", |row| &mut row.zwd_mm),
    ("pwv_mm", |row| &mut row.pwv_mm),
    ("pwv_sigma_mm", |row| &mut row.pwv_sigma_mm),
    ("gradient_north_mm", |row| &mut row.gradient_north_mm),
    ("gradient_east_mm", |row| &mut row.gradient_east_mm),
    ("pressure_hpa", |row| &mut row.pressure_hpa),
    ("temperature_k", |row| &mut row.temperature_k),
    ("tm_k", |row| &mut row.tm_k),
];

/// What `process` and `pwv` say about sites in their JSON.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Sites {
    station: String,
    site: Option<Site>,
    sites: BTreeMap<String, Site>,
}

fn likeness(row: &StringRecord) -> usize {
    let has =
        |names: [&str; 2]| cells(row).any(|cell| names.iter().any(|name| name.eq_ignore_ascii_case(cell)));
    usize::from(has(["time", "gps_time"])) + usize::from(has(["ztd_mm", "pwv_mm"]))
}

pub(super) fn is_start(head: &[u8]) -> bool {
    let text = head.to_ascii_lowercase();
    [b"ztd_mm", b"pwv_mm"].iter().any(|name| memchr::memmem::find(&text, *name).is_some())
        && Table::parse(Path::new(""), whole_lines(head), likeness).is_ok_and(|table| !table.names.is_empty())
}

pub(super) fn read(content: &Content, diagnostics: &mut Vec<Diagnostic>) -> Result<Vec<DelayRecord>> {
    let table = Table::parse(&content.path, &content.bytes, likeness)?;
    let gps_time = table.position("gps_time").filter(|_| table.position("time").is_none());
    let time = table.position("time").or(gps_time).ok_or_else(|| {
        let remedy = "use SINEX_TRO, COST-716, Bernese TRP, SuomiNet, or a CSV with the columns time and ztd_mm or pwv_mm";
        content.error("it is no series of delays or water vapour that zenwet knows", remedy)
    })?;
    let [station, source, satellites, flag] =
        ["station", "met_source", "satellites", "flag"].map(|name| table.position(name));
    let numbers: Vec<(usize, Slot)> =
        NUMBERS.iter().filter_map(|&(name, slot)| Some((table.position(name)?, slot))).collect();
    let file_name = content.path.file_name().unwrap_or_default().to_string_lossy();
    let usual_station = file_name.split(['_', '.']).next().unwrap_or_default();
    // Our own times are UTC even after a spreadsheet has taken off their Z.
    let clock = Clock::in_column(time, source.or(gps_time).map(|_| 0));

    let (options, mut records) = (TableOptions::default(), Vec::new());
    for (time, cells) in clock.read(&Columns::new(&table, &options, Purpose::Delays))? {
        let text = |index: Option<usize>| index.map_or("", |index| cell(cells, index));
        let mut row =
            Row::empty(gps_time.map_or(time, |_| GpsTime::from_nanoseconds(time.nanoseconds()).to_utc()));
        for &(index, slot) in &numbers {
            *slot(&mut row) = table.value(cells, index)?;
        }
        row.met_source = MetSource::from_name(&text(source).to_ascii_lowercase());
        row.satellites = text(satellites).parse().ok();
        row.flags = text(flag).to_ascii_lowercase().split('|').filter_map(Flag::from_name).collect();
        // The apostrophe keeps a spreadsheet from taking the name for a formula.
        let name = text(station).strip_prefix('\'').unwrap_or(text(station));
        record_of(&mut records, if station.is_some() { name } else { usual_station })
            .rows
            .push(complete(row));
    }
    let sites = sites_beside(&content.path).unwrap_or_else(|problem| {
        diagnostics.push(Diagnostic::new(Bearing::Dropped, "summary_unreadable", problem));
        Sites::default()
    });
    for record in &mut records {
        let site = sites
            .sites
            .get(&record.station)
            .copied()
            .or(sites.site.filter(|_| sites.station == record.station));
        record.position = site.filter(|site| site.sea_level_height_m.abs() < 9e3).and_then(|site| {
            Some((
                Place::new(site.latitude_deg, site.longitude_deg)?,
                Height::SeaLevel(site.sea_level_height_m),
            ))
        });
    }
    Ok(records)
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
        format!("{} cannot be read ({cause}), so the site is unknown; give it with --site", path.display())
    })
}
