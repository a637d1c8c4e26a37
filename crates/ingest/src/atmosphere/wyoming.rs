//! The University of Wyoming's sounding lists, as the web page or as text saved from it.

use std::ops::Range;

use memchr::memmem;
use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Place, Sounding, SoundingLevel, saturation_pressure_hpa};

use super::salvage::{Damage, each_line};
use super::table::time_with_month_name;
use crate::input::{Line, Loaded, Result, Source, decode_text, number};

const TITLE: &str = "Observations at ";
/// That of the present server, which puts the position before the table.
const NEW_TITLE: &str = "Observations for Station ";
const COLUMN_WIDTH: usize = 7;

fn has(text: &[u8], part: &str) -> bool {
    memmem::find(text, part.as_bytes()).is_some()
}

/// Whether this is the server's reply for a time with no sounding.
pub(super) fn is_no_data_reply(head: &[u8]) -> bool {
    !is_list(head)
        && ((has(head, "Can't get ") && has(head, TITLE)) || has(head, "Unable to retrieve the data for"))
}

pub(super) fn is_list(head: &[u8]) -> bool {
    has(head, "   PRES   HGHT   TEMP   DWPT")
}

/// A page as far as it has been read.
#[derive(Default)]
struct Page {
    soundings: Vec<Sounding>,
    /// A sounding whose table is yet to begin.
    titled: Option<Sounding>,
    is_in_table: bool,
    /// Whether the last of `soundings` is the one that the lines are about.
    is_current: bool,
    is_in_pre: bool,
    latitude_deg: Option<f64>,
    elevation_m: Option<f64>,
    damage: Damage,
}

pub(super) fn read(source: &Source) -> Result<Loaded<Vec<Sounding>>> {
    let (mut page, mut last_line) = (Page::default(), 0);
    let mut read = each_line(source, |line, _| {
        last_line = line.number;
        page.take(&line).unwrap_or_else(|error| page.damage.bad_line(error));
        Ok(())
    })?;
    read.value.take().into_iter().for_each(|fault| page.damage.cut(fault));
    if page.titled.is_some() || (page.is_in_table && page.is_in_pre) {
        let line = Line { file: source.path(), number: last_line, bytes: b"" };
        page.damage.cut(line.damaged("the page ends in the middle of a sounding"));
    }
    read.diagnostics.extend(page.damage.conclude(!page.soundings.is_empty())?);
    Ok(read.map(|_| page.soundings))
}

impl Page {
    fn take(&mut self, line: &Line) -> Result<()> {
        let starts_with_digit =
            line.field(0..COLUMN_WIDTH).trim_ascii().first().is_some_and(u8::is_ascii_digit);
        if starts_with_digit && line.byte(5) == b'.' && self.is_in_table {
            return self.take_level(line);
        }
        let upper = line.bytes.to_ascii_uppercase();
        if has(&upper, "PRE>") {
            self.is_in_pre = memmem::rfind(&upper, b"<PRE>") > memmem::rfind(&upper, b"</PRE>");
        }
        if is_list(line.bytes) {
            (self.is_in_table, self.is_current) = (true, self.titled.is_some());
            self.soundings.push(self.titled.take().ok_or_else(|| {
                line.error(
                    "this table has no title with its time",
                    "save the whole page, from `Observations` on",
                )
            })?);
        } else if (has(line.bytes, TITLE) || has(line.bytes, NEW_TITLE)) && !has(line.bytes, "Can't get") {
            (self.is_in_table, self.is_current, self.latitude_deg, self.elevation_m) =
                (false, false, None, None);
            self.titled = None;
            self.titled = Some(read_title(line)?);
            self.take_facts(line);
        } else if line.bytes.iter().any(|byte| b"<:".contains(byte)) {
            self.is_in_table = false;
            self.take_facts(line);
        } else if self.is_in_table && starts_with_digit {
            return self.take_level(line);
        }
        Ok(())
    }

