//! Wide-lane integers, from each arc's mean Melbourne-Wübbena value.
//!
//! They need a test of their own. A wrong one moves Galileo's narrow lane by 2.95 cycles, which passes for an integer.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use zenwet_measurement::{AmbiguityArc, Measurements};
use zenwet_observables::{Carriers, Signals};

use super::odds;

const LARGEST_FRACTION_CYCLES: f64 = 0.3;
/// Where the narrow lane is blind, an arc's nearest integer must be this many times likelier than the next.
const LEAST_ARC_ODDS: f64 = 1000.0;
/// The arcs together must be this many times likelier to scatter about integers than to be uniform.
const LEAST_ODDS: f64 = 20.0;
/// Wide lanes scatter by about the first, or by the second where a receiver's codes have biases of their own.
const SPREADS_CYCLES: [f64; 2] = [0.1, 0.2];
/// Code multipath lasts about this long, so an arc has one independent value in that time.
const MULTIPATH_S: f64 = 600.0;

/// The wide lane of an arc, or of the difference between two stations' arcs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FloatWideLane {
    /// As measured, and with the antennas' offsets taken out.
    cycles: [f64; 2],
    variance_cycles2: f64,
    /// The receivers' bias differs with the signals at either end.
    signals: [Option<Signals>; 2],
    carriers: Carriers,
}

impl FloatWideLane {
    /// This one less that of another station's arc.
    pub(super) fn minus(&self, other: &Self) -> Self {
        Self {
            cycles: [0, 1].map(|convention| self.cycles[convention] - other.cycles[convention]),
            variance_cycles2: self.variance_cycles2 + other.variance_cycles2,
            signals: [self.signals[0], other.signals[0]],
            carriers: self.carriers,
        }
    }
}

pub(super) struct FixedWideLane {
    /// Its position among those that were tried.
    pub member: usize,
    pub cycles: f64,
}

pub(super) struct WideLanes {
    /// No arc passes if the arcs together fail.
    pub fixed: Vec<FixedWideLane>,
    /// Every tested arc's distance from its integer.
    pub fractions: Vec<f64>,
}

/// Some centres take the antennas' offsets out of the wide lane before estimating biases and some do not, and
/// not all say which. The convention that brings the arcs nearer to integers is theirs.
pub(super) fn fix(members: &[FloatWideLane]) -> WideLanes {
    let [plain, corrected] = [0, 1].map(|convention| unbiased_cycles(members, convention));
    let fractions = |floats: &[f64]| floats.iter().map(|float| float - float.round()).collect::<Vec<f64>>();
    let squares = |floats: &[f64]| fractions(floats).iter().map(|fraction| fraction * fraction).sum::<f64>();
    let floats = if squares(&corrected) < squares(&plain) { corrected } else { plain };
    let (fractions, spread_cycles2) = (fractions(&floats), squares(&floats) / floats.len() as f64);
    let are_integers = odds_of_integers(&fractions) >= LEAST_ODDS;
    let passing = floats.iter().enumerate().filter(|&(member, float)| {
        let (fraction, variance_cycles2) =
            (float - float.round(), members[member].variance_cycles2.max(spread_cycles2));
        let is_checked =
            shows_in_narrow_lane(&members[member].carriers) || is_safe(fraction, variance_cycles2);
        are_integers && fraction.abs() <= LARGEST_FRACTION_CYCLES && is_checked
    });
    WideLanes {
        fixed: passing.map(|(member, float)| FixedWideLane { member, cycles: float.round() }).collect(),
        fractions,
    }
}

/// A wide lane that is wrong by one moves the narrow lane by f2/(f1 − f2) cycles.
fn shows_in_narrow_lane(carriers: &Carriers) -> bool {
    let [high_hz, low_hz] = carriers.frequencies_hz;
    let shift_cycles = low_hz / (high_hz - low_hz);
    (shift_cycles - shift_cycles.round()).abs() > LARGEST_FRACTION_CYCLES
}

fn is_safe(fraction: f64, variance_cycles2: f64) -> bool {
    (1.0 - 2.0 * fraction.abs()) / (2.0 * variance_cycles2) >= LEAST_ARC_ODDS.ln()
}

/// The receiver's bias was fitted to the same fractions, so the odds are averaged over all that it could be.
fn odds_of_integers(fractions: &[f64]) -> f64 {
    const BIASES: usize = 50;
    let odds = |step: usize, spread_cycles: f64| {
        let shifted = fractions.iter().map(|fraction| fraction + step as f64 / BIASES as f64);
        odds::odds_of_integers(shifted.map(|cycles| cycles - cycles.round()), spread_cycles)
    };
    let all = (0..BIASES).flat_map(|step| SPREADS_CYCLES.map(|spread_cycles| odds(step, spread_cycles)));
    all.sum::<f64>() / (BIASES * SPREADS_CYCLES.len()) as f64
}

