//! Files that serve many days, parsed once.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use zenwet_core::grids::WeatherModelFile;
use zenwet_ingest::products::{AntennaCatalogue, LoadingCatalogue, present_models};
use zenwet_ingest::{Loaded, Result, Source};

use crate::entry::CatalogueEntry;

/// Antenna files change weekly, so over years only the latest few are worth their memory.
const KEPT: usize = 4;

/// A file that has been read, for any number of days.
pub type Shared<T> = Arc<Loaded<T>>;
type Slot<T> = Arc<OnceLock<Result<Shared<T>>>>;

/// The most recently used files of one kind.
pub(crate) struct LruCache<T, const CAPACITY: usize = KEPT>(Mutex<Vec<(PathBuf, Slot<T>)>>);

impl<T, const CAPACITY: usize> Default for LruCache<T, CAPACITY> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T, const CAPACITY: usize> LruCache<T, CAPACITY> {
    /// `read` must not use rayon: a thread that waits for it could be the one that it waits for.
    pub fn get(&self, path: &Path, read: impl FnOnce(&Source) -> Result<Loaded<T>>) -> Result<Shared<T>> {
        let slot = {
            let mut slots = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let known = slots.iter().position(|(known, _)| known == path).map(|index| slots.remove(index).1);
            let slot = known.unwrap_or_default();
            slots.insert(0, (path.to_owned(), Arc::clone(&slot)));
            slots.truncate(CAPACITY);
            slot
        };
        slot.get_or_init(|| read(&Source::file(path)).map(Arc::new)).clone()
    }
}

/// The antenna, loading and weather-model files that the days of a run share.
#[derive(Default)]
pub struct FileCache {
    antennas: LruCache<AntennaCatalogue>,
    /// Individual calibrations are small, and a folder may hold hundreds.
    receiver_antennas: LruCache<AntennaCatalogue, { usize::MAX }>,
    /// The models that the stations are known to have; `None` if any may come.
    antenna_models: Option<BTreeSet<String>>,
    pub(crate) loading: LruCache<LoadingCatalogue>,
    pub(crate) weather_models: LruCache<WeatherModelFile>,
}

impl FileCache {
    /// Keeps the calibrations of these antenna models at hand. Others can still be had, but more slowly.
    pub fn expecting(mut antenna_models: BTreeSet<String>) -> Self {
        let renamed: Vec<_> = antenna_models.iter().flat_map(|model| present_models(model)).collect();
        antenna_models.extend(renamed.into_iter().map(|model| model.to_string()));
        Self { antenna_models: Some(antenna_models), ..Self::default() }
    }

    pub(crate) fn antennas(&self, entry: &CatalogueEntry) -> Result<Shared<AntennaCatalogue>> {
        let is_expected =
            |model: &str| self.antenna_models.as_ref().is_none_or(|models| models.contains(model));
        let read = |source: &Source| AntennaCatalogue::read_expecting(source, is_expected);
        match entry.coverage.has_only_receivers {
            true => self.receiver_antennas.get(&entry.path, read),
            false => self.antennas.get(&entry.path, read),
        }
    }
}
