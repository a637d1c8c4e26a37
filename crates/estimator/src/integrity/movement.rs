//! Whether the antenna moved: a displacement changes all phases at once, each along its own line of sight.

use std::fmt;

use nalgebra::{Matrix3, Vector3};
use zenwet_core::statistics::{median, robust_sigma};
use zenwet_measurement::{Marker, Measurements};

use super::placement::PositionBreak;
use crate::adjustment::Noise;
use crate::editing::{Jump, jumps};

/// A displacement and the clock take four satellites, and three more check them.
const LEAST_SATELLITES: usize = 7;
/// A displacement is believed if it leaves no more than this share of the jumps' size.
const LARGEST_SHARE_LEFT: f64 = 0.25;
const SMALLEST_STEP_M: f64 = 0.05;
/// Unmodelled tides and weather can mimic a few centimetres a day.
const SMALLEST_CREEP_M: f64 = 0.2;
/// An unknown ZWD and a rough position change high satellites' phases by less than this between epochs.
const SMALLEST_WANDER_M: f64 = 0.5;

/// A satellite's clock that is known this well is hardly worse than a phase.
const SURE_CLOCK_M: f64 = 0.02;
/// Where the clocks' errors differ widely, a step must show in this many jumps, each by this many sigmas.
const TELLING_JUMPS: usize = 3;
const TELLING_SIGMAS: f64 = 3.0;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Movement {
    /// More steps than are modelled.
    Steps,
    Creep {
        distance_m: f64,
    },
    Wander {
        usual_step_m: f64,
    },
}

impl fmt::Display for Movement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steps => write!(f, "it steps again and again"),
            Self::Creep { distance_m } => write!(f, "a steady drift of about {distance_m:.1} m"),
            Self::Wander { usual_step_m } => write!(f, "about {usual_step_m:.1} m between epochs"),
        }
    }
}

/// Normal equations for a displacement, with each epoch's clock eliminated.
#[derive(Default)]
struct Displacement {
    normal: Matrix3<f64>,
    right: Vector3<f64>,
    squares_m2: f64,
    count: usize,
}

impl Displacement {
    fn of(data: &Measurements, epoch: &[Jump]) -> Self {
        let mut sums = Self::default();
        sums.add(data, epoch, |jump| data.all[jump.index].line_of_sight);
        sums
    }

    /// `shortening` is how much a unit of the unknown shortens a jump.
    fn add(&mut self, data: &Measurements, epoch: &[Jump], shortening: impl Fn(&Jump) -> Vector3<f64>) {
        let weight = |jump: &Jump| data.all[jump.index].sin_elevation;
        let weights: f64 = epoch.iter().map(weight).sum();
        let mean_row =
            epoch.iter().map(|jump| shortening(jump) * weight(jump)).sum::<Vector3<f64>>() / weights;
        let mean_m = epoch.iter().map(|jump| jump.size_m * weight(jump)).sum::<f64>() / weights;
        for jump in epoch {
            let (row, value_m) = (mean_row - shortening(jump), jump.size_m - mean_m);
            self.normal += row * row.transpose() * weight(jump);
            self.right += row * (value_m * weight(jump));
            self.squares_m2 += value_m * value_m * weight(jump);
        }
        self.count += epoch.len() - 1;
    }

    /// The displacement, its largest standard deviation, and the share of the jumps' size that it leaves.
    fn solve(&self) -> Option<(Vector3<f64>, f64, f64)> {
        let inverse = self.normal.try_inverse().filter(|_| self.count + 1 >= LEAST_SATELLITES)?;
        let step_m = inverse * self.right;
        let left_m2 = (self.squares_m2 - step_m.dot(&self.right)).max(0.0) / (self.count - 3) as f64;
        Some((
            step_m,
            (left_m2 * inverse.trace()).sqrt(),
            (left_m2 * self.count as f64 / self.squares_m2).sqrt(),
        ))
    }
}

fn by_epoch(jumps: &[Jump]) -> impl Iterator<Item = &[Jump]> {
    jumps.chunk_by(|a, b| a.time_s == b.time_s)
}

fn weighted_m(data: &Measurements, jump: &Jump) -> f64 {
    jump.size_m * data.all[jump.index].sin_elevation.sqrt()
}

fn usual_jump_m(data: &Measurements, all: &[Jump]) -> Option<f64> {
    robust_sigma(&mut all.iter().map(|jump| weighted_m(data, jump)).collect::<Vec<_>>())
}

