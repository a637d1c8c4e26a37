//! Simulator of zenwet: synthetic station-days with known truth.
//!
//! It shares the estimator's physical models, so it tests statistics and plumbing, not physics.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

mod atmosphere;
mod column;
mod constellation;
mod files;
mod hardware;
mod network;
mod orbit;
mod random;
mod receiver;
mod scenario;
mod site;
mod weather_system;

use zenwet_core::frames::Ecef;
use zenwet_core::satellite::Satellite;
use zenwet_core::series::{MetSource, Row, Series};
use zenwet_core::time::{GpsTime, UtcTime};

use crate::constellation::SimulatedSatellite;

pub use atmosphere::{Air, Atmosphere};
pub use files::{File, Role};
pub use hardware::HardwareDelays;
pub use network::{Network, Station};
pub use receiver::Arc;
pub use scenario::{BiasProduct, OrbitProduct, Scenario, Weather};

/// The files of a scenario, and what they hide.
pub struct Simulation {
    /// Orbits, clocks and the like depend on neither the station nor the seed, so stations can share them.
    pub files: Vec<File>,
    /// What a perfect analysis would find.
    pub truth: Truth,
}

/// What a perfect analysis would find.
pub struct Truth {
    /// The marker, conventional tide-free.
    pub marker_m: Ecef,
    /// The atmosphere above the antenna.
    pub atmosphere: Atmosphere,
    /// Every stretch of unbroken phase, by satellite and then time.
    pub arcs: Vec<Arc>,
    /// The satellites' biases.
    pub biases: Vec<(Satellite, HardwareDelays)>,
}

impl Truth {
    /// The atmosphere at one instant.
    pub fn air_at(&self, time: UtcTime) -> Air {
        self.atmosphere.air_at(time.to_gps())
    }

    /// The atmosphere every five minutes, as zenwet's own results have it.
    pub fn series(&self, scenario: &Scenario) -> Series {
        let row = |step: u32| {
            let mut row = Row::empty(UtcTime::start_of(scenario.date).plus_seconds(300.0 * f64::from(step)));
            let air = self.air_at(row.time);
            [row.ztd_mm, row.zhd_mm, row.zwd_mm, row.pwv_mm] =
                [air.ztd_mm, air.zhd_mm, air.zwd_mm, air.pwv_mm].map(Some);
            [row.gradient_north_mm, row.gradient_east_mm] =
                [air.gradient_north_mm, air.gradient_east_mm].map(Some);
            [row.pressure_hpa, row.temperature_k, row.tm_k] =
                [air.pressure_hpa, air.temperature_k, air.tm_k].map(Some);
            row.met_source = Some(MetSource::Measured);
            row
        };
        let mut series = Series::default();
        (series.station, series.site) = (scenario.station.clone(), Some(scenario.site));
        series.rows = (0..288 * scenario.days).map(row).collect();
        series
    }

    /// The arc that a measurement belongs to.
    pub fn arc_at(&self, satellite: Satellite, time: GpsTime) -> Option<&Arc> {
        self.arcs.iter().find(|arc| arc.satellite == satellite && (arc.first..=arc.last).contains(&time))
    }
}

/// Runs a scenario. The error says which of its values is out of range.
pub fn simulate(scenario: &Scenario) -> Result<Simulation, String> {
    scenario.validate()?;
    let constellation = constellation::launch(scenario);
    let mut files =
        files::products(scenario, &constellation, &scenario.station, [(&*scenario.station, scenario.site)]);
    let atmosphere = Atmosphere::new(scenario, None);
    files.extend(files::weather(scenario, &atmosphere, files::Routine::ALONE));
    Ok(observe(scenario, &constellation, atmosphere, files))
}

/// Adds a station's observations to its other files.
fn observe(
    scenario: &Scenario,
    constellation: &[SimulatedSatellite],
    atmosphere: Atmosphere,
    mut files: Vec<File>,
) -> Simulation {
    let mut receiver = receiver::Receiver::new(scenario, constellation, &atmosphere);
    files.extend(
        scenario.dates().map(|date| files::observations(scenario, date, constellation, &mut receiver)),
    );
    let truth = Truth {
        marker_m: site::marker_m(scenario),
        arcs: receiver.into_arcs(),
        biases: constellation.iter().map(|craft| (craft.satellite(), craft.biases)).collect(),
        atmosphere,
    };
    Simulation { files, truth }
}
