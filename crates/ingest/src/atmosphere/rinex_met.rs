//! RINEX meteorological files, versions 2 to 4.
//!
//! The `rinex` crate reads the header's version and types and decodes the records, a batch at a time. Read here are
//! the records that it would misread or panic on (continued or short lines, hour 24, a year of the wrong width), and
//! the marker's name and the sensor's position, which it cuts or loses. It passes over bad values in silence, so every
//! line is checked first.

use std::collections::BTreeMap;
use std::io::BufReader;

use rinex::prelude::{Header, Observable, Record};
use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::time::{Date, GpsTime, UtcTime};
use zenwet_core::weather::{Height, Place, PressureKind, WeatherRecord, WeatherSample};

use super::period::Period;
use super::salvage::{Damage, each_line, opening_lines};
use crate::input::{Line, Loaded, Result, Source, number};
use crate::records::{full_year, is_printable};
use crate::rinex_header::{HeaderLines, VERSION_LABEL};

const USED_TYPES: [&[u8]; 3] = [b"PR", b"TD", b"HR"];
const USED_OBSERVABLES: [Observable; 3] =
    [Observable::Pressure, Observable::Temperature, Observable::HumidityRate];
const TYPES_LABEL: &str = "# / TYPES OF OBSERV";
const VALUE_WIDTH: usize = 7;
const VALUES_ON_FIRST_LINE: usize = 8;
const VALUES_ON_LATER_LINES: usize = 10;

/// The crate takes some hundred bytes for each value, so it is given this many records at a time.
const BATCH_RECORDS: usize = 3000;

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
    open: Option<MetEpoch>,
    header_lines: HeaderLines,
    /// `None` if the crate refuses the header or would misplace a value by it.
    header: Option<Header>,
    /// The lines that wait for the crate.
    queued: Vec<u8>,
    /// The latest records, in which a later value for an epoch replaces an earlier one.
    batch: BTreeMap<UtcTime, WeatherSample>,
    batch_records: usize,
}

/// A record as far as it has been read.
struct MetEpoch {
    time: GpsTime,
    /// Those of the used types.
    values: [Option<f64>; 3],
    types_read: usize,
}

