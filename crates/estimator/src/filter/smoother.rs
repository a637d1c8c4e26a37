//! The backward pass: every state's estimate from all the data, and covariances on request.

use super::kernels::{Block, Blocks, LANES, dot, negated_product};
use super::{Elimination, State};

/// What the filter leaves behind.
#[derive(Default)]
pub(crate) struct Smoother {
    pub(super) slots: Vec<u32>,
    pub(super) eliminations: Vec<Elimination>,
    /// By slot; zero for the slots that were empty.
    pub(super) gains: Vec<Block>,
    /// The weighted sum of squared residuals of all rows.
    pub chi_square: f64,
}

impl Smoother {
    #[inline]
    pub(super) fn slot(&self, state: State) -> usize {
        self.slots[state.index()] as usize
    }

    fn blocks(&self) -> usize {
        self.slots.iter().max().map_or(0, |&slot| slot as usize / LANES + 1)
    }

    fn backwards(&self) -> impl Iterator<Item = (&Elimination, &[Block])> {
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
        let mut by_slot = vec![[0.0; LANES]; self.blocks()];
        for (step, gains) in self.backwards() {
            let value = step.value - dot(gains, &by_slot);
            (values[step.state.index()], by_slot.as_flattened_mut()[self.slot(step.state)]) = (value, value);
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

        let (stride, width) = (self.blocks(), self.blocks() * LANES);
        let mut matrix = Blocks::zeros(width * stride);
        let mut column = Blocks::zeros(stride);
        let mut found = vec![0.0; pairs.len()];
        for (step, gains) in self.backwards() {
            if pending.is_empty() {
                break;
            }
            let slot = self.slot(step.state);
            negated_product(&mut column, &matrix, stride, gains);
            column.as_flattened_mut()[slot] = step.variance - dot(gains, &column);
            matrix[slot * stride..][..gains.len()].copy_from_slice(&column[..gains.len()]);
            let covariance = matrix.as_flattened_mut();
            for (row, &entry) in covariance.chunks_exact_mut(width).zip(column[..gains.len()].as_flattened())
            {
                row[slot] = entry;
            }
            while let Some(pair) = pending.pop_if(|pair| first_to_go(*pair) == rank[step.state.index()]) {
                found[pair] = covariance[self.slot(pairs[pair].0) * width + self.slot(pairs[pair].1)];
            }
        }
        found
    }
}
