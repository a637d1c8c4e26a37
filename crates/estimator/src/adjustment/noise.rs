//! The stochastic model: how large each error is, and how fast each quantity may change.

use zenwet_core::satellite::System;

use super::process::{Motion, ProcessModel, m2_per_s};
use crate::filter::Reach;
use crate::measurements::Measurement;
use crate::{Options, Smoothness};

/// One value for each system, by its position in [`System::ALL`].
pub(crate) type BySystem<T> = [T; System::ALL.len()];

/// GIPSY's default, and the start of the search for a better value.
pub(crate) const USUAL_WET_NOISE_MM_PER_SQRT_H: f64 = 3.0;
/// GAMIT's default tie between knots: so loose that it only bridges gaps.
const KNOT_TIE_MM_PER_SQRT_H: f64 = 20.0;
/// Code errors (multipath, biases) last about this long, so denser codes bring nothing new.
const CODE_CORRELATION_S: f64 = 1800.0;
/// A wind of 10 m/s takes this long to renew the air along a low satellite's path through the moist layer.
const SLANT_CORRELATION_S: f64 = 1800.0;
const SLANT_KNOT_SPACING_S: f64 = 900.0;
/// Allows for a receiver's delays drifting with temperature, and for the systems' clock datums.
const SYSTEM_BIAS_NOISE_MM_PER_SQRT_H: f64 = 10.0;

#[derive(Clone, Debug)]
pub(crate) struct Noise {
    /// The white error of a phase at the zenith.
    pub phase_sigma_m: BySystem<f64>,
    pub code_sigma_m: BySystem<f64>,
    /// The slowly changing error along each line of sight, at the zenith; it grows like the wet mapping function.
    /// It is what delay and gradients miss of the atmosphere, with slow errors of orbits and multipath.
    pub slant_sigma_m: Option<f64>,
    pub wet_delay: ProcessModel,
    pub gradient: Option<ProcessModel>,
    pub inter_system_bias: ProcessModel,
    pub position_sigma_m: f64,
    pub sampling_s: f64,
}

impl Noise {
    pub fn initial(options: &Options, sampling_s: f64) -> Self {
        let (wet_noise, knot_spacing_s) = match options.smoothness {
            Smoothness::RandomWalk(noise) => (noise.unwrap_or(USUAL_WET_NOISE_MM_PER_SQRT_H), None),
            Smoothness::Piecewise(spacing_s) => (KNOT_TIE_MM_PER_SQRT_H, Some(spacing_s)),
        };
        let walk = |mean_m, sigma_m, noise| ProcessModel {
            mean_m,
            sigma_m,
            reach: Reach::AllSatellites,
            motion: Motion::RandomWalk(m2_per_s(noise)),
            knot_spacing_s,
        };
        Self {
            phase_sigma_m: [0.006; _],
            code_sigma_m: [0.6; _],
            slant_sigma_m: None,
            wet_delay: walk(0.15, 0.5, wet_noise),
            gradient: options.gradient_noise_mm_per_sqrt_h.map(|noise| walk(0.0, 0.003, noise)),
            inter_system_bias: ProcessModel {
                knot_spacing_s: Some(1800.0),
                ..walk(0.0, 1e3, SYSTEM_BIAS_NOISE_MM_PER_SQRT_H)
            },
            position_sigma_m: if options.known_marker_m.is_some() { 1e-4 } else { 100.0 },
            sampling_s,
        }
    }

    pub fn slant_error(&self) -> Option<ProcessModel> {
        self.slant_sigma_m.map(|sigma_m| ProcessModel {
            reach: Reach::OneSatellite,
            mean_m: 0.0,
            sigma_m,
            motion: Motion::Decay(SLANT_CORRELATION_S),
            knot_spacing_s: Some(SLANT_KNOT_SPACING_S),
        })
    }

    #[inline]
    pub fn phase_variance_m2(&self, system: System, measurement: &Measurement) -> f64 {
        self.phase_sigma_m[system as usize].powi(2) / measurement.sin_elevation
            + measurement.clock_variance_m2
    }

    #[inline]
    pub fn code_variance_m2(&self, system: System, measurement: &Measurement) -> f64 {
        self.code_sigma_m[system as usize].powi(2) / measurement.sin_elevation + measurement.clock_variance_m2
    }

    /// How many codes in a row count as one.
    pub fn code_redundancy(&self) -> f64 {
        (CODE_CORRELATION_S / self.sampling_s).max(1.0)
    }
}
