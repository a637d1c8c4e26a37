//! A station-day's CSV just as zenwet wrote it.
//!
//! The reader of tables first works out a file's layout and units, which takes many times as long as reading a day.

use zenwet_core::series::{Flag, MetSource, Row};

use super::record::{DelayRecord, complete};

const HEADER: &str = "station,time,ztd_mm,ztd_sigma_mm,zhd_mm,zwd_mm,pwv_mm,pwv_sigma_mm,gradient_north_mm,\
    gradient_east_mm,pressure_hpa,temperature_k,tm_k,met_source,satellites,flag\n";
/// People mark a missing value by hand with such numbers as -999 and 9999.
const WRITTEN: std::ops::Range<f64> = -9.0..9000.0;

/// The rows, without a position. `None` if anything is unusual, for the reader of tables to judge.
pub fn read_own_table(text: &str) -> Option<DelayRecord> {
    let lines = text.strip_prefix(HEADER)?.strip_suffix('\n')?;
    let station = lines.split(',').next().filter(|name| !name.starts_with(['"', '\'']))?;
    let rows = lines.split('\n').map(|line| row(line.strip_prefix(station)?.strip_prefix(',')?));
    Some(DelayRecord { station: station.into(), position: None, rows: rows.collect::<Option<_>>()? })
}

fn row(line: &str) -> Option<Row> {
    let mut cells = line.split(',');
    let mut row = Row::empty(cells.next()?.parse().ok()?);
    for slot in [
        &mut row.ztd_mm,
        &mut row.ztd_sigma_mm,
        &mut row.zhd_mm,
        &mut row.zwd_mm,
        &mut row.pwv_mm,
        &mut row.pwv_sigma_mm,
        &mut row.gradient_north_mm,
        &mut row.gradient_east_mm,
        &mut row.pressure_hpa,
        &mut row.temperature_k,
        &mut row.tm_k,
    ] {
        *slot = optional(cells.next()?, |cell| cell.parse().ok().filter(|value| WRITTEN.contains(value)))?;
    }
    row.met_source = optional(cells.next()?, MetSource::from_name)?;
    row.satellites = optional(cells.next()?, |cell| cell.parse().ok())?;
    row.flags =
        optional(cells.next()?, |cell| cell.split('|').map(Flag::from_name).collect())?.unwrap_or_default();
    cells.next().is_none().then(|| complete(row))
}

/// `Some(None)` for an empty cell, and `None` for one that cannot be read.
fn optional<T>(cell: &str, read: impl FnOnce(&str) -> Option<T>) -> Option<Option<T>> {
    if cell.is_empty() { Some(None) } else { read(cell).map(Some) }
}
