//! Reading a day's files, and doing without those that prove damaged.

use std::sync::Arc;

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::grids::WeatherModelFile;
use zenwet_core::products::{Attitudes, Biases, Clocks, Orbits, PoleSample};
use zenwet_core::satellite::Satellite;
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::grids::read_weather_model;
use zenwet_ingest::products::{
    LoadingCatalogue, Part, read_attitudes, read_biases, read_clocks, read_neighbouring_orbits, read_orbits,
};
use zenwet_ingest::{InputError, Kind, Loaded, Result};

use crate::antenna_files::AntennaFile;
use crate::entry::CatalogueEntry;
use crate::error::ProductError;
use crate::file_cache::{FileCache, Shared};
use crate::provenance::Provenance;
use crate::selection::Selection;

pub(crate) enum DailyRecords {
    Orbits(Orbits),
    Clocks(Arc<Clocks>),
    Biases(Biases),
    Attitude(Attitudes),
}

/// One of the files about satellites that come day by day.
pub(crate) struct DailyProduct {
    pub entry: CatalogueEntry,
    pub file: Loaded<DailyRecords>,
}

impl DailyProduct {
    pub fn read(entry: &CatalogueEntry, date: Date) -> Result<Self> {
        let source = entry.source();
        let part = Part::new(&source, &entry.coverage);
        let file = match entry.kind {
            Kind::Orbits => {
                let read = if entry.hours_on(date) > 0 { read_orbits } else { read_neighbouring_orbits };
                read(part).and_then(require_orbits).map(|file| file.map(DailyRecords::Orbits))
            }
            Kind::Clocks => {
                read_clocks(part).map(|file| file.map(|clocks| DailyRecords::Clocks(Arc::new(clocks))))
            }
            Kind::Attitude => read_attitudes(part).map(|file| file.map(DailyRecords::Attitude)),
            _ => read_biases(part).map(|file| file.map(DailyRecords::Biases)),
        };
        Ok(Self { entry: entry.clone(), file: file? })
    }

    /// Those of orbits and clocks; none for the others.
    pub fn epochs(&self) -> &[GpsTime] {
        match &self.file.value {
            DailyRecords::Orbits(orbits) => &orbits.positions_m.epochs,
            DailyRecords::Clocks(clocks) => &clocks.offsets_s.epochs,
            DailyRecords::Biases(_) | DailyRecords::Attitude(_) => &[],
        }
    }

    pub fn orbits(&self) -> Option<&Orbits> {
        match &self.file.value {
            DailyRecords::Orbits(orbits) => Some(orbits),
            _ => None,
        }
    }

    pub fn has_orbit(&self, satellite: &Satellite) -> bool {
        self.orbits().is_some_and(|orbits| orbits.positions_m.values.contains_key(satellite))
    }
}

fn require_orbits(file: Loaded<Orbits>) -> Result<Loaded<Orbits>> {
    if file.value.positions_m.values.is_empty() {
        let problem = "none of its positions is that of a navigation satellite";
        return Err(InputError::new(file.path, problem, "give the orbits of GPS"));
    }
    Ok(file)
}

/// The neighbours' orbits count as within the day: they centre the interpolation near midnight.
fn daily_entries(selection: &Selection, is_within_day: bool) -> impl Iterator<Item = &CatalogueEntry> {
    let entries = [Kind::Clocks, Kind::Attitude, Kind::Orbits, Kind::Biases]
        .into_iter()
        .flat_map(|kind| selection.of_kind(kind));
    entries.filter(move |entry| {
        (entry.kind == Kind::Orbits || entry.hours_on(selection.date) > 0) == is_within_day
    })
}

/// The neighbouring days' clocks, attitude and biases, as far as they can be read.
pub(crate) fn read_for_overlap(selection: &Selection, damage: &mut Provenance) -> Vec<DailyProduct> {
    let read = |entry| {
        DailyProduct::read(entry, selection.date).map_err(|fault| damage.pass_over(&entry.path, fault)).ok()
    };
    daily_entries(selection, false).filter_map(read).collect()
}

/// What the day itself needs.
pub(crate) struct LoadedFiles {
    pub daily: Vec<DailyProduct>,
    pub antennas: Vec<AntennaFile>,
    pub loading: Vec<Shared<LoadingCatalogue>>,
    pub weather_models: Vec<Shared<WeatherModelFile>>,
    pub pole: Option<Loaded<PoleSample>>,
}

/// What went wrong with a file.
enum FileFault {
    Unreadable(InputError),
    /// It serves in part; orbits and clocks as far as this epoch.
    Damaged(Diagnostic, Option<GpsTime>),
}

type Outcomes<'a, T> = Vec<(&'a CatalogueEntry, Result<T>)>;

#[derive(Default)]
struct FileFaults(Vec<(CatalogueEntry, FileFault)>);

