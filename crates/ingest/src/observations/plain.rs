//! The records of an epoch in plain RINEX.

use zenwet_core::satellite::Satellite;

use super::epoch_line::AN_EPOCH;
use super::store::{Field, Row, Store};
use super::types::{Layout, layout_of};
use crate::input::fixed::{Format, WINDOW_BYTES};
use crate::input::{Line, LineStream, Result, number};
use crate::records::satellite_at;

/// A value, and its two flags.
const FIELD: Format = Format::new(b"##########.###__");
const VALUE_BYTES: usize = 14;
const FIELD_BYTES: usize = VALUE_BYTES + 2;
const FIELDS_PER_LINE: usize = 5;
const SATELLITES_PER_LINE: usize = 12;
const SATELLITES_COLUMN: usize = 32;

/// Reads RINEX 3 and 4: one line for each satellite, which starts with its name.
pub(super) fn read_named_records(
    stream: &mut LineStream,
    count: usize,
    layouts: &[Layout],
    store: &mut Store,
) -> Result<()> {
    for _ in 0..count {
        let line = stream.line_within(AN_EPOCH)?;
        let Some(satellite) = satellite_at(&line, 0)? else { continue };
        let mut row = store.row(satellite);
        for field in &layout_of(&line, satellite, layouts)?.fields {
            read_value(&line, 3 + field.index * FIELD_BYTES, field, &mut row)?;
        }
    }
    Ok(())
}

/// Reads the satellites of a RINEX 2 epoch, from `column` of its first line on.
pub(super) fn read_satellite_list(
    stream: &mut LineStream,
    count: usize,
    mut column: usize,
    satellites: &mut Vec<Option<Satellite>>,
) -> Result<()> {
    satellites.clear();
    loop {
        let line = stream.line_within(AN_EPOCH)?;
        for place in 0..SATELLITES_PER_LINE.min(count - satellites.len()) {
            satellites.push(satellite_at(&line, column + 3 * place)?);
        }
        column = SATELLITES_COLUMN;
        if satellites.len() == count {
            return Ok(());
        }
    }
}

/// Whether a record's line stops in the middle of a value, wanted or not.
pub(super) fn ends_within_value(line: &[u8], is_version_2: bool) -> bool {
    let values_length = line.trim_ascii_end().len().saturating_sub(if is_version_2 { 0 } else { 3 });
    (1..VALUE_BYTES).contains(&(values_length % FIELD_BYTES))
}

/// How many lines each satellite takes in RINEX 2.
pub(super) fn lines_per_record(layouts: &[Layout]) -> usize {
    layouts[0].type_count.div_ceil(FIELDS_PER_LINE)
}

/// Reads RINEX 2: five values a line, for the satellites in the order listed.
pub(super) fn read_listed_records(
    stream: &mut LineStream,
    satellites: &[Option<Satellite>],
    layouts: &[Layout],
    store: &mut Store,
) -> Result<()> {
    for &satellite in satellites {
        let mut fields = satellite.map_or(&[][..], |satellite| &layouts[satellite.system() as usize].fields);
        let mut row = satellite.map(|satellite| store.row(satellite));
        for first in (0..lines_per_record(layouts)).map(|line| line * FIELDS_PER_LINE) {
            let line = stream.line_within(AN_EPOCH)?;
            while let (Some(row), [field, rest @ ..]) = (&mut row, fields)
                && field.index < first + FIELDS_PER_LINE
            {
                read_value(&line, (field.index - first) * FIELD_BYTES, field, row)?;
                fields = rest;
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn read_value(line: &Line, column: usize, field: &Field, row: &mut Row) -> Result<()> {
    let text = line.bytes.get(column..).unwrap_or_default();
    let mut window = [b' '; WINDOW_BYTES];
    match text.first_chunk() {
        Some(whole) => window = *whole,
        None => window[..text.len()].copy_from_slice(text),
    }
    let thousandths = match FIELD.read(&window) {
        Some(thousandths) => thousandths,
        None if window[..VALUE_BYTES] == [b' '; VALUE_BYTES] => return Ok(()),
        None => unusual_thousandths(*line, column)?,
    };
    row.put(line, field, thousandths, window[VALUE_BYTES])
}

/// A value must end in its field's last column: one that does not was cut, or its line has shifted.
#[cold]
fn unusual_thousandths(line: Line, column: usize) -> Result<i64> {
    let text = line.field(column..column + VALUE_BYTES);
    let is_in_place =
        text.len() == VALUE_BYTES && matches!(text, [.., b'.', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9']);
    let is_placeholder = text.trim_ascii().is_empty()
        || text.iter().all(|&byte| byte == b'*')
        || text.trim_ascii().eq_ignore_ascii_case(b"nan");
    match number::decimal(text) {
        Some(value) if is_in_place || value == 0.0 => Ok((value * 1e3).round() as i64),
        None if is_placeholder => Ok(0),
        _ => Err(line.unreadable("an observation with three decimals in its 14 columns", text)),
    }
}
