//! A quantity that changes with time: one parameter at each knot, tied to those before it.

use std::sync::Arc;
use zenwet_filter::{Parameter, Term};

use super::activity::Activity;
use super::unknown::{Schedule, Unknown};

/// The time for which a smooth walk keeps its rate: about what the wind needs to carry an eddy across the sky.
const RATE_MEMORY_S: f64 = 600.0;
/// A bounded walk takes at least this long to return, so one that is lively, as in a storm, has wider bounds.
const SHORTEST_RETURN_S: f64 = 7200.0;

/// How such a quantity behaves.
#[derive(Clone, Debug)]
pub(crate) struct ProcessModel {
    pub mean_m: f64,
    /// Before any measurement, it is known to lie within this sigma of that mean.
    pub sigma_m: f64,
    pub dynamics: Dynamics,
    /// Scales the variance of each step.
    pub activity: Arc<Activity>,
    /// `None` puts a knot at every epoch; otherwise it runs straight between knots so far apart.
    pub knot_spacing_s: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Dynamics {
    /// Its variance grows by so many m² a second.
    RandomWalk(f64),
    /// A walk that changes as much in an hour as that random walk, but less within minutes, because its rate is a
    /// Gauss-Markov process (an integrated Ornstein-Uhlenbeck process).
    SmoothWalk(f64),
    /// It starts out like that random walk, but keeps within the model's sigma of zero. This is a Gauss-Markov
    /// process that is given by its strength.
    BoundedWalk(f64),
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
        match self.dynamics {
            Dynamics::RandomWalk(m2_per_s) | Dynamics::BoundedWalk(m2_per_s) => m2_per_s * lag_s,
            Dynamics::SmoothWalk(m2_per_s) => m2_per_s * 3600.0 * smooth_s(lag_s) / smooth_s(3600.0),
            Dynamics::GaussMarkov(time_constant_s) => {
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
        match (self.dynamics, previous_step_s) {
            (Dynamics::GaussMarkov(time_constant_s), _) => {
                let coefficient = (-step_s / time_constant_s).exp();
                ([coefficient, 0.0], self.sigma_m.powi(2) * (1.0 - coefficient * coefficient))
            }
            (Dynamics::BoundedWalk(m2_per_s), _) => {
                let time_constant_s = (2.0 * self.sigma_m.powi(2) / m2_per_s).max(SHORTEST_RETURN_S);
                let coefficient = (-step_s / time_constant_s).exp();
                ([coefficient, 0.0], 0.5 * m2_per_s * time_constant_s * (1.0 - coefficient * coefficient))
            }
            // The step is regressed on the one before, with their covariance from the structure function.
            (Dynamics::SmoothWalk(_), Some(previous_s)) => {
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
pub(crate) struct Interpolation {
    before: Parameter,
    after: Parameter,
    /// This is the weight of `after`.
    share: f64,
}

impl Interpolation {
    /// The coefficients of its parameters in a multiple of it.
    #[inline(always)]
    pub fn times(self, factor: f64) -> [Option<Term>; 2] {
        let before = (self.before != self.after).then_some((self.before, (1.0 - self.share) * factor));
        [Some((self.after, self.share * factor)), before]
    }

    #[inline]
    pub fn knots(self) -> [Parameter; 2] {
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
    parameter: Parameter,
    /// The transition coefficients multiply the last two knots to predict this one.
    coefficients: [f64; 2],
    variance_m2: f64,
}

/// The row that ties a knot to those before it: the sum of its terms is zero, within this variance.
pub(crate) struct Innovation {
    /// The middle of the step.
    pub time_s: f64,
    pub terms: [Option<Term>; 3],
    pub variance_m2: f64,
}

pub(crate) struct Process {
    unknown: Unknown,
    pub model: ProcessModel,
    knots: Vec<Knot>,
}

impl Process {
    pub fn new(unknown: Unknown, model: ProcessModel) -> Self {
        Self { unknown, model, knots: Vec::new() }
    }

    /// The time update: adds knots until one lies at or after `time_s`.
    #[inline]
    pub fn advance(&mut self, schedule: &mut Schedule, time_s: f64) -> Interpolation {
        while self.knots.last().is_none_or(|last| last.time_s < time_s) {
            let knot_s = match (self.model.knot_spacing_s, self.knots.last()) {
                (None, _) => time_s,
                (Some(spacing_s), None) => (time_s / spacing_s).floor() * spacing_s,
                (Some(spacing_s), Some(last)) => last.time_s + spacing_s,
            };
            self.add_knot(schedule, knot_s);
        }
        match &self.knots[..] {
            [.., before, after] if time_s < after.time_s => interpolation(before, after, time_s),
            knots => only(knots[knots.len() - 1].parameter),
        }
    }

    fn add_knot(&mut self, schedule: &mut Schedule, time_s: f64) {
        let model = &self.model;
        let Some((last, earlier)) = self.knots.split_last() else {
            let factor = if self.is_stationary() { model.activity.factor_at(time_s) } else { 1.0 };
            let variance_m2 = factor * model.sigma_m.powi(2);
            let parameter = schedule.add(self.unknown, model.mean_m, variance_m2.sqrt());
            return self.knots.push(Knot { time_s, parameter, coefficients: [0.0; 2], variance_m2 });
        };
        let previous_step_s = earlier.last().map(|earlier| last.time_s - earlier.time_s);
        let (coefficients, variance_m2) = model.transition(time_s - last.time_s, previous_step_s);
        let variance_m2 = variance_m2 * model.activity.factor_at(0.5 * (last.time_s + time_s));
        let prediction =
            [(last.parameter, coefficients[0]), (earlier.last().unwrap_or(last).parameter, coefficients[1])];
        let count = if coefficients[1] == 0.0 { 1 } else { 2 };
        let parameter = schedule.add_successor(self.unknown, &prediction[..count], variance_m2);
        self.knots.push(Knot { time_s, parameter, coefficients, variance_m2 });
    }

    fn is_stationary(&self) -> bool {
        matches!(self.model.dynamics, Dynamics::GaussMarkov(_))
    }

    /// The rows whose variance the model's strength sets. A walk's start is not among them.
    pub fn innovations(&self) -> impl Iterator<Item = Innovation> {
        self.knots.iter().enumerate().skip(usize::from(!self.is_stationary())).map(|(index, knot)| {
            let earlier = |back: usize| {
                let coefficient = knot.coefficients[back];
                (coefficient != 0.0).then(|| (self.knots[index - 1 - back].parameter, -coefficient))
            };
            Innovation {
                time_s: 0.5 * (self.knots[index.saturating_sub(1)].time_s + knot.time_s),
                terms: [Some((knot.parameter, 1.0)), earlier(0), earlier(1)],
                variance_m2: knot.variance_m2,
            }
        })
    }

    /// The value at any time, and the variance that the quantity's wandering adds between or beyond its knots.
    pub fn at(&self, time_s: f64) -> (Interpolation, f64) {
        let model = &self.model;
        let factor = if model.knot_spacing_s.is_some() { 0.0 } else { model.activity.factor_at(time_s) };
        let change_m2 = |lag_s: f64| factor * model.change_variance_m2(lag_s.abs());
        let next = self.knots.partition_point(|knot| knot.time_s < time_s);
        if next == 0 || next == self.knots.len() {
            let knot = &self.knots[next.saturating_sub(1)];
            return (only(knot.parameter), change_m2(time_s - knot.time_s));
        }
        let (before, after) = (&self.knots[next - 1], &self.knots[next]);
        let between = interpolation(before, after, time_s);
        let variance_m2 = (1.0 - between.share) * change_m2(time_s - before.time_s)
            + between.share * change_m2(after.time_s - time_s)
            - between.share * (1.0 - between.share) * change_m2(after.time_s - before.time_s);
        (between, variance_m2)
    }
}

fn only(parameter: Parameter) -> Interpolation {
    Interpolation { before: parameter, after: parameter, share: 1.0 }
}

fn interpolation(before: &Knot, after: &Knot, time_s: f64) -> Interpolation {
    let share = (time_s - before.time_s) / (after.time_s - before.time_s);
    Interpolation { before: before.parameter, after: after.parameter, share }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model(dynamics: Dynamics) -> ProcessModel {
        ProcessModel { mean_m: 0.0, sigma_m: 1.0, dynamics, activity: Arc::default(), knot_spacing_s: None }
    }

    #[test]
    fn a_smooth_walk_matches_a_random_one_over_an_hour_and_moves_less_within_minutes() {
        let [smooth, random] =
            [Dynamics::SmoothWalk, Dynamics::RandomWalk].map(|walk| model(walk(m2_per_s(5.0))));
        assert!((smooth.strength_mm_per_sqrt_h() - 5.0).abs() < 1e-9);
        assert!((random.strength_mm_per_sqrt_h() - 5.0).abs() < 1e-9);
        assert!(smooth.change_variance_m2(60.0) < 0.1 * random.change_variance_m2(60.0));
    }

    #[test]
    fn a_smooth_walk_forgets_its_rate_across_a_gap() {
        let smooth = model(Dynamics::SmoothWalk(m2_per_s(5.0)));
        let ([last, earlier], variance_m2) = smooth.transition(36_000.0, Some(300.0));
        assert!((last + earlier - 1.0).abs() < 1e-12 && last < 3.0);
        assert!(variance_m2 > 0.99 * smooth.change_variance_m2(36_000.0));
    }

    #[test]
    fn a_bounded_walk_starts_like_a_random_one_and_ends_at_its_sigma_unless_it_is_lively() {
        let walk =
            |strength| ProcessModel { sigma_m: 6e-4, ..model(Dynamics::BoundedWalk(m2_per_s(strength))) };
        assert!((walk(0.3).transition(60.0, None).1 / (60.0 * m2_per_s(0.3)) - 1.0).abs() < 0.01);
        let bounds_mm = [0.3, 2.0].map(|strength| 1e3 * walk(strength).transition(1e7, None).1.sqrt());
        assert!((bounds_mm[0] - 0.6).abs() < 1e-9 && (bounds_mm[1] - 2.0).abs() < 1e-9);
    }

    #[test]
    fn midway_between_knots_a_random_walk_adds_a_quarter_of_a_steps_variance() {
        let (mut process, mut schedule) =
            (Process::new(Unknown::Zwd, model(Dynamics::RandomWalk(2.0))), Schedule::default());
        [0.0, 900.0].into_iter().for_each(|time_s| _ = process.advance(&mut schedule, time_s));
        let variances = [0.0, 450.0, 900.0, 1000.0].map(|time_s| process.at(time_s).1);
        assert_eq!(variances, [0.0, 450.0, 0.0, 200.0]);
    }
}
