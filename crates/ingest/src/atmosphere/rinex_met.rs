//! RINEX meteorological files, versions 2 to 4.
//!
//! The `rinex` crate decodes the records, but panics on an impossible date or a short line, refuses
//! accented comments, passes over bad values in silence and loses a sensor position that comes without
//! a sensor model. It is therefore given only what has been checked here.

use std::collections::BTreeMap;
use std::io::BufReader;

use rinex::prelude::{Observable, Rinex};
use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::time::{Date, GpsTime, UtcTime};
use zenwet_core::weather::{Height, Place, PressureKind, WeatherRecord, WeatherSample};

use crate::input::{Content, Line, Lines, Result, number};

const USED_TYPES: [&[u8]; 3] = [b"PR", b"TD", b"HR"];
const VALUE_WIDTH: usize = 7;
const VALUES_ON_FIRST_LINE: usize = 8;
const VALUES_ON_LATER_LINES: usize = 10;

pub(super) fn is_first_line(line: &Line) -> bool {
    memchr::memmem::find(line.bytes, b"RINEX VERSION").is_some()
}

#[derive(Default)]
struct Header {
    record: WeatherRecord,
    types: Vec<Vec<u8>>,
}

/// One record for each header, since daily files are often joined.
pub(super) fn read(content: &Content) -> Result<Vec<WeatherRecord>> {
    let mut lines = content.lines();
    let mut records = Vec::new();
    while !lines.rest().trim_ascii().is_empty() {
        let Header { record, types } = read_header(content, &mut lines)?;
        let mut checked = format!(
            "{:60}RINEX VERSION / TYPE\n{:60}# / TYPES OF OBSERV\n{:60}END OF HEADER\n",
            "     3.05           METEOROLOGICAL DATA", "     3    PR    TD    HR", ""
        );
        while let Some(line) = lines.clone().next().filter(|line| !is_first_line(line)) {
            lines.next();
            if !line.is_blank() && !line.bytes.trim_ascii_end().ends_with(b"COMMENT") {
                checked += &check_record(line, &mut lines, &types)?;
            }
        }
        records.push(WeatherRecord { samples: decode(content, &checked)?, ..record });
    }
    Ok(records)
}

fn read_header(content: &Content, lines: &mut Lines) -> Result<Header> {
    let mut header = Header::default();
    (header.record.is_at_marker, header.record.pressure_kind) = (true, Some(PressureKind::Station));
    for line in lines {
        let label = line.field(60..80).trim_ascii();
        if label == b"MARKER NAME" {
            header.record.station = line.text(0..60).into_owned();
        } else if label == b"# / TYPES OF OBSERV" {
            let codes = Line { bytes: line.field(6..60), ..line };
            header.types.extend(codes.words().map(<[u8]>::to_ascii_uppercase));
        } else if label == b"SENSOR POS XYZ/H" && line.field(56..60).trim_ascii() == b"PR" {
            (header.record.place, header.record.height) = barometer_position(&line)?;
        } else if line.bytes.trim_ascii_end().ends_with(b"END OF HEADER") {
            if !USED_TYPES[..2].iter().any(|used| header.types.iter().any(|code| code == used)) {
                return Err(line
                    .error("the header lists neither PR nor TD", "use a file with pressure or temperature"));
            }
            return Ok(header);
        }
    }
    Err(content.error("its header does not end", "download or copy the file again"))
}

/// Zeros stand for what is not known. The height is above the ellipsoid.
fn barometer_position(line: &Line) -> Result<(Option<Place>, Option<Height>)> {
    let value = |index: usize| match line.field(14 * index..14 * (index + 1)).trim_ascii() {
        b"" => Ok(0.0),
        _ => line.decimal(14 * index..14 * (index + 1), "the barometer's position"),
    };
    let geodetic = Some(Geodetic::from_ecef(&Ecef::new(value(0)?, value(1)?, value(2)?)))
        .filter(|at| at.height_m.abs() < 9e3);
    let place =
        geodetic.and_then(|at| Place::new(at.latitude_rad.to_degrees(), at.longitude_rad.to_degrees()));
    let height_m = Some(value(3)?).filter(|&metres| metres != 0.0).or(geodetic.map(|at| at.height_m));
    Ok((place, height_m.map(Height::Ellipsoidal)))
}