    /// The table's last line may go on with the tag that ends it.
    fn take_level(&mut self, line: &Line) -> Result<()> {
        let tag = memchr::memchr(b'<', line.bytes);
        self.is_in_table = tag.is_none();
        let level = level(&Line { bytes: line.field(0..tag.unwrap_or(usize::MAX)), ..*line })?;
        self.soundings
            .last_mut()
            .filter(|_| self.is_current)
            .into_iter()
            .for_each(|last| last.levels.push(level));
        Ok(())
    }

    /// `Station latitude: 35.18` below the table, or `Latitude: 35.180 Longitude: -97.440` above it.
    fn take_facts(&mut self, line: &Line) {
        let Some(sounding) = self.titled.as_mut().or(self.soundings.last_mut().filter(|_| self.is_current))
        else {
            return;
        };
        let text = decode_text(line.bytes).to_lowercase();
        let value = |label: &str| {
            let after = text.split_once(label)?.1.trim_start();
            number::decimal(after.split([' ', '<', ',']).next()?.as_bytes())
        };
        self.latitude_deg = value("latitude:").or(self.latitude_deg);
        self.elevation_m = value("elevation:").or(self.elevation_m);
        if let Some((north, east)) = self.latitude_deg.zip(value("longitude:")) {
            sounding.place = Place::new(north, east);
        }
        sounding.stated_pw_mm =
            value("precipitable water [mm] for entire sounding:").or(sounding.stated_pw_mm);
        // The surface level's own height is sometimes left blank.
        if let Some(ground) = sounding.levels.iter_mut().find(|level| level.temperature_k.is_some()) {
            ground.height_m = ground.height_m.or(self.elevation_m.filter(|&metres| metres > -999.0));
        }
    }
}

/// `72357 OUN Norman Observations at 00Z 04 May 1999` or `Observations for Station 72357 at 00 UTC 04 May 1999`,
/// perhaps between tags.
fn read_title(line: &Line) -> Result<Sounding> {
    let text = decode_text(line.bytes);
    let (station, time) = match text.split_once(NEW_TITLE) {
        Some((_, rest)) => rest.split_once(" at ").unwrap_or(("", rest)),
        None => text.split_once(TITLE).unwrap_or_default(),
    };
    let time = time.split('<').next().unwrap_or_default();
    let read = || -> Option<UtcTime> {
        let (clock, date) = time.split_once("UTC ").or(time.split_once("Z "))?;
        let clock = clock.trim();
        time_with_month_name(&format!("{date} {clock}{}", if clock.len() > 2 { "" } else { ":00" }))
    };
    Ok(Sounding {
        station: station.rsplit('>').next().unwrap_or_default().trim().to_owned(),
        place: None,
        time: read().ok_or_else(|| line.unreadable("a time such as 00Z 04 May 1999", time.as_bytes()))?,
        launch: None,
        stated_pw_mm: None,
        levels: Vec::new(),
    })
}

fn level(line: &Line) -> Result<SoundingLevel> {
    let columns = |index: usize| -> Range<usize> { index * COLUMN_WIDTH..(index + 1) * COLUMN_WIDTH };
    let value = |index: usize, what: &str| match line.field(columns(index)) {
        blank if blank.trim_ascii().is_empty() => Ok(None),
        cut if cut.len() < COLUMN_WIDTH => Err(line.damaged("the line is cut short")),
        _ => line.decimal(columns(index), what).map(Some),
    };
    Ok(SoundingLevel {
        pressure_hpa: line.decimal(columns(0), "a pressure")?,
        height_m: value(1, "a height")?,
        temperature_k: value(2, "a temperature")?.map(|celsius| celsius + ZERO_CELSIUS_K),
        vapour_pressure_hpa: value(3, "a dew point")?
            .map(|celsius| saturation_pressure_hpa(celsius + ZERO_CELSIUS_K)),
    })
}
