//! Two headerless formats of UCAR, whose rows begin with the day of the year. Station and year are in
//! the file's name.

use std::path::Path;

use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::series::Row;
use zenwet_core::time::{Date, UtcTime};

use super::record::DelayRecord;
use crate::atmosphere::salvage::{Damage, drop_cut_line, is_prose};
use crate::input::{Content, Line, Lines, Result, number};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// `SA46hr_2017.plt`: day, PWV, its error, ZTD, pressure, °C, humidity, and perhaps wind and rain.
    SuomiNet,
    /// `GOPE.2012`, NCAR's two-hourly set: day, hour, pressure, ZTD, ZHD, ZWD, Tm, PW.
    Ncar,
}

fn numbers(line: &Line) -> Option<Vec<f64>> {
    line.words().map(number::decimal).collect()
}

/// The layout whose columns the first rows' values fit.
pub(super) fn layout(head: &[u8]) -> Option<Layout> {
    let is_delay = |mm: f64| (500.0..3500.0).contains(&mm);
    let fitting = |line: Line| {
        let values =
            numbers(&line).filter(|values| values.len() >= 7 && (0.0..368.0).contains(&values[0]))?;
        match values[..] {
            [_, _, _, ztd, zhd, zwd, _, _] if is_delay(zhd) && (ztd - zhd - zwd).abs() < 1.0 => {
                Some(Layout::Ncar)
            }
            [_, pwv, _, ztd, hpa, ..] if pwv < 150.0 && (is_delay(ztd) || ztd < 0.0) && hpa < 1200.0 => {
                line.words().next()?.contains(&b'.').then_some(Layout::SuomiNet)
            }
            _ => None,
        }
    };
    // A last line with no line end may be cut short.
    let whole = &head[..memchr::memrchr(b'\n', head).unwrap_or(head.len())];
    let lines = Lines::new(Path::new(""), whole).filter(|line| !line.is_blank());
    let mut layouts = lines.take(30).filter(|line| !is_prose(line)).take(3).map(fitting);
    layouts.next()?.filter(|&first| layouts.all(|other| other == Some(first)))
}

pub(super) fn read(content: &mut Content, damage: &mut Damage) -> Result<Vec<DelayRecord>> {
    let layout = layout(&content.bytes);
    drop_cut_line(content, damage);
    let name = content.path.file_name().unwrap_or_default().to_string_lossy();
    let station: String = name.chars().take(4).collect();
    let mut years =
        name[station.len()..].split(|letter: char| !letter.is_ascii_digit()).filter(|run| run.len() == 4);
    let new_year =
        years.find_map(|year| Date::from_ymd(year.parse().ok().filter(|&year| year >= 1980)?, 1, 1));
    let new_year = UtcTime::start_of(new_year.ok_or_else(|| {
        content.error(
            "neither it nor its name says which year it is of",
            "name it by station and year, as SA46hr_2017.plt",
        )
    })?);
    let read_row = |line: Line| {
        let values =
            numbers(&line).filter(|values| values.first().is_some_and(|day| (0.0..368.0).contains(day)));
        // Days have five decimals, which is to the nearest second: the epochs are whole minutes.
        let row_at = |day: f64| Row::empty(new_year.plus_seconds(60.0 * ((day - 1.0) * 1440.0).round()));
        let positive = |value: f64| Some(value).filter(|&value| value > 0.0);
        match (layout, values.as_deref()) {
            (Some(Layout::Ncar), Some(&[day, hour, hpa, ztd, zhd, zwd, tm, pw]))
                if (0.0..=24.0).contains(&hour) =>
            {
                let mut row = row_at(day + hour / 24.0);
                (row.ztd_mm, row.zhd_mm, row.tm_k) = (positive(ztd), positive(zhd), positive(tm));
                (row.pressure_hpa, row.zwd_mm, row.pwv_mm) = (positive(hpa), positive(zwd), positive(pw));
                Ok(row)
            }
            (Some(Layout::SuomiNet), Some(&[day, pwv, pwv_sigma, ztd, hpa, celsius, _, ..])) => {
                let mut row = row_at(day);
                (row.ztd_mm, row.pressure_hpa) = (positive(ztd), positive(hpa));
                row.pwv_mm = Some(pwv).filter(|&pwv| pwv > -9.0);
                row.pwv_sigma_mm = row.pwv_mm.and(positive(pwv_sigma));
                row.temperature_k = (celsius > -99.0).then_some(celsius + ZERO_CELSIUS_K);
                Ok(row)
            }
            _ => Err(line.unreadable("a row like the first, from the day of the year on", line.bytes)),
        }
    };
    let lines = content.lines().filter(|line| !line.is_blank());
    let rows = lines.filter_map(|line| damage.judge(&line, read_row(line))).collect();
    Ok(vec![DelayRecord { station, position: None, rows }])
}
