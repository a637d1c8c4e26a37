//! Gridded and harmonic models: TU Wien's troposphere products and the FES2004 ocean tides.

mod gpt3;
mod ocean_tides;
mod orography;
mod table;
#[cfg(test)]
mod tests;
mod vienna;

use std::path::Path;

use zenwet_core::grids::WeatherModelFile;
use zenwet_core::time::UtcTime;

use self::table::Reader;
use crate::coverage::Coverage;
use crate::damage::read_surviving;
use crate::input::{Kind, Lines, Loaded, Result, Source};

pub use ocean_tides::read_ocean_tides;

/// Reads a VMF1 or VMF3 file, gridded or site-wise, an orography file or the GPT3 grid.
pub fn read_weather_model(source: &Source) -> Result<Loaded<WeatherModelFile>> {
    if vienna::is_site_wise(&first_lines(&source.head()?)) {
        return read_surviving(source, |source| vienna::read_site_wise(&source.load()?));
    }
    let content = source.load()?;
    let read = reader(&content.bytes)
        .ok_or_else(|| content.kind().mismatch(&content.path, "a weather-model file"))?;
    table::check_ending(&content)?;
    Ok(content.loaded(read(&content)?, Vec::new()))
}

/// A grid's epoch, or the start of a site-wise file. GPT3 has neither.
pub(crate) fn peek(source: &Source) -> Result<Coverage> {
    let head = source.head()?;
    let lines = Lines::new(source.path(), &head);
    if gpt3::reader(&lines).is_some() {
        return Ok(Coverage {
            is_gpt3: true,
            unfit: gpt3::check_generation(&lines).err(),
            ..Coverage::default()
        });
    }
    let [first, last] = vienna::span(&lines)?.map(|time| time.map(UtcTime::to_gps));
    Ok(Coverage {
        first,
        last,
        unfit: vienna::gridded_version(&lines).and_then(Result::err),
        ..Coverage::default()
    })
}

pub(crate) fn recognise(head: &[u8]) -> Option<Kind> {
    if ocean_tides::is_recognised(&first_lines(head)) {
        return Some(Kind::OceanTides);
    }
    (reader(head).is_some() || vienna::is_site_wise(&first_lines(head))).then_some(Kind::WeatherModel)
}

fn first_lines(head: &[u8]) -> Lines<'_> {
    Lines::new(Path::new(""), head)
}

fn reader(head: &[u8]) -> Option<Reader> {
    let lines = first_lines(head);
    vienna::reader(&lines).or_else(|| gpt3::reader(&lines)).or_else(|| orography::reader(&lines))
}
