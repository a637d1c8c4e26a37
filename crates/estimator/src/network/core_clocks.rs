//! The satellites' clocks as a core found them, for the stations outside it.

use std::collections::BTreeMap;

use zenwet_core::satellite::Satellite;
use zenwet_measurement::{ClockCorrection, Measurement, Sighting};

use crate::adjustment::{JointAdjustment, SatelliteClocks};
use crate::fit::Fit;

/// The products' clocks serve where the core saw nothing, unless their variance is larger than this.
const LARGEST_PRODUCT_VARIANCE_M2: f64 = 0.3 * 0.3;
/// The datum of the products' clocks, and of all that the core has tied to them.
const PRODUCTS_DATUM: u32 = 0;

pub(crate) struct CoreClocks(BTreeMap<Sighting, ClockCorrection>);

impl CoreClocks {
    pub fn new(fits: &[Fit], clocks: &SatelliteClocks, joint: &JointAdjustment) -> Self {
        let (mut weights, mut spans_s) = (vec![0.0; clocks.all.len()], Vec::new());
        for (fit, seen) in fits.iter().zip(&clocks.of_measurements) {
            // The ambiguity takes up a lone phase whole, so it says nothing of the clock.
            let arcs_s: Vec<_> = (fit.data.whole().phase_spans_s().into_iter())
                .map(|span_s| span_s.filter(|(first_s, last_s)| first_s < last_s))
                .collect();
            for ((one, weight), &clock) in fit.data.all.iter().zip(fit.phase_weights()).zip(seen) {
                weights[clock] += if arcs_s[one.arc].is_some() { weight } else { 0.0 };
            }
            spans_s.extend(
                fit.data.arcs.iter().zip(arcs_s).filter_map(|(arc, span_s)| Some((arc.satellite, span_s?))),
            );
        }
        let passes = Passes::new(spans_s);
        let found: Vec<(usize, usize)> = (0..clocks.all.len())
            .filter(|&clock| weights[clock] > 0.0)
            .map(|clock| (clock, passes.containing(clocks.all[clock].sighting)))
            .collect();
        let mut datums: Vec<u32> = (PRODUCTS_DATUM + 1..).take(passes.0.len()).collect();
        for &(_, pass) in
            found.iter().filter(|&&(clock, _)| clocks.prior_m2(clock) <= LARGEST_PRODUCT_VARIANCE_M2)
        {
            datums[pass] = PRODUCTS_DATUM;
        }
        let corrections = found.into_iter().filter_map(|(clock, pass)| {
            let variance_m2 = 1.0 / (weights[clock] + 1.0 / clocks.prior_m2(clock));
            let correction = ClockCorrection {
                error_m: joint.value(joint.clocks[clock]?),
                variance_m2,
                datum: datums[pass],
            };
            Some((clocks.all[clock].sighting, correction))
        });
        Self(corrections.collect())
    }

    /// The core's correction, or none at all where the core saw nothing and the products will do.
    pub fn correction(&self, sighting: Sighting, measurement: &Measurement) -> Option<ClockCorrection> {
        let variance_m2 = measurement.clock_variance_m2;
        let of_products = ClockCorrection { error_m: 0.0, variance_m2, datum: PRODUCTS_DATUM };
        self.0.get(&sighting).copied().or((variance_m2 <= LARGEST_PRODUCT_VARIANCE_M2).then_some(of_products))
    }
}

/// The spans in which some station's phases always carry a satellite's clock on, in order. Between two of them
/// the clock is known only from the codes, so each has its own datum.
struct Passes(Vec<(Satellite, (f64, f64))>);

impl Passes {
    fn new(mut arcs: Vec<(Satellite, (f64, f64))>) -> Self {
        arcs.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.0.total_cmp(&b.1.0)));
        arcs.dedup_by(|(satellite, (first_s, last_s)), (earlier, (_, until_s))| {
            let continues = satellite == earlier && *first_s <= *until_s;
            *until_s = if continues { until_s.max(*last_s) } else { *until_s };
            continues
        });
        Self(arcs)
    }

    /// The number of the pass that an arc's sighting lies in.
    fn containing(&self, sighting: Sighting) -> usize {
        self.0.partition_point(|&(satellite, (_, last_s))| {
            (satellite, last_s as i64) < (sighting.satellite, sighting.time_s)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arcs_that_share_an_epoch_make_one_pass_and_a_gap_starts_another() {
        let [one, two]: [Satellite; 2] = ["G01", "G02"].map(|name| name.parse().unwrap());
        let passes = Passes::new(vec![
            (two, (0.0, 900.0)),
            (one, (600.0, 1200.0)),
            (one, (0.0, 600.0)),
            (one, (1500.0, 1800.0)),
        ]);
        let numbers = [(one, 0), (one, 1200), (one, 1500), (two, 0)]
            .map(|(satellite, time_s)| passes.containing(Sighting { time_s, satellite }));
        assert_eq!(numbers, [0, 0, 1, 2]);
    }
}
