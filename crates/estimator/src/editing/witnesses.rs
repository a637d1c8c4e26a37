//! Each station's phases against the satellites' clocks as the other witnesses give them.
//!
//! The witnesses of a clock are the stations' phases, their codes, and the products. A witness with the share s of their
//! weight moves the clock by s times its own error, so its residual over 1 − s is its misfit to the others.

use std::collections::BTreeSet;

use zenwet_core::satellite::Satellite;
use zenwet_core::statistics::robust_sigma;

use super::outliers::OUTLIER_SIGMAS;
use crate::adjustment::{JointAdjustment, Residual, SatelliteClocks};
use crate::fit::Fit;

/// Contradicted products are believed again within this many sigmas; the margin keeps the passes from cycling.
const RECONCILED_SIGMAS: f64 = 3.0;
/// The products' error at their records lies between these, and takes so many records to tell.
const RECORD_SIGMA_BOUNDS_M: (f64, f64) = (0.002, 0.1);
const LEAST_RECORDS: usize = 100;

pub(super) struct Witnesses {
    /// For each station, the weight of each phase.
    weights: Vec<Vec<f64>>,
    /// For each clock, the sum of its stations' weights, and their number.
    stations: Vec<(f64, u32)>,
    /// For each clock, the weight of all its codes. It counts where one station has the only phase.
    codes: Vec<f64>,
    /// For each clock, the weight of the products.
    products: Vec<f64>,
}

impl Witnesses {
    pub fn new(fits: &[Fit], clocks: &SatelliteClocks) -> Self {
        let weights: Vec<Vec<f64>> = fits.iter().map(Fit::phase_weights).collect();
        let mut stations = vec![(0.0, 0); clocks.all.len()];
        for (&weight, &clock) in weights.iter().flatten().zip(clocks.of_measurements.iter().flatten()) {
            stations[clock] = (stations[clock].0 + weight, stations[clock].1 + u32::from(weight > 0.0));
        }
        let mut codes = vec![0.0; clocks.all.len()];
        for (Fit { data, noise, .. }, seen) in fits.iter().zip(&clocks.of_measurements) {
            for epoch in &data.epochs {
                for (one, &clock) in data.at(epoch).iter().zip(&seen[epoch.measurements.clone()]) {
                    codes[clock] += noise.code_weight(data.satellite(one).system(), one, epoch);
                }
            }
        }
        let products = (0..clocks.all.len()).map(|clock| 1.0 / clocks.prior_m2(clock)).collect();
        Self { weights, stations, codes, products }
    }

    /// Turns a station's residuals into misfits to the others, and gives the variance of the others' clock for each.
    pub fn check(&self, station: usize, clocks: &SatelliteClocks, residuals: &mut [Residual]) -> Vec<f64> {
        let own = self.weights[station].iter().zip(&clocks.of_measurements[station]);
        let checked = own.zip(residuals).map(|((weight, &clock), residual)| {
            let others =
                (self.stations[clock].0 - weight).max(0.0) + self.codes[clock] + self.products[clock];
            residual.phase_m *= 1.0 + weight / others;
            1.0 / others
        });
        checked.collect()
    }

    /// How many sigmas the products' clock lies from the stations'.
    fn misfit_of_products(
        &self,
        joint: &JointAdjustment,
        clocks: &SatelliteClocks,
        clock: usize,
    ) -> Option<f64> {
        let weight = Some(self.stations[clock].0).filter(|&weight| weight > 0.0)?;
        let error_m = joint.value(joint.clocks[clock]?) * (1.0 + self.products[clock] / weight);
        Some(error_m / (clocks.claimed_m2(clock) + 1.0 / weight).sqrt())
    }

    /// Scales the products' error at their records to its misfits. Left too large, it would take up all the noise of
    /// a station that sees its satellites alone.
    pub fn rescale_records(&self, joint: &JointAdjustment, clocks: &mut SatelliteClocks) {
        let records = (0..clocks.all.len()).filter(|&clock| clocks.all[clock].variance_m2 == 0.0);
        let mut misfits: Vec<f64> =
            records.filter_map(|clock| self.misfit_of_products(joint, clocks, clock)).collect();
        let factor = robust_sigma(&mut misfits).filter(|_| misfits.len() >= LEAST_RECORDS).unwrap_or(1.0);
        let (least_m, most_m) = RECORD_SIGMA_BOUNDS_M;
        clocks.record_sigma_m = (clocks.record_sigma_m * factor).clamp(least_m, most_m);
    }

    /// Sets aside the products' clocks against which two stations or more agree. `worst` is each clock's largest
    /// misfit among the stations. Returns the satellites for which that is news.
    pub fn contradict(
        &self,
        joint: &JointAdjustment,
        clocks: &mut SatelliteClocks,
        worst: &Worst,
    ) -> BTreeSet<Satellite> {
        let mut satellites = BTreeSet::new();
        for (clock, &(_, count)) in self.stations.iter().enumerate() {
            let misfit = self.misfit_of_products(joint, clocks, clock).filter(|_| count >= 2);
            let Some(misfit) = misfit.map(f64::abs) else { continue };
            let state = &mut clocks.all[clock];
            if state.is_contradicted {
                state.is_contradicted = misfit > RECONCILED_SIGMAS;
            } else if misfit > OUTLIER_SIGMAS.max(worst.0[clock].0) {
                state.is_contradicted = true;
                satellites.insert(state.sighting.satellite);
            }
        }
        satellites
    }
}

/// For each clock, the largest misfit in sigmas and the station that has it. A fault shows at every station that
/// sees the satellite, and most at its own.
pub(super) struct Worst(Vec<(f64, usize)>);

impl Worst {
    /// `misfits` gives a station's, each with its measurement's index.
    pub fn new<Misfits: Iterator<Item = (usize, f64)>>(
        clocks: &SatelliteClocks,
        misfits: impl Fn(usize) -> Misfits,
    ) -> Self {
        let mut worst = vec![(0.0, usize::MAX); clocks.all.len()];
        for (station, seen) in clocks.of_measurements.iter().enumerate() {
            for (index, misfit) in misfits(station) {
                if misfit.abs() > worst[seen[index]].0 {
                    worst[seen[index]] = (misfit.abs(), station);
                }
            }
        }
        Self(worst)
    }

    pub fn is_at(&self, clock: usize, station: usize) -> bool {
        self.0[clock].1 == station
    }
}
