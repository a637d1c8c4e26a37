//! Which antenna files serve a day, and the satellites' antennas from them.

use std::cmp::Reverse;
use std::sync::Arc;

use zenwet_core::antenna::{AntennaFamily, SatelliteAntenna};
use zenwet_core::diagnostic::{Bearing, listed};
use zenwet_core::satellite::Satellite;
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::Kind;
use zenwet_ingest::products::AntennaCatalogue;

use crate::catalogue::Catalogue;
use crate::entry::{CatalogueEntry, best};
use crate::error::{ProductError, Result};
use crate::file_cache::Shared;
use crate::provenance::Provenance;

/// An antenna file that has been read.
pub(crate) struct AntennaFile {
    pub file: Shared<AntennaCatalogue>,
    /// Whether the user named it, and it holds only receivers' antennas.
    pub is_users_own: bool,
}

fn file_name(entry: &CatalogueEntry) -> String {
    entry.path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Whether it is named as a release of the IGS or the NGS is. Those hold no individual calibrations.
fn is_release(entry: &CatalogueEntry) -> bool {
    !entry.coverage.has_only_receivers && AntennaFamily::of(&file_name(entry).replace("ngs", "igs")).is_some()
}

impl Catalogue {
    /// Those that the user named; the one whose name is most like the model that the products name, unless the user
    /// named a release; and all that may hold individual calibrations.
    pub(crate) fn antennas_for(
        &self,
        orbits: &CatalogueEntry,
        clocks: Option<&CatalogueEntry>,
        date: Date,
    ) -> Result<Vec<&CatalogueEntry>> {
        let model = clocks
            .and_then(|clocks| clocks.coverage.antenna_model.clone())
            .or(orbits.coverage.antenna_model.clone());
        let wanted =
            model.as_deref().and_then(AntennaFamily::of).or(AntennaFamily::of(&orbits.coverage.frame));
        if !self.has_antennas() {
            return Err(self.no_antennas(orbits, model, wanted, date));
        }
        let likeness = |entry: &CatalogueEntry| {
            let name = file_name(entry);
            let is_exact = model.as_ref().is_some_and(|model| name.starts_with(&model.to_ascii_lowercase()));
            let year = |family: Option<AntennaFamily>| {
                family.and_then(|family| family.name().parse::<i32>().ok()).unwrap_or(17)
            };
            let distance = (year(AntennaFamily::of(&name)) - year(wanted) - 2).abs();
            (AntennaFamily::of(&name) == wanted, !entry.is_damaged, is_exact, Reverse(distance), name)
        };
        let all = || self.of_kind(Kind::Antennas);
        let mut chosen: Vec<&CatalogueEntry> = all().filter(|entry| entry.is_named).collect();
        chosen.sort_by_key(|entry| Reverse(likeness(entry).0));
        if !chosen.iter().any(|entry| is_release(entry) && !entry.is_damaged) {
            chosen.extend(best(all().filter(|entry| !entry.coverage.has_only_receivers), likeness));
        }
        chosen.sort_by_key(|entry| entry.is_damaged);
        chosen.extend(all().filter(|entry| !is_release(entry)));
        Ok(chosen)
    }
}

/// The antennas of the satellites that have orbits, around one day.
pub(crate) struct SatelliteAntennas {
    pub file: Shared<AntennaCatalogue>,
    pub valid: Vec<Arc<SatelliteAntenna>>,
}

impl SatelliteAntennas {
    /// From the first file that has any. A damaged record costs only its satellite.
    pub fn parse(
        files: &[AntennaFile],
        has_orbit: impl Fn(&Satellite) -> bool,
        date: Date,
        damage: &mut Provenance,
    ) -> Result<Self> {
        let [first, last] = [-1, 2].map(|days| GpsTime::start_of(date.plus_days(days)));
        for AntennaFile { file, .. } in files {
            let valid: Vec<_> = (file.value.some_satellites(first, last, &has_orbit).into_iter())
                .filter_map(|antenna| antenna.map_err(|fault| damage.pass_over(&file.path, fault)).ok())
                .map(Arc::new)
                .collect();
            if !valid.is_empty() {
                return Ok(Self { file: Arc::clone(file), valid });
            }
        }
        Err(ProductError::new(format!(
            "{}: no satellite antenna is valid on {date}. Add the IGS antenna file of the orbits' frame to --products{}",
            listed(files.iter().map(|antennas| antennas.file.path.display())),
            damage.damage()
        )))
    }

    /// Warns if they are not of the model that the clocks name, or else of the orbits' frame.
    pub fn check_frame(
        &self,
        orbits: &CatalogueEntry,
        named_model: Option<&str>,
        provenance: &mut Provenance,
    ) {
        let expected =
            named_model.filter(|model| AntennaFamily::of(model).is_some()).unwrap_or(&orbits.coverage.frame);
        let model = self.file.value.model().unwrap_or_default();
        if let (Some(wanted), Some(found)) = (AntennaFamily::of(expected), AntennaFamily::of(model))
            && wanted != found
        {
            let message = format!(
                "{} assumes {expected}, but the antenna file {} is {model}, of another frame; that can bias the delay by \
                 a few millimetres, so use igs{}.atx if you can",
                orbits.path.display(),
                self.file.path.display(),
                wanted.name()
            );
            provenance.say(Bearing::Assumed, "frame_mismatch", message);
        }
    }
}
