//! The backward pass: every state's estimate from all the data, and covariances on request.

use super::{Elimination, State};

/// What the filter leaves behind.
#[derive(Default)]
pub(crate) struct Smoother {
    pub(super) slots: Vec<u32>,
    pub(super) eliminations: Vec<Elimination>,
    /// By slot; zero for the slots that were empty.
    pub(super) gains: Vec<f64>,
    /// The weighted sum of squared residuals of all rows.
    pub chi_square: f64,
}

impl Smoother {
    #[inline]
    pub(super) fn slot(&self, state: State) -> usize {
        self.slots[state.index()] as usize
    }

    fn width(&self) -> usize {
        self.slots.iter().max().map_or(0, |&slot| slot as usize + 1)
    }

    fn backwards(&self) -> impl Iterator<Item = (&Elimination, &[f64])> {
        self.eliminations.iter().enumerate().rev().map(|(index, step)| {
            let start = index.checked_sub(1).map_or(0, |previous| self.eliminations[previous].gains_end);
            (step, &self.gains[start..step.gains_end])
        })
    }

    /// The logarithm of the determinant of the whole problem's information matrix.
    pub fn log_determinant(&self) -> f64 {
        -self.eliminations.iter().map(|step| step.variance.ln()).sum::<f64>()
    }

    /// The smoothed estimates, by [`State::index`].
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.slots.len()];
        let mut by_slot = vec![0.0; self.width()];
        for (step, gains) in self.backwards() {
            let value = step.value - dot(gains, &by_slot);
            (values[step.state.index()], by_slot[self.slot(step.state)]) = (value, value);
        }
        values
    }

    /// The smoothed covariance of each pair. The two states of a pair must once have been alive together.
    pub fn covariances(&self, pairs: &[(State, State)]) -> Vec<f64> {
        let mut rank = vec![0; self.slots.len()];
        for (index, step) in self.eliminations.iter().enumerate() {
            rank[step.state.index()] = index;
        }
        let first_to_go = |pair: usize| rank[pairs[pair].0.index()].min(rank[pairs[pair].1.index()]);
        let mut pending: Vec<usize> = (0..pairs.len()).collect();
        pending.sort_unstable_by_key(|&pair| first_to_go(pair));

        let width = self.width();
        let mut covariance = vec![0.0; width * width];
        let mut column = vec![0.0; width];
        let mut found = vec![0.0; pairs.len()];
        for (step, gains) in self.backwards() {
            if pending.is_empty() {
                break;
            }
            for (entry, row) in column.iter_mut().zip(covariance.chunks_exact(width)).take(gains.len()) {
                *entry = -dot(gains, row);
            }
            let slot = self.slot(step.state);
            column[slot] = step.variance - dot(gains, &column);
            for (other, &entry) in column.iter().enumerate().take(gains.len()) {
                (covariance[slot * width + other], covariance[other * width + slot]) = (entry, entry);
            }
            while let Some(pair) = pending.pop_if(|pair| first_to_go(*pair) == rank[step.state.index()]) {
                found[pair] = covariance[self.slot(pairs[pair].0) * width + self.slot(pairs[pair].1)];
            }
        }
        found
    }
}

/// Over the length of `a`, in several running sums so that it vectorises.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    const LANES: usize = 8;
    let ((a_blocks, a_rest), (b_blocks, b_rest)) =
        (a.as_chunks::<LANES>(), b[..a.len()].as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