/// Weighted sums over an arc's phases in use. The values are counted from the first, to keep their precision.
#[derive(Clone, Copy, Default)]
struct Mean {
    first: Option<(f64, f64)>,
    last_s: f64,
    cycles: f64,
    squares: f64,
    offset_cycles: f64,
    weights: f64,
}

impl Mean {
    fn cycles(&self, offset_share: f64) -> f64 {
        let first_cycles = self.first.map_or(0.0, |(_, cycles)| cycles);
        first_cycles + (self.cycles - offset_share * self.offset_cycles) / self.weights.max(f64::MIN_POSITIVE)
    }

    /// The variance of the mean is infinite if the arc has no value.
    fn variance_cycles2(&self) -> f64 {
        self.first.map_or(f64::INFINITY, |(first_s, _)| {
            let scatter = self.squares / self.weights - (self.cycles / self.weights).powi(2);
            scatter / ((self.last_s - first_s) / MULTIPATH_S).max(1.0)
        })
    }
}

/// Gives the wide lane of each arc.
pub(super) fn of_arcs(data: &Measurements) -> Vec<FloatWideLane> {
    let mut means = vec![Mean::default(); data.arcs.len()];
    for epoch in &data.epochs {
        for one in data.at(epoch).iter().filter(|one| one.uses_phase && one.wide_lane.count > 0) {
            let (mean, count) = (&mut means[one.arc], f64::from(one.wide_lane.count));
            let (value, weight) = (one.wide_lane.cycles / count, count * one.sin_elevation.powi(2));
            let cycles = value - mean.first.get_or_insert((epoch.time_s, value)).1;
            mean.last_s = epoch.time_s;
            mean.cycles += weight * cycles;
            mean.squares += weight * cycles * cycles;
            mean.offset_cycles += weight * one.wide_lane_pco_cycles;
            mean.weights += weight;
        }
    }
    let float = |(mean, arc): (&Mean, &AmbiguityArc)| FloatWideLane {
        cycles: [0.0, 1.0].map(|offset_share| mean.cycles(offset_share)),
        variance_cycles2: mean.variance_cycles2(),
        signals: [Some(arc.signals), None],
        carriers: arc.carriers,
    };
    means.iter().zip(&data.arcs).map(float).collect()
}

/// Each wide lane less the receivers' bias, which is the circular mean of the fractions and differs with the signals.
fn unbiased_cycles(members: &[FloatWideLane], convention: usize) -> Vec<f64> {
    let mut phasors = BTreeMap::new();
    for member in members {
        let (sine, cosine) = phasors.entry(member.signals).or_insert((0.0, 0.0));
        let angle = TAU * member.cycles[convention];
        (*sine, *cosine) = (*sine + angle.sin(), *cosine + angle.cos());
    }
    let unbiased = |member: &FloatWideLane| {
        let (sine, cosine): (f64, f64) = phasors[&member.signals];
        member.cycles[convention] - sine.atan2(cosine) / TAU
    };
    members.iter().map(unbiased).collect()
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn uniform_fractions_seldom_pass_however_few_they_are() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for count in [2, 5, 8, 12, 40] {
            let mut trial = || (0..count).map(|_| random.random_range(-0.5..0.5)).collect::<Vec<f64>>();
            let passes = (0..300).filter(|_| odds_of_integers(&trial()) >= LEAST_ODDS).count();
            assert!(passes <= 3, "{count}: {passes} of 300");
        }
        assert!(odds_of_integers(&[0.05, -0.1, 0.02, 0.08, -0.03, 0.0, -0.06, 0.11]) > LEAST_ODDS);
    }

    #[test]
    fn a_wrong_wide_lane_shows_in_the_narrow_lane_of_gps_but_not_of_galileo() {
        let shows = |low_hz| shows_in_narrow_lane(&Carriers { frequencies_hz: [1575.42e6, low_hz] });
        assert!(shows(1227.60e6) && !shows(1176.45e6));
    }

    #[test]
    fn a_noisy_arc_stays_float_though_it_lies_near_an_integer() {
        assert!(is_safe(0.25, 0.1_f64.powi(2)));
        assert!(!is_safe(0.25, 0.2_f64.powi(2)) && !is_safe(0.02, 0.4_f64.powi(2)));
    }
}
