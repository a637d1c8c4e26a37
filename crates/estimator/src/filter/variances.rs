//! Variances of sums of states, gathered so that one backward pass gives them all.

use super::{Smoother, State};

/// Sums of states whose variances are wanted. The states of one sum must once have been alive together.
#[derive(Default)]
pub(crate) struct Variances {
    terms: Vec<(State, f64)>,
    /// Where each sum's terms end.
    ends: Vec<usize>,
}

impl Variances {
    /// Returns the position of this sum's variance in the result.
    #[inline]
    pub fn request(&mut self, sum: impl IntoIterator<Item = (State, f64)>) -> usize {
        sum.into_iter().for_each(|term| self.terms.push(term));
        self.ends.push(self.terms.len());
        self.ends.len() - 1
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn sum(&self, position: usize) -> &[(State, f64)] {
        &self.terms[position.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[position]]
    }

    pub fn evaluate(&self, smoother: &Smoother) -> Vec<f64> {
        smoother.variances(self)
    }
}
