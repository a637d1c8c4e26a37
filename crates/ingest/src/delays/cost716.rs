//! COST-716 version 2, the format of E-GVAP.

use std::ops::Range;
use std::path::Path;

use zenwet_core::series::Row;
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Height, Place};

use super::{DelayRecord, complete};
use crate::atmosphere::table::time_with_month_name;
use crate::input::{Content, Line, Lines, Result};

const HEADER_LINES: usize = 9;

pub(super) fn is_start(head: &[u8]) -> bool {
    Lines::new(Path::new(""), head)
        .find(|line| !is_rule(line))
        .is_some_and(|line| line.bytes.starts_with(b"COST-716"))
}

fn is_rule(line: &Line) -> bool {
    line.bytes.trim_ascii().iter().all(|&byte| byte == b'-')
}

pub(super) fn read(content: &Content) -> Result<Vec<DelayRecord>> {
    let (mut lines, mut records) = (content.lines(), Vec::new());
    while let Some(first) = lines.find(|line| !is_rule(line)) {
        if !first.bytes.starts_with(b"COST-716") {
            return Err(first.unreadable("a station's first line, `COST-716 …`", first.bytes));
        }
        records.push(read_section(first, &mut lines)?);
    }
    Ok(records)
}

fn read_section<'a>(first: Line<'a>, lines: &mut Lines<'a>) -> Result<DelayRecord> {
    let cut_short = || first.damaged("the station that begins here is cut short");
    let header: Vec<Line> = std::iter::once(first).chain(lines.take(HEADER_LINES - 1)).collect();
    let [_, site, _, position, start, _, _, _, count] = header[..] else { return Err(cut_short()) };
    let place =
        Place::new(position.decimal(0..12, "the latitude")?, position.decimal(12..24, "the longitude")?);
    let height_m =
        Some(position.decimal(24..36, "the height")?).filter(|metres| (-900.0..9e3).contains(metres));
    let mut previous = time_with_month_name(&start.text(0..20))
        .ok_or_else(|| start.unreadable("a time such as 01-FEB-2021 03:00:00", start.field(0..20)))?;
    // A negative count says that the samples run to the next rule.
    let count = usize::try_from(count.integer::<i32>(0..8, "the number of samples")?).ok();

    let mut rows = Vec::new();
    while count.is_none_or(|count| rows.len() < count) {
        let Some(line) = lines.next().filter(|line| !is_rule(line)) else {
            if count.is_some() {
                return Err(cut_short());
            }
            break;
        };
        let row = read_sample(&line, previous)?;
        previous = row.time;
        rows.push(row);
        let slant_count = lines.next().ok_or_else(cut_short)?.integer(0..8, "the number of slant delays")?;
        lines.take(slant_count).for_each(drop);
    }
    Ok(DelayRecord {
        station: site.text(0..4).into_owned(),
        position: place.zip(height_m.map(Height::Ellipsoidal)),
        rows,
    })
}

/// Samples carry no date: the day turns when the clock goes back.
fn read_sample(line: &Line, previous: UtcTime) -> Result<Row> {
    let (hour, minute) = (line.integer(0..3, "an hour")?, line.integer(3..6, "a minute")?);
    let time = UtcTime::from_date_time(previous.date(), hour, minute, line.decimal(6..9, "a second")?)
        .ok_or_else(|| line.unreadable("a time of day", line.field(0..9)))?;
    let mut row = Row::empty(if time < previous { time.plus_seconds(86_400.0) } else { time });
    let value = |columns: Range<usize>, missing: f64| match line.field(columns.clone()).trim_ascii() {
        b"" => Ok(None),
        _ => Ok(Some(line.decimal(columns, "a number")?).filter(|&value| value != missing)),
    };
    (row.ztd_mm, row.ztd_sigma_mm) = (value(18..25, -9.9)?, value(25..32, -9.9)?);
    (row.zwd_mm, row.pwv_mm) = (value(32..39, -9.9)?, value(39..46, -9.9)?);
    (row.pressure_hpa, row.temperature_k) = (value(46..53, -9.9)?, value(53..60, -9.9)?);
    (row.gradient_north_mm, row.gradient_east_mm) = (value(67..74, 999.99)?, value(74..81, 999.99)?);
    (row.gradient_north_sigma_mm, row.gradient_east_sigma_mm) =
        (value(81..88, -9.99)?, value(88..95, -9.99)?);
    Ok(complete(row))
}
