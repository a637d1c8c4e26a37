//! The stochastic model, learnt from the day's own data.
//!
//! Every variance in the model is the exponential of a sum of components. Those that make the data likeliest,
//! given a prior on each, are found by scoring. One pass of the smoother gives the gradient for all of them: a row
//! of variance v, residual r and redundancy ρ adds ρ − r²/v to ∂(−2 ln L)/∂ ln v (Förstner 1979; MacKay 1992).

mod components;
mod fits;
mod network;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_filter::Sums;
use zenwet_measurement::Decimated;

use crate::adjustment::{Adjustment, Noise};
use crate::error::SolveError;
use crate::options::SolveOptions;
use components::Components;
use fits::RowFit;
pub(crate) use fits::{PendingFits, zwd_steps};
pub(crate) use network::learn_jointly;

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
        let (adjustment, mut sums) = (Adjustment::new(data, &noise)?, Sums::default());
        let fits = fits::all(data, &noise, &adjustment, &mut sums);
        gain = descend(&mut components, &noise, fits.finish(&adjustment.smoother.variances(&sums)))?;
        if gain < LEAST_GAIN {
            break;
        }
    }
    diagnostics.extend(components.at_bounds());
    diagnostics.extend(unsettled(gain));
    Ok(components.noise(editing))
}

/// The warning for a search whose last step still promised this gain.
fn unsettled(gain: f64) -> Option<Diagnostic> {
    (gain >= LEAST_GAIN).then(|| {
        let message = format!(
            "the search for the noise had not settled after {MOST_STEPS} steps, so the sigmas are less sure than usual"
        );
        Diagnostic::new(Bearing::Assumed, "noise_not_settled", message)
    })
}

/// With this as a row's curvature, a lone component's step is close to ln(r²/vρ), and bounded.
fn curvature_of(redundancy: f64, misfit: f64) -> f64 {
    CURVATURE_SHARE * 0.5 * (redundancy + misfit)
}

/// Takes one step down −2 ln L and the prior, and returns the gain that it promises.
fn descend(
    components: &mut Components,
    noise: &Noise,
    fits: impl Iterator<Item = RowFit>,
) -> Result<f64, SolveError> {
    let (mut gradient, mut curvature) = components.prior_score();
    let mut sensitivities = Vec::new();
    for fit in fits {
        components.sensitivities(noise, &fit.source, fit.time_s, &mut sensitivities);
        let weight = curvature_of(fit.redundancy, fit.misfit);
        for &(one, by_one) in &sensitivities {
            gradient[one] += by_one * (fit.redundancy - fit.misfit);
            for &(other, by_other) in &sensitivities {
                curvature[(other, one)] += weight * by_one * by_other;
            }
        }
    }
    let step =
        curvature.cholesky().ok_or_else(|| SolveError::Numerical("the noise".into()))?.solve(&gradient);
    Ok(0.5 * components.descend(&step).dot(&gradient))
}
