//! The University of Wyoming's sounding lists, as the web page or as text saved from it.

use std::ops::Range;

use memchr::memmem;
use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Place, Sounding, SoundingLevel, saturation_pressure_hpa};

use super::table::time_with_month_name;
use crate::input::{Content, Line, Result, decode_text, number};

const TITLE: &str = "Observations at ";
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

pub(super) fn read(content: &Content) -> Result<Vec<Sounding>> {
    let mut soundings: Vec<Sounding> = Vec::new();
    let (mut title, mut is_in_table) = (None, false);
    let (mut latitude_deg, mut elevation_m) = (None, None);
    for line in content.lines() {
        if is_in_table && let Some(sounding) = soundings.last_mut() {
            if line.field(0..COLUMN_WIDTH).trim_ascii().first().is_some_and(u8::is_ascii_digit)
                && line.byte(5) == b'.'
            {
                sounding.levels.push(level(&line)?);
                continue;
            }
            // The units and a rule come between the labels and the first level.
            is_in_table = sounding.levels.is_empty();
        }
        if is_list(line.bytes) {
            let untitled = || {
                line.error(
                    "this table has no title with its time",
                    "save the whole page, from `Observations at` on",
                )
            };
            soundings.push(title.take().ok_or_else(untitled)?);
            (is_in_table, latitude_deg, elevation_m) = (true, None, None);
        } else if has(line.bytes, TITLE) && !has(line.bytes, "Can't get") {
            title = Some(read_title(&line)?);
        } else if let Some((sounding, colon)) = soundings.last_mut().zip(memchr::memchr(b':', line.bytes)) {
            let value = number::decimal(&line.bytes[colon + 1..]);
            match line.bytes[..colon].trim_ascii() {
                b"Station latitude" => latitude_deg = value,
                b"Station longitude" => {
                    sounding.place = latitude_deg.zip(value).and_then(|(north, east)| Place::new(north, east))
                }
                b"Station elevation" => elevation_m = value,
                b"Precipitable water [mm] for entire sounding" => sounding.stated_pw_mm = value,
                _ => {}
            }
            // The surface level's own height is sometimes left blank.
            if let Some(ground) = sounding.levels.iter_mut().find(|level| level.temperature_k.is_some()) {
                ground.height_m = ground.height_m.or(elevation_m.filter(|&metres| metres > -999.0));
            }
        }
    }
    Ok(soundings)
}

/// `72357 OUN Norman Observations at 00Z 04 May 1999`, perhaps between tags.
fn read_title(line: &Line) -> Result<Sounding> {
    let text = decode_text(line.bytes);
    let (station, time) = text.split_once(TITLE).unwrap_or_default();
    let time = time.split('<').next().unwrap_or_default();
    let read = || -> Option<UtcTime> {
        let (hour, date) = time.split_once("Z ")?;
        time_with_month_name(&format!("{date} {hour}:00"))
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
