//! Integer ambiguities for GPS and Galileo: wide lane first, then narrow lane (Ge et al. 2008; Laurichesse et
//! al. 2009). The receiver's own biases are unknown, so only single differences between arcs are integers.

mod narrow_lane;
mod odds;
mod sets;
mod wide_lane;

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::satellite::System;
use zenwet_core::solution::{AmbiguityReport, FixRate};
use zenwet_measurement::{Decimated, Epoch, FixedDifference, Measurements};

use crate::adjustment::{Adjustment, Noise, Unknown};
use crate::error::SolveError;
use narrow_lane::{Bootstrap, Trial};
use odds::odds_of_integers;
use wide_lane::FixedWideLane;

/// The diagnostics with these codes say why ambiguities stayed float: for want of products, or after failed tests.
pub const FLOAT_CODES: [&str; 2] = ["float_ambiguities", "ambiguities_not_fixed"];
/// With wrong biases the fractions are uniform, and half of them or fewer pass by chance.
const LEAST_SHARE_PASSING: f64 = 0.75;
/// Uniform fractions reach these odds less than once in so many times, however few the tests are.
const LEAST_ODDS: f64 = 100.0;
/// Narrow lanes scatter by about a centimetre.
const USUAL_SPREAD_CYCLES: f64 = 0.1;

/// An arc whose wide lane is fixed has the ambiguity `origin_m + N1 · cycle_m`, with an integer N1.
struct NarrowLane {
    arc: usize,
    origin_m: f64,
    cycle_m: f64,
}

impl NarrowLane {
    /// The ionosphere-free ambiguity is λn N1 + λn f2/(f1 − f2) Nw, of which the rough ambiguity is already out.
    fn new(data: &Measurements, wide_lane: &FixedWideLane) -> Self {
        let arc = &data.arcs[wide_lane.arc];
        let ([high_hz, low_hz], cycle_m) = (arc.carriers.frequencies_hz, arc.carriers.narrow_lane_m());
        let origin_m = cycle_m * low_hz / (high_hz - low_hz) * wide_lane.cycles - arc.rough_ambiguity_m;
        Self { arc: wide_lane.arc, origin_m: origin_m.rem_euclid(cycle_m), cycle_m }
    }
}

/// One system's tests are gathered here over its sets.
#[derive(Default)]
struct Tests {
    rate: FixRate,
    wide_fractions: Vec<f64>,
    narrow_fractions: Vec<f64>,
}

/// Fixes single differences where that can be done safely. The narrow lanes are judged at the epochs given.
pub(crate) fn fix(
    data: &mut Measurements,
    epochs: &[Epoch],
    noise: &Noise,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<AmbiguityReport, SolveError> {
    let sets = sets::of(data.at_epochs(epochs));
    if sets.is_empty() {
        let message = "ambiguities are float: fixing needs phase biases (Bias-SINEX) or integer clocks for GPS \
                       or Galileo, and with civil GPS codes their code biases too";
        diagnostics.push(Diagnostic::new(Bearing::Note, FLOAT_CODES[0], message));
        return Ok(AmbiguityReport::default());
    }
    let lanes: Vec<NarrowLane> =
        sets.iter().flat_map(|set| &set.wide_lanes.fixed).map(|fixed| NarrowLane::new(data, fixed)).collect();
    let mut bootstrap = float_narrow_lanes(&lanes, data.at_epochs(epochs), noise)?;

    let (mut by_system, mut first) = (BTreeMap::<System, Tests>::new(), 0);
    for set in &sets {
        let members = first..first + set.wide_lanes.fixed.len();
        first = members.end;
        let mut attempt = bootstrap.clone();
        let trial = attempt.fix_among(members.clone());
        let tests = by_system.entry(set.system).or_default();
        tests.rate.usable_arcs += set.usable_arcs as u64;
        tests.wide_fractions.extend(&set.wide_lanes.fractions);
        tests.narrow_fractions.extend(&trial.fractions);
        if !(most_pass(members.len(), set.usable_arcs) && are_integers(&trial)) {
            continue;
        }
        bootstrap = attempt;
        for member in members {
            let Some((reference, cycles)) = bootstrap.single_difference(member) else { continue };
            let (lane, reference) = (&lanes[member], &lanes[reference]);
            let difference_m = cycles * lane.cycle_m + lane.origin_m - reference.origin_m;
            data.arcs[lane.arc].fixed = Some(FixedDifference { reference_arc: reference.arc, difference_m });
            tests.rate.fixed_arcs += 1;
        }
    }
    Ok(report(by_system, diagnostics))
}

fn most_pass(passed: usize, tested: usize) -> bool {
    passed as f64 >= LEAST_SHARE_PASSING * tested as f64
}

fn are_integers(trial: &Trial) -> bool {
    most_pass(trial.accepted, trial.fractions.len())
        && odds_of_integers(trial.fractions.iter().copied(), USUAL_SPREAD_CYCLES) >= LEAST_ODDS
}

fn float_narrow_lanes(
    lanes: &[NarrowLane],
    decimated: Decimated,
    noise: &Noise,
) -> Result<Bootstrap, SolveError> {
    let mut is_wanted = vec![false; decimated.data.arcs.len()];
    lanes.iter().for_each(|lane| is_wanted[lane.arc] = true);
    let float = Adjustment::keeping(
        decimated,
        noise,
        |key| matches!(*key, Unknown::Ambiguity(arc) if is_wanted[arc]),
    )?;
    let parameters: Vec<_> =
        lanes.iter().filter_map(|lane| float.parameters.arcs[lane.arc].ambiguity).collect();
    let cycles = DVector::from_fn(lanes.len(), |member, _| {
        (float.values[parameters[member].index()] - lanes[member].origin_m) / lanes[member].cycle_m
    });
    let covariance_m2 = float.smoother.kept_covariance();
    let covariance = DMatrix::from_fn(lanes.len(), lanes.len(), |a, b| {
        covariance_m2.between(parameters[a], parameters[b]) / (lanes[a].cycle_m * lanes[b].cycle_m)
    });
    Ok(Bootstrap::new(cycles, covariance))
}

fn report(by_system: BTreeMap<System, Tests>, diagnostics: &mut Vec<Diagnostic>) -> AmbiguityReport {
    let mut report = AmbiguityReport::default();
    let rms = |values: &[f64]| {
        (values.iter().fold(0.0, |sum, value| sum + value * value) / values.len().max(1) as f64).sqrt()
    };
    for (system, Tests { mut rate, wide_fractions, narrow_fractions }) in by_system {
        (rate.wide_lane_spread_cycles, rate.narrow_lane_spread_cycles) =
            (rms(&wide_fractions), rms(&narrow_fractions));
        if rate.fixed_arcs == 0 {
            let message = format!(
                "{system} ambiguities stay float: its {} usable arcs are too few or short, or too far from integers (wide lane \
                 {:.2}, narrow lane {:.2} cycles RMS); check that biases and clocks are of one centre and day",
                rate.usable_arcs, rate.wide_lane_spread_cycles, rate.narrow_lane_spread_cycles
            );
            diagnostics.push(Diagnostic::new(Bearing::Unmodelled, FLOAT_CODES[1], message));
        }
        report.fixed |= rate.fixed_arcs > 0;
        report.by_system.insert(system, rate);
    }
    report
}
