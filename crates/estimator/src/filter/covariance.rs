//! The backward pass of the covariance, which holds only the states that are alive together.

use super::kernels::{Block, Blocks, LANES, dot, negated_product};
use super::sweep::{Elimination, Record};
use super::{Smoother, State, Variances};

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

    /// The variance of a sum of states.
    fn of(&self, sum: &[(State, f64)]) -> f64 {
        let (entries, stride) = (self.matrix.as_flattened(), LANES * self.record.blocks);
        let with_earlier = |(index, &(state, factor)): (usize, &(State, f64))| {
            let row = &entries[self.record.slot(state) * stride..][..stride];
            let cross: f64 = sum[..index].iter().map(|&(other, by)| by * row[self.record.slot(other)]).sum();
            factor * (2.0 * cross + factor * row[self.record.slot(state)])
        };
        sum.iter().enumerate().map(with_earlier).sum()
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

    /// The smoothed variance of each sum.
    pub(super) fn variances(&self, sums: &Variances) -> Vec<f64> {
        let middle = self.kept_covariance();
        let [early, late] = &self.halves;
        let outwards = |half| Self::variances_in(half, &middle, sums);
        let (early, late) = rayon::join(|| outwards(early), || outwards(late));
        let found = early.into_iter().zip(late).enumerate();
        found.map(|(sum, (early, late))| early.or(late).unwrap_or_else(|| middle.of(sums.sum(sum)))).collect()
    }

    /// Those of the sums of which this filter eliminated a state.
    fn variances_in(half: &Record, middle: &Covariance, sums: &Variances) -> Vec<Option<f64>> {
        let mut ranks = vec![u32::MAX; half.state_count()];
        half.backwards().for_each(|(rank, step, _)| ranks[step.state.index()] = rank as u32);
        let first_rank = |sum| sums.sum(sum).iter().map(|(state, _)| ranks[state.index()]).min();
        let mut pending: Vec<(u32, u32)> = (0..sums.len())
            .filter_map(|sum| Some((first_rank(sum).filter(|&rank| rank != u32::MAX)?, sum as u32)))
            .collect();
        pending.sort_unstable();

        let mut covariance = Covariance::new(half);
        for &one in &half.survivors {
            for &other in &half.survivors {
                let place = covariance.place(one, other);
                covariance.matrix.as_flattened_mut()[place] = middle.between(one, other);
            }
        }
        let mut found = vec![None; sums.len()];
        for (rank, step, gains) in half.backwards() {
            let Some(&(next_rank, _)) = pending.last() else { break };
            if step.has_dependants || next_rank as usize == rank {
                covariance.restore(step, gains);
            }
            while let Some((_, sum)) = pending.pop_if(|(first, _)| *first as usize == rank) {
                found[sum as usize] = Some(covariance.of(sums.sum(sum as usize)));
            }
        }
        found
    }
}
