//! RINEX meteorological files, versions 2 to 4.
//!
//! The `rinex` crate decodes the records, but panics on an impossible date or a short line, refuses
//! accented comments, passes over bad values in silence and loses a sensor position that comes without
//! a sensor model. It is therefore given only what has been checked here.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::path::Path;

use rinex::prelude::{Observable, Rinex};
use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::time::{Date, GpsTime, UtcTime};
use zenwet_core::weather::{Height, Place, PressureKind, WeatherRecord, WeatherSample};

use super::Period;
use super::salvage::{Damage, each_line, opening_lines};
use crate::input::{InputError, Line, Loaded, Result, Source, number};

const USED_TYPES: [&[u8]; 3] = [b"PR", b"TD", b"HR"];
const VALUE_WIDTH: usize = 7;
const VALUES_ON_FIRST_LINE: usize = 8;
const VALUES_ON_LATER_LINES: usize = 10;

/// The crate takes some hundred bytes for each value, so it is given this much text at a time.
const BATCH_BYTES: usize = 128 << 10;

pub(super) fn is_start(head: &[u8]) -> bool {
    opening_lines(head)
        .find(is_first_line)
        .is_some_and(|line| line.words().nth(1).is_some_and(|kind| kind[0].eq_ignore_ascii_case(&b'M')))
}

fn is_first_line(line: &Line) -> bool {
    line.bytes.len() > 40 && memchr::memmem::find(line.bytes, b"RINEX VERSION").is_some()
}

/// A header and the records below it. Daily files are often joined.
#[derive(Default)]
struct Section {
    record: WeatherRecord,
    types: Vec<Vec<u8>>,
    has_header: bool,
    /// A record that goes on in the next line.
    open: Option<Epoch>,
    /// Records that are yet to be decoded, as lines of version 3 with only the used types.
    checked: String,
}

/// A record as far as it has been read.
struct Epoch {
    time: GpsTime,
    fields: [[u8; VALUE_WIDTH]; 3],
    types_read: usize,
}

/// One record for each header.
pub(super) fn read(source: &Source, period: &Period) -> Result<Loaded<Vec<WeatherRecord>>> {
    let (file, mut sections, mut damage) = (source.path(), Vec::<Section>::new(), Damage::default());
    let mut last_line = 0;
    let mut read = each_line(source, |line, is_ended| {
        last_line = line.number;
        if is_first_line(&line) {
            sections.last_mut().map_or(Ok(()), |section| section.decode(file))?;
            sections.push(Section::default());
        }
        let Some(section) = sections.last_mut() else { return Ok(()) };
        if !section.has_header {
            section.take_header_line(&line).unwrap_or_else(|error| damage.bad_line(error));
        } else if section.open.is_some()
            || !(line.is_blank() || line.bytes.trim_ascii_end().ends_with(b"COMMENT"))
        {
            damage.judge(&line, section.take_record_line(&line, is_ended, period));
        }
        if section.checked.len() > BATCH_BYTES { section.decode(file) } else { Ok(()) }
    })?;
    read.value.take().into_iter().for_each(|fault| damage.cut(fault));
    if let Some(last) = sections.last_mut() {
        last.decode(file)?;
        let within = if last.has_header { last.open.as_ref().map(|_| "a record") } else { Some("a header") };
        if let Some(part) = within {
            let line = Line { file, number: last_line, bytes: b"" };
            damage.cut(line.damaged(format!("the file ends in the middle of {part}")));
        }
    }
    let has_data = sections.iter().any(|section| section.record.samples.ends().is_some());
    read.diagnostics.extend(damage.conclude(has_data)?);
    let record = |section: Section| WeatherRecord {
        is_at_marker: true,
        pressure_kind: Some(PressureKind::Station),
        ..section.record
    };
    Ok(read.map(|_| sections.into_iter().map(record).collect()))
}

