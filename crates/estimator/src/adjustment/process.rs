//! A quantity that changes with time: one state at each knot, tied to those before it.

use std::sync::Arc;

use super::activity::Activity;
use crate::filter::{Plan, Reach, State};

/// The time for which a smooth walk keeps its rate: about what the wind needs to carry an eddy across the sky.
const RATE_MEMORY_S: f64 = 600.0;

/// How such a quantity behaves.
#[derive(Clone, Debug)]
pub(crate) struct ProcessModel {
    pub reach: Reach,
    pub mean_m: f64,
    /// About that mean, before any measurement.
    pub sigma_m: f64,
    pub motion: Motion,
    /// Scales the variance of each step.
    pub activity: Arc<Activity>,
    /// `None` puts a knot at every epoch; otherwise it runs straight between knots so far apart.
    pub knot_spacing_s: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Motion {
    /// Its variance grows by so many m² a second.
    RandomWalk(f64),
    /// A walk that changes as much in an hour as that random walk, but less within minutes, because its rate is a
    /// Gauss-Markov process (an integrated Ornstein-Uhlenbeck process).
    SmoothWalk(f64),
    /// It returns to zero with this time constant in seconds (first-order Gauss-Markov).
    GaussMarkov(f64),
}

pub(crate) fn m2_per_s(mm_per_sqrt_h: f64) -> f64 {
    (mm_per_sqrt_h * 1e-3).powi(2) / 3600.0
}

impl ProcessModel {
    /// The structure function: the variance of the change over `lag_s`, at an activity of one.
    fn change_variance_m2(&self, lag_s: f64) -> f64 {
        let smooth_s = |lag_s: f64| lag_s + RATE_MEMORY_S * (-lag_s / RATE_MEMORY_S).exp_m1();
        match self.motion {
            Motion::RandomWalk(m2_per_s) => m2_per_s * lag_s,
            Motion::SmoothWalk(m2_per_s) => m2_per_s * 3600.0 * smooth_s(lag_s) / smooth_s(3600.0),
            Motion::GaussMarkov(time_constant_s) => {
                -2.0 * self.sigma_m.powi(2) * (-lag_s / time_constant_s).exp_m1()
            }
        }
    }

    /// The RMS change in an hour, over the whole day.
    pub fn strength_mm_per_sqrt_h(&self) -> f64 {
        1e3 * (self.change_variance_m2(3600.0) * self.activity.mean_factor()).sqrt()
    }

