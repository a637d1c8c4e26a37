//! The parameters of a problem and the order of its rows, from which each parameter's validity interval follows.

/// A handle to one scalar unknown of a [`Schedule`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Parameter(pub(crate) u32);

impl Parameter {
    /// Its position among the estimates.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A parameter with its coefficient in a row.
pub type Term = (Parameter, f64);

/// A transition may look back this many parameters.
const MOST_PREDECESSORS: usize = 2;

pub(crate) enum Step {
    /// A prior or a transition: the first `count` terms add up to `value`.
    Constraint { terms: [Term; MOST_PREDECESSORS + 1], count: usize, value: f64, weight: f64 },
    /// The measurements of this epoch, which the caller gives when the filter gets there.
    Epoch(usize),
}

/// The first and the last step that mention a parameter. It is active from the one through the other.
pub(crate) struct ValidityInterval {
    pub first: usize,
    pub last: usize,
    /// Whether it stays active until the two filters meet.
    pub is_kept: bool,
}

/// Parameters and rows in time order. A `Key` says what a parameter stands for.
pub struct Schedule<Key> {
    keys: Vec<Key>,
    pub(crate) validities: Vec<ValidityInterval>,
    pub(crate) steps: Vec<Step>,
}

impl<Key> Default for Schedule<Key> {
    fn default() -> Self {
        Self { keys: Vec::new(), validities: Vec::new(), steps: Vec::new() }
    }
}

impl<Key> Schedule<Key> {
    /// Adds a parameter that is known to be `mean` within `sigma`.
    pub fn add(&mut self, key: Key, mean: f64, sigma: f64) -> Parameter {
        self.add_constrained(key, &[], mean, sigma * sigma)
    }

    /// The time update: adds a parameter that is the sum of one or two terms, plus an error of this variance.
    pub fn add_successor(&mut self, key: Key, prediction: &[Term], variance: f64) -> Parameter {
        self.add_constrained(key, prediction, 0.0, variance)
    }

    fn add_constrained(&mut self, key: Key, prediction: &[Term], value: f64, variance: f64) -> Parameter {
        let (parameter, step) = (Parameter(self.keys.len() as u32), self.steps.len());
        self.keys.push(key);
        self.validities.push(ValidityInterval { first: step, last: step, is_kept: false });
        let mut terms = [(parameter, 1.0); MOST_PREDECESSORS + 1];
        for (index, &(earlier, coefficient)) in prediction.iter().enumerate() {
            terms[index + 1] = (earlier, -coefficient);
        }
        self.steps.push(Step::Constraint {
            terms,
            count: prediction.len() + 1,
            value,
            weight: 1.0 / variance,
        });
        self.extend(prediction.iter().map(|term| term.0));
        parameter
    }

    /// Adds an epoch's measurements. Their rows may mention these parameters, and those given to [`Self::extend`] next.
    pub fn add_epoch(&mut self, epoch: usize, parameters: impl IntoIterator<Item = Parameter>) {
        self.steps.push(Step::Epoch(epoch));
        self.extend(parameters);
    }

    /// Keeps these parameters active through the latest step.
    #[inline]
    pub fn extend(&mut self, parameters: impl IntoIterator<Item = Parameter>) {
        let latest = self.steps.len() - 1;
        parameters.into_iter().for_each(|parameter| self.validities[parameter.index()].last = latest);
    }

    /// Has these parameters eliminated last, so that [`crate::Smoother::kept_covariance`] holds all of them.
    pub fn keep(&mut self, parameters: impl IntoIterator<Item = Parameter>) {
        parameters.into_iter().for_each(|parameter| self.validities[parameter.index()].is_kept = true);
    }

    /// What a parameter stands for.
    pub fn key(&self, parameter: Parameter) -> &Key {
        &self.keys[parameter.index()]
    }
}
