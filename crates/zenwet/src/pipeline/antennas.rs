//! The calibration of the station's antenna.

use zenwet_core::antenna::{AntennaName, Calibration};
use zenwet_core::diagnostic::{Bearing, listed};
use zenwet_core::observations::{AntennaSetup, Observations};
use zenwet_core::time::GpsTime;
use zenwet_estimator::ReceiverAntenna;
use zenwet_ingest::products::antenna_name;

use crate::products::Provenance;
use crate::{Error, Products, Result, Settings};

/// The antenna as installed at the start, and after each change.
pub(super) fn setups(records: &Observations, settings: &Settings) -> Vec<(Option<GpsTime>, AntennaSetup)> {
    let changes = records.antenna_changes.iter().map(|(since, setup)| (Some(*since), setup.clone()));
    let mut setups: Vec<_> = [(None, records.station.antenna.clone())].into_iter().chain(changes).collect();
    if let Some(name) = &settings.antenna {
        setups.iter_mut().for_each(|(_, setup)| setup.name = antenna_name(name));
    }
    setups
}

pub(super) fn calibrated(
    setups: &[(Option<GpsTime>, AntennaSetup)],
    products: &Products,
    provenance: &mut Provenance,
) -> Result<Vec<ReceiverAntenna>> {
    let mut antennas = Vec::new();
    for &(since, AntennaSetup { ref name, eccentricity_m }) in setups {
        if let Some(time) = since {
            let message =
                format!("from {time} the antenna is {name}, {:.4} m above the marker", eccentricity_m.up);
            provenance.say(Bearing::Note, "antenna_change", message);
        }
        antennas.push(ReceiverAntenna {
            since,
            calibration: calibration(name, products, provenance)?,
            eccentricity_m,
        });
    }
    Ok(antennas)
}

fn calibration(name: &AntennaName, products: &Products, provenance: &mut Provenance) -> Result<Calibration> {
    let name = &name.clone().with_serial_number("");
    let bare = AntennaName { radome: "NONE".to_owned(), ..name.clone() };
    // An individual calibration outranks the general file's type mean.
    let mut ranked: Vec<_> = products.antennas.iter().collect();
    ranked.sort_by_key(|file| file.value.satellite_count() > 0);
    for candidate in [name, &bare] {
        for file in &ranked {
            let found = file.value.receiver(candidate).map_err(Error::input)?;
            let Some(calibration) = found.filter(|calibration| !calibration.phase_centres.is_empty()) else {
                continue;
            };
            provenance.record("antennas", file);
            if candidate != name {
                let message = format!(
                    "{} has no antenna {name}; using it without radome, as {bare}",
                    file.path.display()
                );
                provenance.say(Bearing::Assumed, "unknown_radome", message);
            }
            return Ok(calibration);
        }
    }
    let files = listed(products.antennas.iter().map(|file| file.path.display()));
    let near = listed(products.antennas.iter().flat_map(|file| file.value.near_matches(name, 3)));
    Err(Error::input(match name.model.is_empty() {
        true => format!("its antenna type is blank. Name one from {files} with --antenna \"MODEL RADOME\""),
        false => format!(
            "its antenna {name} is not in {files}; the nearest are {near}. Name the right one with --antenna \"MODEL RADOME\""
        ),
    }))
}
