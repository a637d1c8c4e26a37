//! Reading a day's files, and doing without those that prove damaged.

use std::sync::Arc;

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::grids::WeatherModelFile;
use zenwet_core::products::{Attitudes, Biases, Clocks, Orbits, PoleSample};
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;
use zenwet_ingest::grids::read_weather_model;
use zenwet_ingest::products::{
    LoadingCatalogue, Part, read_attitudes, read_biases, read_clocks, read_orbits,
};
use zenwet_ingest::{InputError, Kind, Loaded};

use super::antenna_files::AntennaFile;
use super::entry::Entry;
use super::store::{Shared, Store};
use super::{Provenance, Selection};
use crate::{Error, Result};

pub(super) enum Records {
    Orbits(Orbits),
    Clocks(Arc<Clocks>),
    Biases(Biases),
    Attitude(Attitudes),
}

/// One of the files about satellites that come day by day.
pub(super) struct Daily {
    pub entry: Entry,
    pub file: Loaded<Records>,
}

impl Daily {
    fn read(entry: &Entry) -> Result<Self> {
        let source = entry.source();
        let part = Part::new(&source, &entry.coverage);
        let file = match entry.kind {
            Kind::Orbits => read_orbits(part).and_then(require_orbits).map(|file| file.map(Records::Orbits)),
            Kind::Clocks => {
                read_clocks(part).map(|file| file.map(|clocks| Records::Clocks(Arc::new(clocks))))
            }
            Kind::Attitude => read_attitudes(part).map(|file| file.map(Records::Attitude)),
            _ => read_biases(part).map(|file| file.map(Records::Biases)),
        };
        Ok(Self { entry: entry.clone(), file: file.map_err(Error::input)? })
    }

    /// Those of orbits and clocks; none for the others.
    pub fn epochs(&self) -> &[GpsTime] {
        match &self.file.value {
            Records::Orbits(orbits) => &orbits.positions_m.epochs,
            Records::Clocks(clocks) => &clocks.offsets_s.epochs,
            Records::Biases(_) | Records::Attitude(_) => &[],
        }
    }

    pub fn has_orbit(&self, satellite: &Satellite) -> bool {
        matches!(&self.file.value, Records::Orbits(orbits) if orbits.positions_m.values.contains_key(satellite))
    }
}

fn require_orbits(file: Loaded<Orbits>) -> zenwet_ingest::Result<Loaded<Orbits>> {
    if file.value.positions_m.values.is_empty() {
        let problem = "none of its positions is that of a navigation satellite";
        return Err(InputError::new(file.path, problem, "give the orbits of GPS"));
    }
    Ok(file)
}

/// The neighbours' orbits count as within the day: they centre the interpolation near midnight.
fn daily_entries(selection: &Selection, is_within_day: bool) -> impl Iterator<Item = &Entry> {
    let entries = [Kind::Clocks, Kind::Attitude, Kind::Orbits, Kind::Biases]
        .into_iter()
        .flat_map(|kind| selection.of_kind(kind));
    entries.filter(move |entry| {
        (entry.kind == Kind::Orbits || entry.hours_on(selection.date) > 0) == is_within_day
    })
}

/// The neighbouring days' clocks, attitude and biases, as far as they can be read.
pub(super) fn read_for_overlap(selection: &Selection, damage: &mut Provenance) -> Vec<Daily> {
    let read = |entry| Daily::read(entry).map_err(|fault| damage.pass_over(&entry.path, fault)).ok();
    daily_entries(selection, false).filter_map(read).collect()
}

/// What the day itself needs.
pub(super) struct Contents {
    pub daily: Vec<Daily>,
    pub antennas: Vec<AntennaFile>,
    pub loading: Vec<Shared<LoadingCatalogue>>,
    pub weather_models: Vec<Shared<WeatherModelFile>>,
    pub pole: Option<Loaded<PoleSample>>,
}

/// What went wrong with a file.
enum Setback {
    Unreadable(Error),
    /// It serves in part; orbits and clocks as far as this epoch.
    Damaged(Diagnostic, Option<GpsTime>),
}

type Outcomes<'a, T> = Vec<(&'a Entry, Result<T>)>;

#[derive(Default)]
struct Setbacks(Vec<(Entry, Setback)>);

impl Setbacks {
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
                    self.0.extend(damage.map(|said| (entry.clone(), Setback::Damaged(said.clone(), last))));
                    values.push(value);
                }
                Err(fault) => self.0.push((entry.clone(), Setback::Unreadable(fault))),
            }
        }
        values
    }
}

impl Contents {
    /// Chooses again whenever a file proves damaged, so that another can take its place. Returns the last choice.
    pub fn read_sound(
        mut selection: Selection,
        store: &Store,
        damage: &mut Provenance,
    ) -> Result<(Selection, Self)> {
        loop {
            let (contents, Setbacks(setbacks)) = Self::read(&selection, store);
            if setbacks.is_empty() {
                return Ok((selection, contents));
            }
            let mut candidates = selection.candidates.clone();
            for (entry, setback) in setbacks {
                match setback {
                    Setback::Unreadable(fault) => {
                        damage.pass_over(&entry.path, fault);
                        candidates.entries.retain(|candidate| !candidate.is(&entry));
                    }
                    Setback::Damaged(diagnostic, last) => {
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
            let next = candidates
                .choose(selection.date)
                .map_err(|lack| Error::input(format!("{}{}", Error::from(lack), damage.damage())))?;
            let is_same = next.files.len() == selection.files.len()
                && next.files.iter().zip(&selection.files).all(|(next, earlier)| next.is(earlier));
            if is_same {
                return Ok((selection, contents));
            }
            selection = next;
        }
    }

    /// Reads the files in parallel.
    fn read<'a>(selection: &'a Selection, store: &Store) -> (Self, Setbacks) {
        let (large, small): (Vec<_>, Vec<_>) = daily_entries(selection, true)
            .partition(|entry| matches!(entry.kind, Kind::Clocks | Kind::Attitude));
        let read_all = |entries: Vec<&'a Entry>| -> Outcomes<'a, Daily> {
            entries.into_par_iter().with_max_len(1).map(|entry| (entry, Daily::read(entry))).collect()
        };
        let antenna_file = |entry: &'a Entry| {
            let is_users_own = entry.is_named && entry.coverage.has_only_receivers;
            (entry, store.antennas(entry).map(|file| AntennaFile { file, is_users_own }))
        };
        let weather_model = |entry: &'a Entry| match entry.coverage.first {
            Some(_) => (entry, read_weather_model(&entry.source()).map(Arc::new).map_err(Error::input)),
            None => (entry, store.weather_models.get(&entry.path, read_weather_model)),
        };
        let loading_file = |entry: &'a Entry| (entry, store.loading.get(&entry.path, LoadingCatalogue::read));
        let weather_entries: Vec<&Entry> = selection.of_kind(Kind::WeatherModel).collect();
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
        let mut setbacks = Setbacks::default();
        let contents = Self {
            daily: setbacks.sift(daily, |daily| (&daily.file.diagnostics, daily.epochs().last().copied())),
            antennas: setbacks.sift(antennas, |antennas| (&antennas.file.diagnostics, None)),
            loading: setbacks.sift(loading, |file| (&file.diagnostics, None)),
            weather_models: setbacks.sift(weather_models, |file| (&file.diagnostics, None)),
            pole: setbacks.sift(pole, |file| (&file.diagnostics, None)).pop(),
        };
        (contents, setbacks)
    }
}
