//! The priors of a network's satellite clocks: one white-noise error for each satellite at each epoch.

use std::collections::BTreeMap;

use zenwet_measurement::{Measurements, Sighting, UNKNOWN_CLOCK_M2};

/// Until it is learnt, the products' error at their own records is taken to be this. It allows for rapid products.
const EDITING_RECORD_SIGMA_M: f64 = 0.015;

pub(crate) struct SatelliteClock {
    pub sighting: Sighting,
    /// The variance of interpolating the products, or that of an unknown clock.
    pub variance_m2: f64,
    /// Whether the stations agree against the products, which then count for nothing.
    pub is_contradicted: bool,
}

pub(crate) struct SatelliteClocks {
    pub all: Vec<SatelliteClock>,
    /// For each station, the position in `all` of each measurement's clock.
    pub of_measurements: Vec<Vec<usize>>,
    /// The error that the stations share even at the products' records.
    pub record_sigma_m: f64,
}

impl SatelliteClocks {
    /// Takes the clocks' variances out of the measurements, where they would count once for each station.
    pub fn take_from<'a>(stations: impl Iterator<Item = &'a mut Measurements>) -> Self {
        let (mut all, mut positions, mut of_measurements) = (Vec::new(), BTreeMap::new(), Vec::new());
        for data in stations {
            let position = data.sightings().map(|(sighting, one)| {
                *positions.entry(sighting).or_insert_with(|| {
                    all.push(SatelliteClock {
                        sighting,
                        variance_m2: one.clock_variance_m2,
                        is_contradicted: false,
                    });
                    all.len() - 1
                })
            });
            of_measurements.push(position.collect());
            data.all.iter_mut().for_each(|one| one.clock_variance_m2 = 0.0);
        }
        Self { all, of_measurements, record_sigma_m: EDITING_RECORD_SIGMA_M }
    }

    /// The variance that the products claim for a clock.
    pub fn claimed_m2(&self, clock: usize) -> f64 {
        self.all[clock].variance_m2 + self.record_sigma_m.powi(2)
    }

    /// The variance of a clock's prior.
    pub fn prior_m2(&self, clock: usize) -> f64 {
        if self.all[clock].is_contradicted { UNKNOWN_CLOCK_M2 } else { self.claimed_m2(clock) }
    }

    /// The share of the clocks of which the products say nothing.
    pub fn unknown_share(&self) -> f64 {
        self.all.iter().filter(|clock| clock.variance_m2 >= UNKNOWN_CLOCK_M2).count() as f64
            / self.all.len() as f64
    }
}