/// A record, with its continuation lines, as one line of version 3 that holds only the used types.
fn check_record<'a>(first: Line<'a>, lines: &mut Lines<'a>, types: &[Vec<u8>]) -> Result<String> {
    let epoch_width = if first.words().next().is_some_and(|year| year.len() == 4) { 20 } else { 18 };
    let epoch = Line { bytes: first.field(0..epoch_width), ..first };
    let mut text = check_epoch(&epoch).ok_or_else(|| first.unreadable("a date and time", epoch.bytes))?;
    let (mut line, mut start, mut room) = (first, epoch_width, VALUES_ON_FIRST_LINE);
    let mut fields = [""; 3];
    for code in types {
        // Some writers put every value on the first line.
        if room == 0 && line.field(start..usize::MAX).trim_ascii().is_empty() {
            line = lines.next().ok_or_else(|| line.damaged("the file ends in the middle of a record"))?;
            (start, room) = (4, VALUES_ON_LATER_LINES);
        }
        let field = line.field(start..start + VALUE_WIDTH);
        if let Some(slot) =
            USED_TYPES.iter().position(|used| used == code).filter(|_| !field.trim_ascii().is_empty())
        {
            let is_whole =
                field.len() == VALUE_WIDTH && number::decimal(field).is_some() && !field.ends_with(b" ");
            let checked = str::from_utf8(field).ok().filter(|_| is_whole);
            fields[slot] = checked.ok_or_else(|| line.unreadable("a value of seven columns", field))?;
        }
        (start, room) = (start + VALUE_WIDTH, room.saturating_sub(1));
    }
    fields.iter().for_each(|field| text += &format!("{field:>VALUE_WIDTH$}"));
    Ok(text + " \n")
}

fn check_epoch(epoch: &Line) -> Option<String> {
    let parts: Vec<u16> =
        epoch.words().map(|word| number::integer(word)?.try_into().ok()).collect::<Option<_>>()?;
    let [year, month, day, hour, minute, second] = parts[..] else { return None };
    let year = i32::from(year)
        + if year < 80 {
            2000
        } else if year < 100 {
            1900
        } else {
            0
        };
    let date = Date::from_ymd(year, month.try_into().ok()?, day.try_into().ok()?)?;
    // Turns 24:00:00 and second 60 into the times that follow them.
    let time = GpsTime::from_date_time(date, hour.try_into().ok()?, minute.try_into().ok()?, second.into())?;
    let ((year, month, day), (hour, minute, second)) = (time.date().ymd(), time.hms());
    Some(format!(" {year:4} {month:2} {day:2} {hour:2} {minute:2} {second:2}"))
}

fn decode(content: &Content, checked: &str) -> Result<Vec<WeatherSample>> {
    let rinex = Rinex::parse(&mut BufReader::new(checked.as_bytes())).map_err(|cause| {
        content.error(format!("its records cannot be read ({cause})"), "download or copy it again")
    })?;
    let mut samples: BTreeMap<UtcTime, WeatherSample> = BTreeMap::new();
    for (key, &value) in rinex.record.as_meteo().into_iter().flatten() {
        // The crate labels the clock reading UTC, but RINEX defines it as GPS time.
        let (year, month, day, hour, minute, second, _) = key.epoch.to_gregorian_utc();
        let time = Date::from_ymd(year, month, day)
            .and_then(|date| GpsTime::from_date_time(date, hour, minute, second.into()));
        let Some(time) = time.map(GpsTime::to_utc) else { continue };
        let sample = samples.entry(time).or_insert(WeatherSample {
            time,
            pressure_hpa: None,
            temperature_k: None,
            humidity_percent: None,
        });
        // -999.9, and less often -99.9 or 9999.9, stand for no measurement.
        let value = Some(value).filter(|value| (-99.0..9999.0).contains(value));
        match key.observable {
            Observable::Pressure => sample.pressure_hpa = value,
            Observable::Temperature => sample.temperature_k = value.map(|celsius| celsius + ZERO_CELSIUS_K),
            _ => sample.humidity_percent = value,
        }
    }
    Ok(samples.into_values().collect())
}
