//! A zip of SINEX_TRO files, as the Nevada Geodetic Laboratory packs a station's year.

use zenwet_core::diagnostic::{Bearing, Diagnostic};

use super::record::{DelayRecord, record_of};
use super::sinex_tro;
use crate::atmosphere::salvage::Damage;
use crate::input::{Content, InputError, Loaded, Result, Source};

/// Each station has the position of its first file. A damaged file costs only its own day.
pub(super) fn read(source: &Source) -> Result<Loaded<Vec<DelayRecord>>> {
    let (mut records, mut diagnostics, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    let mut read_day = |mut content: Content| {
        if !sinex_tro::is_start(&content.bytes) {
            let bearing = if content.bytes.is_empty() { Bearing::Dropped } else { Bearing::Note };
            let message = format!("{} is no SINEX_TRO file, and is passed over", content.path.display());
            diagnostics.push(Diagnostic::new(bearing, "file_passed_over", message));
            return Ok(());
        }
        let mut damage = Damage::default();
        let days = sinex_tro::read(&mut content, &mut damage)?;
        for diagnostic in damage.conclude(days.iter().any(|day| !day.rows.is_empty()))? {
            if !diagnostics.contains(&diagnostic) {
                diagnostics.push(diagnostic);
            }
        }
        for day in days {
            let record = record_of(&mut records, &day.station);
            record.position = record.position.or(day.position);
            record.rows.extend(day.rows);
        }
        Ok(())
    };
    let read = source.each_zipped_text(|text| faults.extend(text.and_then(&mut read_day).err()))?;
    if let Some(first) = faults.first().filter(|_| records.iter().all(|record| record.rows.is_empty())) {
        return Err(InputError {
            file: read.path,
            problem: format!("{}: {}", first.file.display(), first.problem),
            ..first.clone()
        });
    }
    records.iter_mut().for_each(|record| record.rows.sort_by_key(|row| row.time));
    diagnostics.extend(
        faults.iter().map(|fault| Diagnostic::new(Bearing::BadInput, "file_unreadable", fault.to_string())),
    );
    Ok(Loaded { diagnostics, ..read.map(|()| records) })
}
