//! The netCDF files that zenwet writes: a station's days, alone or joined along time, and merged files.

mod classic;
mod merged;
mod rows;

use memchr::memmem;

use super::record::DelayRecord;
use crate::atmosphere::salvage::Damage;
use crate::input::{Content, Result};
use classic::File;
pub use merged::{MergedFile, MergedStation};

pub(crate) fn is_start(head: &[u8]) -> bool {
    matches!(head, [b'C', b'D', b'F', 1 | 2, ..]) && memmem::find(head, b"written by zenwet").is_some()
}

pub(super) fn read(content: &mut Content, damage: &mut Damage) -> Result<Vec<DelayRecord>> {
    if merged::is_start(&content.bytes) {
        let file = MergedFile::in_memory(content)?;
        return (0..file.stations().len()).map(|index| Ok(file.read(index)?.record)).collect();
    }
    let damaged = |problem: &str| content.error(problem, "copy it again, or process that day again");
    let file = File::new(&content.bytes).ok_or_else(|| damaged("its netCDF header is damaged"))?;
    rows::check_time_units(&file).map_err(|problem| damaged(&problem))?;
    let count = file.whole_records();
    if count < file.record_count {
        damage.cut(damaged(&format!("the file ends after {count} of its {} epochs", file.record_count)));
    }
    let column = |name: &str| (0..count).map(|index| file.number(name, index)).collect::<Vec<_>>();
    let rows = rows::read(&file, &column("time"), |name| Ok(column(name)))?;
    if rows.len() < count {
        damage.bad_line(damaged(&format!("{} of its epochs have no possible time", count - rows.len())));
    }
    let position = rows::position(["latitude", "longitude", "altitude"].map(|name| file.number(name, 0)));
    Ok(vec![DelayRecord { station: file.text("station").unwrap_or_default(), position, rows }])
}
