//! The troposphere estimates (TRP) of the Bernese GNSS Software.

use memchr::memmem;
use zenwet_core::series::Row;
use zenwet_core::time::{Date, UtcTime};

use super::record::{DelayRecord, record_of};
use crate::atmosphere::salvage::{Damage, drop_cut_line};
use crate::input::{Content, Line, Result, number};

/// The columns of the name, with its DOMES number, and of the flag.
const NAME_WIDTH: usize = 22;
const EPOCH_WORDS: usize = 6;

pub(super) fn is_start(head: &[u8]) -> bool {
    memmem::find(head, b"STATION NAME").is_some() && memmem::find(head, b"TOTAL_U").is_some()
}

pub(super) fn read(content: &mut Content, damage: &mut Damage) -> Result<Vec<DelayRecord>> {
    drop_cut_line(content, damage);
    let mut records = Vec::new();
    let mut lines = content.lines().skip_while(|line| !is_start(line.bytes)).filter(|line| !line.is_blank());
    let Some(heading) = lines.next() else { return Ok(records) };
    let names: Vec<&[u8]> = heading.words().skip_while(|&word| word != b"MOD_U").collect();
    let read_row = |line: Line| {
        let words: Vec<&[u8]> = Line { bytes: line.field(NAME_WIDTH..usize::MAX), ..line }.words().collect();
        let (epochs, values) = words.split_at(words.len().saturating_sub(names.len()));
        let times: Option<Vec<UtcTime>> = epochs.chunks(EPOCH_WORDS).map(time).collect();
        // A second epoch makes the row hold for the interval between the two.
        let mut row = Row::empty(match times.as_deref() {
            Some(&[time]) => time,
            Some(&[start, end]) => start.plus_seconds(end.seconds_since(start) / 2.0),
            _ => return Err(line.damaged(format!("expected an epoch and {} values", names.len()))),
        });
        // MOD_U is only the a priori model, not the day's hydrostatic delay.
        for (&name, &word) in names.iter().zip(values) {
            let slot = match name {
                b"TOTAL_U" => &mut row.ztd_mm,
                b"SIGMA_U" => &mut row.ztd_sigma_mm,
                b"CORR_N" => &mut row.gradient_north_mm,
                b"SIGMA_N" => &mut row.gradient_north_sigma_mm,
                b"CORR_E" => &mut row.gradient_east_mm,
                b"SIGMA_E" => &mut row.gradient_east_sigma_mm,
                _ => continue,
            };
            *slot = Some(
                1000.0 * number::decimal(word).ok_or_else(|| line.unreadable("a delay in metres", word))?,
            );
        }
        Ok(row)
    };
    for line in lines.filter(|line| !is_start(line.bytes)) {
        if let Some(row) = damage.judge(&line, read_row(line)) {
            record_of(&mut records, line.text(1..17).split(' ').next().unwrap_or_default()).rows.push(row);
        }
    }
    Ok(records)
}

fn time(words: &[&[u8]]) -> Option<UtcTime> {
    let [year, month, day, hour, minute, second] = *words else { return None };
    let small = |word| u8::try_from(number::integer(word)?).ok();
    let date = Date::from_ymd(number::integer(year)?.try_into().ok()?, small(month)?, small(day)?)?;
    UtcTime::from_date_time(date, small(hour)?, small(minute)?, number::decimal(second)?)
}
