//! How the delay of a station-day is estimated.

use std::fmt::Display;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use zenwet_core::satellite::{Satellite, System};

use super::choices::{Ambiguities, Effect, Estimator, Mapping, ZwdNoise};
use crate::{Error, Result};

/// This is GIPSY's default.
const USUAL_GRADIENT_NOISE_MM_PER_SQRT_H: f64 = 0.3;

/// How a station-day is to be processed. Start from [`Settings::default`] and change what you need.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The systems to use, as far as the data and the products have them.
    pub systems: Vec<System>,
    /// The elevation cutoff.
    pub cutoff_deg: f64,
    /// The spacing of the filter's epochs. `None` is 300 s, or the clocks' spacing if that is longer.
    pub sampling_s: Option<u32>,
    /// The spacing of the rows.
    pub interval_s: u32,
    /// The strength of the wet delay's random walk.
    pub zwd_noise: ZwdNoise,
    /// The strength of the gradients' random walk. While it is left at the usual 0.3 and the wet delay's is learnt, it
    /// is learnt too.
    pub gradient_noise_mm_per_sqrt_h: f64,
    /// Holds the gradients' strength even at the usual value.
    pub holds_gradient_noise: bool,
    /// The mapping function.
    pub mapping: Mapping,
    /// The estimator.
    pub estimator: Estimator,
    /// The spacing of the piecewise estimator's knots.
    pub knot_spacing_s: u32,
    /// Whether ambiguities are fixed to integers.
    pub ambiguities: Ambiguities,
    /// Parts of the model to leave out.
    pub without: Vec<Effect>,
    /// The antenna's model and radome, in place of those in the observation file.
    pub antenna: Option<String>,
    /// Holds the marker at this Earth-fixed position, in the orbits' frame on that day.
    pub position_m: Option<[f64; 3]>,
    /// Whether to fill [`crate::StationDay::slants`].
    pub slants: bool,
    /// Fills [`crate::StationDay::trace`] for this satellite.
    pub trace: Option<Satellite>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            systems: System::ALL.to_vec(),
            cutoff_deg: 7.0,
            sampling_s: None,
            interval_s: 600,
            zwd_noise: ZwdNoise::Auto,
            gradient_noise_mm_per_sqrt_h: USUAL_GRADIENT_NOISE_MM_PER_SQRT_H,
            holds_gradient_noise: false,
            mapping: Mapping::Gmf,
            estimator: Estimator::Kalman,
            knot_spacing_s: 3 * 3600,
            ambiguities: Ambiguities::Auto,
            without: Vec::new(),
            antenna: None,
            position_m: None,
            slants: false,
            trace: None,
        }
    }
}

impl Settings {
    /// Checks that every value is in range. [`crate::process`] does this too.
    pub fn validate(&self) -> Result<()> {
        if self.systems.is_empty() {
            return Err(Error::usage("--systems names no system; give some of the letters GRECJ"));
        }
        require_within("--cutoff", self.cutoff_deg, 0.0..=45.0, "degrees")?;
        require_within("--sampling", self.sampling_s.unwrap_or(300), 1..=3600, "seconds")?;
        require_within("--interval", self.interval_s, 1..=86_400, "seconds")?;
        require_within("--knot-spacing", self.knot_spacing_s, 600..=86_400, "seconds")?;
        require_within("--gradient-noise", self.gradient_noise_mm_per_sqrt_h, 0.01..=100.0, "mm/√h")?;
        if let ZwdNoise::MmPerSqrtH(strength) = self.zwd_noise {
            require_within("--zwd-noise", strength, 0.01..=1000.0, "mm/√h")?;
        }
        if let Some([x, y, z]) = self.position_m {
            let what = "the distance of --position from the Earth's centre";
            require_within(what, x.hypot(y).hypot(z), 6.35e6..=6.39e6, "metres")?;
        }
        Ok(())
    }

    pub(crate) fn learns_zwd_noise(&self) -> bool {
        self.zwd_noise == ZwdNoise::Auto && self.estimator == Estimator::Kalman
    }

    pub(crate) fn learns_gradient_noise(&self) -> bool {
        let is_given = self.holds_gradient_noise
            || self.gradient_noise_mm_per_sqrt_h != USUAL_GRADIENT_NOISE_MM_PER_SQRT_H;
        self.learns_zwd_noise() && self.uses(Effect::Gradients) && !is_given
    }

    pub(crate) fn uses(&self, effect: Effect) -> bool {
        !self.without.contains(&effect)
    }
}

pub(crate) fn require_within<T: PartialOrd + Display>(
    what: &str,
    value: T,
    range: RangeInclusive<T>,
    unit: &str,
) -> Result<()> {
    match range.contains(&value) {
        true => Ok(()),
        false => Err(Error::usage(format!(
            "{what} is {value}, but must be {} to {} {unit}",
            range.start(),
            range.end()
        ))),
    }
}
