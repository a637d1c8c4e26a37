//! The backward pass of the covariance, which holds only the parameters that are active together.

use crate::matrix::{BATCH, Matrix, Vector, add_multiples, dot, vectorised, zeros};
use crate::schedule::{Parameter, Term};
use crate::sweep::{Elimination, History};

/// Sums of terms whose variances are wanted. The parameters of one sum must once have been active together.
#[derive(Default)]
pub struct Sums {
    terms: Vec<Term>,
    /// Where each sum's terms end.
    ends: Vec<usize>,
}

impl Sums {
    /// Adds a sum, and returns its position.
    #[inline]
    pub fn push(&mut self, terms: impl IntoIterator<Item = Term>) -> usize {
        terms.into_iter().for_each(|term| self.terms.push(term));
        self.ends.push(self.terms.len());
        self.ends.len() - 1
    }

    /// The terms of the sum at a position.
    #[inline]
    pub fn terms(&self, position: usize) -> &[Term] {
        &self.terms[position.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[position]]
    }
}

/// The smoothed covariance of the parameters that one filter had active at some moment.
pub struct Covariance<'a> {
    history: &'a History,
    /// It goes by slot, and holds both triangles.
    matrix: Matrix,
    column: Vector,
}

impl<'a> Covariance<'a> {
    fn new(history: &'a History) -> Self {
        Self { history, matrix: Matrix::zeros(history.size), column: zeros(history.size) }
    }

    /// The covariance of all the parameters of a history that never used a slot twice.
    pub(crate) fn of_all(history: &'a History) -> Self {
        let mut covariance = Self::new(history);
        history.eliminations.iter().rev().for_each(|step| covariance.restore(step));
        covariance
    }

    /// The covariance of two parameters.
    pub fn between(&self, one: Parameter, other: Parameter) -> f64 {
        self.matrix.row(self.history.slot(one))[self.history.slot(other)]
    }

    /// The variance of a sum.
    pub(crate) fn of(&self, terms: &[Term]) -> f64 {
        let with_earlier = |(index, &(parameter, coefficient)): (usize, &Term)| {
            let row = self.matrix.row(self.history.slot(parameter));
            let cross: f64 =
                terms[..index].iter().map(|&(other, by)| by * row[self.history.slot(other)]).sum();
            coefficient * (2.0 * cross + coefficient * row[self.history.slot(parameter)])
        };
        terms.iter().enumerate().map(with_earlier).sum()
    }

    /// Undoes an elimination. The parameter's covariance with the others is `−P · gains`, and its own variance is
    /// `variance + gains · P · gains`.
    fn restore(&mut self, step: &Elimination) {
        let (slot, gains) = (self.history.slot(step.parameter), self.history.gains(step));
        let (matrix, column) = (&mut self.matrix, &mut self.column[..gains.len()]);
        vectorised(
            #[inline(always)]
            || {
                column.fill(0.0);
                for (batch, gains) in gains.as_chunks::<BATCH>().0.iter().enumerate() {
                    let rows = std::array::from_fn(|k| matrix.row(batch * BATCH + k));
                    add_multiples(column, gains.map(|gain| -gain), rows);
                }
                column[slot] = step.variance - dot(gains, column);
            },
        );
        matrix.row_mut(slot)[..column.len()].copy_from_slice(column);
        matrix.entries.chunks_exact_mut(matrix.size).zip(column).for_each(|(row, entry)| row[slot] = *entry);
    }

    /// Works from the middle through one filter's history. Gives the variances of those sums that it parted.
    pub(crate) fn outwards(&self, half: &History, sums: &Sums) -> Vec<Option<f64>> {
        // A sum is whole again once the first of its parameters to be eliminated has been restored.
        let mut ranks = vec![u32::MAX; half.slots.len()];
        half.eliminations.iter().zip(0..).for_each(|(step, rank)| ranks[step.parameter.index()] = rank);
        let first_rank = |sum: usize| sums.terms(sum).iter().map(|term| ranks[term.0.index()]).min();
        let mut pending: Vec<(u32, u32)> = (0..sums.ends.len())
            .filter_map(|sum| Some((first_rank(sum).filter(|&rank| rank != u32::MAX)?, sum as u32)))
            .collect();
        pending.sort_unstable();

        let mut covariance = Covariance::new(half);
        for &one in &half.active {
            for &other in &half.active {
                covariance.matrix.row_mut(half.slot(one))[half.slot(other)] = self.between(one, other);
            }
        }
        let mut found = vec![None; sums.ends.len()];
        for (rank, step) in half.eliminations.iter().enumerate().rev() {
            covariance.restore(step);
            while let Some((_, sum)) = pending.pop_if(|(first, _)| *first as usize == rank) {
                found[sum as usize] = Some(covariance.of(sums.terms(sum as usize)));
            }
        }
        found
    }
}
