//! Variances of sums of states, gathered so that one backward pass gives them all.

use super::{Smoother, State};

#[derive(Default)]
pub(crate) struct Variances {
    pairs: Vec<(State, State)>,
    /// For each pair, the sum that it belongs to and its factor there.
    shares: Vec<(usize, f64)>,
    sums: usize,
}

impl Variances {
    /// Returns the position of this sum's variance in the result.
    pub fn request(&mut self, sum: impl IntoIterator<Item = (State, f64), IntoIter: Clone>) -> usize {
        let terms = sum.into_iter().enumerate();
        for (index, (a, a_factor)) in terms.clone() {
            for (other, (b, b_factor)) in terms.clone().take(index + 1) {
                self.pairs.push((a, b));
                self.shares.push((self.sums, a_factor * b_factor * if other == index { 1.0 } else { 2.0 }));
            }
        }
        self.sums += 1;
        self.sums - 1
    }

    pub fn evaluate(&self, smoother: &Smoother) -> Vec<f64> {
        let mut variances = vec![0.0; self.sums];
        for (&(sum, factor), covariance) in self.shares.iter().zip(smoother.covariances(&self.pairs)) {
            variances[sum] += factor * covariance;
        }
        variances
    }
}
