//! The choice of a station-day's satellite systems.

use zenwet_core::diagnostic::{Bearing, listed};
use zenwet_core::satellite::System;

use super::Observations;
use crate::products::{Provenance, Satellites};
use crate::{Error, Result, Settings};

/// The systems that the settings, the data and the products all have.
pub(super) fn usable(
    observations: &Observations,
    satellites: &Satellites,
    settings: &Settings,
    provenance: &mut Provenance,
) -> Result<Vec<System>> {
    let is_observed =
        |system: &System| observations.records.tracks.iter().any(|track| track.satellite.system() == *system);
    let (observed, unobserved): (Vec<System>, Vec<System>) =
        settings.systems.iter().copied().partition(is_observed);
    let (usable, lacking): (Vec<System>, Vec<System>) =
        observed.iter().partition(|system| satellites.systems.contains(system));
    if observed.is_empty() {
        return Err(Error::input(format!(
            "it has no code or phase of {}. Check --systems",
            listed(&settings.systems)
        )));
    }
    if !lacking.is_empty() {
        let message = format!("the products have no orbits and clocks for {}", listed(&lacking));
        if usable.is_empty() {
            return Err(Error::input(format!(
                "{message} ({}). Give multi-GNSS products, or change --systems",
                satellites.provenance.names()
            )));
        }
        provenance.say(
            Bearing::Dropped,
            "system_without_products",
            format!("observations were left out: {message}"),
        );
    }
    if !unobserved.is_empty() && settings.systems != System::ALL {
        provenance.say(
            Bearing::Note,
            "system_not_observed",
            format!("there are no observations of {}", listed(&unobserved)),
        );
    }
    Ok(usable)
}
