//! The measurement equations: their rows for the filter, and what the estimates leave of them.

use zenwet_core::satellite::System;

use super::layout::{EpochStates, Layout};
use super::noise::{Noise, code_redundancy, horizon_factor, slant_factor};
use super::process::Blend;
use crate::filter::{Rows, State};
use crate::measurements::{Epoch, Measurement, Measurements};

/// Observed minus estimated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residual {
    pub code_m: f64,
    /// With the slant and horizon errors still in it.
    pub phase_m: f64,
}

impl EpochStates {
    /// Gives the partial derivatives that a satellite's code and phase share.
    #[inline(always)]
    fn partials(&self, system: System, measurement: &Measurement, mut term: impl FnMut(State, f64)) {
        term(self.clock, 1.0);
        for axis in 0..3 {
            term(self.position[axis], -measurement.line_of_sight[axis]);
        }
        terms_of(Some(self.wet_delay), measurement.wet_factor, &mut term);
        for axis in 0..2 {
            terms_of(self.gradients[axis], measurement.gradient_factors[axis], &mut term);
        }
        terms_of(self.system_biases[system as usize], 1.0, &mut term);
    }

    /// Likewise, with the error that all low satellites share.
    #[inline(always)]
    fn shared_terms(&self, system: System, measurement: &Measurement, mut term: impl FnMut(State, f64)) {
        self.partials(system, measurement, &mut term);
        terms_of(self.horizon_error, horizon_factor(measurement.wet_factor), &mut term);
    }
}

impl Layout {
    /// A phase's terms in its own ambiguity and slant error. `rank` is its position within its epoch.
    #[inline(always)]
    fn own_terms(&self, states: &EpochStates, rank: usize, phase: &Measurement) -> [Option<(State, f64)>; 3] {
        let slant_error = self.slant_blends.get(states.first_slant_blend + rank);
        let [after, before] =
            slant_error.map_or([None; 2], |blend| blend.times(slant_factor(phase.wet_factor)));
        [self.arcs[phase.arc].ambiguity.map(|state| (state, 1.0)), after, before]
    }

    pub(super) fn measure(
        &self,
        data: &Measurements,
        noise: &Noise,
        epoch: &Epoch,
        states: &EpochStates,
        rows: &mut Rows,
    ) {
        let (code_redundancy, activity) =
            (code_redundancy(epoch), noise.phase_activity.factor_at(epoch.time_s));
        let phase_redundancy = noise.phase_redundancy(epoch);
        for (rank, measurement) in data.at(epoch).iter().enumerate() {
            let arc = &data.arcs[measurement.arc];
            let system = arc.satellite.system();
            rows.next_satellite();
            states.shared_terms(system, measurement, |state, coefficient| rows.share(state, coefficient));
            if measurement.uses_code {
                // The slant error is far below the code's noise.
                let weight = 1.0 / (noise.code_variance_m2(system, measurement) * code_redundancy);
                let bias = self.arcs[measurement.arc].code_bias.map(|state| (state, 1.0));
                rows.observe([bias, None, None], measurement.code_m, weight);
            }
            if measurement.uses_phase {
                let weight =
                    1.0 / (noise.phase_variance_m2(system, measurement, activity) * phase_redundancy);
                let own = self.own_terms(states, rank, measurement);
                rows.observe(own, measurement.phase_m - arc.excess_m(), weight);
            }
        }
    }

    /// Replaces `terms` by the whole row of a phase.
    pub fn phase_row(
        &self,
        system: System,
        states: &EpochStates,
        rank: usize,
        phase: &Measurement,
        terms: &mut Vec<(State, f64)>,
    ) {
        terms.clear();
        states.shared_terms(system, phase, |state, coefficient| terms.push((state, coefficient)));
        terms.extend(self.own_terms(states, rank, phase).into_iter().flatten());
    }

    /// One for each measurement, whether used or not.
    pub(super) fn residuals(&self, data: &Measurements, values: &[f64]) -> Vec<Residual> {
        let value_m = |state: Option<State>| state.map_or(0.0, |state| values[state.index()]);
        let arcs: Vec<(System, f64, f64)> = (data.arcs.iter().zip(&self.arcs))
            .map(|(arc, own)| {
                (arc.satellite.system(), value_m(own.code_bias), value_m(own.ambiguity) + arc.excess_m())
            })
            .collect();
        let mut residuals = Vec::with_capacity(data.all.len());
        for (epoch, states) in data.epochs.iter().zip(&self.epochs) {
            residuals.extend(data.at(epoch).iter().map(|one| {
                let ((system, code_bias_m, ambiguity_m), mut shared_m) = (arcs[one.arc], 0.0);
                states.partials(system, one, |state, partial| shared_m += partial * values[state.index()]);
                Residual {
                    code_m: one.code_m - shared_m - code_bias_m,
                    phase_m: one.phase_m - shared_m - ambiguity_m,
                }
            }));
        }
        residuals
    }
}

#[inline(always)]
fn terms_of(blend: Option<Blend>, factor: f64, term: &mut impl FnMut(State, f64)) {
    let [after, before] = blend.map_or([None; 2], |blend| blend.times(factor));
    if let Some((state, coefficient)) = after {
        term(state, coefficient);
    }
    if let Some((state, coefficient)) = before {
        term(state, coefficient);
    }
}
