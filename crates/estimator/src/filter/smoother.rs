//! The backward pass: every state's estimate from all the data.

use super::State;
use super::kernels::{LANES, dot};
use super::sweep::Record;

/// What the filters leave behind.
pub(crate) struct Smoother {
    pub(super) halves: [Record; 2],
    /// Of the states that were alive where the filters met.
    pub(super) middle: Record,
}

impl Smoother {
    /// `None` if some state was not determined.
    pub(super) fn new(halves: [Record; 2], middle: Record) -> Option<Self> {
        let is_singular = halves.iter().chain([&middle]).any(|record| record.is_singular);
        (!is_singular).then_some(Self { halves, middle })
    }

    /// The smoothed estimates, by [`State::index`]; NaN for those that were not wanted.
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![f64::NAN; self.middle.state_count()];
        substitute(&self.middle, &values)
            .into_iter()
            .for_each(|(state, value)| values[state.index()] = value);
        let [early, late] = &self.halves;
        let (early, late) = rayon::join(|| substitute(early, &values), || substitute(late, &values));
        early.into_iter().chain(late).for_each(|(state, value)| values[state.index()] = value);
        values
    }
}

/// The estimates of the states that a filter eliminated, from those of its survivors.
fn substitute(record: &Record, known: &[f64]) -> Vec<(State, f64)> {
    let mut by_slot = vec![[0.0; LANES]; record.blocks];
    for &state in &record.survivors {
        by_slot.as_flattened_mut()[record.slot(state)] = known[state.index()];
    }
    let estimates = record.backwards().map(|(_, step, gains)| {
        let value = step.value - dot(gains, &by_slot);
        by_slot.as_flattened_mut()[record.slot(step.state)] = value;
        (step.state, value)
    });
    estimates.collect()
}
