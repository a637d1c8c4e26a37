//! Integer ambiguities for GPS and Galileo: wide lane first, then narrow lane (Ge et al. 2008; Laurichesse et
//! al. 2009). The receiver's own biases are unknown, so only differences between arcs are integers.

mod narrow_lane;
mod wide_lane;

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::satellite::System;
use zenwet_core::solution::{AmbiguityReport, FixRate};

use crate::Refusal;
use crate::adjustment::{Adjustment, Noise};
use crate::measurements::{Epoch, Measurements, Thinned};
use narrow_lane::Bootstrap;

const FIXED_SYSTEMS: [System; 2] = [System::Gps, System::Galileo];
/// Code multipath does not average out of a shorter arc's wide lane.
const SHORTEST_ARC_S: f64 = 1200.0;
/// With wrong biases the fractions are uniform, and half of them or fewer pass by chance.
const LEAST_SHARE_PASSING: f64 = 0.75;
/// Uniform fractions reach these odds less than once in so many times, however few the tests are.
const LEAST_ODDS: f64 = 100.0;
/// Narrow lanes scatter by about a centimetre.
const USUAL_SPREAD_CYCLES: f64 = 0.1;

/// Arcs whose ambiguities differ by integers: those of one system under one clock file.
struct Family {
    system: System,
    usable_arcs: usize,
    wide_lanes: wide_lane::WideLanes,
}

/// How much likelier fractions of a cycle are if nine in ten scatter about zero than if all are uniform.
fn odds_of_integers(fractions: impl Iterator<Item = f64>, spread_cycles: f64) -> f64 {
    let density =
        |fraction: f64| (-0.5 * (fraction / spread_cycles).powi(2)).exp() / (spread_cycles * TAU.sqrt());
    fractions.map(|fraction| (0.9 * density(fraction) + 0.1).ln()).sum::<f64>().exp()
}

/// Ties arcs together where that can be done safely. The narrow lanes are judged at the epochs given.
pub(crate) fn fix(
    data: &mut Measurements,
    epochs: &[Epoch],
    noise: &Noise,
) -> Result<(AmbiguityReport, Vec<Diagnostic>), Refusal> {
    let (mut report, mut said) = (AmbiguityReport::default(), Vec::new());
    let families = families(data.at_epochs(epochs));
    if families.is_empty() {
        let message = "ambiguities are float: fixing needs phase biases (Bias-SINEX) or integer clocks for GPS \
                       or Galileo, and with civil GPS codes their code biases too";
        return Ok((report, vec![Diagnostic::new(Bearing::Note, "float_ambiguities", message)]));
    }
    let arcs: Vec<usize> =
        families.iter().flat_map(|family| &family.wide_lanes.fixed).map(|fixed| fixed.0).collect();
    let mut bootstrap = float_narrow_lanes(&families, &arcs, data.at_epochs(epochs), noise)?;

    let mut totals: BTreeMap<System, (FixRate, Vec<f64>, Vec<f64>)> = BTreeMap::new();
    let mut first = 0;
    for family in &families {
        let members = first..first + family.wide_lanes.fixed.len();
        first = members.end;
        let mut trial = bootstrap.clone();
        let outcome = trial.fix_among(members.clone());
        let (rate, wide_fractions, narrow_fractions) = totals.entry(family.system).or_default();
        rate.usable_arcs += family.usable_arcs as u64;
        wide_fractions.extend(&family.wide_lanes.fractions);
        narrow_fractions.extend(&outcome.fractions);
        let passes = |passed: usize, tested: usize| passed as f64 >= LEAST_SHARE_PASSING * tested as f64;
        if !passes(members.len(), family.usable_arcs)
            || !passes(outcome.accepted, outcome.fractions.len())
            || odds_of_integers(outcome.fractions.iter().copied(), USUAL_SPREAD_CYCLES) < LEAST_ODDS
        {
            continue;
        }
        bootstrap = trial;
        for member in members {
            if let Some((leader, excess_cycles)) = bootstrap.tie(member) {
                // What was taken out of each float value to make it a narrow lane goes back in.
                let excess_m = excess_cycles * data.arcs[arcs[member]].carriers.narrow_lane_m()
                    + narrow_lane_origin_m(&families, data, member)
                    - narrow_lane_origin_m(&families, data, leader);
                data.arcs[arcs[member]].tie = Some((arcs[leader], excess_m));
                rate.fixed_arcs += 1;
            }
        }
    }
    for (system, (mut rate, wide_fractions, narrow_fractions)) in totals {
        let rms = |values: &[f64]| {
            (values.iter().map(|value| value * value).sum::<f64>() / values.len().max(1) as f64).sqrt()
        };
        (rate.wide_lane_spread_cycles, rate.narrow_lane_spread_cycles) =
            (rms(&wide_fractions), rms(&narrow_fractions));
        if rate.fixed_arcs == 0 {
            let message = format!(
                "{system} ambiguities stay float: its {} usable arcs are too few or short, or too far from integers (wide lane \
                 {:.2}, narrow lane {:.2} cycles RMS); check that biases and clocks are of one centre and day",
                rate.usable_arcs, rate.wide_lane_spread_cycles, rate.narrow_lane_spread_cycles
            );
            said.push(Diagnostic::new(Bearing::Unmodelled, "ambiguities_not_fixed", message));
        }
        report.fixed |= rate.fixed_arcs > 0;
        report.by_system.insert(system, rate);
    }
    Ok((report, said))
}

