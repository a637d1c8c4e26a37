//! A day's products: those that the user gave, completed from the cache and the archives.

use std::sync::{Mutex, MutexGuard, PoisonError};

use zenwet_archive::{Downloader, Missing};
use zenwet_core::diagnostic::{Diagnostic, listed};
use zenwet_core::time::Date;
use zenwet_products::{MissingProduct, ProductError};

use crate::products::{Catalogue, FileCache, Selection};
use crate::{Error, Result};

/// Where the products of a run come from.
pub struct ProductProvider<'a> {
    given: Catalogue,
    /// One transfer at a time is enough to keep up, and is kind to the archives.
    downloader: Mutex<Downloader<'a>>,
    pub(super) store: FileCache,
}

/// The files for a day, and what there is to say about those that were not given.
pub struct ProvidedFiles {
    pub selection: Selection,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> ProductProvider<'a> {
    pub fn new(given: Catalogue, downloader: Downloader<'a>, store: FileCache) -> Self {
        Self { given, downloader: Mutex::new(downloader), store }
    }

    /// The catalogue uses the thread pool, so it is never called while this lock is held.
    pub fn downloader(&self) -> MutexGuard<'_, Downloader<'a>> {
        self.downloader.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn has_given_orbits(&self, date: Date) -> bool {
        self.given.has_orbits(date)
    }

    /// A set whose download was cancelled may lack its clocks, so it is never handed on.
    pub fn day(&self, date: Date, overlapping: bool) -> Result<ProvidedFiles> {
        let provided = self.complete(date, overlapping);
        if self.downloader().is_cancelled() { Err(Error::cancelled()) } else { provided }
    }

    /// Given orbits are never joined by downloaded clocks or biases, which might be another centre's.
    fn complete(&self, date: Date, overlapping: bool) -> Result<ProvidedFiles> {
        let (mut catalogue, mut diagnostics, mut series) = (self.given.clone(), Vec::new(), None);
        if let Err(error) = catalogue.select(date)
            && error.missing == Some(MissingProduct::Orbits)
        {
            let set = self.downloader().product_set(date, overlapping);
            let set = set.map_err(|missing| self.without_orbits(date, &error, &missing))?;
            catalogue.add(set.files);
            (diagnostics, series) = (set.diagnostics, Some(set.series));
        }
        if let Err(error) = catalogue.select(date)
            && let Some(MissingProduct::Antennas { model }) = &error.missing
        {
            let found = self.downloader().antennas(Some(model), series.as_deref(), date);
            let (file, diagnostic) = found.map_err(|missing| Error::input(format!("{error}\n{missing}")))?;
            catalogue.add([file]);
            diagnostics.extend(diagnostic);
        }
        let selection = catalogue.select(date)?;
        let climatology = (!selection.has_gpt3()).then(|| self.downloader().climatology());
        let tides = (!selection.has_ocean_tides()).then(|| self.downloader().tides());
        for model in climatology.into_iter().chain(tides) {
            match model {
                Ok(file) => catalogue.add([file]),
                Err(missing) => diagnostics.extend(missing.warning()),
            }
        }
        Ok(ProvidedFiles { selection: catalogue.select(date)?, diagnostics })
    }

    /// Offline, the whole list is given at once, for someone who must carry the files over by hand.
    fn without_orbits(&self, date: Date, error: &ProductError, missing: &Missing) -> Error {
        let mut message = format!("{error}\n{missing}");
        let mut downloader = self.downloader();
        if downloader.is_offline() {
            let antennas = (!self.given.has_antennas()).then(|| downloader.antennas(None, None, date).err());
            message.extend(antennas.flatten().map(|missing| format!("\n{missing}")));
            let optional = [downloader.climatology().err(), downloader.tides().err()];
            let addresses = listed(optional.iter().flatten().filter_map(Missing::address));
            message.extend((!addresses.is_empty()).then(|| format!("\noptional: {addresses}")));
            message += &format!("\n`zenwet fetch {date}` fills the cache from a machine with a connection");
        }
        Error::input(message)
    }
}
