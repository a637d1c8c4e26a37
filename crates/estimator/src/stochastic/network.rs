//! A network's stochastic model: each station's own components, and the error of the products' clocks.

use zenwet_core::diagnostic::Diagnostic;
use zenwet_filter::Sums;

use super::components::Components;
use super::{LEAST_GAIN, MOST_STEPS, curvature_of, descend, fits, unsettled};
use crate::adjustment::{JointAdjustment, Member, Noise, SatelliteClocks, USUAL_GRADIENT_M};
use crate::error::{Cancellation, SolveError};
use crate::options::SolveOptions;

/// Final products' clocks and orbits leave about this much that changes from one record to the next.
const USUAL_RECORD_SIGMA_M: f64 = 0.005;
/// The prior sigma of the logarithm of its variance.
const RECORD_LOG_SIGMA: f64 = 2.0;
/// Gradients change slowly, so one epoch in so many tells their size.
const GRADIENT_STRIDE: usize = 6;
/// A station's day has only a few independent gradients, so the usual size counts as much as so many stations.
const USUAL_GRADIENT_STATIONS: f64 = 2.0;

/// Finds the likeliest model of each station, starting from that of editing, with what there is to say of it.
pub(crate) fn learn_jointly(
    editing: &[Member],
    options: &[&SolveOptions],
    clocks: &mut SatelliteClocks,
    cancellation: Cancellation,
) -> Result<Vec<(Noise, Vec<Diagnostic>)>, SolveError> {
    let mut components: Vec<Components> = (editing.iter().zip(options))
        .map(|(member, options)| Components::new(member.data, member.noise, options))
        .collect();
    let noises = |components: &[Components], gradient_rms_m: f64| -> Vec<Noise> {
        let noise = |(components, member): (&Components, &Member)| {
            let mut noise = components.noise(member.noise);
            noise.bound_gradients(gradient_rms_m);
            noise
        };
        components.iter().zip(editing).map(noise).collect()
    };
    clocks.record_sigma_m = USUAL_RECORD_SIGMA_M;
    let (mut mean_gain, mut gradient_rms_m) = (f64::INFINITY, 0.0);
    for _ in 0..MOST_STEPS {
        cancellation.check()?;
        let noises = noises(&components, gradient_rms_m);
        let members: Vec<Member> =
            editing.iter().zip(&noises).map(|(member, noise)| Member { noise, ..*member }).collect();
        let (joint, mut sums) = (JointAdjustment::new(&members, clocks)?, Sums::default());
        let pending: Vec<_> = (members.iter().zip(&joint.stations))
            .map(|(member, adjustment)| fits::all(member.data, member.noise, adjustment, &mut sums))
            .collect();
        let requests: Vec<_> = joint.clocks.iter().map(|clock| Some(sums.push([((*clock)?, 1.0)]))).collect();
        let gradients = request_gradients(&joint, &mut sums);
        let variances_m2 = joint.variances(&sums);
        if options.iter().any(|options| options.learns_gradient_noise) && !gradients.is_empty() {
            gradient_rms_m = expected_rms_m(&gradients, &variances_m2, editing.len());
        }

        let mut gain = 0.0;
        for ((components, noise), fits) in components.iter_mut().zip(&noises).zip(pending) {
            gain += descend(components, noise, fits.finish(&variances_m2))?;
        }
        if options.iter().any(|options| options.learns_weights) {
            let estimate =
                |clock: usize| Some((joint.value(joint.clocks[clock]?), variances_m2[requests[clock]?]));
            gain += descend_in_records(clocks, estimate);
        }
        mean_gain = gain / editing.len() as f64;
        if mean_gain < LEAST_GAIN {
            break;
        }
    }
    let said =
        components.iter().map(|components| components.at_bounds().into_iter().chain(unsettled(mean_gain)));
    Ok(noises(&components, gradient_rms_m).into_iter().zip(said.map(Vec::from_iter)).collect())
}

/// Some of all the stations' gradients, each with the request for its variance.
fn request_gradients(joint: &JointAdjustment, sums: &mut Sums) -> Vec<(f64, usize)> {
    let epochs =
        joint.stations.iter().flat_map(|station| station.parameters.epochs.iter().step_by(GRADIENT_STRIDE));
    let knots = epochs.flat_map(|epoch| epoch.gradients).flatten().map(|gradient| gradient.knots()[1]);
    knots.map(|knot| (joint.value(knot), sums.push([(knot, 1.0)]))).collect()
}

/// The true gradients' RMS as in expectation-maximisation, drawn towards the usual size.
fn expected_rms_m(gradients: &[(f64, usize)], variances_m2: &[f64], stations: usize) -> f64 {
    let squares_m2 = gradients.iter().map(|&(value_m, request)| value_m * value_m + variances_m2[request]);
    let own_m2 = squares_m2.sum::<f64>() / gradients.len() as f64;
    let share = stations as f64 / (stations as f64 + USUAL_GRADIENT_STATIONS);
    (share * own_m2 + (1.0 - share) * USUAL_GRADIENT_M.powi(2)).sqrt()
}

/// One step for the products' error at their records. `estimate` gives a clock's estimated error and its variance.
fn descend_in_records(clocks: &mut SatelliteClocks, estimate: impl Fn(usize) -> Option<(f64, f64)>) -> f64 {
    let mut curvature = 2.0 / RECORD_LOG_SIGMA.powi(2);
    let mut gradient = curvature * 2.0 * (clocks.record_sigma_m / USUAL_RECORD_SIGMA_M).ln();
    for clock in (0..clocks.all.len()).filter(|&clock| !clocks.all[clock].is_contradicted) {
        let Some((error_m, variance_m2)) = estimate(clock) else { continue };
        let prior_m2 = clocks.prior_m2(clock);
        let (redundancy, misfit) = ((1.0 - variance_m2 / prior_m2).max(0.0), error_m * error_m / prior_m2);
        let share = clocks.record_sigma_m.powi(2) / prior_m2;
        gradient += share * (redundancy - misfit);
        curvature += share * share * curvature_of(redundancy, misfit);
    }
    let step = (gradient / curvature).clamp(-2.0, 2.0);
    clocks.record_sigma_m *= (-0.5 * step).exp();
    0.5 * step * gradient
}
