//! Reads a download through, as a run would, before it may enter the cache.

use std::path::Path;

use zenwet_archive::Content;
use zenwet_core::grids::WeatherModelFile;
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::atmosphere::{TableOptions, read_soundings};
use zenwet_ingest::{InputError, Kind, Source, grids, observations, products};

/// The error says what is wrong, without the download's temporary path.
pub fn check_download(path: &Path, content: Content) -> Result<(), String> {
    let fault =
        find_fault(&Source::file(path), content).unwrap_or_else(|InputError { line, problem, .. }| {
            Some(line.map_or_else(|| problem.clone(), |line| format!("line {line}: {problem}")))
        });
    fault.map_or(Ok(()), Err)
}

fn find_fault(source: &Source, content: Content) -> zenwet_ingest::Result<Option<String>> {
    let sound = |()| None;
    Ok(match content {
        Content::Orbits(date) => other_day(&products::read_orbits(source)?.value.positions_m.epochs, date),
        Content::Clocks(date) => other_day(&products::read_clocks(source)?.value.offsets_s.epochs, date),
        Content::Observations(date) => {
            other_day(&observations::read(source, &|_, _| true)?.value.epochs, date)
        }
        Content::Biases => products::read_biases(source).map(drop).map(sound)?,
        Content::Pole => products::read_pole(source).map(drop).map(sound)?,
        Content::Attitude => products::read_attitudes(source).map(drop).map(sound)?,
        Content::Antennas => products::AntennaCatalogue::read(source).map(drop).map(sound)?,
        Content::Tides => grids::read_ocean_tides(source).map(drop).map(sound)?,
        Content::Soundings => read_soundings(source, &TableOptions::default()).map(drop).map(sound)?,
        Content::Climatology => {
            let is_gpt3 = matches!(grids::read_weather_model(source)?.value, WeatherModelFile::Gpt3(_));
            (!is_gpt3).then(|| "it is not the GPT3 grid".into())
        }
        Content::StationList => (source.load()?.kind() == Kind::Empty).then(|| "it is empty".into()),
    })
}

/// The day before's file may end with this day's first epoch, which does not make it this day's.
fn other_day(epochs: &[GpsTime], date: Date) -> Option<String> {
    let has_day = epochs.iter().any(|time| time.date() == date && time.second_of_day() > 0.0);
    (!has_day).then(|| format!("it holds nothing for {date}"))
}
