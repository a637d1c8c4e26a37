//! SINEX_TRO, versions 0.01 to 2.00.

use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::Row;
use zenwet_core::time::{Date, GpsTime, UtcTime};
use zenwet_core::weather::{Height, Place};

use super::record::{DelayRecord, complete, position_of, record_of};
use crate::atmosphere::salvage::{Damage, opening_lines};
use crate::input::{Content, Line, Result, decode_text, number};

pub(super) fn is_start(head: &[u8]) -> bool {
    opening_lines(head).any(|line| line.bytes.trim_ascii_start().starts_with(b"%=TRO"))
}

/// What the rows of the solution hold.
#[derive(Default)]
struct Description {
    names: Vec<String>,
    /// Printed value over value in the base unit; version 2 only.
    factors: Vec<f64>,
    is_gps_time: bool,
    /// Whether the file's first line names the Nevada Geodetic Laboratory as its maker.
    is_ngl: bool,
}

pub(super) fn read(content: &mut Content, damage: &mut Damage) -> Result<Vec<DelayRecord>> {
    let (mut records, mut description) = (Vec::new(), Description::default());
    let mut antenna_heights_m: Vec<(String, f64)> = Vec::new();
    let (mut block, mut last): (&[u8], _) = (b"", None);
    // Banners and trailers lie outside the file's first and last line.
    let mut is_inside = false;
    let unended_line = (!content.bytes.ends_with(b"\n")).then(|| content.lines().count());
    for line in content.lines().filter(|line| !line.is_blank()) {
        if is_start(line.bytes) {
            (description, block, is_inside) = (Description::default(), b"", true);
            description.is_ngl = line.words().nth(2) == Some(b"NGL");
        }
        is_inside &= !line.bytes.starts_with(b"%=END");
        if !is_inside {
            continue;
        }
        last = Some(line);
        let station = || decode_text(line.words().next().unwrap_or_default());
        match (line.byte(0), block) {
            (b'+', _) => block = line.bytes[1..].trim_ascii(),
            (b'-', _) => block = b"",
            _ if unended_line == Some(line.number) => {}
            (b'*', b"TROP/SOLUTION") => {
                let is_exchanged = description.take_heading(&line);
                if is_exchanged {
                    let message = "NGL's north and east gradients were exchanged, since its README says that their labels are";
                    damage.remark(Diagnostic::new(Bearing::Note, "gradients_exchanged", message));
                }
            }
            (b' ', b"TROP/DESCRIPTION") => description.take_keyword(&line)?,
            (b' ', b"SITE/ID") => {
                let record = record_of(&mut records, &station());
                record.position = record.position.or(approximate_position(&line));
            }
            (b' ', b"SITE/COORDINATES" | b"TROP/STA_COORDINATES") => {
                let record = record_of(&mut records, &station());
                record.position = position(&line).or(record.position);
            }
            (b' ', b"SITE/ECCENTRICITY") => {
                let up_m = line.words().skip_while(|&word| word != b"UNE").nth(1).and_then(number::decimal);
                antenna_heights_m.retain(|(name, _)| *name != station());
                antenna_heights_m.extend(up_m.map(|up_m| (station().into_owned(), up_m)));
            }
            _ if line.bytes.trim_ascii() == b"..." => {}
            (b' ', b"TROP/SOLUTION") => match description.row(&line) {
                Ok(row) => record_of(&mut records, &station()).rows.push(row),
                Err(error) => damage.bad_line(error),
            },
            (b'*' | b' ', _) => {}
            (_, b"TROP/SOLUTION") => damage.bad_line(line.unreadable("a row of the solution", line.bytes)),
            _ => {}
        }
    }
    if let Some(last) = last.filter(|_| !block.is_empty()) {
        damage.cut(last.damaged("the file ends in the middle of a block"));
    }
    for (station, up_m) in antenna_heights_m {
        if let Some((_, Height::Ellipsoidal(height_m))) = &mut record_of(&mut records, &station).position {
            *height_m += up_m;
        }
    }
    Ok(records)
}

impl Description {
    fn take_keyword(&mut self, line: &Line) -> Result<()> {
        let text = decode_text(line.bytes);
        let after = |keyword: &str| text.trim_start().strip_prefix(keyword).map(str::split_whitespace);
        if let Some(names) =
            after("TROPO PARAMETER NAMES").or(after("SOLUTION_FIELDS_1")).or(after("SOLUTION_FIELDS_2"))
        {
            self.names.extend(names.map(str::to_owned));
        } else if let Some(factors) = after("TROPO PARAMETER UNITS") {
            for factor in factors.map(str::as_bytes) {
                let value = number::decimal(factor).filter(|&value| value > 0.0);
                self.factors.push(value.ok_or_else(|| line.unreadable("a unit's factor", factor))?);
            }
        } else if let Some(mut system) = after("TIME SYSTEM") {
            self.is_gps_time = matches!(system.next(), Some("G" | "GPS"));
        }
        Ok(())
    }

