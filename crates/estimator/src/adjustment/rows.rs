//! The partial derivatives of one measurement.

use zenwet_core::satellite::System;

use super::noise::BySystem;
use super::process::Blend;
use crate::filter::{LONGEST_ROW, State};
use crate::measurements::Measurement;

/// The states that all measurements of an epoch share.
#[derive(Clone, Copy)]
pub(crate) struct EpochStates {
    pub clock: State,
    pub wet_delay: Blend,
    pub gradients: [Option<Blend>; 2],
    pub system_biases: BySystem<Option<Blend>>,
}

/// The states of one measurement's own satellite.
#[derive(Clone, Copy)]
pub(super) struct LinkStates {
    pub ambiguity: Option<State>,
    pub code_bias: Option<State>,
    pub slant_error: Option<Blend>,
}

/// A sparse row: what code and phase share, and room for what each adds.
pub(super) struct Row {
    entries: [(State, f64); LONGEST_ROW],
    length: usize,
    shared_length: usize,
}

impl Row {
    #[inline]
    pub fn shared(
        position: &[State; 3],
        epoch: &EpochStates,
        system: System,
        measurement: &Measurement,
    ) -> Self {
        let mut row = Self { entries: [(epoch.clock, 1.0); _], length: 1, shared_length: 0 };
        for (&state, along) in position.iter().zip(&measurement.line_of_sight) {
            row.push(state, -along);
        }
        row.push_blend(Some(&epoch.wet_delay), measurement.wet_factor);
        for (gradient, &factor) in epoch.gradients.iter().zip(&measurement.gradient_factors) {
            row.push_blend(gradient.as_ref(), factor);
        }
        row.push_blend(epoch.system_biases[system as usize].as_ref(), 1.0);
        row.shared_length = row.length;
        row
    }

    #[inline]
    fn push(&mut self, state: State, coefficient: f64) {
        self.entries[self.length] = (state, coefficient);
        self.length += 1;
    }

    #[inline]
    fn push_blend(&mut self, blend: Option<&Blend>, factor: f64) {
        for &(state, share) in blend.map_or(&[][..], Blend::parts) {
            self.push(state, share * factor);
        }
    }

    /// The code's row. The slant error is far below its noise.
    pub fn of_code(&mut self, link: &LinkStates) -> &[(State, f64)] {
        self.start_own_part(link.code_bias);
        &self.entries[..self.length]
    }

    pub fn of_phase(&mut self, link: &LinkStates, measurement: &Measurement) -> &[(State, f64)] {
        self.start_own_part(link.ambiguity);
        self.push_blend(link.slant_error.as_ref(), measurement.wet_factor);
        &self.entries[..self.length]
    }

    fn start_own_part(&mut self, constant: Option<State>) {
        self.length = self.shared_length;
        constant.into_iter().for_each(|state| self.push(state, 1.0));
    }

    /// Of the shared part.
    pub fn value(&self, values: &[f64]) -> f64 {
        self.entries[..self.shared_length]
            .iter()
            .map(|(state, coefficient)| coefficient * values[state.index()])
            .sum()
    }
}
