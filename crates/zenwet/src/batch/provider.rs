//! A day's products: those that the user gave, completed from the cache and the archives.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use zenwet_archive::{Downloader, Missing};
use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::time::{Date, GpsTime};
use zenwet_products::{MissingProduct, ProductError};

use super::request::Request;
use crate::products::{Catalogue, FileCache, Selection};
use crate::{Error, Mapping, Result, StationSettings};

/// Where the products of a run come from.
pub struct ProductProvider<'a> {
    given: Catalogue,
    /// One transfer at a time is enough to keep up, and is kind to the archives.
    downloader: Mutex<Downloader<'a>>,
    pub(super) store: FileCache,
    takes_weather_grids: bool,
    /// The days whose grids could not all be had, each with what went wrong beyond "not found".
    days_without_grids: Mutex<BTreeMap<Date, Option<String>>>,
}

/// What a day's products are to serve.
#[derive(Clone, Copy, Debug)]
pub struct ProductNeed {
    pub date: Date,
    /// Whether the arcs run on into the neighbouring days.
    pub overlapping: bool,
    /// The first and last epoch, if predicted orbits would do, as they do for a network. Failing final and rapid
    /// products, the newest ultra-rapid orbits that cover them are downloaded.
    pub predicted_span: Option<(GpsTime, GpsTime)>,
}

impl ProductNeed {
    pub fn day(date: Date, overlapping: bool) -> Self {
        Self { date, overlapping, predicted_span: None }
    }
}

/// The settings decide, and not the stations at hand, so that every shard of a run has the same products.
pub(super) fn wants_weather_grids(request: &Request) -> bool {
    let wants = |station: &StationSettings| {
        station.weather.met.is_empty() || station.estimation.mapping == Mapping::Vmf3
    };
    !request.downloads.no_weather_grids
        && [&request.settings].into_iter().chain(request.stations.values()).any(wants)
}

/// The files for a day, and what there is to say about those that were not given.
pub struct ProvidedFiles {
    pub selection: Selection,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> ProductProvider<'a> {
    pub fn new(given: Catalogue, downloader: Downloader<'a>, store: FileCache) -> Self {
        Self {
            given,
            downloader: Mutex::new(downloader),
            store,
            takes_weather_grids: false,
            days_without_grids: Mutex::default(),
        }
    }

    /// Whether a day for which no VMF files were given gets the VMF3 grids.
    pub fn with_weather_grids(self, takes_weather_grids: bool) -> Self {
        Self { takes_weather_grids, ..self }
    }

    /// What there is to say once for all days. Their own results tell where their pressure came from.
    pub fn run_diagnostics(&self) -> Option<Diagnostic> {
        let days = self.days_without_grids.lock().unwrap_or_else(PoisonError::into_inner);
        let (first, last) = (days.keys().next()?, days.keys().next_back()?);
        let when = if first == last {
            first.to_string()
        } else {
            format!("{} days from {first} to {last}", days.len())
        };
        let (bearing, cause) = match days.values().flatten().next() {
            Some(problem) => (Bearing::Dropped, problem.as_str()),
            None => (Bearing::Note, "they are not in the archive"),
        };
        Some(Diagnostic::new(
            bearing,
            "no_weather_grids",
            format!("VMF3 pressure grids are missing for {when}: {cause}"),
        ))
    }

    /// The catalogue uses the thread pool, so it is never called while this lock is held.
    pub fn downloader(&self) -> MutexGuard<'_, Downloader<'a>> {
        self.downloader.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn has_given_orbits(&self, date: Date) -> bool {
        self.given.has_orbits(date)
    }

    pub fn day(&self, date: Date, overlapping: bool) -> Result<ProvidedFiles> {
        self.provide(&ProductNeed::day(date, overlapping))
    }

    /// A set whose download was cancelled may lack its clocks, so it is never handed on.
    pub fn provide(&self, need: &ProductNeed) -> Result<ProvidedFiles> {
        let provided = self.complete(need);
        if self.downloader().is_cancelled() { Err(Error::cancelled()) } else { provided }
    }

    /// Given orbits are never joined by downloaded clocks or biases, which might be another centre's.
    fn complete(&self, need: &ProductNeed) -> Result<ProvidedFiles> {
        let ProductNeed { date, overlapping, predicted_span } = *need;
        let (mut catalogue, mut diagnostics, mut series) = (self.given.clone(), Vec::new(), None);
        if let Err(error) = catalogue.select(date)
            && error.missing == Some(MissingProduct::Orbits)
        {
            let set = self.downloader().product_set(date, overlapping, predicted_span);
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
        if self.takes_weather_grids && !selection.has_vienna_values() {
            let grids = self.downloader().weather_grids(date, overlapping);
            catalogue.add(grids.files);
            if let Some(missing) = grids.missing.filter(|_| !self.downloader().is_offline()) {
                let mut days = self.days_without_grids.lock().unwrap_or_else(PoisonError::into_inner);
                days.insert(date, missing.problem().map(str::to_owned));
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
