//! The backward pass of the covariance, which holds only the states that are alive together.

use super::kernels::{Block, Blocks, LANES, dot, negated_product};
use super::sweep::{Elimination, Record};
use super::{Smoother, State};

/// The covariance of the states that one filter had alive at some moment, by slot.
pub(crate) struct Covariance<'a> {
    record: &'a Record,
    matrix: Blocks,
    column: Blocks,
}

impl<'a> Covariance<'a> {
    fn new(record: &'a Record) -> Self {
        let matrix = Blocks::zeros(LANES * record.blocks * record.blocks);
        Self { record, matrix, column: Blocks::zeros(record.blocks) }
    }

    fn place(&self, one: State, other: State) -> usize {
        self.record.slot(one) * LANES * self.record.blocks + self.record.slot(other)
    }

    pub fn between(&self, one: State, other: State) -> f64 {
        self.matrix.as_flattened()[self.place(one, other)]
    }

    /// Undoes an elimination: its state joins those that outlived it.
    fn restore(&mut self, step: &Elimination, gains: &[Block]) {
        let (slot, stride) = (self.record.slot(step.state), self.record.blocks);
        let column = &mut self.column[..gains.len()];
        negated_product(column, &self.matrix, stride, gains);
        column.as_flattened_mut()[slot] = step.variance - dot(gains, column);
        self.matrix[slot * stride..][..gains.len()].copy_from_slice(column);
        for (row, &entry) in
            self.matrix.as_flattened_mut().chunks_exact_mut(LANES * stride).zip(column.as_flattened())
        {
            row[slot] = entry;
        }
    }
}

impl Smoother {
    /// Among the states of [`super::Plan::keep`], and whatever else was alive where the filters met.
    pub fn kept_covariance(&self) -> Covariance<'_> {
        let mut covariance = Covariance::new(&self.middle);
        self.middle.backwards().for_each(|(_, step, gains)| covariance.restore(step, gains));
        covariance
    }

    /// The smoothed covariance of each pair. The two states of a pair must once have been alive together.
    pub fn covariances(&self, pairs: &[(State, State)]) -> Vec<f64> {
        let middle = self.kept_covariance();
        let [early, late] = &self.halves;
        let outwards = |half| Self::covariances_in(half, &middle, pairs);
        let (early, late) = rayon::join(|| outwards(early), || outwards(late));
        let found = early.into_iter().zip(late).zip(pairs);
        found
            .map(|((early, late), &(one, other))| {
                early.or(late).unwrap_or_else(|| middle.between(one, other))
            })
            .collect()
    }

    /// Those of the pairs that this filter parted.
    fn covariances_in(half: &Record, middle: &Covariance, pairs: &[(State, State)]) -> Vec<Option<f64>> {
        let mut ranks = vec![usize::MAX; half.state_count()];
        half.backwards().for_each(|(rank, step, _)| ranks[step.state.index()] = rank);
        let partings = pairs.iter().map(|(one, other)| ranks[one.index()].min(ranks[other.index()]));
        let mut pending: Vec<(usize, usize)> =
            partings.zip(0..).filter(|&(rank, _)| rank != usize::MAX).collect();
        pending.sort_unstable();

        let mut covariance = Covariance::new(half);
        for &one in &half.survivors {
            for &other in &half.survivors {
                let place = covariance.place(one, other);
                covariance.matrix.as_flattened_mut()[place] = middle.between(one, other);
            }
        }
        let mut found = vec![None; pairs.len()];
        for (rank, step, gains) in half.backwards() {
            let Some(&(next_rank, _)) = pending.last() else { break };
            if step.has_dependants || next_rank == rank {
                covariance.restore(step, gains);
            }
            while let Some((_, pair)) = pending.pop_if(|parting| parting.0 == rank) {
                found[pair] = Some(covariance.between(pairs[pair].0, pairs[pair].1));
            }
        }
        found
    }
}