    /// The coefficients of the last two knots in the prediction of the next, and the variance of its error.
    fn transition(&self, step_s: f64, previous_step_s: Option<f64>) -> ([f64; 2], f64) {
        match (self.motion, previous_step_s) {
            (Motion::GaussMarkov(time_constant_s), _) => {
                let coefficient = (-step_s / time_constant_s).exp();
                ([coefficient, 0.0], self.sigma_m.powi(2) * (1.0 - coefficient * coefficient))
            }
            // The step is regressed on the one before, with their covariance from the structure function.
            (Motion::SmoothWalk(_), Some(previous_s)) => {
                let [this_m2, previous_m2, both_m2] =
                    [step_s, previous_s, step_s + previous_s].map(|lag_s| self.change_variance_m2(lag_s));
                let slope = 0.5 * (both_m2 - this_m2 - previous_m2) / previous_m2;
                ([1.0 + slope, -slope], this_m2 - slope * slope * previous_m2)
            }
            _ => ([1.0, 0.0], self.change_variance_m2(step_s)),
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

#[derive(Clone, Copy)]
struct Knot {
    time_s: f64,
    state: State,
    /// Those of the two knots before it, in its prediction.
    coefficients: [f64; 2],
    variance_m2: f64,
}

/// The row that ties a knot to those before it: the sum of its terms is zero, within this variance.
pub(crate) struct Innovation {
    /// The middle of the step.
    pub time_s: f64,
    pub terms: [Option<(State, f64)>; 3],
    pub variance_m2: f64,
}

pub(crate) struct Process {
    pub model: ProcessModel,
    knots: Vec<Knot>,
}

impl Process {
    pub fn new(model: ProcessModel) -> Self {
        Self { model, knots: Vec::new() }
    }

    /// The time update: adds knots until one lies at or after `time_s`.
    #[inline]
    pub fn advance(&mut self, plan: &mut Plan, time_s: f64) -> Blend {
        while self.knots.last().is_none_or(|last| last.time_s < time_s) {
            let knot_s = match (self.model.knot_spacing_s, self.knots.last()) {
                (None, _) => time_s,
                (Some(spacing_s), None) => (time_s / spacing_s).floor() * spacing_s,
                (Some(spacing_s), Some(last)) => last.time_s + spacing_s,
            };
            self.add_knot(plan, knot_s);
        }
        match &self.knots[..] {
            [.., before, after] if time_s < after.time_s => blend(before, after, time_s),
            knots => only(knots[knots.len() - 1].state),
        }
    }

    fn add_knot(&mut self, plan: &mut Plan, time_s: f64) {
        let model = &self.model;
        let Some((last, earlier)) = self.knots.split_last() else {
            let factor = if self.is_stationary() { model.activity.factor_at(time_s) } else { 1.0 };
            let variance_m2 = factor * model.sigma_m.powi(2);
            let state = plan.introduce_near(model.reach, model.mean_m, variance_m2.sqrt());
            return self.knots.push(Knot { time_s, state, coefficients: [0.0; 2], variance_m2 });
        };
        let previous_step_s = earlier.last().map(|earlier| last.time_s - earlier.time_s);
        let (coefficients, variance_m2) = model.transition(time_s - last.time_s, previous_step_s);
        let variance_m2 = variance_m2 * model.activity.factor_at(0.5 * (last.time_s + time_s));
        let second = earlier.last().filter(|_| coefficients[1] != 0.0);
        let second = second.map(|earlier| (earlier.state, coefficients[1]));
        let state = plan.introduce_after((last.state, coefficients[0]), second, variance_m2);
        self.knots.push(Knot { time_s, state, coefficients, variance_m2 });
    }

    fn is_stationary(&self) -> bool {
        matches!(self.model.motion, Motion::GaussMarkov(_))
    }

    /// The rows whose variance the model's strength sets. A walk's start is not among them.
    pub fn innovations(&self) -> impl Iterator<Item = Innovation> {
        self.knots.iter().enumerate().skip(usize::from(!self.is_stationary())).map(|(index, knot)| {
            let earlier = |back: usize| {
                let coefficient = knot.coefficients[back];
                (coefficient != 0.0).then(|| (self.knots[index - 1 - back].state, -coefficient))
            };
            Innovation {
                time_s: 0.5 * (self.knots[index.saturating_sub(1)].time_s + knot.time_s),
                terms: [Some((knot.state, 1.0)), earlier(0), earlier(1)],
                variance_m2: knot.variance_m2,
            }
        })
    }

    /// The value at any time, and the variance that the quantity's wandering adds between or beyond its knots.
    pub fn at(&self, time_s: f64) -> (Blend, f64) {
        let model = &self.model;
        let factor = if model.knot_spacing_s.is_some() { 0.0 } else { model.activity.factor_at(time_s) };
        let change_m2 = |lag_s: f64| factor * model.change_variance_m2(lag_s.abs());
        let next = self.knots.partition_point(|knot| knot.time_s < time_s);
        if next == 0 || next == self.knots.len() {
            let knot = &self.knots[next.saturating_sub(1)];
            return (only(knot.state), change_m2(time_s - knot.time_s));
        }
        let (before, after) = (&self.knots[next - 1], &self.knots[next]);
        let between = blend(before, after, time_s);
        let variance_m2 = (1.0 - between.share) * change_m2(time_s - before.time_s)
            + between.share * change_m2(after.time_s - time_s)
            - between.share * (1.0 - between.share) * change_m2(after.time_s - before.time_s);
        (between, variance_m2)
    }
}

fn only(state: State) -> Blend {
    Blend { before: state, after: state, share: 1.0 }
}

fn blend(before: &Knot, after: &Knot, time_s: f64) -> Blend {
    let share = (time_s - before.time_s) / (after.time_s - before.time_s);
    Blend { before: before.state, after: after.state, share }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model(motion: Motion) -> ProcessModel {
        let (reach, activity) = (Reach::AllSatellites, Arc::default());
        ProcessModel { reach, mean_m: 0.0, sigma_m: 1.0, motion, activity, knot_spacing_s: None }
    }

    #[test]
    fn a_smooth_walk_matches_a_random_one_over_an_hour_and_moves_less_within_minutes() {
        let [smooth, random] =
            [Motion::SmoothWalk, Motion::RandomWalk].map(|walk| model(walk(m2_per_s(5.0))));
        assert!((smooth.strength_mm_per_sqrt_h() - 5.0).abs() < 1e-9);
        assert!((random.strength_mm_per_sqrt_h() - 5.0).abs() < 1e-9);
        assert!(smooth.change_variance_m2(60.0) < 0.1 * random.change_variance_m2(60.0));
    }

    #[test]
    fn a_smooth_walk_forgets_its_rate_across_a_gap() {
        let smooth = model(Motion::SmoothWalk(m2_per_s(5.0)));
        let ([last, earlier], variance_m2) = smooth.transition(36_000.0, Some(300.0));
        assert!((last + earlier - 1.0).abs() < 1e-12 && last < 3.0);
        assert!(variance_m2 > 0.99 * smooth.change_variance_m2(36_000.0));
    }

    #[test]
    fn midway_between_knots_a_random_walk_adds_a_quarter_of_a_steps_variance() {
        let (mut process, mut plan) = (Process::new(model(Motion::RandomWalk(2.0))), Plan::default());
        [0.0, 900.0].into_iter().for_each(|time_s| _ = process.advance(&mut plan, time_s));
        let variances = [0.0, 450.0, 900.0, 1000.0].map(|time_s| process.at(time_s).1);
        assert_eq!(variances, [0.0, 450.0, 0.0, 200.0]);
    }
}
