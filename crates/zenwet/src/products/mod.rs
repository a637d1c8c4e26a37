//! From files and folders to the precise products of one day.

mod catalogue;
mod names;
mod satellites;
mod selection;
mod store;

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::grids::{OceanTides, WeatherModelFile};
use zenwet_core::products::PoleSample;
use zenwet_core::solution::InputFile;
use zenwet_core::time::Date;
use zenwet_ingest::grids::{read_ocean_tides, read_weather_model};
use zenwet_ingest::products::{AntennaCatalogue, LoadingCatalogue, read_pole};
use zenwet_ingest::{Kind, Loaded};

use crate::conversion::input_file;
use crate::{Error, Result};
pub(crate) use catalogue::Catalogue;
use catalogue::Entry;
pub(crate) use satellites::Satellites;
use satellites::{DailyFile, SatelliteAntennas, read_daily};
pub(crate) use selection::{Lack, Selection};
use store::Shared;
pub(crate) use store::Store;

/// One day's orbits, clocks, antenna calibrations and whatever else was found for it.
///
/// Load them once and share them, by reference, between all the stations of that day.
pub struct Products {
    selection: Selection,
    daily_files: Vec<Loaded<DailyFile>>,
    satellite_antennas: SatelliteAntennas,
    within_day: Satellites,
    /// With the neighbouring days' clocks, which are read only when some station has data for them.
    with_overlap: OnceLock<Result<Satellites>>,
    pub(crate) antennas: Vec<Shared<AntennaCatalogue>>,
    pub(crate) loading: Vec<Shared<LoadingCatalogue>>,
    pub(crate) weather_models: Vec<Shared<WeatherModelFile>>,
    /// Read only when some station has no loading record.
    ocean_tides: OnceLock<Result<Option<Loaded<OceanTides>>>>,
    pub(crate) pole: Option<Loaded<PoleSample>>,
}

impl fmt::Debug for Products {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.selection.paths()).finish()
    }
}

impl Products {
    /// Picks one consistent set for a day from files and folders, and reads it. Nothing is downloaded.
    ///
    /// Orbits and an antenna file are needed. Clocks, biases, attitude, pole, ocean loading and weather models
    /// are used if they are there.
    pub fn load(paths: &[impl AsRef<Path>], date: Date) -> Result<Self> {
        Self::read(Catalogue::new(paths)?.select(date)?, &Store::default())
    }

    /// The day that they are for.
    pub fn date(&self) -> Date {
        self.selection.date
    }

    /// Reads the files in parallel.
    pub(crate) fn read(selection: Selection, store: &Store) -> Result<Self> {
        let is_large = |entry: &&Entry| matches!(entry.kind, Kind::Clocks | Kind::Attitude);
        let (large, small): (Vec<_>, Vec<_>) =
            satellites::needed_within_day(&selection).into_iter().partition(is_large);
        let read_all = |entries: Vec<&Entry>| -> Vec<_> {
            entries.into_par_iter().with_max_len(1).map(|entry| read_daily(entry, &selection)).collect()
        };
        let weather_model = |entry: &&Entry| match entry.coverage.first {
            Some(_) => read_weather_model(&entry.source()).map(Arc::new).map_err(Error::input),
            None => store.weather_models.get(&entry.path, read_weather_model),
        };
        let weather_entries: Vec<&Entry> = selection.of_kind(Kind::WeatherModel).collect();
        let (mut daily_files, mut small_files, mut antennas, mut loading, mut weather_models) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let files = |kind: Kind| selection.of_kind(kind).map(|entry| &entry.path);
        // The largest go first, so that the threads finish together.
        rayon::in_place_scope_fifo(|scope| {
            scope.spawn_fifo(|_| daily_files = read_all(large));
            scope.spawn_fifo(|_| antennas.extend(files(Kind::Antennas).map(|path| store.antennas(path))));
            scope.spawn_fifo(|_| weather_models.par_extend(weather_entries.par_iter().map(weather_model)));
            scope.spawn_fifo(|_| small_files = read_all(small));
            scope.spawn_fifo(|_| {
                loading
                    .extend(files(Kind::Loading).map(|path| store.loading.get(path, LoadingCatalogue::read)))
            });
        });
        daily_files.append(&mut small_files);
        let (daily_files, antennas) = (all(daily_files)?, all(antennas)?);
        let satellite_antennas = SatelliteAntennas::parse(&antennas, &daily_files, selection.date)?;
        Ok(Self {
            within_day: Satellites::new(
                &selection,
                &daily_files.iter().collect::<Vec<_>>(),
                &satellite_antennas,
                false,
            )?,
            with_overlap: OnceLock::new(),
            pole: pole_at_noon(&selection)?,
            loading: all(loading)?,
            weather_models: all(weather_models)?,
            ocean_tides: OnceLock::new(),
            selection,
            daily_files,
            satellite_antennas,
            antennas,
        })
    }

