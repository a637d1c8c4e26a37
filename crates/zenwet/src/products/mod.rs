//! From files and folders to the precise products of one day.

mod antenna_files;
mod biases;
mod catalogue;
mod entry;
mod lack;
mod names;
mod provenance;
mod reading;
mod satellites;
mod selection;
mod store;

use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::grids::{OceanTides, WeatherModelFile};
use zenwet_core::products::PoleSample;
use zenwet_core::time::Date;
use zenwet_ingest::grids::read_ocean_tides;
use zenwet_ingest::products::LoadingCatalogue;
use zenwet_ingest::{Kind, Loaded};

use crate::{Error, Result};
pub(crate) use antenna_files::AntennaFile;
use antenna_files::SatelliteAntennas;
pub(crate) use catalogue::Catalogue;
pub(crate) use lack::Lack;
pub(crate) use provenance::Provenance;
use reading::{Contents, Daily};
pub(crate) use satellites::Satellites;
pub(crate) use selection::Selection;
use store::Shared;
pub(crate) use store::Store;

/// One day's orbits, clocks, antenna calibrations and whatever else was found for it.
///
/// Load them once and share them, by reference, between all the stations of that day.
pub struct Products {
    selection: Selection,
    daily_files: Vec<Daily>,
    /// The files that were passed over, wholly or in part.
    damage: Provenance,
    satellite_antennas: SatelliteAntennas,
    within_day: Satellites,
    /// With the neighbouring days' clocks, which are read only when some station has data for them.
    with_overlap: OnceLock<Result<Satellites>>,
    pub(crate) antennas: Vec<AntennaFile>,
    pub(crate) loading: Vec<Shared<LoadingCatalogue>>,
    pub(crate) weather_models: Vec<Shared<WeatherModelFile>>,
    /// Read only when some station has no loading record.
    ocean_tides: OnceLock<(Option<Loaded<OceanTides>>, Provenance)>,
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
    /// are used if they are there. A damaged file that the day can do without becomes a warning of its results.
    pub fn load(paths: &[impl AsRef<Path>], date: Date) -> Result<Self> {
        Self::read(Catalogue::new(paths)?.select(date)?, &Store::default())
    }

    /// The day that they are for.
    pub fn date(&self) -> Date {
        self.selection.date
    }

    pub(crate) fn read(selection: Selection, store: &Store) -> Result<Self> {
        let mut damage = Provenance::default();
        let (selection, contents) = Contents::read_sound(selection, store, &mut damage)?;
        let Contents { daily: daily_files, antennas, loading, weather_models, pole } = contents;
        let has_orbit = |satellite: &_| daily_files.iter().any(|daily| daily.has_orbit(satellite));
        let satellite_antennas = SatelliteAntennas::parse(&antennas, has_orbit, selection.date, &mut damage)?;
        let files: Vec<_> = daily_files.iter().collect();
        Ok(Self {
            within_day: Satellites::new(&selection, &files, &satellite_antennas, false, &damage)?,
            with_overlap: OnceLock::new(),
            ocean_tides: OnceLock::new(),
            selection,
            daily_files,
            damage,
            satellite_antennas,
            antennas,
            loading,
            weather_models,
            pole,
        })
    }

    pub(crate) fn satellites(&self, with_overlap: bool) -> Result<&Satellites> {
        if !with_overlap {
            return Ok(&self.within_day);
        }
        let read = || {
            let mut damage = self.damage.clone();
            let more = reading::read_for_overlap(&self.selection, &mut damage);
            let files: Vec<_> = self.daily_files.iter().chain(&more).collect();
            Satellites::new(&self.selection, &files, &self.satellite_antennas, true, &damage)
        };
        self.with_overlap.get_or_init(read).as_ref().map_err(Error::clone)
    }

    pub(crate) fn ocean_tides(&self, provenance: &mut Provenance) -> Option<&Loaded<OceanTides>> {
        let (tides, damage) = self.ocean_tides.get_or_init(|| {
            let mut damage = Provenance::default();
            let tides = self.selection.of_kind(Kind::OceanTides).find_map(|entry| {
                read_ocean_tides(&entry.source()).map_err(|fault| damage.pass_over(&entry.path, fault)).ok()
            });
            (tides, damage)
        });
        provenance.extend(damage);
        tides.as_ref()
    }

    pub(crate) fn diagnostics(&self) -> &[Diagnostic] {
        &self.selection.diagnostics
    }

    pub(crate) fn orbit_file(&self) -> &Path {
        &self.selection.main.path
    }
}