/// One record for each header.
pub(super) fn read(source: &Source, period: &Period) -> Result<Loaded<Vec<WeatherRecord>>> {
    let (file, mut sections, mut damage) = (source.path(), Vec::<Section>::new(), Damage::default());
    let mut last_line = 0;
    let mut read = each_line(source, |line, is_ended| {
        last_line = line.number;
        if is_first_line(&line) {
            sections.last_mut().into_iter().for_each(Section::end_batch);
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
        if section.batch_records >= BATCH_RECORDS {
            section.end_batch();
        }
        Ok(())
    })?;
    read.value.take().into_iter().for_each(|fault| damage.cut(fault));
    if let Some(last) = sections.last_mut() {
        last.end_batch();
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
        self.header_lines.offer(line, VERSION_LABEL);
        self.header_lines.offer(line, TYPES_LABEL);
        if label == b"MARKER NAME" {
            self.record.station = line.text(0..60).into_owned();
        } else if label == TYPES_LABEL.as_bytes() {
            let codes = Line { bytes: line.field(6..60), ..*line };
            self.types.extend(codes.words().map(<[u8]>::to_ascii_uppercase));
        } else if label == b"SENSOR POS XYZ/H" && line.field(56..60).trim_ascii() == b"PR" {
            (self.record.place, self.record.height) = barometer_position(line)?;
        } else if line.bytes.trim_ascii_end().ends_with(b"END OF HEADER") {
            self.has_header = true;
            self.header = self.header_lines.parse().filter(|header| self.has_the_types_of(header));
            if !USED_TYPES[..2].iter().any(|used| self.types.iter().any(|code| code == used)) {
                return Err(line
                    .error("the header lists neither PR nor TD", "use a file with pressure or temperature"));
            }
        }
        Ok(())
    }

    /// The crate leaves out a type that it does not know, and knows no continuation lines.
    fn has_the_types_of(&self, header: &Header) -> bool {
        let codes = header.meteo.as_ref().map_or(&[][..], |fields| &fields.codes);
        let ours = self.types.iter().map(|code| USED_TYPES.iter().position(|used| used == code));
        codes.len() <= VALUES_ON_FIRST_LINE && codes.iter().map(slot_of).eq(ours)
    }

    /// Whether a line that has passed the checks is a whole record in the very columns of the header's version.
    fn suits_the_crate(&self, line: &Line) -> bool {
        let Some(header) = &self.header else { return false };
        let width = if header.version.major > 2 { 20 } else { 18 };
        let is_ordinary = |[year, _, _, hour, _, second]: [u16; 6]| {
            matches!(year, 0..=78 | 80..=99 | 1980..2080) && hour < 24 && second < 60
        };
        width == time_width(line)
            && line.byte(0) == b' '
            && line.field(0..width).iter().all(|byte| matches!(byte, b' ' | b'0'..=b'9'))
            && time_parts(&Line { bytes: line.field(0..width), ..*line }).is_some_and(is_ordinary)
            && line.bytes.len() >= width + VALUE_WIDTH * self.types.len()
            && is_printable(line.bytes)
    }

    /// Takes the first line of a record, or a continuation line.
    fn take_record_line(&mut self, line: &Line, is_ended: bool, period: &Period) -> Result<()> {
        let open = self.open.take();
        let has_lost_line = open.is_some() && !line.field(0..4).trim_ascii().is_empty();
        let (mut epoch, mut start, mut room) = match open.filter(|_| !has_lost_line) {
            Some(epoch) => (epoch, 4, VALUES_ON_LATER_LINES),
            None => {
                let width = time_width(line);
                let text = Line { bytes: line.field(0..width), ..*line };
                let time = read_time(&text).ok_or_else(|| line.unreadable("a date and time", text.bytes))?;
                (MetEpoch { time, values: [None; 3], types_read: 0 }, width, VALUES_ON_FIRST_LINE)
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
                let is_whole = field.len() == VALUE_WIDTH && !field.ends_with(b" ");
                let value = number::decimal(field).filter(|_| is_whole);
                epoch.values[slot] =
                    Some(value.ok_or_else(|| line.unreadable("a value of seven columns", field))?);
            }
            (start, room, epoch.types_read) =
                (start + VALUE_WIDTH, room.saturating_sub(1), epoch.types_read + 1);
        }
        let time = epoch.time.to_utc();
        if !period.contains(&time) {
            self.record.samples.pass_over(time);
            return outcome;
        }
        self.batch_records += 1;
        if self.suits_the_crate(line) {
            self.queued.extend(line.bytes.iter().chain(b"\n"));
        } else {
            self.decode_queued();
            let values =
                epoch.values.into_iter().enumerate().filter_map(|(slot, value)| Some((slot, value?)));
            values.for_each(|(slot, value)| self.put(time, slot, value));
        }
        outcome
    }

    fn decode_queued(&mut self) {
        let text = std::mem::take(&mut self.queued);
        let Some(header) = self.header.as_mut().filter(|_| !text.is_empty()) else { return };
        let (record, _) = Record::parse(header, &mut BufReader::new(&text[..]))
            .expect("the crate refuses weather records only for letters outside ASCII");
        for (key, &value) in record.as_meteo().into_iter().flatten() {
            // The crate labels the clock reading UTC, but RINEX defines it as GPS time.
            let (year, month, day, hour, minute, second, _) = key.epoch.to_gregorian_utc();
            let time = Date::from_ymd(year, month, day)
                .and_then(|date| GpsTime::from_date_time(date, hour, minute, second.into()));
            if let Some((time, slot)) = time.zip(slot_of(&key.observable)) {
                self.put(time.to_utc(), slot, value);
            }
        }
    }

    /// `slot` is the value's place among the used types.
    fn put(&mut self, time: UtcTime, slot: usize, value: f64) {
        let empty = WeatherSample { time, pressure_hpa: None, temperature_k: None, humidity_percent: None };
        let sample = self.batch.entry(time).or_insert(empty);
        // -999.9, and less often -99.9 or 9999.9, stand for no measurement.
        let value = Some(value).filter(|value| (-99.0..9999.0).contains(value));
        match USED_OBSERVABLES[slot] {
            Observable::Pressure => sample.pressure_hpa = value,
            Observable::Temperature => sample.temperature_k = value.map(|celsius| celsius + ZERO_CELSIUS_K),
            _ => sample.humidity_percent = value,
        }
    }

    fn end_batch(&mut self) {
        self.decode_queued();
        std::mem::take(&mut self.batch).into_values().for_each(|sample| self.record.samples.push(sample));
        self.batch_records = 0;
    }
}

fn slot_of(observable: &Observable) -> Option<usize> {
    USED_OBSERVABLES.iter().position(|used| used == observable)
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

/// Writers of version 3 do not all give the year its four digits, so the line itself decides.
fn time_width(line: &Line) -> usize {
    if line.words().next().is_some_and(|year| year.len() == 4) { 20 } else { 18 }
}

fn time_parts(epoch: &Line) -> Option<[u16; 6]> {
    let parts: Vec<u16> =
        epoch.words().map(|word| number::integer(word)?.try_into().ok()).collect::<Option<_>>()?;
    parts.try_into().ok()
}

fn read_time(epoch: &Line) -> Option<GpsTime> {
    let [year, month, day, hour, minute, second] = time_parts(epoch)?;
    let date = Date::from_ymd(full_year(year.into())?, month.try_into().ok()?, day.try_into().ok()?)?;
    // Turns 24:00:00 and second 60 into the times that follow them.
    GpsTime::from_date_time(date, hour.try_into().ok()?, minute.try_into().ok()?, second.into())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::atmosphere::{TableOptions, read_weather};

    const RECORDS: &str = " 20  6 25  0  0  0    3.1 1013.2   14.5   81.0\n 20  6 25  0 10  0    3.0 1013.1 -999.9       \n \
                           20  6 25  0 20 30    2.9 1012.9   14.1   83.5\n";

    fn header(kind: &str) -> String {
        let types = "     4    WS    PR    TD    HR";
        format!(
            "     2.11{:11}{kind:40}{VERSION_LABEL}\n{types:60}{TYPES_LABEL}\n{:60}END OF HEADER\n",
            "", ""
        )
    }

    #[test]
    fn sound_records_go_to_the_crate_as_they_stand() {
        let (mut section, header) = (Section::default(), header("METEOROLOGICAL DATA"));
        let lines = |text| crate::input::Lines::new("".as_ref(), text);
        lines(header.as_bytes()).for_each(|line| section.take_header_line(&line).unwrap());
        assert!(lines(RECORDS.as_bytes()).all(|line| section.suits_the_crate(&line)));
    }

    proptest! {
        #![proptest_config(crate::seeded(2000))]
        #[test]
        fn the_crate_and_the_columns_give_the_same_weather(
            edits in prop::collection::vec((0..RECORDS.len(), prop::sample::select(&b" .-023679D\n\xe9"[..])), 0..4),
        ) {
            let mut records = RECORDS.as_bytes().to_vec();
            edits.into_iter().for_each(|(place, byte)| records[place] = byte);
            // The crate refuses the shorter spelling.
            let [theirs, ours] = ["METEOROLOGICAL DATA", "M"].map(|kind| {
                let source = Source::bytes("met", [header(kind).as_bytes(), &records].concat());
                format!("{:?}", read_weather(&source, &TableOptions::default()).map(|file| file.value))
            });
            prop_assert_eq!(theirs, ours);
        }
    }
}