    pub(crate) fn satellites(&self, with_overlap: bool) -> Result<&Satellites> {
        if !with_overlap {
            return Ok(&self.within_day);
        }
        let read = || {
            let more = satellites::needed_for_overlap(&self.selection)
                .into_iter()
                .map(|entry| read_daily(entry, &self.selection));
            let more = more.collect::<Result<Vec<_>>>()?;
            Satellites::new(
                &self.selection,
                &self.daily_files.iter().chain(&more).collect::<Vec<_>>(),
                &self.satellite_antennas,
                true,
            )
        };
        self.with_overlap.get_or_init(read).as_ref().map_err(Error::clone)
    }

    pub(crate) fn ocean_tides(&self) -> Result<Option<&Loaded<OceanTides>>> {
        let read = || {
            let entry = self.selection.of_kind(Kind::OceanTides).next();
            entry.map(|entry| read_ocean_tides(&entry.source()).map_err(Error::input)).transpose()
        };
        self.ocean_tides.get_or_init(read).as_ref().map(Option::as_ref).map_err(Error::clone)
    }

    pub(crate) fn diagnostics(&self) -> &[Diagnostic] {
        &self.selection.diagnostics
    }

    pub(crate) fn orbit_file(&self) -> &Path {
        &self.selection.main.path
    }
}

/// The first error in the files' order, whichever was read first.
fn all<T>(outcomes: Vec<Result<T>>) -> Result<Vec<T>> {
    outcomes.into_iter().collect()
}

fn pole_at_noon(selection: &Selection) -> Result<Option<Loaded<PoleSample>>> {
    let Some(entry) = selection.of_kind(Kind::Pole).next() else { return Ok(None) };
    let samples = read_pole(&entry.source()).map_err(Error::input)?;
    let distance_days = |sample: &PoleSample| (sample.mjd - f64::from(selection.date.mjd()) - 0.5).abs();
    let nearest = samples.value.iter().copied().min_by(|a, b| distance_days(a).total_cmp(&distance_days(b)));
    Ok(nearest.map(|nearest| samples.map(|_| nearest)))
}

/// The files that went into a result, and what reading them had to say.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    pub inputs: Vec<InputFile>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Provenance {
    pub fn record<T>(&mut self, role: &str, file: &Loaded<T>) {
        let input = input_file(role, file);
        if self.inputs.iter().all(|known| known.path != input.path) {
            self.diagnostics.extend(file.diagnostics.iter().cloned());
        }
        if !self.inputs.contains(&input) {
            self.inputs.push(input);
        }
    }

    pub fn say(&mut self, bearing: Bearing, code: &'static str, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::new(bearing, code, message));
    }

    pub fn extend(&mut self, other: &Self) {
        self.inputs.extend(other.inputs.iter().cloned());
        self.diagnostics.extend(other.diagnostics.iter().cloned());
    }

    /// The file names, without their folders.
    pub fn names(&self) -> String {
        let names: BTreeSet<_> =
            self.inputs.iter().filter_map(|input| Path::new(&input.path).file_name()).collect();
        listed(names.into_iter().map(|name| name.display()))
    }
}
