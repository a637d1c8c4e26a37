//! The stochastic model, learnt from the day's own data.
//!
//! Every variance in the model is the exponential of a sum of components. Those that make the data likeliest,
//! given a prior on each, are found by scoring. One pass of the smoother gives the gradient for all of them: a row
//! of variance v, residual r and redundancy ρ adds ρ − r²/v to ∂(−2 ln L)/∂ ln v (Förstner 1979; MacKay 1992).

mod components;
mod fits;

use nalgebra::{DMatrix, DVector};
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_measurement::Decimated;

use crate::adjustment::{Adjustment, Noise};
use crate::error::SolveError;
use crate::options::SolveOptions;
use components::Components;
pub(crate) use fits::zwd_noise_shown_mm_per_sqrt_h;

const MOST_STEPS: usize = 12;
/// The search ends with the step that promises less than this in −2 ln L. The delay then moves by about 0.1 mm.
const LEAST_GAIN: f64 = 10.0;
/// The sum of redundancies overstates the curvature, by up to twice for a walk. Steps would overshoot below 0.5.
const CURVATURE_SHARE: f64 = 0.7;

/// Finds the likeliest model, starting from that of editing.
pub(crate) fn learn(
    data: Decimated,
    editing: &Noise,
    options: &SolveOptions,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Noise, SolveError> {
    let mut components = Components::new(data, editing, options);
    let mut gain = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let noise = components.noise(editing);
        let adjustment = Adjustment::new(data, &noise)?;
        let (gradient, curvature) = score(data, &noise, &adjustment, &components);
        let step =
            curvature.cholesky().ok_or_else(|| SolveError::Numerical("the noise".into()))?.solve(&gradient);
        let taken = components.descend(&step);
        gain = 0.5 * taken.dot(&gradient);
        if gain < LEAST_GAIN {
            break;
        }
    }
    diagnostics.extend(components.at_bounds());
    if gain >= LEAST_GAIN {
        let message = format!(
            "the search for the noise had not settled after {MOST_STEPS} steps, so the sigmas are less sure than usual"
        );
        diagnostics.push(Diagnostic::new(Bearing::Assumed, "noise_not_settled", message));
    }
    Ok(components.noise(editing))
}

/// The gradient of −2 ln L and of the prior by the components, and their approximate curvature.
fn score(
    data: Decimated,
    noise: &Noise,
    adjustment: &Adjustment,
    components: &Components,
) -> (DVector<f64>, DMatrix<f64>) {
    let (mut gradient, mut curvature) = components.prior_score();
    let mut sensitivities = Vec::new();
    for fit in fits::all(data, noise, adjustment) {
        components.sensitivities(noise, &fit.source, fit.time_s, &mut sensitivities);
        // With this mean as the curvature, a lone component's step is close to ln(r²/vρ), and bounded.
        let weight = CURVATURE_SHARE * 0.5 * (fit.redundancy + fit.misfit);
        for &(one, by_one) in &sensitivities {
            gradient[one] += by_one * (fit.redundancy - fit.misfit);
            for &(other, by_other) in &sensitivities {
                curvature[(other, one)] += weight * by_one * by_other;
            }
        }
    }
    (gradient, curvature)
}
