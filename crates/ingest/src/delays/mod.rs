//! Other people's series of zenith delay and water vapour, and our own.

mod bernese;
mod cost716;
mod day_of_year;
mod sinex_tro;
mod table;

use zenwet_core::series::Row;
use zenwet_core::weather::{Height, Place};

use crate::atmosphere::first_line;
use crate::input::{Kind, Loaded, Result, Source};

/// One station's rows as a file has them.
#[derive(Clone, Debug, Default)]
pub struct DelayRecord {
    /// The station's name.
    pub station: String,
    /// The antenna, if the file says where it is.
    pub position: Option<(Place, Height)>,
    /// The rows, in the file's order.
    pub rows: Vec<Row>,
}

/// Reads SINEX_TRO, COST-716, Bernese TRP, SuomiNet, NCAR's records or our CSV: one record for each
/// station, or for each of its sections.
pub fn read_delays(source: &Source) -> Result<Loaded<Vec<DelayRecord>>> {
    let content = source.load()?;
    let (kind, mut diagnostics) = (content.kind(), Vec::new());
    let head = &content.bytes[..content.bytes.len().min(4096)];
    let mut records = match kind {
        Kind::Delays if sinex_tro::is_start(head) => sinex_tro::read(&content)?,
        Kind::Delays if cost716::is_start(head) => cost716::read(&content)?,
        Kind::Delays if bernese::is_start(head) => bernese::read(&content)?,
        Kind::Delays if day_of_year::layout(head).is_some() => day_of_year::read(&content)?,
        Kind::Delays | Kind::Unknown => table::read(&content, &mut diagnostics)?,
        other => return Err(other.mismatch(&content.path, "a series of delays or water vapour")),
    };
    records.retain(|record| !record.rows.is_empty());
    if records.is_empty() {
        return Err(content.error("it holds no epochs", "download or copy it again"));
    }
    let is_impossible = |ztd_mm: &f64| !(500.0..=3500.0).contains(ztd_mm);
    let mut delays_mm =
        records.iter().flat_map(|record| &record.rows).filter_map(|row| row.ztd_mm).peekable();
    if let Some(first_mm) =
        delays_mm.peek().copied().filter(|_| delays_mm.all(|ztd_mm| is_impossible(&ztd_mm)))
    {
        let problem = format!("its total delays are like {first_mm} mm, which no atmosphere gives");
        return Err(content.error(problem, "check that the file states its unit rightly"));
    }
    Ok(content.loaded(records, diagnostics))
}

pub(crate) fn recognise(head: &[u8]) -> Option<Kind> {
    first_line(head)?;
    let is_ours = sinex_tro::is_start(head)
        || cost716::is_start(head)
        || bernese::is_start(head)
        || day_of_year::layout(head).is_some()
        || table::is_start(head);
    is_ours.then_some(Kind::Delays)
}

/// The record of a station, which is added if it is new. Rows mostly come station by station.
fn record_of<'a>(records: &'a mut Vec<DelayRecord>, station: &str) -> &'a mut DelayRecord {
    let index = records.iter().rposition(|record| record.station == station).unwrap_or_else(|| {
        records.push(DelayRecord { station: station.to_owned(), ..DelayRecord::default() });
        records.len() - 1
    });
    &mut records[index]
}

/// Gives a row its hydrostatic delay where the file has only the wet one.
fn complete(mut row: Row) -> Row {
    row.ztd_mm = row.ztd_mm.or(row.zhd_mm.zip(row.zwd_mm).map(|(dry, wet)| dry + wet));
    row.zhd_mm = row.zhd_mm.or(row.ztd_mm.zip(row.zwd_mm).map(|(total, wet)| total - wet));
    row
}
