//! One station-day, from its observations to its rows of delay and water vapour.

mod antennas;
mod clocks;
mod network;
mod observations;
mod options;
mod prepared;
mod summary;
mod systems;
mod tides;
mod troposphere;

use std::path::{Path, PathBuf};

use zenwet_core::solution::StationDay;
use zenwet_measurement::ClockUse;
use zenwet_output::Format;

use crate::{Error, Products, Result, Settings, Weather};
pub use network::process_network;
pub(crate) use network::{Core, core_candidates};
pub use observations::Observations;
pub(crate) use observations::{Excerpt, KEPT_OVERLAP_S};
pub use prepared::NetworkStation;
use prepared::Prepared;

/// Estimates one station's delay and water vapour on the day of the products.
///
/// Where the observations and the products reach into the neighbouring days, three hours of each are used too,
/// so that consecutive days meet at midnight.
pub fn process(
    observations: &Observations,
    products: &Products,
    weather: &Weather,
    settings: &Settings,
) -> Result<StationDay> {
    settings.validate()?;
    let station = NetworkStation::new(observations, weather, settings);
    let satellites = products.set.satellites(station.reaches_neighbours(products.date()));
    let satellites = satellites.map_err(|error| station.blame(error.into()))?;
    Prepared::new(station, products, satellites, ClockUse::Given)?.solve(None)
}

/// Writes a day into a folder in these formats, with its JSON summary, and returns the paths.
/// No file appears until all are complete.
pub fn write(day: &StationDay, folder: impl AsRef<Path>, formats: &[Format]) -> Result<Vec<PathBuf>> {
    zenwet_output::write_station_day(day, folder.as_ref(), formats).map_err(Error::output)
}
