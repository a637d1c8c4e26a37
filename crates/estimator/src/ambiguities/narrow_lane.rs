//! Narrow-lane integers by bootstrapping (Blewitt 1989; Teunissen 1998): the best-known difference is rounded,
//! the rest are conditioned on it, and so on. What is doubtful is left float.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

const LARGEST_FRACTION_CYCLES: f64 = 0.25;
/// With these two limits a wrong integer needs an error of six sigmas.
const LARGEST_SIGMA_CYCLES: f64 = 0.125;
/// A fixed difference keeps this variance. In a network others may already imply it, and then it has none of its own.
const FIXED_VARIANCE_CYCLES2: f64 = 1e-6;

#[derive(Default)]
pub(super) struct Trial {
    /// Each tested difference's distance from an integer.
    pub fractions: Vec<f64>,
    pub accepted: usize,
}

/// Float ambiguities in cycles, gathered into clusters whose members differ by known integers.
#[derive(Clone)]
pub(super) struct Bootstrap {
    cycles: DVector<f64>,
    covariance: DMatrix<f64>,
    references: Vec<usize>,
}

impl Bootstrap {
    pub fn new(cycles: DVector<f64>, covariance: DMatrix<f64>) -> Self {
        Self { references: (0..cycles.len()).collect(), cycles, covariance }
    }

    pub fn fix_among(&mut self, members: Range<usize>) -> Trial {
        let mut trial = Trial::default();
        let mut open: Vec<usize> = members.collect();
        let mut doubted: Vec<usize> = Vec::new();
        while let Some((variance, larger, smaller)) = self.best_known_pair(&open)
            && variance <= LARGEST_SIGMA_CYCLES.powi(2)
        {
            trial.fractions.push(self.fraction(smaller, larger));
            open.retain(|&reference| reference != smaller);
            if self.join(smaller, larger) {
                trial.accepted += 1;
            } else {
                doubted.push(smaller);
            }
        }
        // The first tests were made while position and delay were still loose, and may have blamed the wrong arc.
        if let Some(main) = open.into_iter().max_by_key(|&reference| self.size(reference)) {
            doubted.into_iter().for_each(|reference| _ = self.join(reference, main));
        }
        trial
    }

    /// The reference of an ambiguity's cluster and the integer by which it exceeds that reference, unless it is alone.
    pub fn single_difference(&self, member: usize) -> Option<(usize, f64)> {
        let reference = self.references[member];
        (self.size(reference) > 1)
            .then(|| (reference, (self.cycles[member] - self.cycles[reference]).round()))
    }

    fn size(&self, reference: usize) -> usize {
        self.references.iter().filter(|&&other| other == reference).count()
    }

    fn variance(&self, a: usize, b: usize) -> f64 {
        self.covariance[(a, a)] + self.covariance[(b, b)] - 2.0 * self.covariance[(a, b)]
    }

    fn fraction(&self, a: usize, b: usize) -> f64 {
        let difference = self.cycles[a] - self.cycles[b];
        difference - difference.round()
    }

    /// Finds the two clusters whose difference is known best, and puts the larger first.
    fn best_known_pair(&self, references: &[usize]) -> Option<(f64, usize, usize)> {
        let pairs = references
            .iter()
            .enumerate()
            .flat_map(|(index, &a)| references[..index].iter().map(move |&b| (a, b)));
        let (variance, a, b) =
            pairs.map(|(a, b)| (self.variance(a, b), a, b)).min_by(|x, y| x.0.total_cmp(&y.0))?;
        Some(if self.size(a) > self.size(b) { (variance, a, b) } else { (variance, b, a) })
    }

    /// Fixes the difference between two clusters, if it passes.
    fn join(&mut self, joining: usize, reference: usize) -> bool {
        let (fraction, variance) = (self.fraction(joining, reference), self.variance(joining, reference));
        if fraction.abs() > LARGEST_FRACTION_CYCLES || variance > LARGEST_SIGMA_CYCLES.powi(2) {
            return false;
        }
        let variance = variance + FIXED_VARIANCE_CYCLES2;
        let with_difference = self.covariance.column(joining) - self.covariance.column(reference);
        self.cycles.axpy(-fraction / variance, &with_difference, 1.0);
        self.covariance.ger(-1.0 / variance, &with_difference, &with_difference, 1.0);
        self.references.iter_mut().filter(|other| **other == joining).for_each(|other| *other = reference);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_common_bias_is_harmless_and_doubtful_arcs_stay_float() {
        let cycles = DVector::from_vec(vec![3.45, -1.58, 7.39, 10.9, 5.41]);
        let variances = DVector::from_vec(vec![1e-3, 2e-3, 3e-3, 4e-3, 0.2]);
        let mut bootstrap = Bootstrap::new(cycles, DMatrix::from_diagonal(&variances).add_scalar(4.0));
        let trial = bootstrap.fix_among(0..5);
        assert_eq!((trial.accepted, trial.fractions.len()), (2, 3));
        let ties: Vec<_> = (0..5).map(|member| bootstrap.single_difference(member)).collect();
        assert_eq!(ties, [Some((0, 0.0)), Some((0, -5.0)), Some((0, 4.0)), None, None]);
    }

    #[test]
    fn a_difference_that_others_imply_does_not_spoil_those_after_it() {
        // The first two pairs are the same two ambiguities, as on two baselines that meet at a station.
        let of = [0, 1, 0, 1, 2, 3];
        let cycles = DVector::from_fn(6, |member, _| [0.02, 3.05, 1.0, 7.97][of[member]]);
        let mut bootstrap =
            Bootstrap::new(cycles, DMatrix::from_fn(6, 6, |a, b| if of[a] == of[b] { 1e-3 } else { 0.0 }));
        assert_eq!([0..2, 2..4, 4..6].map(|members| bootstrap.fix_among(members).accepted), [1, 1, 1]);
    }
}
