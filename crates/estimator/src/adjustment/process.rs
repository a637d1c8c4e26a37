//! A quantity that changes with time: one state at each knot, tied to the one before.

use std::sync::Arc;

use crate::filter::{Filter, Reach, State};

/// How such a quantity behaves.
#[derive(Clone, Debug)]
pub(crate) struct ProcessModel {
    pub reach: Reach,
    pub mean_m: f64,
    /// About that mean, before any measurement.
    pub sigma_m: f64,
    pub motion: Motion,
    /// `None` puts a knot at every epoch; otherwise it runs straight between knots so far apart.
    pub knot_spacing_s: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) enum Motion {
    /// Its variance grows by so many m² a second.
    RandomWalk(f64),
    /// Likewise, at a rate that changes: each holds up to the time before it, and the last for ever.
    UnevenWalk(Arc<[(f64, f64)]>),
    /// It returns to zero with this time constant in seconds (first-order Gauss-Markov).
    Decay(f64),
}

pub(crate) fn m2_per_s(mm_per_sqrt_h: f64) -> f64 {
    (mm_per_sqrt_h * 1e-3).powi(2) / 3600.0
}

impl Motion {
    /// The growth of a walk's variance in the step that ends at this time.
    pub fn walk_m2_per_s(&self, time_s: f64) -> f64 {
        match self {
            Self::RandomWalk(m2_per_s) => *m2_per_s,
            Self::UnevenWalk(rates) => {
                rates[rates.partition_point(|rate| rate.0 < time_s).min(rates.len() - 1)].1
            }
            Self::Decay(_) => 0.0,
        }
    }
}

/// A value as a weighted sum of one or two states.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blend {
    parts: [(State, f64); 2],
    length: usize,
}

impl Blend {
    pub fn parts(&self) -> &[(State, f64)] {
        &self.parts[..self.length]
    }

    pub fn value(&self, values: &[f64]) -> f64 {
        self.parts().iter().map(|(state, share)| share * values[state.index()]).sum()
    }
}

pub(crate) struct Process {
    pub model: ProcessModel,
    knots: Vec<(f64, State)>,
    first_alive: usize,
    /// Σ ln(variance) of the rows that it has added, which the likelihood needs.
    pub log_variances: f64,
}

impl Process {
    pub fn new(model: ProcessModel) -> Self {
        Self { model, knots: Vec::new(), first_alive: 0, log_variances: 0.0 }
    }

    /// The time update: adds knots until one lies at or after `time_s`, and eliminates those left behind.
    #[inline]
    pub fn advance(&mut self, filter: &mut Filter, time_s: f64) -> Blend {
        while self.knots.last().is_none_or(|&(last_s, _)| last_s < time_s) {
            let knot_s = match (self.model.knot_spacing_s, self.knots.last()) {
                (None, _) => time_s,
                (Some(spacing_s), None) => (time_s / spacing_s).floor() * spacing_s,
                (Some(spacing_s), Some((last_s, _))) => last_s + spacing_s,
            };
            self.add_knot(filter, knot_s);
            self.eliminate_before(filter, time_s);
        }
        self.eliminate_before(filter, time_s);
        match self.knots[self.first_alive..] {
            [before, after] => blend(before, after, time_s),
            _ => only(self.knots[self.first_alive].1),
        }
    }

    fn add_knot(&mut self, filter: &mut Filter, knot_s: f64) {
        let ProcessModel { reach, mean_m, sigma_m, ref motion, .. } = self.model;
        let Some(&(last_s, last)) = self.knots.last() else {
            self.log_variances += 2.0 * sigma_m.ln();
            return self.knots.push((knot_s, filter.introduce_near(reach, mean_m, sigma_m)));
        };
        let (kept, variance_m2) = match motion {
            Motion::Decay(time_constant_s) => {
                let kept = ((last_s - knot_s) / time_constant_s).exp();
                (kept, sigma_m * sigma_m * (1.0 - kept * kept))
            }
            walk => (1.0, walk.walk_m2_per_s(knot_s) * (knot_s - last_s)),
        };
        let state = filter.introduce(reach);
        filter.observe(&[(state, 1.0), (last, -kept)], 0.0, 1.0 / variance_m2);
        self.log_variances += variance_m2.ln();
        self.knots.push((knot_s, state));
    }

    fn eliminate_before(&mut self, filter: &mut Filter, time_s: f64) {
        while self.knots.get(self.first_alive + 1).is_some_and(|&(next_s, _)| next_s <= time_s) {
            filter.eliminate(self.knots[self.first_alive].1);
            self.first_alive += 1;
        }
    }

    pub fn end(&mut self, filter: &mut Filter) {
        self.knots[self.first_alive..].iter().for_each(|&(_, state)| filter.eliminate(state));
        self.first_alive = self.knots.len();
    }

    /// Each knot's time and state.
    pub fn knots(&self) -> &[(f64, State)] {
        &self.knots
    }

    /// The value at any time, and the variance that a random walk adds between or beyond its knots.
    pub fn at(&self, time_s: f64) -> (Blend, f64) {
        let is_straight = self.model.knot_spacing_s.is_some();
        let m2_per_s = if is_straight { 0.0 } else { self.model.motion.walk_m2_per_s(time_s) };
        let next = self.knots.partition_point(|&(knot_s, _)| knot_s < time_s);
        if next == 0 || next == self.knots.len() {
            let (knot_s, state) = self.knots[next.saturating_sub(1)];
            return (only(state), m2_per_s * (time_s - knot_s).abs());
        }
        let (before, after) = (self.knots[next - 1], self.knots[next]);
        (
            blend(before, after, time_s),
            m2_per_s * (time_s - before.0) * (after.0 - time_s) / (after.0 - before.0),
        )
    }
}

fn only(state: State) -> Blend {
    Blend { parts: [(state, 1.0); 2], length: 1 }
}

fn blend(before: (f64, State), after: (f64, State), time_s: f64) -> Blend {
    let share = (time_s - before.0) / (after.0 - before.0);
    Blend { parts: [(before.1, 1.0 - share), (after.1, share)], length: 2 }
}
