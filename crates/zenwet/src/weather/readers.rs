//! Reads the files of surface weather, soundings and weather models.
//!
//! The work can do without any of them, so a file that fails becomes a diagnostic. Only wrong settings and
//! cancelling are errors.

use std::path::PathBuf;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::grids::WeatherModelFile;
use zenwet_core::solution::{InputFile, InputRole};
use zenwet_core::weather::{PressureKind, WeatherRecord};
use zenwet_ingest::atmosphere::{Period, TableOptions, read_soundings_within, read_weather_within};
use zenwet_ingest::delays::{DelayRecord, read_delays_with};
use zenwet_ingest::fields::FieldSet;
use zenwet_ingest::grids::read_weather_model;
use zenwet_ingest::{Kind, Loaded, Source};
use zenwet_vapour::sources::{CheckedSoundings, MetRecords, Sondes, SourceFile, name_files, samples_in};

use super::files::FileSearch;
use super::model::{self, ModelFiles};
use super::settings::WeatherSettings;
use crate::error::Result;
use crate::monitor::Monitor;

/// What a file of `--met` holds.
enum MetFile {
    Records(Vec<WeatherRecord>),
    Fields(Vec<FieldSet>),
}

/// Reads a period's surface weather, and opens the weather models among the same paths.
pub(super) fn read_met(
    paths: &[PathBuf],
    table: &TableOptions,
    period: &Period,
    monitor: &dyn Monitor,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(MetRecords, Option<ModelFiles>)> {
    let is_kind = &|kind| {
        matches!(kind, Kind::Weather | Kind::ModelFields) || (kind == Kind::Unknown && table.names_columns())
    };
    let search = FileSearch { what: "surface weather", is_kind, monitor };
    let read = |source: &Source| match source.kind()? {
        Kind::ModelFields => Ok(model::open(source, period)?.map(MetFile::Fields)),
        _ => Ok(read_met_file(source, table, period)?.map(MetFile::Records)),
    };
    let (mut records, mut models) = (MetRecords::default(), Vec::new());
    for file in search.read_optional(paths, read, diagnostics)? {
        let input = file.as_input(InputRole::Weather);
        diagnostics.extend_from_slice(&file.diagnostics);
        let Loaded { value, diagnostics, path, checksum } = file;
        match value {
            MetFile::Records(own) => records.add(SourceFile { input, diagnostics }, own),
            MetFile::Fields(value) => models.push(Loaded { value, diagnostics, path, checksum }),
        }
    }
    Ok((records, ModelFiles::new(models)))
}

/// Reads a weather file, or a delay file with weather in it such as SuomiNet's.
fn read_met_file(
    source: &Source,
    table: &TableOptions,
    period: &Period,
) -> zenwet_ingest::Result<Loaded<Vec<WeatherRecord>>> {
    if source.kind()? != Kind::Delays {
        return read_weather_within(source, table, period);
    }
    let Loaded { value, diagnostics, path, checksum } = read_delays_with(source, table)?;
    let record = |delays: DelayRecord| WeatherRecord {
        samples: samples_in(&delays.rows).into_iter().collect(),
        station: delays.station,
        is_at_marker: true,
        place: delays.position.map(|position| position.0),
        height: delays.position.map(|position| position.1),
        pressure_kind: Some(PressureKind::Station),
    };
    let value: Vec<WeatherRecord> =
        value.into_iter().map(record).filter(|record| !record.samples.is_empty()).collect();
    if value.is_empty() {
        return Err(Kind::Delays.mismatch(&path, "a file with measured weather"));
    }
    Ok(Loaded { value, diagnostics, path, checksum })
}

/// Reads a period's soundings from the files of `settings.sonde`.
pub(crate) fn read_sondes(
    settings: &WeatherSettings,
    period: &Period,
    monitor: &dyn Monitor,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Sondes> {
    let checked = settings.check()?;
    let table = &checked.sonde_table;
    let is_kind = &|kind| kind == Kind::Soundings || (kind == Kind::Unknown && table.names_columns());
    let read = |source: &Source| {
        Ok(read_soundings_within(source, table, period)?.map(|all| CheckedSoundings::new(&all, period)))
    };
    let search = FileSearch { what: "soundings", is_kind, monitor };
    let (mut files, mut replies) = (Vec::new(), Vec::new());
    for file in search.read_optional(&settings.sonde, read, diagnostics)? {
        let input = file.as_input(InputRole::Soundings);
        let Some(soundings) = file.value else {
            replies.push(file.path);
            continue;
        };
        diagnostics.extend_from_slice(&file.diagnostics);
        files.push((SourceFile { input, diagnostics: file.diagnostics }, soundings));
    }
    if !replies.is_empty() {
        let message = format!(
            "{}: this is the server's reply that it has no sounding for that time; ask it for another time or station",
            name_files(&replies)
        );
        let bearing = if files.is_empty() { Bearing::BadInput } else { Bearing::Dropped };
        diagnostics.push(Diagnostic::new(bearing, "no_sounding", message));
    }
    Ok(Sondes::new(files, checked.sonde_distance_km))
}

/// Reads the VMF, orography and GPT3 files among some paths, and adds them to `inputs`.
pub(crate) fn read_model_files(
    paths: &[PathBuf],
    inputs: &mut Vec<InputFile>,
    monitor: &dyn Monitor,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<WeatherModelFile>> {
    let search =
        FileSearch { what: "weather-model file", is_kind: &|kind| kind == Kind::WeatherModel, monitor };
    let files = search.read_optional(paths, read_weather_model, diagnostics)?;
    let keep = |file: Loaded<WeatherModelFile>| {
        inputs.push(file.as_input(InputRole::WeatherModel));
        diagnostics.extend(file.diagnostics);
        file.value
    };
    Ok(files.into_iter().map(keep).collect())
}
