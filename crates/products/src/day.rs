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
use crate::satellites::Satellites;
use crate::selection::Selection;

/// One day's orbits, clocks, antenna calibrations and whatever else was found for it.
pub struct DayProducts {
    selection: Selection,
    daily_files: Vec<DailyProduct>,
    /// The files that were passed over, wholly or in part.
    damage: Provenance,
    satellite_antennas: SatelliteAntennas,
    within_day: Satellites,
    /// With the neighbouring days' clocks, which are read only when some station has data for them.
    with_overlap: OnceLock<Result<Satellites>>,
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
    pub fn read(selection: Selection, cache: &FileCache) -> Result<Self> {
        let mut damage = Provenance::default();
        let (selection, contents) = LoadedFiles::read_sound(selection, cache, &mut damage)?;
        let LoadedFiles { daily: daily_files, antennas, loading, weather_models, pole } = contents;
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

    /// Orbits, clocks, biases, attitude and antennas; `with_overlap`, the neighbouring days' too.
    pub fn satellites(&self, with_overlap: bool) -> Result<&Satellites> {
        if !with_overlap {
            return Ok(&self.within_day);
        }
        let read = || {
            let mut damage = self.damage.clone();
            let more = reading::read_for_overlap(&self.selection, &mut damage);
            let files: Vec<_> = self.daily_files.iter().chain(&more).collect();
            Satellites::new(&self.selection, &files, &self.satellite_antennas, true, &damage)
        };
        self.with_overlap.get_or_init(read).as_ref().map_err(ProductError::clone)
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
