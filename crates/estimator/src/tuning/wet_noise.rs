//! The strength of the wet delay's random walk that makes the day's data likeliest.

use crate::adjustment::{Adjustment, Motion, Noise, ProcessModel, USUAL_WET_NOISE_MM_PER_SQRT_H};
use crate::measurements::Measurements;

/// From a polar winter to a tropical storm.
const BOUNDS_MM_PER_SQRT_H: (f64, f64) = (1.0, 24.0);

/// Walks downhill in factors of two, and fits a parabola at the bottom.
pub(crate) fn likeliest_mm_per_sqrt_h(data: &Measurements, noise: &Noise) -> Option<f64> {
    let strength = |octave: f64| USUAL_WET_NOISE_MM_PER_SQRT_H * octave.exp2();
    // −2 ln L, less what does not depend on the strength (Harvey 1989, section 3.4).
    let cost = |octave: f64| {
        let wet_delay = ProcessModel { motion: Motion::random_walk(strength(octave)), ..noise.wet_delay };
        let trial = Adjustment::new(data, &Noise { wet_delay, ..noise.clone() }, &[])?;
        Some(trial.smoother.chi_square + trial.smoother.log_determinant() + trial.log_process_variances)
    };
    let (least, most) = BOUNDS_MM_PER_SQRT_H;
    let (mut octave, mut costs) = (0.0, [cost(-1.0)?, cost(0.0)?, cost(1.0)?]);
    while costs[2] < costs[1] && strength(octave + 1.0) < most {
        octave += 1.0;
        costs = [costs[1], costs[2], cost(octave + 1.0)?];
    }
    while costs[0] < costs[1] && strength(octave - 1.0) > least {
        octave -= 1.0;
        costs = [cost(octave - 1.0)?, costs[0], costs[1]];
    }
    let curvature = (costs[0] - 2.0 * costs[1] + costs[2]).max(1e-9);
    Some(strength(octave + 0.5 * (costs[0] - costs[2]) / curvature).clamp(least, most))
}
