//! The integers of some sets: each set's wide lanes by themselves, then all the narrow lanes together.

use nalgebra::{DMatrix, DVector};
use zenwet_filter::Term;

use super::narrow_lane::{Bootstrap, Trial};
use super::odds::odds_of_integers;
use super::sets::UsableArc;
use super::wide_lane;
use crate::adjustment::Adjustment;

/// With wrong biases the fractions are uniform, and half of them or fewer pass by chance.
const LEAST_SHARE_PASSING: f64 = 0.75;
/// Uniform fractions reach these odds less than once in so many times, however few the tests are.
const LEAST_ODDS: f64 = 100.0;
/// Narrow lanes scatter by about a centimetre.
const USUAL_SPREAD_CYCLES: f64 = 0.1;

/// A member whose wide lane is fixed has the ambiguity `origin_m + N1 · cycle_m`, with an integer N1.
pub(super) struct NarrowLane {
    pub member: usize,
    origin_m: f64,
    cycle_m: f64,
}

impl NarrowLane {
    /// The ionosphere-free ambiguity is λn N1 + λn f2/(f1 − f2) Nw, of which the known part is already out.
    fn new(member: usize, arc: &UsableArc, wide_cycles: f64) -> Self {
        let ([high_hz, low_hz], cycle_m) = (arc.carriers.frequencies_hz, arc.carriers.narrow_lane_m());
        let origin_m = cycle_m * low_hz / (high_hz - low_hz) * wide_cycles - arc.known_m;
        Self { member, origin_m: origin_m.rem_euclid(cycle_m), cycle_m }
    }
}

/// One member's ambiguity exceeds that of its cluster's reference by a known amount. References have one too.
pub(super) struct FixedMember {
    pub member: usize,
    pub reference: usize,
    pub difference_m: f64,
}

/// One set's tests, and their outcome.
pub(super) struct Attempt {
    pub usable: usize,
    pub lanes: Vec<NarrowLane>,
    pub wide_fractions: Vec<f64>,
    pub narrow_fractions: Vec<f64>,
    pub fixed: Vec<FixedMember>,
}

impl Attempt {
    /// Fixes a set's wide lanes.
    pub fn new<'a>(members: impl Iterator<Item = &'a UsableArc>) -> Self {
        let members: Vec<&UsableArc> = members.collect();
        let wide = wide_lane::fix(&members.iter().map(|member| member.wide_lane).collect::<Vec<_>>());
        let lanes =
            wide.fixed.iter().map(|fixed| NarrowLane::new(fixed.member, members[fixed.member], fixed.cycles));
        Self {
            usable: members.len(),
            lanes: lanes.collect(),
            wide_fractions: wide.fractions,
            narrow_fractions: Vec::new(),
            fixed: Vec::new(),
        }
    }
}

/// Fixes the narrow lanes where that can be done safely, set after set. `terms` gives the ambiguity of a set's
/// member in the parameters that the float pass has kept.
pub(super) fn fix_narrow_lanes(
    attempts: &mut [Attempt],
    float: &Adjustment,
    terms: impl Fn(usize, usize) -> Vec<Term>,
) {
    let (mut bootstrap, mut first) = (float_narrow_lanes(attempts, float, terms), 0);
    for attempt in attempts {
        let members = first..first + attempt.lanes.len();
        first = members.end;
        let mut tried = bootstrap.clone();
        let trial = tried.fix_among(members.clone());
        let is_accepted = most_pass(members.len(), attempt.usable) && are_integers(&trial);
        attempt.narrow_fractions = trial.fractions;
        if !is_accepted {
            continue;
        }
        bootstrap = tried;
        for (index, lane) in members.clone().zip(&attempt.lanes) {
            let Some((reference, cycles)) = bootstrap.single_difference(index) else { continue };
            let reference = &attempt.lanes[reference - members.start];
            let difference_m = cycles * lane.cycle_m + lane.origin_m - reference.origin_m;
            attempt.fixed.push(FixedMember {
                member: lane.member,
                reference: reference.member,
                difference_m,
            });
        }
    }
}

fn most_pass(passed: usize, tested: usize) -> bool {
    passed as f64 >= LEAST_SHARE_PASSING * tested as f64
}

fn are_integers(trial: &Trial) -> bool {
    most_pass(trial.accepted, trial.fractions.len())
        && odds_of_integers(trial.fractions.iter().copied(), USUAL_SPREAD_CYCLES) >= LEAST_ODDS
}

fn float_narrow_lanes(
    attempts: &[Attempt],
    float: &Adjustment,
    terms: impl Fn(usize, usize) -> Vec<Term>,
) -> Bootstrap {
    let lanes: Vec<(&NarrowLane, Vec<Term>)> = (attempts.iter().enumerate())
        .flat_map(|(set, attempt)| attempt.lanes.iter().map(move |lane| (set, lane)))
        .map(|(set, lane)| (lane, terms(set, lane.member)))
        .collect();
    let cycles = DVector::from_fn(lanes.len(), |index, _| {
        let (lane, terms) = &lanes[index];
        let ambiguity_m: f64 = terms.iter().map(|(parameter, by)| by * float.values[parameter.index()]).sum();
        (ambiguity_m - lane.origin_m) / lane.cycle_m
    });
    let covariance_m2 = float.smoother.kept_covariance();
    let covariance = DMatrix::from_fn(lanes.len(), lanes.len(), |a, b| {
        let pairs = lanes[a].1.iter().flat_map(|one| lanes[b].1.iter().map(move |other| (one, other)));
        let sum_m2: f64 =
            pairs.map(|(one, other)| one.1 * other.1 * covariance_m2.between(one.0, other.0)).sum();
        sum_m2 / (lanes[a].0.cycle_m * lanes[b].0.cycle_m)
    });
    Bootstrap::new(cycles, covariance)
}
