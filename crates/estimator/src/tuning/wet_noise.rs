//! The strength of the wet delay's random walk that makes the day's data likeliest.

use zenwet_core::statistics::median;

use crate::adjustment::{Adjustment, Motion, Noise, USUAL_WET_NOISE_MM_PER_SQRT_H, m2_per_s, unlikelihood};
use crate::filter::Variances;
use crate::measurements::Thinned;

/// From a polar winter to a tropical storm.
const BOUNDS_MM_PER_SQRT_H: (f64, f64) = (1.0, 24.0);
/// A local strength is judged from the steps this near, with weights that fall to zero there.
const WINDOW_S: f64 = 5400.0;
/// The day's median strength counts as this many well-determined steps in each window.
const PULL_OF_THE_DAY: f64 = 0.3;
const ROUNDS: usize = 5;

fn with_motion(noise: &Noise, motion: Motion) -> Noise {
    let mut noise = noise.clone();
    noise.wet_delay.motion = motion;
    noise
}

/// One strength for the whole day.
pub(super) fn steady(data: Thinned, noise: &Noise) -> Option<Noise> {
    let with = |strength: f64| with_motion(noise, Motion::RandomWalk(m2_per_s(strength)));
    super::least(
        |strength| unlikelihood(data, &with(strength)),
        USUAL_WET_NOISE_MM_PER_SQRT_H,
        BOUNDS_MM_PER_SQRT_H,
    )
    .map(with)
}

/// A strength that changes through the day, so that two hours of front do not roughen twenty-two of calm.
/// It is taken only if the likelihood gains more than its freedom is worth (Akaike 1974).
pub(super) fn uneven(data: Thinned, steady: Noise) -> Option<Noise> {
    let mut noise = steady.clone();
    for _ in 0..ROUNDS {
        noise = with_motion(&noise, local_strengths(data, &noise)?);
    }
    let windows = (data.epochs().next_back()?.time_s - data.epochs().next()?.time_s) / WINDOW_S;
    Some(if unlikelihood(data, &noise)? + 2.0 * windows < unlikelihood(data, &steady)? {
        noise
    } else {
        steady
    })
}

/// One step of the smoothed wet delay. The steps' squares, over the share of them that the data determined, are
/// one fixed-point step towards the likeliest variance (MacKay 1992).
pub(crate) struct WetStep {
    end_s: f64,
    square_m2_per_s: f64,
    determined: f64,
}

impl WetStep {
    /// Must be the first requests.
    pub fn request_all(fit: &Adjustment, requests: &mut Variances) {
        for pair in fit.states.wet_delay.knots().windows(2) {
            requests.request([(pair[1].1, 1.0), (pair[0].1, -1.0)]);
        }
    }

    pub fn all(fit: &Adjustment, variances_m2: &[f64]) -> Vec<Self> {
        let (wet_delay, mut steps) = (&fit.states.wet_delay, Vec::new());
        for (pair, variance_m2) in wet_delay.knots().windows(2).zip(variances_m2) {
            let (end_s, length_s) = (pair[1].0, pair[1].0 - pair[0].0);
            let rise_m = fit.values[pair[1].1.index()] - fit.values[pair[0].1.index()];
            let determined = 1.0 - variance_m2 / (length_s * wet_delay.model.motion.walk_m2_per_s(end_s));
            steps.push(Self { end_s, square_m2_per_s: rise_m * rise_m / length_s, determined });
        }
        steps
    }

    /// Zero if the data determine too few steps to tell.
    pub fn strength_mm_per_sqrt_h(steps: &[Self]) -> f64 {
        let count: f64 = steps.iter().map(|step| step.determined).sum();
        let squares: f64 = steps.iter().map(|step| step.square_m2_per_s).sum();
        if count < 5.0 { 0.0 } else { (squares / count / m2_per_s(1.0)).sqrt() }
    }
}

fn local_strengths(data: Thinned, noise: &Noise) -> Option<Motion> {
    let (fit, mut requests) = (Adjustment::new(data, noise)?, Variances::default());
    WetStep::request_all(&fit, &mut requests);
    let steps = WetStep::all(&fit, &requests.evaluate(&fit.smoother));
    let mut current: Vec<f64> =
        steps.iter().map(|step| noise.wet_delay.motion.walk_m2_per_s(step.end_s)).collect();
    let daily_m2_per_s = median(&mut current)?;
    let local = |here: &WetStep| {
        let (mut squares, mut count) = (PULL_OF_THE_DAY * daily_m2_per_s, PULL_OF_THE_DAY);
        for step in &steps {
            let weight = (1.0 - (step.end_s - here.end_s).abs() / WINDOW_S).max(0.0);
            (squares, count) = (squares + weight * step.square_m2_per_s, count + weight * step.determined);
        }
        (
            here.end_s,
            (squares / count).clamp(m2_per_s(BOUNDS_MM_PER_SQRT_H.0), m2_per_s(BOUNDS_MM_PER_SQRT_H.1)),
        )
    };
    Some(Motion::UnevenWalk(steps.iter().map(local).collect()))
}