/// The steps and the creep that the residuals' jumps show, from before editing takes them for slips.
pub(crate) fn in_jumps(
    data: &Measurements,
    all: &[Jump],
    marker: &Marker,
) -> (Vec<PositionBreak>, Option<Movement>) {
    (sudden_steps(data, all, marker), Movement::in_residuals(data, all))
}

/// The same in a network, where one satellite's clock may be known far worse than the next.
pub(crate) fn in_network_jumps(
    data: &Measurements,
    noise: &Noise,
    all: &[Jump],
    marker: &Marker,
) -> (Vec<PositionBreak>, Option<Movement>) {
    let ends = |jump: &Jump| [jump.previous_index, jump.index].map(|index| &data.all[index]);
    let is_sure = |jump: &Jump| ends(jump).iter().all(|one| one.clock_variance_m2 <= SURE_CLOCK_M.powi(2));
    let sure: Vec<Jump> = all.iter().copied().filter(is_sure).collect();
    let is_telling = |jump: &&Jump| {
        let variances_m2 =
            ends(jump).map(|one| noise.phase_variance_m2(data.satellite(one).system(), one, 1.0));
        jump.size_m.abs() > TELLING_SIGMAS * (variances_m2[0] + variances_m2[1]).sqrt()
    };
    let (mut steps, creep) = in_jumps(data, &sure, marker);
    steps.retain(|step| {
        sure.iter().filter(|jump| jump.time_s == step.between_s[1]).filter(is_telling).count()
            >= TELLING_JUMPS
    });
    (steps, creep)
}

/// The epochs at which a displacement explains the jumps.
fn sudden_steps(data: &Measurements, all: &[Jump], marker: &Marker) -> Vec<PositionBreak> {
    let usual_m = usual_jump_m(data, all).unwrap_or(f64::INFINITY);
    let step = |jumps: &[Jump]| {
        let is_large = |jump: &&Jump| weighted_m(data, jump).abs() > 2.0 * usual_m;
        (2 * jumps.iter().filter(is_large).count() >= jumps.len()).then_some(())?;
        let (step_m, _, share_left) = Displacement::of(data, jumps).solve()?;
        let after = data.epochs.partition_point(|epoch| epoch.time_s < jumps[0].time_s);
        let epochs = data.epochs.get(after.checked_sub(1)?..=after)?;
        let is_new = epochs[0].placement == epochs[1].placement;
        (is_new && share_left < LARGEST_SHARE_LEFT && step_m.norm() > SMALLEST_STEP_M)
            .then(|| PositionBreak::between(epochs, &step_m, marker))
    };
    by_epoch(all).filter_map(step).collect()
}

impl Movement {
    /// Finds movement at most epochs, so large that editing would take it for slips.
    pub fn in_phases(data: &Measurements) -> Option<Self> {
        let epochs = data.epochs_every(300.0);
        let all = jumps(data.at_epochs(&epochs), |index| data.all[index].phase_m);
        let fits = by_epoch(&all).filter_map(|epoch| Displacement::of(data, epoch).solve());
        let (mut steps_m, mut shares): (Vec<f64>, Vec<f64>) =
            fits.map(|(step_m, _, share)| (step_m.norm(), share)).unzip();
        let usual_step_m = median(&mut steps_m)?;
        (usual_step_m > SMALLEST_WANDER_M && median(&mut shares)? < LARGEST_SHARE_LEFT)
            .then_some(Self::Wander { usual_step_m })
    }

    /// Finds a creep in the jumps of the residuals from before any editing.
    fn in_residuals(data: &Measurements, all: &[Jump]) -> Option<Self> {
        let usual_m = usual_jump_m(data, all)?;
        // The static solution lies midway along the drift, which is the unknown.
        let (first_s, last_s) = (data.epochs.first()?.time_s, data.epochs.last()?.time_s);
        let along = |time_s: f64, index: usize| {
            data.all[index].line_of_sight * ((time_s - first_s) / (last_s - first_s) - 0.5)
        };
        let (mut drift, mut usual) = (Displacement::default(), Vec::new());
        for epoch in by_epoch(all) {
            usual.clear();
            usual.extend(epoch.iter().filter(|jump| weighted_m(data, jump).abs() < 5.0 * usual_m));
            if !usual.is_empty() {
                drift.add(data, &usual, |jump| {
                    along(jump.time_s, jump.index) - along(jump.previous_s, jump.previous_index)
                });
            }
        }
        let (drift_m, sigma_m, _) = drift.solve()?;
        let distance_m = drift_m.norm();
        (distance_m > SMALLEST_CREEP_M && distance_m > 5.0 * sigma_m).then_some(Self::Creep { distance_m })
    }
}