impl FileFaults {
    /// Keeps the values. `told` gives what a value's reader said, and its last epoch.
    fn sift<T>(
        &mut self,
        outcomes: Outcomes<T>,
        told: impl Fn(&T) -> (&[Diagnostic], Option<GpsTime>),
    ) -> Vec<T> {
        let mut values = Vec::new();
        for (entry, outcome) in outcomes {
            match outcome {
                Ok(value) => {
                    let (diagnostics, last) = told(&value);
                    let damage = diagnostics.iter().filter(|said| said.bearing == Bearing::BadInput);
                    self.0.extend(damage.map(|said| (entry.clone(), FileFault::Damaged(said.clone(), last))));
                    values.push(value);
                }
                Err(fault) => self.0.push((entry.clone(), FileFault::Unreadable(fault))),
            }
        }
        values
    }
}

impl LoadedFiles {
    /// Chooses again whenever a file proves damaged, so that another can take its place. Returns the last choice.
    pub fn read_sound(
        mut selection: Selection,
        cache: &FileCache,
        damage: &mut Provenance,
    ) -> std::result::Result<(Selection, Self), ProductError> {
        loop {
            let (contents, FileFaults(file_faults)) = Self::read(&selection, cache);
            if file_faults.is_empty() {
                return Ok((selection, contents));
            }
            let mut candidates = selection.candidates.clone();
            for (entry, file_fault) in file_faults {
                match file_fault {
                    FileFault::Unreadable(fault) => {
                        damage.pass_over(&entry.path, fault);
                        candidates.entries.retain(|candidate| !candidate.is(&entry));
                    }
                    FileFault::Damaged(diagnostic, last) => {
                        damage.record_damage(&entry.path, diagnostic);
                        for candidate in
                            candidates.entries.iter_mut().filter(|candidate| candidate.is(&entry))
                        {
                            candidate.is_damaged = true;
                            candidate.coverage.last = last.or(candidate.coverage.last);
                        }
                    }
                }
            }
            let next =
                candidates.choose(selection.date).map_err(|error| error.followed_by(&damage.damage()))?;
            let is_same = next.files.len() == selection.files.len()
                && next.files.iter().zip(&selection.files).all(|(next, earlier)| next.is(earlier));
            if is_same {
                return Ok((selection, contents));
            }
            selection = next;
        }
    }

    /// Reads the files in parallel.
    fn read<'a>(selection: &'a Selection, cache: &FileCache) -> (Self, FileFaults) {
        let (large, small): (Vec<_>, Vec<_>) = daily_entries(selection, true)
            .partition(|entry| matches!(entry.kind, Kind::Clocks | Kind::Attitude));
        let read_all = |entries: Vec<&'a CatalogueEntry>| -> Outcomes<'a, DailyProduct> {
            entries
                .into_par_iter()
                .with_max_len(1)
                .map(|entry| (entry, DailyProduct::read(entry, selection.date)))
                .collect()
        };
        let antenna_file = |entry: &'a CatalogueEntry| {
            let is_users_own = entry.is_named && entry.coverage.has_only_receivers;
            (entry, cache.antennas(entry).map(|file| AntennaFile { file, is_users_own }))
        };
        let weather_model = |entry: &'a CatalogueEntry| match entry.coverage.first {
            Some(_) => (entry, read_weather_model(&entry.source()).map(Arc::new)),
            None => (entry, cache.weather_models.get(&entry.path, read_weather_model)),
        };
        let loading_file =
            |entry: &'a CatalogueEntry| (entry, cache.loading.get(&entry.path, LoadingCatalogue::read));
        let weather_entries: Vec<&CatalogueEntry> = selection.of_kind(Kind::WeatherModel).collect();
        let (mut daily, mut small_files, mut antennas, mut loading, mut weather_models) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new(), Vec::new());
        // The largest go first, so that the threads finish together.
        rayon::in_place_scope_fifo(|scope| {
            scope.spawn_fifo(|_| daily = read_all(large));
            scope.spawn_fifo(|_| antennas.extend(selection.of_kind(Kind::Antennas).map(antenna_file)));
            scope.spawn_fifo(|_| {
                weather_models.par_extend(weather_entries.into_par_iter().map(weather_model))
            });
            scope.spawn_fifo(|_| small_files = read_all(small));
            scope.spawn_fifo(|_| loading.extend(selection.of_kind(Kind::Loading).map(loading_file)));
        });
        daily.append(&mut small_files);
        let pole =
            selection.of_kind(Kind::Pole).map(|entry| (entry, entry.pole_at_noon(selection.date))).collect();
        let mut file_faults = FileFaults::default();
        let contents = Self {
            daily: file_faults.sift(daily, |daily| (&daily.file.diagnostics, daily.epochs().last().copied())),
            antennas: file_faults.sift(antennas, |antennas| (&antennas.file.diagnostics, None)),
            loading: file_faults.sift(loading, |file| (&file.diagnostics, None)),
            weather_models: file_faults.sift(weather_models, |file| (&file.diagnostics, None)),
            pole: file_faults.sift(pole, |file| (&file.diagnostics, None)).pop(),
        };
        (contents, file_faults)
    }
}
