//! Each system's measurement noise during editing, from the median of its residuals, which outliers do not sway.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::statistics::robust_sigma;
use zenwet_measurement::Measurements;

use crate::adjustment::{BySystem, Noise, Residual};

const PHASE_SIGMA_BOUNDS_M: (f64, f64) = (0.001, 0.2);
const CODE_SIGMA_BOUNDS_M: (f64, f64) = (0.1, 20.0);
/// With fewer residuals a system keeps the weight it had.
const LEAST_RESIDUALS: usize = 30;

/// The warning for a system whose phases are noisier than its weight can say.
pub(crate) fn at_bound(noise: &Noise) -> Option<Diagnostic> {
    let message =
        "the residuals are beyond the largest noise that the weights allow, so the sigmas are too small";
    (noise.phase_sigma_m.contains(&PHASE_SIGMA_BOUNDS_M.1))
        .then(|| Diagnostic::new(Bearing::Assumed, "noise_at_bound", message))
}

/// Scales each system's sigmas to its residuals. Returns the largest factor by which a phase sigma changed.
pub(crate) fn rescale(noise: &mut Noise, data: &Measurements, residuals: &[Residual]) -> f64 {
    let weights: Vec<f64> = (data.all.iter())
        .map(|one| {
            f64::from(u8::from(one.uses_phase))
                / noise.phase_variance_m2(data.satellite(one).system(), one, 1.0)
        })
        .collect();
    let mut arc_weights = vec![0.0; data.arcs.len()];
    data.all.iter().zip(&weights).for_each(|(one, weight)| arc_weights[one.arc] += weight);

    // An interpolated clock's error would drown the noise that is sought.
    let has_tabulated_clocks =
        data.all.iter().filter(|one| one.clock_variance_m2 == 0.0).count() >= 10 * LEAST_RESIDUALS;
    let (mut phases, mut codes): (BySystem<Vec<f64>>, BySystem<Vec<f64>>) = Default::default();
    for epoch in &data.epochs {
        let epoch_weight: f64 = weights[epoch.measurements.clone()].iter().sum();
        for index in epoch.measurements.clone() {
            let (one, weight, residual) = (&data.all[index], weights[index], &residuals[index]);
            let system = data.satellite(one).system();
            // The clock and the ambiguity each absorb their share of an error.
            let redundancy = (1.0 - weight / epoch_weight) * (1.0 - weight / arc_weights[one.arc]);
            if one.uses_phase && redundancy > 0.2 && (one.clock_variance_m2 == 0.0 || !has_tabulated_clocks) {
                phases[system as usize].push(residual.phase_m * (weight / redundancy).sqrt());
            }
            if one.uses_code {
                codes[system as usize].push(residual.code_m / noise.code_variance_m2(system, one).sqrt());
            }
        }
    }
    let scale = |sigma_m: &mut f64, misfits: &mut Vec<f64>, (least_m, most_m): (f64, f64)| {
        let factor = robust_sigma(misfits).filter(|_| misfits.len() >= LEAST_RESIDUALS).unwrap_or(1.0);
        let before_m = std::mem::replace(sigma_m, (*sigma_m * factor).clamp(least_m, most_m));
        (*sigma_m / before_m).max(before_m / *sigma_m)
    };
    for (sigma_m, misfits) in noise.code_sigma_m.iter_mut().zip(&mut codes) {
        scale(sigma_m, misfits, CODE_SIGMA_BOUNDS_M);
    }
    (noise.phase_sigma_m.iter_mut().zip(&mut phases))
        .map(|(sigma_m, misfits)| scale(sigma_m, misfits, PHASE_SIGMA_BOUNDS_M))
        .fold(1.0, f64::max)
}
