//! Reads a download through, as a run would, before it may enter the cache.

use std::path::Path;

use zenwet_archive::Content;
use zenwet_core::diagnostic::Bearing;
use zenwet_core::grids::{Vienna, WeatherModelFile};
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::atmosphere::{TableOptions, read_soundings, read_weather};
use zenwet_ingest::{Kind, Loaded, Source, delays, grids, observations, products};

/// The error says what is wrong, without the download's temporary path.
pub(super) fn check_download(path: &Path, content: Content) -> Result<(), String> {
    find_fault(&Source::file(path), content)?.map_or(Ok(()), Err)
}

/// Enough for a series of weather or delays, where one garbled line must not cost a year. Whoever reads it is told.
fn readable<T>(read: zenwet_ingest::Result<Loaded<T>>) -> Result<Loaded<T>, String> {
    read.map_err(|fault| match fault.line {
        Some(line) => format!("line {line}: {}", fault.problem),
        None => fault.problem,
    })
}

/// A reader gives what a damaged file holds, but the cache takes only whole products.
fn whole<T>(read: zenwet_ingest::Result<Loaded<T>>) -> Result<T, String> {
    let file = readable(read)?;
    match file.diagnostics.iter().find(|said| said.bearing == Bearing::BadInput) {
        Some(said) => {
            let without_path = said.message.replace(&file.path.display().to_string(), "");
            Err(without_path.trim_start_matches([',', ':', ' ']).to_owned())
        }
        None => Ok(file.value),
    }
}

fn find_fault(source: &Source, content: Content) -> Result<Option<String>, String> {
    let sound = |()| None;
    Ok(match content {
        Content::Orbits(date) => other_day(&whole(products::read_orbits(source))?.positions_m.epochs, date),
        Content::Clocks(date) => other_day(&whole(products::read_clocks(source))?.offsets_s.epochs, date),
        Content::Observations(date) => {
            other_day(&whole(observations::read(source, &|_, _| true))?.epochs, date)
        }
        Content::Biases => whole(products::read_biases(source)).map(drop).map(sound)?,
        Content::Pole => whole(products::read_pole(source)).map(drop).map(sound)?,
        Content::Attitude => whole(products::read_attitudes(source)).map(drop).map(sound)?,
        Content::Antennas => whole(products::AntennaCatalogue::read(source)).map(drop).map(sound)?,
        Content::Tides => whole(grids::read_ocean_tides(source)).map(drop).map(sound)?,
        Content::Soundings => whole(read_soundings(source, &TableOptions::default())).map(drop).map(sound)?,
        Content::Climatology => {
            let is_gpt3 = matches!(whole(grids::read_weather_model(source))?, WeatherModelFile::Gpt3(_));
            (!is_gpt3).then(|| "it is not the GPT3 grid".into())
        }
        Content::WeatherGrid(wanted) => match whole(grids::read_weather_model(source))? {
            WeatherModelFile::Gridded { version: Vienna::Vmf3, time, .. } if time == wanted => None,
            _ => Some(format!("it is not the VMF3 grid of {wanted}")),
        },
        Content::Orography => {
            let is_orography =
                matches!(whole(grids::read_weather_model(source))?, WeatherModelFile::Orography(_));
            (!is_orography).then(|| "it is not an orography".into())
        }
        Content::Weather => readable(read_weather(source, &TableOptions::default())).map(drop).map(sound)?,
        Content::Delays => readable(delays::read_delays(source)).map(drop).map(sound)?,
        Content::StationList => {
            let kind = whole(source.load().map(|content| content.loaded(content.kind(), Vec::new())))?;
            (kind == Kind::Empty).then(|| "it is empty".into())
        }
    })
}

/// The day before's file may end with this day's first epoch, which does not make it this day's.
fn other_day(epochs: &[GpsTime], date: Date) -> Option<String> {
    let has_day = epochs.iter().any(|time| time.date() == date && time.second_of_day() > 0.0);
    (!has_day).then(|| format!("it holds nothing for {date}"))
}
