//! A quantity that changes with time: one state at each knot, tied to the one before.

use std::sync::Arc;

use crate::filter::{Plan, Reach, State};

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

/// A value on the straight line between two knots, or at one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blend {
    before: State,
    after: State,
    /// Of `after`.
    share: f64,
}

impl Blend {
    /// The coefficients of its states in a multiple of it.
    #[inline(always)]
    pub fn times(self, factor: f64) -> [Option<(State, f64)>; 2] {
        let before = (self.before != self.after).then_some((self.before, (1.0 - self.share) * factor));
        [Some((self.after, self.share * factor)), before]
    }

    #[inline]
    pub fn states(self) -> [State; 2] {
        [self.before, self.after]
    }

    #[inline]
    pub fn value(self, values: &[f64]) -> f64 {
        (1.0 - self.share) * values[self.before.index()] + self.share * values[self.after.index()]
    }
}

pub(crate) struct Process {
    pub model: ProcessModel,
    knots: Vec<(f64, State)>,
    /// Σ ln(variance) of the rows that it has added, which the likelihood needs.
    pub log_variances: f64,
}

impl Process {
    pub fn new(model: ProcessModel) -> Self {
        Self { model, knots: Vec::new(), log_variances: 0.0 }
    }

    /// The time update: adds knots until one lies at or after `time_s`.
    #[inline]
    pub fn advance(&mut self, plan: &mut Plan, time_s: f64) -> Blend {
        while self.knots.last().is_none_or(|&(last_s, _)| last_s < time_s) {
            let knot_s = match (self.model.knot_spacing_s, self.knots.last()) {
                (None, _) => time_s,
                (Some(spacing_s), None) => (time_s / spacing_s).floor() * spacing_s,
                (Some(spacing_s), Some((last_s, _))) => last_s + spacing_s,
            };
            self.add_knot(plan, knot_s);
        }
        match self.knots[..] {
            [.., before, after] if time_s < after.0 => blend(before, after, time_s),
            _ => only(self.knots[self.knots.len() - 1].1),
        }
    }

    fn add_knot(&mut self, plan: &mut Plan, knot_s: f64) {
        let ProcessModel { reach, mean_m, sigma_m, ref motion, .. } = self.model;
        let Some(&(last_s, last)) = self.knots.last() else {
            self.log_variances += 2.0 * sigma_m.ln();
            return self.knots.push((knot_s, plan.introduce_near(reach, mean_m, sigma_m)));
        };
        let (kept, variance_m2) = match motion {
            Motion::Decay(time_constant_s) => {
                let kept = ((last_s - knot_s) / time_constant_s).exp();
                (kept, sigma_m * sigma_m * (1.0 - kept * kept))
            }
            walk => (1.0, walk.walk_m2_per_s(knot_s) * (knot_s - last_s)),
        };
        self.log_variances += variance_m2.ln();
        self.knots.push((knot_s, plan.introduce_after(last, kept, variance_m2)));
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
    Blend { before: state, after: state, share: 1.0 }
}

fn blend(before: (f64, State), after: (f64, State), time_s: f64) -> Blend {
    let share = (time_s - before.0) / (after.0 - before.0);
    Blend { before: before.1, after: after.1, share }
}
