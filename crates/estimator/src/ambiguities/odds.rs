//! Whether fractions of a cycle come from integers.

use std::f64::consts::TAU;

/// This share of the fractions is taken to scatter about zero, and the rest to be uniform.
const SOUND_SHARE: f64 = 0.9;

/// Says how much likelier the fractions are if they come from integers than if all are uniform.
pub(super) fn odds_of_integers(fractions: impl Iterator<Item = f64>, spread_cycles: f64) -> f64 {
    let density =
        |fraction: f64| (-0.5 * (fraction / spread_cycles).powi(2)).exp() / (spread_cycles * TAU.sqrt());
    fractions.map(|fraction| (SOUND_SHARE * density(fraction) + 1.0 - SOUND_SHARE).ln()).sum::<f64>().exp()
}
