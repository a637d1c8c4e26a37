//! Prefit residuals with their partial derivatives: what the estimator reads and edits, pass after pass.

use std::ops::Range;

use zenwet_core::frames::Ecef;
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;
use zenwet_observables::{Carriers, Signals, WideLaneSum};

/// One satellite's ionosphere-free code and phase at one epoch.
#[derive(Clone, Debug)]
pub struct Measurement {
    /// Its position in [`Measurements::arcs`].
    pub arc: usize,
    /// The code's prefit residual, less the rough receiver clock.
    pub code_m: f64,
    /// The phase's prefit residual, less the rough receiver clock and [`AmbiguityArc::rough_ambiguity_m`].
    pub phase_m: f64,
    /// The rough receiver clock, with what its lateness does to this range.
    pub rough_clock_m: f64,
    /// Whether the code has not been edited out.
    pub uses_code: bool,
    /// Whether the phase has not been edited out.
    pub uses_phase: bool,
    /// The unit vector to the satellite, which is minus the partial derivative by the position.
    pub line_of_sight: Ecef,
    /// The sine of the satellite's elevation.
    pub sin_elevation: f64,
    /// The satellite's azimuth, clockwise from north.
    pub azimuth_deg: f64,
    /// The partial derivative by the instant of reception.
    pub range_rate_m_per_s: f64,
    /// The hydrostatic mapping factor.
    pub hydrostatic_factor: f64,
    /// The wet mapping factor, which is the partial derivative by the ZWD.
    pub wet_factor: f64,
    /// The partial derivatives by the northward and the eastward gradient.
    pub gradient_factors: [f64; 2],
    /// The variance of the satellite's clock, which is zero at a record of the products.
    pub clock_variance_m2: f64,
    /// The Melbourne-Wübbena values nearby, corrected by the satellite's OSBs where the products have them.
    pub wide_lane: WideLaneSum,
    /// What the antennas' PCOs, differing between the carriers, add to each wide-lane value.
    pub wide_lane_pco_cycles: f64,
}

impl Measurement {
    /// The satellite's elevation.
    pub fn elevation_deg(&self) -> f64 {
        self.sin_elevation.asin().to_degrees()
    }
}

/// One of the filter's epochs.
#[derive(Clone, Debug)]
pub struct Epoch {
    /// The receiver's time tag.
    pub time: GpsTime,
    /// Whole seconds since 00:00 of the day, GPS time.
    pub time_s: f64,
    /// Its measurements' positions in [`Measurements::all`].
    pub measurements: Range<usize>,
    /// The spacing of the epochs around it.
    pub spacing_s: f64,
    /// The number of the clock file that holds at it.
    pub clock_file: usize,
    /// The spacing of that file's records; in a network, that of the epochs.
    pub clock_spacing_s: f64,
    /// How many times the antenna has stepped before it.
    pub placement: usize,
    /// The a priori ZHD.
    pub zhd_m: f64,
    /// The sum so far of the codes' millisecond steps.
    pub code_steps_s: f64,
}

/// An ambiguity's single difference from a reference ambiguity, once the integers are fixed.
#[derive(Clone, Copy, Debug)]
pub struct FixedDifference {
    /// The arc of the reference ambiguity.
    pub reference_arc: usize,
    /// This ambiguity less that one, each without its rough value.
    pub difference_m: f64,
}

/// The measurements that share one ambiguity.
#[derive(Clone, Debug)]
pub struct AmbiguityArc {
    /// The satellite.
    pub satellite: Satellite,
    /// The observables that were combined.
    pub signals: Signals,
    /// Their frequencies.
    pub carriers: Carriers,
    /// The number of the clock file that holds throughout it.
    pub clock_file: usize,
    /// None of its measurements lies at or past this index.
    pub end: usize,
    /// The part of the ambiguity that is already out of the phases.
    pub rough_ambiguity_m: f64,
    /// Whether its codes are off by metres in a way that no product corrects.
    pub needs_code_bias: bool,
    /// Whether the products have what makes its ambiguities integers.
    pub is_fixable: bool,
    /// `None` while the ambiguity is float.
    pub fixed: Option<FixedDifference>,
}

impl AmbiguityArc {
    /// By how much its ambiguity exceeds the reference ambiguity; zero if it is float.
    #[inline]
    pub fn single_difference_m(&self) -> f64 {
        self.fixed.map_or(0.0, |fixed| fixed.difference_m)
    }
}

/// A station-day's measurements.
#[derive(Clone, Debug, Default)]
pub struct Measurements {
    /// The epochs that have a measurement, in time order.
    pub epochs: Vec<Epoch>,
    /// The measurements, epoch after epoch.
    pub all: Vec<Measurement>,
    /// The arcs.
    pub arcs: Vec<AmbiguityArc>,
}

impl Measurements {
    /// The measurements of an epoch.
    #[inline]
    pub fn at(&self, epoch: &Epoch) -> &[Measurement] {
        &self.all[epoch.measurements.clone()]
    }

    /// The satellite of a measurement.
    #[inline]
    pub fn satellite(&self, measurement: &Measurement) -> Satellite {
        self.arcs[measurement.arc].satellite
    }

    /// Takes each epoch's estimated clock, and then each arc's mean phase, into the rough values. Those came from
    /// the codes: where they are wild, the phases are so large that rounding drowns their residuals.
    pub fn recentre(&mut self, clocks_m: &[f64]) {
        let mut sums = vec![(0.0, 0.0_f64); self.arcs.len()];
        for (epoch, clock_m) in self.epochs.iter().zip(clocks_m) {
            for one in &mut self.all[epoch.measurements.clone()] {
                one.rough_clock_m += clock_m;
                one.code_m -= clock_m;
                one.phase_m -= clock_m;
                if one.uses_phase {
                    sums[one.arc] = (sums[one.arc].0 + one.phase_m, sums[one.arc].1 + 1.0);
                }
            }
        }
        let means_m: Vec<f64> = sums.iter().map(|(sum_m, count)| sum_m / count.max(1.0)).collect();
        self.arcs.iter_mut().zip(&means_m).for_each(|(arc, mean_m)| arc.rough_ambiguity_m += mean_m);
        self.all.iter_mut().for_each(|one| one.phase_m -= means_m[one.arc]);
    }

    /// Gives a measurement, and those after it in its arc, a new ambiguity that is about `jump_m` larger.
    pub fn split_arc_at(&mut self, index: usize, jump_m: f64) {
        let (old, new) = (self.all[index].arc, self.arcs.len());
        self.arcs.push(AmbiguityArc {
            rough_ambiguity_m: self.arcs[old].rough_ambiguity_m + jump_m,
            ..self.arcs[old].clone()
        });
        let end = std::mem::replace(&mut self.arcs[old].end, index);
        for measurement in self.all[index..end].iter_mut().filter(|measurement| measurement.arc == old) {
            measurement.arc = new;
            measurement.phase_m -= jump_m;
        }
    }
}
