//! The measurement equations: their rows for the filter, and what the estimates leave of them.

use super::layout::{EpochStates, Layout};
use super::noise::Noise;
use super::process::Blend;
use crate::filter::{Rows, State};
use crate::measurements::{Epoch, Measurements};

/// Observed minus estimated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residual {
    pub code_m: f64,
    /// With the slant error still in it.
    pub phase_m: f64,
}

impl Layout {
    pub(super) fn measure(
        &self,
        data: &Measurements,
        noise: &Noise,
        epoch: &Epoch,
        states: &EpochStates,
        rows: &mut Rows,
    ) {
        let code_redundancy = noise.code_redundancy();
        let mut slant_errors = self.slant_errors[states.first_slant_error..].iter();
        for measurement in data.at(epoch) {
            let (arc, own) = (&data.arcs[measurement.arc], &self.arcs[measurement.arc]);
            let system = arc.satellite.system();
            rows.next_satellite();
            rows.share(states.clock, 1.0);
            for axis in 0..3 {
                rows.share(self.position[axis], -measurement.line_of_sight[axis]);
            }
            share(rows, Some(states.wet_delay), measurement.wet_factor);
            for axis in 0..2 {
                share(rows, states.gradients[axis], measurement.gradient_factors[axis]);
            }
            share(rows, states.system_biases[system as usize], 1.0);

            let whole = |constant: Option<State>| constant.map(|state| (state, 1.0));
            let slant_error = slant_errors.next();
            if measurement.uses_code {
                // The slant error is far below the code's noise.
                let weight = 1.0 / (noise.code_variance_m2(system, measurement) * code_redundancy);
                rows.observe([whole(own.code_bias), None, None], measurement.code_m, weight);
            }
            if measurement.uses_phase {
                let [after, before] =
                    slant_error.map_or([None; 2], |blend| blend.times(measurement.wet_factor));
                let weight = 1.0 / noise.phase_variance_m2(system, measurement);
                rows.observe(
                    [whole(own.ambiguity), after, before],
                    measurement.phase_m - arc.excess_m(),
                    weight,
                );
            }
        }
    }

    /// One for each measurement, whether used or not.
    pub(super) fn residuals(&self, data: &Measurements, values: &[f64]) -> Vec<Residual> {
        let value_m = |state: Option<State>| state.map_or(0.0, |state| values[state.index()]);
        let blend_m = |blend: Option<Blend>| blend.map_or(0.0, |blend| blend.value(values));
        let shift_m = self.shift_m(values);
        let arcs: Vec<(usize, f64, f64)> = (data.arcs.iter().zip(&self.arcs))
            .map(|(arc, own)| {
                (
                    arc.satellite.system() as usize,
                    value_m(own.code_bias),
                    value_m(own.ambiguity) + arc.excess_m(),
                )
            })
            .collect();
        let mut residuals = Vec::with_capacity(data.all.len());
        for (epoch, states) in data.epochs.iter().zip(&self.epochs) {
            let clocks_m = states.system_biases.map(|bias| values[states.clock.index()] + blend_m(bias));
            let (wet_m, [north_m, east_m]) = (states.wet_delay.value(values), states.gradients.map(blend_m));
            residuals.extend(data.at(epoch).iter().map(|one| {
                let (system, code_bias_m, ambiguity_m) = arcs[one.arc];
                let gradient_m = one.gradient_factors[0] * north_m + one.gradient_factors[1] * east_m;
                let shared_m =
                    clocks_m[system] - one.line_of_sight.dot(&shift_m) + one.wet_factor * wet_m + gradient_m;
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
fn share(rows: &mut Rows, blend: Option<Blend>, factor: f64) {
    let [after, before] = blend.map_or([None; 2], |blend| blend.times(factor));
    if let Some((state, coefficient)) = after {
        rows.share(state, coefficient);
    }
    if let Some((state, coefficient)) = before {
        rows.share(state, coefficient);
    }
}