fn families(thinned: Thinned) -> Vec<Family> {
    let data = thinned.data;
    let (spans_s, thinned_spans_s) = (data.whole().phase_spans_s(), thinned.phase_spans_s());
    let mut usable: BTreeMap<(System, usize), Vec<usize>> = BTreeMap::new();
    for (index, arc) in data.arcs.iter().enumerate() {
        if FIXED_SYSTEMS.contains(&arc.satellite.system())
            && arc.is_fixable
            && spans_s[index].is_some_and(|(first_s, last_s)| last_s - first_s >= SHORTEST_ARC_S - 1.0)
            && thinned_spans_s[index].is_some()
        {
            usable.entry((arc.satellite.system(), arc.clock_file)).or_default().push(index);
        }
    }
    if usable.is_empty() {
        return Vec::new();
    }
    let means = wide_lane::means(data);
    (usable.into_iter())
        .map(|((system, _), arcs)| Family {
            system,
            usable_arcs: arcs.len(),
            wide_lanes: wide_lane::fix(data, &means, &arcs),
        })
        .collect()
}

/// The value of an arc's ambiguity state at which its narrow lane is a whole number, the wide lane being known:
/// the ambiguity is λn N1 + λn f2/(f1 − f2) Nw.
fn narrow_lane_origin_m(families: &[Family], data: &Measurements, member: usize) -> f64 {
    let fixed = families.iter().flat_map(|family| &family.wide_lanes.fixed).nth(member);
    fixed.map_or(0.0, |&(arc, wide_lane)| {
        let arc = &data.arcs[arc];
        let ([high_hz, low_hz], narrow_lane_m) = (arc.carriers.frequencies_hz, arc.carriers.narrow_lane_m());
        (narrow_lane_m * low_hz / (high_hz - low_hz) * wide_lane - arc.rough_ambiguity_m)
            .rem_euclid(narrow_lane_m)
    })
}

fn float_narrow_lanes(
    families: &[Family],
    arcs: &[usize],
    thinned: Thinned,
    noise: &Noise,
) -> Result<Bootstrap, Refusal> {
    let (data, float) = (thinned.data, Adjustment::of_ambiguities(thinned, noise, arcs)?);
    let states: Vec<_> = arcs.iter().filter_map(|&arc| float.states.arcs[arc].ambiguity).collect();
    let cycle_m = |member: usize| data.arcs[arcs[member]].carriers.narrow_lane_m();
    let cycles = DVector::from_fn(arcs.len(), |member, _| {
        (float.values[states[member].index()] - narrow_lane_origin_m(families, data, member))
            / cycle_m(member)
    });
    let covariance_m2 = float.smoother.kept_covariance();
    let covariance = DMatrix::from_fn(arcs.len(), arcs.len(), |a, b| {
        covariance_m2.between(states[a], states[b]) / (cycle_m(a) * cycle_m(b))
    });
    Ok(Bootstrap::new(cycles, covariance))
}
