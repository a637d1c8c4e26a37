//! The line that opens an epoch or an event, and the text that is neither.

use zenwet_core::time::GpsTime;

use crate::input::{Line, Result, number};
use crate::records::TimeSystem;

pub(super) const AN_EPOCH: &str = "an epoch";

/// The epoch flags.
pub(super) const POWER_FAILURE: u8 = 1;
pub(super) const ANTENNA_STARTS_MOVING: u8 = 2;
pub(super) const NEW_OCCUPATION: u8 = 3;
pub(super) const CYCLE_SLIP_RECORDS: u8 = 6;

const DATE_WORDS: usize = 6;
const COUNT_BYTES: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct EpochLine {
    pub flag: u8,
    /// Of satellites, or of an event's records.
    pub count: usize,
    /// Where the count ends, and in RINEX 2 the satellites begin.
    pub count_end: usize,
    /// `None` for an event.
    pub time: Option<GpsTime>,
}

impl EpochLine {
    /// The flag is looked for behind the date, since some programs write a blank more or less. Only an event
    /// without a date, or a blank flag, goes by the format's columns.
    pub(super) fn parse(line: &Line, is_version_2: bool, time_system: TimeSystem) -> Result<Self> {
        let (mark, usual_column) = if is_version_2 { (b' ', 28) } else { (b'>', 31) };
        let date_before = |column: usize| time_system.epoch(line, line.field(1..column - 1));
        let found =
            flag_behind_date(line).filter(|&column| column == usual_column || date_before(column).is_ok());
        let column = found.unwrap_or(usual_column);
        let mut count_end = column + 1 + COUNT_BYTES;
        while !is_version_2
            && line.byte(count_end - 1).is_ascii_digit()
            && line.byte(count_end).is_ascii_digit()
        {
            count_end += 1;
        }
        let count = line.field(column + 1..count_end).trim_ascii();
        let flag = match line.byte(column) {
            b' ' if !count.is_empty() => 0,
            digit => digit.wrapping_sub(b'0'),
        };
        if line.byte(0) != mark || flag > CYCLE_SLIP_RECORDS || line.byte(column - 1) != b' ' {
            return Err(line.unreadable("the first line of an epoch", line.bytes));
        }
        let is_event = flag > POWER_FAILURE;
        let count = match count {
            [] if is_event => 0,
            _ => number::integer(count)
                .and_then(|count| usize::try_from(count).ok().filter(|count| *count < 1000))
                .ok_or_else(|| line.unreadable("the number of satellites", count))?,
        };
        Ok(Self { flag, count, count_end, time: (!is_event).then(|| date_before(column)).transpose()? })
    }
}

/// The column of what follows the date, unless it is so far behind that the flag is blank and it is the count.
fn flag_behind_date(line: &Line) -> Option<usize> {
    let mut word_ends =
        (2..line.bytes.len()).filter(|&end| line.bytes[end] == b' ' && line.bytes[end - 1] != b' ');
    let end = word_ends.nth(DATE_WORDS - 1)?;
    (end + 1..end + 4).find(|&column| line.byte(column) != b' ')
}

/// Whether a line is words or a rule, as in a trailer or a banner. No line of data has three letters in a row.
pub(super) fn is_prose(line: &Line) -> bool {
    let is_text = |three: &[u8]| {
        three.iter().all(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
            || three.iter().all(|byte| b"#*-=_/".contains(byte))
    };
    line.bytes.windows(3).any(is_text)
        && !line.bytes.iter().any(|byte| byte.is_ascii_control() && *byte != b'\t')
}
