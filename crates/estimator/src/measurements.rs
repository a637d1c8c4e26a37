//! Measurements reduced by the model: what the filter reads, pass after pass.

use std::ops::Range;

use zenwet_core::frames::Ecef;
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;
use zenwet_observables::{Carriers, Signals, WideLaneSum};

/// Data that would leave fewer epochs are not thinned.
const LEAST_THINNED_EPOCHS: usize = 3;

/// One satellite at one epoch.
#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub arc: usize,
    /// Observed minus modelled, less the rough receiver clock.
    pub code_m: f64,
    /// Likewise, and less [`Arc::rough_ambiguity_m`].
    pub phase_m: f64,
    /// The rough receiver clock, with what its lateness does to this range.
    pub rough_clock_m: f64,
    pub uses_code: bool,
    pub uses_phase: bool,
    pub line_of_sight: Ecef,
    pub sin_elevation: f64,
    pub azimuth_deg: f64,
    pub range_rate_m_per_s: f64,
    pub hydrostatic_factor: f64,
    pub wet_factor: f64,
    /// North and east.
    pub gradient_factors: [f64; 2],
    /// From interpolating the satellite's clock.
    pub clock_variance_m2: f64,
    /// Corrected by the satellite's biases, where the products have them.
    pub wide_lane: WideLaneSum,
    /// What the antennas' offsets, differing between the carriers, add to each wide-lane value.
    pub wide_lane_offset_cycles: f64,
}

impl Measurement {
    pub fn elevation_deg(&self) -> f64 {
        self.sin_elevation.asin().to_degrees()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Epoch {
    pub time: GpsTime,
    /// Whole seconds since 00:00 of the day, GPS time.
    pub time_s: f64,
    pub measurements: Range<usize>,
    /// The spacing of the epochs around it.
    pub spacing_s: f64,
    pub clock_file: usize,
    pub clock_spacing_s: f64,
    /// How many times the antenna has stepped before it.
    pub placement: usize,
    pub hydrostatic_delay_m: f64,
    /// The sum so far of the codes' millisecond steps.
    pub code_steps_s: f64,
}

/// The measurements that share one ambiguity.
#[derive(Clone, Debug)]
pub(crate) struct Arc {
    pub satellite: Satellite,
    pub signals: Signals,
    pub carriers: Carriers,
    pub clock_file: usize,
    /// None of its measurements lies at or past this index.
    pub end: usize,
    pub rough_ambiguity_m: f64,
    /// Whether its codes are off by metres in a way that no product corrects.
    pub needs_code_bias: bool,
    /// Whether the products have what makes its ambiguities integers.
    pub is_fixable: bool,
    /// Once fixed: the arc whose ambiguity this one follows, and by how much it exceeds it.
    pub tie: Option<(usize, f64)>,
}

impl Arc {
    /// By how much its ambiguity exceeds its state.
    #[inline]
    pub fn excess_m(&self) -> f64 {
        self.tie.map_or(0.0, |(_, excess_m)| excess_m)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Measurements {
    pub epochs: Vec<Epoch>,
    /// Epoch after epoch.
    pub all: Vec<Measurement>,
    pub arcs: Vec<Arc>,
}

impl Measurements {
    pub fn at(&self, epoch: &Epoch) -> &[Measurement] {
        &self.all[epoch.measurements.clone()]
    }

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
        self.arcs.push(Arc {
            rough_ambiguity_m: self.arcs[old].rough_ambiguity_m + jump_m,
            ..self.arcs[old].clone()
        });
        let end = std::mem::replace(&mut self.arcs[old].end, index);
        for measurement in self.all[index..end].iter_mut().filter(|measurement| measurement.arc == old) {
            measurement.arc = new;
            measurement.phase_m -= jump_m;
        }
    }

    /// The epochs nearest to the multiples of a spacing, rounded up to a multiple of the clocks' own.
    /// The choice goes by time, so that it does not depend on where the data start or have gaps.
    pub fn epochs_every(&self, least_s: f64) -> Vec<Epoch> {
        let step_s = |epoch: &Epoch| (least_s / epoch.clock_spacing_s - 0.01).ceil() * epoch.clock_spacing_s;
        let node_s = |epoch: &Epoch| (epoch.time_s / step_s(epoch)).round() * step_s(epoch);
        let distance_s = |epoch: &Epoch| (epoch.time_s - node_s(epoch)).abs();
        let mut chosen: Vec<Epoch> = Vec::new();
        for near in self.epochs.chunk_by(|a, b| node_s(a) == node_s(b)) {
            let Some(nearest) = near.iter().min_by(|a, b| distance_s(a).total_cmp(&distance_s(b))) else {
                continue;
            };
            if nearest.spacing_s >= step_s(nearest) {
                chosen.extend_from_slice(near);
            } else if distance_s(nearest) <= 0.5 * nearest.spacing_s.max(0.5 * step_s(nearest)) {
                chosen.push(Epoch { spacing_s: step_s(nearest), ..nearest.clone() });
            }
        }
        if chosen.len() < LEAST_THINNED_EPOCHS { self.epochs.clone() } else { chosen }
    }

    pub fn at_epochs<'a>(&'a self, epochs: &'a [Epoch]) -> Thinned<'a> {
        Thinned { data: self, epochs }
    }

    pub fn whole(&self) -> Thinned<'_> {
        self.at_epochs(&self.epochs)
    }
}

/// Some or all of the epochs of some measurements; at least one.
#[derive(Clone, Copy)]
pub(crate) struct Thinned<'a> {
    pub data: &'a Measurements,
    pub epochs: &'a [Epoch],
}

impl<'a> Thinned<'a> {
    /// The first epoch, with its position, of the placement that has most epochs within the day.
    pub fn main_epoch(self) -> (usize, &'a Epoch) {
        let in_day =
            |epochs: &&[Epoch]| epochs.iter().filter(|epoch| (0.0..86_400.0).contains(&epoch.time_s)).count();
        let main = self.epochs.chunk_by(|a, b| a.placement == b.placement).max_by_key(in_day);
        let placement = main.map_or(0, |epochs| epochs[0].placement);
        let position = self.epochs.partition_point(|epoch| epoch.placement < placement);
        (position, &self.epochs[position])
    }

    /// For each arc, the times of its first and last phase in use.
    pub fn phase_spans_s(self) -> Vec<Option<(f64, f64)>> {
        let mut spans_s = vec![None; self.data.arcs.len()];
        for epoch in self.epochs {
            for one in self.data.at(epoch).iter().filter(|one| one.uses_phase) {
                spans_s[one.arc].get_or_insert((epoch.time_s, epoch.time_s)).1 = epoch.time_s;
            }
        }
        spans_s
    }
}