    /// The comment above the rows stands in for a description that names no total delay. Nevada Geodetic
    /// Laboratory's description calls that column TRODRY, and only its comment is right. In those
    /// files each gradient has the other's label (its `README_trop2.txt`). Returns whether that was put right.
    fn take_heading(&mut self, line: &Line) -> bool {
        let names: Vec<String> = line.words().skip(2).map(|word| decode_text(word).into_owned()).collect();
        let has_total = |names: &[String]| names.iter().any(|name| name == "TROTOT");
        if !has_total(&names) || has_total(&self.names) {
            return false;
        }
        self.names = names;
        let column = |wanted: &str| self.names.iter().position(|name| name == wanted);
        let exchanged = column("TGNTOT").zip(column("TGETOT")).filter(|_| self.is_ngl);
        exchanged.map(|(north, east)| self.names.swap(north, east)).is_some()
    }

    fn row(&self, line: &Line) -> Result<Row> {
        let mut words = line.words().skip(1);
        let epoch = words.next().unwrap_or_default();
        let mut row = Row::empty(
            self.time(epoch).ok_or_else(|| line.unreadable("an epoch such as 2020:177:43200", epoch))?,
        );
        if self.names.is_empty() || words.clone().count() < self.names.len() {
            return Err(line.damaged(format!(
                "the row lacks some of the {} values that TROP/DESCRIPTION names",
                self.names.len()
            )));
        }
        let mut subject = "";
        for (index, (name, word)) in self.names.iter().zip(words).enumerate() {
            let is_sigma = matches!(name.as_str(), "STDDEV" | "STDEV" | "_SIG");
            subject = if is_sigma { subject } else { name };
            let is_length = subject.starts_with("TR") || subject.starts_with("TG");
            let slot = match (subject, is_sigma) {
                ("TROTOT", false) => &mut row.ztd_mm,
                ("TROTOT", true) => &mut row.ztd_sigma_mm,
                ("TRODRY", false) => &mut row.zhd_mm,
                ("TROWET" | "TRWET", false) => &mut row.zwd_mm,
                ("TROWET" | "TRWET", true) if row.ztd_sigma_mm.is_none() => &mut row.ztd_sigma_mm,
                ("TGNTOT", false) => &mut row.gradient_north_mm,
                ("TGNTOT", true) => &mut row.gradient_north_sigma_mm,
                ("TGETOT", false) => &mut row.gradient_east_mm,
                ("TGETOT", true) => &mut row.gradient_east_sigma_mm,
                ("IWV" | "PWV" | "WVAPOR", false) => &mut row.pwv_mm,
                ("IWV" | "PWV" | "WVAPOR", true) => &mut row.pwv_sigma_mm,
                ("PRESS", false) => &mut row.pressure_hpa,
                ("TEMDRY", false) => &mut row.temperature_k,
                ("WMTEMP" | "MTEMP", false) => &mut row.tm_k,
                _ => continue,
            };
            let printed =
                number::decimal(word).ok_or_else(|| line.unreadable(&format!("a value of {name}"), word))?;
            let scale =
                self.factors.get(index).map_or(1.0, |factor| if is_length { 1000.0 } else { 1.0 } / factor);
            *slot = (printed > -999.0).then_some(printed * scale);
        }
        // Version 1 gives the dry temperature in degrees Celsius.
        row.temperature_k =
            row.temperature_k.map(|value| if value < 100.0 { value + ZERO_CELSIUS_K } else { value });
        Ok(complete(row))
    }

    fn time(&self, epoch: &[u8]) -> Option<UtcTime> {
        let parts: Vec<i64> =
            epoch.split(|&byte| byte == b':').map(number::integer).collect::<Option<_>>()?;
        let [year, day, second @ 0..=86_400] = parts[..] else { return None };
        let year = i32::try_from(year).ok()?.checked_add(if year <= 50 {
            2000
        } else if year < 100 {
            1900
        } else {
            0
        })?;
        let date = Date::from_year_day(year, day.try_into().ok()?)?;
        Some(match self.is_gps_time {
            true => GpsTime::start_of(date).plus_seconds(second as f64).to_utc(),
            false => UtcTime::start_of(date).plus_seconds(second as f64),
        })
    }
}

/// From the first three numbers with decimals, which are X, Y and Z.
fn position(line: &Line) -> Option<(Place, Height)> {
    let mut numbers = line.words().skip(1).filter(|word| word.contains(&b'.')).filter_map(number::decimal);
    position_of([(); 3].map(|()| numbers.next()))
}

/// Longitude, latitude and height end the line: in decimal degrees from version 2, before that sexagesimal.
fn approximate_position(line: &Line) -> Option<(Place, Height)> {
    let after_description =
        |column| Line { bytes: line.field(column..usize::MAX), ..*line }.words().collect::<Vec<_>>();
    let sexagesimal = |words: &[&[u8]]| {
        let [degrees, minutes, seconds] =
            [words[0], words[1], words[2]].map(|word| number::decimal(word).map(f64::abs));
        Some(
            (degrees? + minutes? / 60.0 + seconds? / 3600.0)
                * if words[0].starts_with(b"-") { -1.0 } else { 1.0 },
        )
    };
    let (old, new) = (after_description(43), after_description(48));
    let (longitude_deg, latitude_deg, height) = match (old.len(), new.len()) {
        (_, 3 | 4) => (number::decimal(new[0])?, number::decimal(new[1])?, new[2]),
        (7, _) => (sexagesimal(&old[..3])?, sexagesimal(&old[3..6])?, old[6]),
        _ => return None,
    };
    let height_m = number::decimal(height).filter(|metres| metres.abs() < 9e3)?;
    Some((Place::new(latitude_deg, longitude_deg)?, Height::Ellipsoidal(height_m)))
}
