//! The backward pass, which gives every parameter's estimate from all the rows.

use crate::covariance::{Covariance, Sums};
use crate::matrix::{dot, zeros};
use crate::rows::Rows;
use crate::schedule::{Parameter, Schedule};
use crate::sweep::{Elimination, End, History, Sweep};

/// The rows, or the precision of the arithmetic, left this parameter undetermined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Undetermined(pub Parameter);

/// Filters a schedule. `measure` is asked for the rows of each epoch, from two threads.
pub fn smooth<Key: Sync>(
    schedule: &Schedule<Key>,
    measure: impl Fn(usize, &mut Rows) + Sync,
) -> Result<Smoother, Undetermined> {
    let from = |end| Sweep::to_middle(schedule, end, &measure);
    let (mut early, mut late) = rayon::join(|| from(End::First), || from(End::Last));
    let middle = Sweep::meet([&mut early, &mut late]).history;
    let halves = [early.history, late.history];
    let is_sound = |step: &Elimination| step.variance > 0.0 && (step.variance + step.value).is_finite();
    for history in halves.iter().chain([&middle]) {
        if let Some(step) = history.eliminations.iter().find(|step| !is_sound(step)) {
            return Err(Undetermined(step.parameter));
        }
    }
    Ok(Smoother { halves, middle })
}

/// What the filters leave behind, from which the estimates and their variances follow.
pub struct Smoother {
    halves: [History; 2],
    /// The history of the parameters that were active where the filters met.
    middle: History,
}

impl Smoother {
    /// The smoothed estimates, by [`Parameter::index`].
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.middle.slots.len()];
        for (parameter, value) in substitute(&self.middle, &values) {
            values[parameter.index()] = value;
        }
        let [early, late] = &self.halves;
        let (early, late) = rayon::join(|| substitute(early, &values), || substitute(late, &values));
        early.into_iter().chain(late).for_each(|(parameter, value)| values[parameter.index()] = value);
        values
    }

    /// The covariance of the parameters of [`Schedule::keep`].
    pub fn kept_covariance(&self) -> Covariance<'_> {
        Covariance::of_all(&self.middle)
    }

    /// The smoothed variance of each sum.
    pub fn variances(&self, sums: &Sums) -> Vec<f64> {
        let middle = self.kept_covariance();
        let [early, late] = &self.halves;
        let (early, late) = rayon::join(|| middle.outwards(early, sums), || middle.outwards(late, sums));
        let found = early.into_iter().zip(late).enumerate();
        found
            .map(|(sum, (early, late))| early.or(late).unwrap_or_else(|| middle.of(sums.terms(sum))))
            .collect()
    }
}

/// Substitutes backwards through a filter's eliminations, starting from the known values of its active parameters.
fn substitute(history: &History, known: &[f64]) -> Vec<(Parameter, f64)> {
    let mut by_slot = zeros(history.size);
    for &parameter in &history.active {
        by_slot[history.slot(parameter)] = known[parameter.index()];
    }
    let estimates = history.eliminations.iter().rev().map(|step| {
        let value = step.value - dot(history.gains(step), &by_slot);
        by_slot[history.slot(step.parameter)] = value;
        (step.parameter, value)
    });
    estimates.collect()
}
