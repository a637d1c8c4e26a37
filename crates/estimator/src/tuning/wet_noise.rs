//! The strength of the wet delay's random walk that makes the day's data likeliest.

use crate::adjustment::{Adjustment, Motion, Noise, USUAL_WET_NOISE_MM_PER_SQRT_H, m2_per_s, unlikelihood};
use crate::filter::Variances;
use crate::measurements::Measurements;

/// From a polar winter to a tropical storm.
const BOUNDS_MM_PER_SQRT_H: (f64, f64) = (1.0, 24.0);
/// A local strength is judged from the steps this near, with weights that fall to zero there.
const WINDOW_S: f64 = 5400.0;
/// The day's strength counts as this many well-determined steps in each window.
const PULL_OF_THE_DAY: f64 = 0.3;
const ROUNDS: usize = 3;

fn with_motion(noise: &Noise, motion: Motion) -> Noise {
    let mut noise = noise.clone();
    noise.wet_delay.motion = motion;
    noise
}

/// One strength for the whole day.
pub(super) fn steady(data: &Measurements, noise: &Noise) -> Option<Noise> {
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
pub(super) fn uneven(data: &Measurements, steady: Noise) -> Option<Noise> {
    let mut noise = steady.clone();
    for _ in 0..ROUNDS {
        noise =
            with_motion(&noise, local_strengths(data, &noise, steady.wet_delay.motion.walk_m2_per_s(0.0))?);
    }
    let windows = (data.epochs.last()?.time_s - data.epochs.first()?.time_s) / WINDOW_S;
    Some(if unlikelihood(data, &noise)? + 2.0 * windows < unlikelihood(data, &steady)? {
        noise
    } else {
        steady
    })
}

/// One fixed-point step towards the likeliest local variance: the smoothed steps' squares over the share of
/// them that the data determined (MacKay 1992).
fn local_strengths(data: &Measurements, noise: &Noise, daily_m2_per_s: f64) -> Option<Motion> {
    let fit = Adjustment::new(data, noise, &[])?;
    let (knots, mut requests) = (fit.states.wet_delay.knots(), Variances::default());
    knots.windows(2).for_each(|pair| _ = requests.request(&[(pair[1].1, 1.0), (pair[0].1, -1.0)]));
    let step = |(pair, variance_m2): (&[(f64, crate::filter::State)], f64)| {
        let (length_s, rise_m) =
            (pair[1].0 - pair[0].0, fit.values[pair[1].1.index()] - fit.values[pair[0].1.index()]);
        let determined = 1.0 - variance_m2 / (length_s * noise.wet_delay.motion.walk_m2_per_s(pair[1].0));
        (pair[1].0, rise_m * rise_m / length_s, determined)
    };
    let steps: Vec<_> = knots.windows(2).zip(requests.evaluate(&fit.smoother)).map(step).collect();
    let local = |&(time_s, ..): &(f64, f64, f64)| {
        let (mut squares, mut count) = (PULL_OF_THE_DAY * daily_m2_per_s, PULL_OF_THE_DAY);
        for (other_s, square, determined) in &steps {
            let weight = (1.0 - (other_s - time_s).abs() / WINDOW_S).max(0.0);
            (squares, count) = (squares + weight * square, count + weight * determined);
        }
        (time_s, (squares / count).clamp(m2_per_s(BOUNDS_MM_PER_SQRT_H.0), m2_per_s(BOUNDS_MM_PER_SQRT_H.1)))
    };
    (!steps.is_empty()).then(|| Motion::UnevenWalk(steps.iter().map(local).collect()))
}
