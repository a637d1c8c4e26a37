//! What the precise products say about the satellites. Built once a day, and shared by all stations.

use std::sync::Arc;

use zenwet_core::antenna::SatelliteAntenna;
use zenwet_core::frames::Ecef;
use zenwet_core::products::{Attitudes, Bias, Clocks, Table};
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;
use zenwet_models::attitude::{BodyAxes, YawLaw};
use zenwet_models::propagation::clock::ClockTable;
use zenwet_models::propagation::orbit::Ephemeris;
use zenwet_observables::BiasTable;

/// An attitude record serves this long either side of its epoch: at most 0.3° of yaw.
const ATTITUDE_REACH_S: f64 = 1.0;

pub(crate) struct Spacecraft {
    pub antenna: Arc<SatelliteAntenna>,
    pub yaw_law: YawLaw,
}

/// Orbits, clocks, antennas, biases and attitudes.
pub struct Constellation {
    pub(crate) ephemeris: Ephemeris,
    /// Each has its own datum, so ambiguities and biases start afresh with it.
    pub(crate) clock_files: Vec<ClockTable>,
    /// These only date the transmission; a network estimates their errors.
    pub(crate) rough_clock_files: Vec<ClockTable>,
    pub(crate) biases: BiasTable,
    spacecraft: Vec<Spacecraft>,
    attitudes: Vec<Attitudes>,
}

impl Constellation {
    /// Orbits and clocks come in time order; where two overlap, the later one holds.
    pub fn new(
        orbits: &[&Table<Ecef>],
        clocks: Vec<Arc<Clocks>>,
        antennas: &[Arc<SatelliteAntenna>],
        biases: Vec<Bias>,
        attitudes: Vec<Attitudes>,
    ) -> Self {
        Self {
            ephemeris: Ephemeris::join(orbits),
            clock_files: clocks.into_iter().filter_map(ClockTable::new).collect(),
            rough_clock_files: Vec::new(),
            biases: BiasTable::new(biases),
            spacecraft: antennas
                .iter()
                .map(|antenna| Spacecraft { yaw_law: YawLaw::of(antenna), antenna: Arc::clone(antenna) })
                .collect(),
            attitudes,
        }
    }

    /// Adds predicted or broadcast clocks, which serve a network wherever the precise ones fail. Later ones hold.
    pub fn with_rough_clocks(mut self, clocks: Vec<Arc<Clocks>>) -> Self {
        self.rough_clock_files = clocks.into_iter().filter_map(ClockTable::new).collect();
        self
    }

    pub(crate) fn spacecraft(&self, satellite: Satellite, time: GpsTime) -> Option<&Spacecraft> {
        self.spacecraft
            .iter()
            .rfind(|craft| craft.antenna.satellite == satellite && craft.antenna.is_valid_at(time))
    }

    /// The attitude that the analysis centre itself used, if it published one.
    pub(crate) fn published_axes(&self, satellite: Satellite, time: GpsTime) -> Option<BodyAxes> {
        self.attitudes.iter().rev().find_map(|table| {
            let row = table.epochs.partition_point(|epoch| time.seconds_since(*epoch) > ATTITUDE_REACH_S);
            let is_near = table.epochs.get(row)?.seconds_since(time) <= ATTITUDE_REACH_S;
            table.values.get(&satellite)?.get(row)?.filter(|_| is_near).map(BodyAxes::from_quaternion)
        })
    }
}
