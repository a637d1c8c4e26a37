//! COST-716 version 2, the format of E-GVAP.

use std::ops::Range;

use zenwet_core::series::{MetSource, Row};
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Height, Place};

use super::record::{DelayRecord, complete};
use crate::atmosphere::salvage::{Damage, opening_lines};
use crate::atmosphere::table::time_with_month_name;
use crate::input::{Content, Line, Result};

const HEADER_LINES: usize = 9;
/// The bit of a sample's flags which says that its weather was observed.
const OBSERVED_WEATHER: u32 = 0x20;

pub(super) fn is_start(head: &[u8]) -> bool {
    opening_lines(head).any(|line| is_first_line(&line))
}

fn is_first_line(line: &Line) -> bool {
    line.bytes.starts_with(b"COST-716 V")
}

fn is_rule(line: &Line) -> bool {
    line.bytes.trim_ascii().iter().all(|&byte| byte == b'-')
}

pub(super) fn read(content: &mut Content, damage: &mut Damage) -> Result<Vec<DelayRecord>> {
    let (mut lines, mut records) = (content.lines(), Vec::new());
    while let Some(first) = lines.find(|line| !is_rule(line)) {
        if is_first_line(&first) {
            damage.sound_line();
            let mut record = DelayRecord::default();
            // A station that is cut short must not take the next one's lines.
            let length = lines.clone().take_while(|line| !is_first_line(line)).count();
            let mut section = lines.by_ref().take(length);
            if let Err(error) = read_section(first, &mut section, &mut record, damage) {
                damage.cut(error);
                section.for_each(drop);
            }
            records.push(record);
        } else {
            damage.judge::<()>(
                &first,
                Err(first.unreadable("a station's first line, `COST-716 …`", first.bytes)),
            );
        }
    }
    Ok(records)
}

fn read_section<'a>(
    first: Line<'a>,
    lines: &mut impl Iterator<Item = Line<'a>>,
    record: &mut DelayRecord,
    damage: &mut Damage,
) -> Result<()> {
    let cut_short = || first.damaged("the station that begins here is cut short");
    let header: Vec<Line> = std::iter::once(first).chain(lines.take(HEADER_LINES - 1)).collect();
    let [_, site, _, position, start, origin, _, _, count] = header[..] else { return Err(cut_short()) };
    let place =
        Place::new(position.decimal(0..12, "the latitude")?, position.decimal(12..24, "the longitude")?);
    let height_m =
        Some(position.decimal(24..36, "the height")?).filter(|metres| (-900.0..9e3).contains(metres));
    let mut previous = time_with_month_name(&start.text(0..20))
        .ok_or_else(|| start.unreadable("a time such as 01-FEB-2021 03:00:00", start.field(0..20)))?;
    // A negative count says that the samples run to the next rule.
    let count = usize::try_from(count.integer::<i32>(0..8, "the number of samples")?).ok();

    record.station = site.text(0..4).into_owned();
    record.position = place.zip(height_m.map(Height::Ellipsoidal));
    // The format has no error of PWV, so zenwet's own guesses of pressure must be known for what they are.
    let may_be_guessed =
        origin.text(25..45).starts_with("zenwet") && !["SONDE", "NWP"].contains(&&*origin.text(75..95));

    for _ in 0..count.unwrap_or(usize::MAX) {
        let Some(line) = lines.next().filter(|line| !is_rule(line)) else {
            return if count.is_some() { Err(cut_short()) } else { Ok(()) };
        };
        let slant_count = lines.next().ok_or_else(cut_short)?.integer(0..8, "the number of slant delays")?;
        lines.take(slant_count).for_each(drop);
        match read_sample(&line, previous) {
            Ok(mut row) => {
                let flags = u32::from_str_radix(&line.text(10..18), 16).unwrap_or(0);
                if may_be_guessed && flags & OBSERVED_WEATHER == 0 {
                    row.met_source = Some(MetSource::Climatology);
                }
                previous = row.time;
                record.rows.push(row);
            }
            Err(error) => damage.bad_line(error),
        }
    }
    Ok(())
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
