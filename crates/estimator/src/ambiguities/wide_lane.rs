//! Wide-lane integers, from each arc's mean Melbourne-Wübbena value.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use crate::measurements::Measurements;

/// To be wrong, a mean that passes would have to be off by 0.7 cycles, which is 60 cm of code.
const LARGEST_FRACTION_CYCLES: f64 = 0.3;

pub(super) struct WideLanes {
    /// The arcs that passed, each with its integer.
    pub fixed: Vec<(usize, f64)>,
    /// Every tested arc's distance from its integer.
    pub fractions: Vec<f64>,
}

/// Some centres take the antennas' offsets out of the wide lane before estimating biases and some do not, and
/// not all say which. The convention that brings the arcs nearer to integers is theirs.
pub(super) fn fix(data: &Measurements, means: &[Mean], arcs: &[usize]) -> WideLanes {
    let [plain, corrected] = [0.0, 1.0].map(|share| round(data, arcs, |arc| means[arc].cycles(share)));
    let spread = |lanes: &WideLanes| lanes.fractions.iter().map(|fraction| fraction * fraction).sum::<f64>();
    if spread(&corrected) < spread(&plain) { corrected } else { plain }
}

/// Weighted sums over an arc's phases in use.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    cycles: f64,
    offset_cycles: f64,
    weights: f64,
}

impl Mean {
    fn cycles(&self, offset_share: f64) -> f64 {
        (self.cycles - offset_share * self.offset_cycles) / self.weights.max(f64::MIN_POSITIVE)
    }
}

/// By arc.
pub(super) fn means(data: &Measurements) -> Vec<Mean> {
    let mut means = vec![Mean::default(); data.arcs.len()];
    for one in data.all.iter().filter(|one| one.uses_phase) {
        let (mean, weight) = (&mut means[one.arc], one.sin_elevation.powi(2));
        let count = f64::from(one.wide_lane.count);
        mean.cycles += weight * one.wide_lane.cycles;
        mean.offset_cycles += weight * count * one.wide_lane_offset_cycles;
        mean.weights += weight * count;
    }
    means
}

fn round(data: &Measurements, arcs: &[usize], mean_cycles: impl Fn(usize) -> f64) -> WideLanes {
    let floats: Vec<f64> = arcs
        .iter()
        .map(|&arc| mean_cycles(arc) + data.arcs[arc].wide_lane_correction_cycles.unwrap_or(0.0))
        .collect();
    // The receiver's bias is the circular mean of the fractions; it differs with the signals.
    let mut phasors = BTreeMap::new();
    for (&arc, float) in arcs.iter().zip(&floats) {
        let (sine, cosine) = phasors.entry(data.arcs[arc].signals).or_insert((0.0, 0.0));
        (*sine, *cosine) = (*sine + (TAU * float).sin(), *cosine + (TAU * float).cos());
    }
    let mut lanes = WideLanes { fixed: Vec::new(), fractions: Vec::new() };
    for (&arc, float) in arcs.iter().zip(&floats) {
        let (sine, cosine): (f64, f64) = phasors[&data.arcs[arc].signals];
        let unbiased = float - sine.atan2(cosine) / TAU;
        let fraction = unbiased - unbiased.round();
        lanes.fractions.push(fraction);
        if fraction.abs() <= LARGEST_FRACTION_CYCLES {
            lanes.fixed.push((arc, unbiased.round()));
        }
    }
    lanes
}
