//! The stochastic model, learnt from the day's own data.

mod weights;
mod wet_noise;

use crate::adjustment::{Noise, unlikelihood};
use crate::measurements::Thinned;
use crate::{Options, Smoothness};
pub(crate) use weights::rescale;
pub(crate) use wet_noise::WetStep;

const USUAL_SLANT_SIGMA_M: f64 = 0.002;
/// At the lower bound it no longer matters.
const SLANT_SIGMA_BOUNDS_M: (f64, f64) = (0.00025, 0.032);

/// Sets the slant error, and the wet delay's noise if that is asked for, to what makes the data likeliest.
pub(crate) fn learn(data: Thinned, mut noise: Noise, options: &Options) -> Option<Noise> {
    let learn_slant_error = |noise: &Noise| {
        let with = |sigma_m: f64| Noise { slant_sigma_m: Some(sigma_m), ..noise.clone() };
        match options.effects.correlated_errors {
            true => {
                least(|sigma_m| unlikelihood(data, &with(sigma_m)), USUAL_SLANT_SIGMA_M, SLANT_SIGMA_BOUNDS_M)
                    .map(with)
            }
            false => Some(noise.clone()),
        }
    };
    noise = learn_slant_error(&noise)?;
    if options.smoothness == Smoothness::RandomWalk(None) {
        // Each of the two can stand in for part of the other, so they take turns.
        noise = learn_slant_error(&wet_noise::steady(data, &noise)?)?;
        noise = wet_noise::uneven(data, wet_noise::steady(data, &noise)?)?;
    }
    Some(noise)
}

/// The scale of least cost: walks downhill in factors of two, and fits a parabola at the bottom.
fn least(
    cost: impl Fn(f64) -> Option<f64> + Sync,
    mut scale: f64,
    (lowest, highest): (f64, f64),
) -> Option<f64> {
    let (below, (here, above)) =
        rayon::join(|| cost(scale / 2.0), || rayon::join(|| cost(scale), || cost(scale * 2.0)));
    let mut costs = [below?, here?, above?];
    while costs[2] < costs[1] && scale * 2.0 < highest {
        scale *= 2.0;
        costs = [costs[1], costs[2], cost(scale * 2.0)?];
    }
    while costs[0] < costs[1] && scale / 2.0 > lowest {
        scale /= 2.0;
        costs = [cost(scale / 2.0)?, costs[0], costs[1]];
    }
    let octaves = 0.5 * (costs[0] - costs[2]) / (costs[0] - 2.0 * costs[1] + costs[2]).max(1e-9);
    Some((scale * octaves.clamp(-1.0, 1.0).exp2()).clamp(lowest, highest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_a_minimum_or_stops_at_a_bound() {
        for (best, expected) in [(0.7, 1.0), (1.4, 1.4), (3.3, 3.3), (17.0, 17.0), (90.0, 24.0)] {
            let found = least(|scale| Some((scale / best).ln().powi(2)), 3.0, (1.0, 24.0)).unwrap();
            assert!((found - expected).abs() < 1e-9, "{best}: {found}");
        }
    }
}
