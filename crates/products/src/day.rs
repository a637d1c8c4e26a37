//! The precise products of one day.

use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

use zenwet_core::antenna::{AntennaName, Calibration};
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::grids::{OceanTides, WeatherModelFile};
use zenwet_core::products::PoleSample;
use zenwet_core::time::Date;
use zenwet_ingest::grids::read_ocean_tides;
use zenwet_ingest::products::LoadingCatalogue;
use zenwet_ingest::{Kind, Loaded};

use crate::antenna_files::{AntennaFile, SatelliteAntennas};
use crate::error::{ProductError, Result};
use crate::file_cache::{FileCache, Shared};
use crate::provenance::Provenance;
use crate::reading::{self, DailyProduct, LoadedFiles};
use crate::receiver_antennas;
use crate::satellites::{Purpose, Satellites};
use crate::selection::Selection;

/// One day's orbits, clocks, antenna calibrations and whatever else was found for it.
pub struct DayProducts {
    selection: Selection,
    daily_files: Vec<DailyProduct>,
    /// The files that were passed over, wholly or in part.
    damage: Provenance,
    satellite_antennas: SatelliteAntennas,
    within_day: Result<Satellites>,
    /// With the neighbouring days' clocks, which are read only when some station has data for them.
    with_overlap: OnceLock<Result<Satellites>>,
    /// Without and with the overlap.
    for_network: [OnceLock<Result<Satellites>>; 2],
    antennas: Vec<AntennaFile>,
    /// The BLQ files.
    pub loading: Vec<Shared<LoadingCatalogue>>,
    /// The weather models that bear on the day.
    pub weather_models: Vec<Shared<WeatherModelFile>>,
    /// Read only when some station has no loading record.
    ocean_tides: OnceLock<(Option<Loaded<OceanTides>>, Provenance)>,
    /// The pole at noon.
    pub pole: Option<Loaded<PoleSample>>,
}

impl fmt::Debug for DayProducts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.selection.paths()).finish()
    }
}

impl DayProducts {
    /// The day that they are for.
    pub fn date(&self) -> Date {
        self.selection.date
    }

    /// Reads the chosen files. One that the day can do without becomes a diagnostic if it is damaged.
    ///
    /// Orbits without precise clocks are refused here only if a network could not use them either.
    pub fn read(selection: Selection, cache: &FileCache) -> Result<Self> {
        let mut damage = Provenance::default();
        let (selection, contents) = LoadedFiles::read_sound(selection, cache, &mut damage)?;
        let LoadedFiles { daily: daily_files, antennas, loading, weather_models, pole } = contents;
        let has_orbit = |satellite: &_| daily_files.iter().any(|daily| daily.has_orbit(satellite));
        let satellite_antennas = SatelliteAntennas::parse(&antennas, has_orbit, selection.date, &mut damage)?;
        let files: Vec<_> = daily_files.iter().collect();
        let purpose = Purpose { with_overlap: false, is_network: false };
        let products = Self {
            within_day: Satellites::new(&selection, &files, &satellite_antennas, purpose, &damage),
            with_overlap: OnceLock::new(),
            for_network: Default::default(),
            ocean_tides: OnceLock::new(),
            selection,
            daily_files,
            damage,
            satellite_antennas,
            antennas,
            loading,
            weather_models,
            pole,
        };
        if products.within_day.is_err() {
            products.network_satellites(false)?;
        }
        Ok(products)
    }

    /// Orbits, clocks, biases, attitude and antennas; `with_overlap`, the neighbouring days' too.
    pub fn satellites(&self, with_overlap: bool) -> Result<&Satellites> {
        let satellites = match with_overlap && self.within_day.is_ok() {
            true => {
                self.with_overlap.get_or_init(|| self.assemble(Purpose { with_overlap, is_network: false }))
            }
            false => &self.within_day,
        };
        satellites.as_ref().map_err(ProductError::clone)
    }

    /// The same for a network: with predicted and broadcast clocks, and the best ultra-rapid orbits for each hour.
    pub fn network_satellites(&self, with_overlap: bool) -> Result<&Satellites> {
        let assemble = || self.assemble(Purpose { with_overlap, is_network: true });
        self.for_network[usize::from(with_overlap)]
            .get_or_init(assemble)
            .as_ref()
            .map_err(ProductError::clone)
    }

    /// This must not use rayon: a thread that waits for it could be the one that it waits for.
    fn assemble(&self, purpose: Purpose) -> Result<Satellites> {
        let mut damage = self.damage.clone();
        let issues = purpose.is_network.then(|| self.selection.with_best_issues(&mut damage)).flatten();
        let (selection, issues) = match &issues {
            Some((selection, issues)) => (selection, &issues[..]),
            None => (&self.selection, &[][..]),
        };
        let overlap = purpose.with_overlap.then(|| reading::read_for_overlap(selection, &mut damage));
        let files: Vec<_> = issues.iter().chain(&self.daily_files).chain(overlap.iter().flatten()).collect();
        Satellites::new(selection, &files, &self.satellite_antennas, purpose, &damage)
    }

    /// The calibration of a station's antenna, or of the nearest thing to it.
    pub fn receiver_calibration(
        &self,
        name: &AntennaName,
        provenance: &mut Provenance,
    ) -> Result<Calibration> {
        receiver_antennas::calibration(name, &self.antennas, provenance)
    }

    /// The harmonics of the ocean tides, if a sound file of them is at hand.
    pub fn ocean_tides(&self, provenance: &mut Provenance) -> Option<&Loaded<OceanTides>> {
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

    /// What choosing the files had to say.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.selection.diagnostics
    }

    /// The day's own orbit file.
    pub fn orbit_file(&self) -> &Path {
        &self.selection.main.path
    }
}
