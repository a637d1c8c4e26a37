//! The calibration of the station's antenna.

use zenwet_core::diagnostic::Bearing;
use zenwet_core::observations::{AntennaSetup, Observations};
use zenwet_core::time::GpsTime;
use zenwet_ingest::products::antenna_name;
use zenwet_measurement::ReceiverAntenna;

use crate::products::Provenance;
use crate::{Products, Result, Settings};

/// The antenna as installed at the start, and after each change.
pub(super) fn setups(records: &Observations, settings: &Settings) -> Vec<(Option<GpsTime>, AntennaSetup)> {
    let changes = records.antenna_changes.iter().map(|(since, setup)| (Some(*since), setup.clone()));
    let mut setups: Vec<_> = [(None, records.station.antenna.clone())].into_iter().chain(changes).collect();
    if let Some(name) = &settings.antenna {
        for (_, setup) in &mut setups {
            setup.name = antenna_name(name).with_serial_number(&setup.name.serial_number);
        }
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
            calibration: products.set.receiver_calibration(name, provenance)?,
            eccentricity_m,
        });
    }
    Ok(antennas)
}
