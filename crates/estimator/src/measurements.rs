//! Measurements reduced by the model: what the filter reads, pass after pass.

use std::ops::Range;

use zenwet_core::frames::Ecef;
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;
use zenwet_observables::{Carriers, Signals, WideLaneSum};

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
    pub clock_file: usize,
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
    /// The index of the last epoch that has one of its measurements, used or not.
    pub last_epoch: usize,
    pub rough_ambiguity_m: f64,
    /// Whether its codes are off by metres in a way that no product corrects.
    pub needs_code_bias: bool,
    /// What to add to its wide lanes to make them integers, where the products allow that.
    pub wide_lane_correction_cycles: Option<f64>,
    /// Once fixed: the arc whose ambiguity this one follows, and by how much it exceeds it.
    pub tie: Option<(usize, f64)>,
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

    /// For each arc, its phases in use, as indices of the epoch and of the measurement.
    pub fn phases_by_arc(&self) -> Vec<Vec<(usize, usize)>> {
        let mut members = vec![Vec::new(); self.arcs.len()];
        for (epoch_index, epoch) in self.epochs.iter().enumerate() {
            for index in epoch.measurements.clone().filter(|&index| self.all[index].uses_phase) {
                members[self.all[index].arc].push((epoch_index, index));
            }
        }
        members
    }

    /// Takes each epoch's estimated clock, and then each arc's mean phase, into the rough values. Those came from
    /// the codes: where they are wild, the phases' squares are so large that rounding drowns the likelihood.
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
        let end = self.epochs[self.arcs[old].last_epoch].measurements.end;
        for measurement in self.all[index..end].iter_mut().filter(|measurement| measurement.arc == old) {
            measurement.arc = new;
            measurement.phase_m -= jump_m;
        }
        let previous = self.all[..index].iter().rposition(|measurement| measurement.arc == old).unwrap_or(0);
        self.arcs[old].last_epoch = self.epochs.partition_point(|epoch| epoch.measurements.end <= previous);
    }

    /// Ends an epoch whose measurements have been added to [`Self::all`].
    pub fn push_epoch(&mut self, epoch: Epoch) {
        for measurement in &self.all[epoch.measurements.clone()] {
            self.arcs[measurement.arc].last_epoch = self.epochs.len();
        }
        self.epochs.push(epoch);
    }

    /// A copy with every `step`th epoch and the same arcs.
    pub fn thinned(&self, step: usize) -> Self {
        let mut thinned = Self { arcs: self.arcs.clone(), ..Self::default() };
        thinned.arcs.iter_mut().for_each(|arc| arc.last_epoch = 0);
        thinned.all.reserve(self.all.len() / step);
        for epoch in self.epochs.iter().step_by(step) {
            let start = thinned.all.len();
            thinned.all.extend_from_slice(self.at(epoch));
            thinned.push_epoch(Epoch { measurements: start..thinned.all.len(), ..epoch.clone() });
        }
        thinned
    }
}