impl Section {
    fn take_header_line(&mut self, line: &Line) -> Result<()> {
        let label = line.field(60..80).trim_ascii();
        if label == b"MARKER NAME" {
            self.record.station = line.text(0..60).into_owned();
        } else if label == b"# / TYPES OF OBSERV" {
            let codes = Line { bytes: line.field(6..60), ..*line };
            self.types.extend(codes.words().map(<[u8]>::to_ascii_uppercase));
        } else if label == b"SENSOR POS XYZ/H" && line.field(56..60).trim_ascii() == b"PR" {
            (self.record.place, self.record.height) = barometer_position(line)?;
        } else if line.bytes.trim_ascii_end().ends_with(b"END OF HEADER") {
            self.has_header = true;
            if !USED_TYPES[..2].iter().any(|used| self.types.iter().any(|code| code == used)) {
                return Err(line
                    .error("the header lists neither PR nor TD", "use a file with pressure or temperature"));
            }
        }
        Ok(())
    }

    /// Takes the first line of a record, or a continuation line.
    fn take_record_line(&mut self, line: &Line, is_ended: bool, period: &Period) -> Result<()> {
        let open = self.open.take();
        let has_lost_line = open.is_some() && !line.field(0..4).trim_ascii().is_empty();
        let (mut epoch, mut start, mut room) = match open.filter(|_| !has_lost_line) {
            Some(epoch) => (epoch, 4, VALUES_ON_LATER_LINES),
            None => {
                let width = if line.words().next().is_some_and(|year| year.len() == 4) { 20 } else { 18 };
                let text = Line { bytes: line.field(0..width), ..*line };
                let time = read_time(&text).ok_or_else(|| line.unreadable("a date and time", text.bytes))?;
                (Epoch { time, fields: [[b' '; VALUE_WIDTH]; 3], types_read: 0 }, width, VALUES_ON_FIRST_LINE)
            }
        };
        let outcome = match has_lost_line {
            true => Err(line.damaged("the record before this line is cut short")),
            false => Ok(()),
        };
        for code in &self.types[epoch.types_read..] {
            // Some writers put every value on the first line.
            if room == 0 && line.field(start..usize::MAX).trim_ascii().is_empty() {
                self.open = Some(epoch);
                return outcome;
            }
            let field = line.field(start..start + VALUE_WIDTH);
            if !is_ended && field.len() < VALUE_WIDTH {
                return Err(line.damaged("the file ends in the middle of this line"));
            }
            if let Some(slot) =
                USED_TYPES.iter().position(|used| used == code).filter(|_| !field.trim_ascii().is_empty())
            {
                let is_whole = field.is_ascii() && number::decimal(field).is_some() && !field.ends_with(b" ");
                let checked = field.try_into().ok().filter(|_| is_whole);
                epoch.fields[slot] =
                    checked.ok_or_else(|| line.unreadable("a value of seven columns", field))?;
            }
            (start, room, epoch.types_read) =
                (start + VALUE_WIDTH, room.saturating_sub(1), epoch.types_read + 1);
        }
        let time = epoch.time.to_utc();
        if period.contains(&time) {
            let ((year, month, day), (hour, minute, second)) = (epoch.time.date().ymd(), epoch.time.hms());
            let values = String::from_utf8_lossy(epoch.fields.as_flattened());
            self.checked += &format!(" {year:4} {month:2} {day:2} {hour:2} {minute:2} {second:2}{values} \n");
        } else {
            self.record.samples.pass_over(time);
        }
        outcome
    }

    fn decode(&mut self, file: &Path) -> Result<()> {
        if !self.checked.is_empty() {
            let samples = decode(file, &std::mem::take(&mut self.checked))?;
            samples.into_iter().for_each(|sample| self.record.samples.push(sample));
        }
        Ok(())
    }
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

fn read_time(epoch: &Line) -> Option<GpsTime> {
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
    GpsTime::from_date_time(date, hour.try_into().ok()?, minute.try_into().ok()?, second.into())
}

fn decode(file: &Path, checked: &str) -> Result<Vec<WeatherSample>> {
    let text = format!(
        "{:60}RINEX VERSION / TYPE\n{:60}# / TYPES OF OBSERV\n{:60}END OF HEADER\n{checked}",
        "     3.05           METEOROLOGICAL DATA", "     3    PR    TD    HR", ""
    );
    let rinex = Rinex::parse(&mut BufReader::new(text.as_bytes())).map_err(|cause| {
        InputError::new(file, format!("its records cannot be read ({cause})"), "download or copy it again")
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
