//! The stochastic model: how large each error is, and how fast each quantity may change.

use std::sync::Arc;

use zenwet_core::satellite::{Satellite, System};
use zenwet_measurement::{Epoch, Measurement};

use super::activity::Activity;
use super::process::{Dynamics, ProcessModel, m2_per_s};
use crate::options::{Smoothness, SolveOptions};

/// One value for each system, by its position in [`System::ALL`].
pub(crate) type BySystem<T> = [T; System::ALL.len()];

/// Before the day's own strength is known, the walk is loose enough that a storm is not edited out.
const EDITING_ZWD_NOISE_MM_PER_SQRT_H: f64 = 8.0;
/// The customary exponent is 1, and most stations show 2 or more.
const EDITING_ELEVATION_EXPONENT: f64 = 1.5;
/// GAMIT's default tie between knots is so loose that it only bridges gaps.
const KNOT_TIE_MM_PER_SQRT_H: f64 = 20.0;
/// Code errors (multipath, biases) last about this long, so denser codes bring nothing new.
const CODE_CORRELATION_S: f64 = 1800.0;
/// Phase multipath lasts about this long, so denser phases are not independent.
const PHASE_CORRELATION_S: f64 = 150.0;
/// A wind of 8 m/s takes this long to renew the air along a low satellite's path through the moist layer.
const SLANT_CORRELATION_S: f64 = 2400.0;
/// Errors of orbits and antennas do not shrink towards the zenith. They equal the air's at a wet mapping factor of 2.
const SLANT_FLOOR: f64 = 2.0;
/// The mapping functions and the antenna's model miss this much in every direction at 7°, where m_w is about 8.
const HORIZON_SIGMA_M: f64 = 0.008;
const HORIZON_MAPPING_FACTOR: f64 = 8.0;
/// The profile of the air, which sets the mapping functions' error, lasts about this long.
const HORIZON_CORRELATION_S: f64 = 4.0 * 3600.0;
/// Gradients scatter about zero by this. Single stations show 0.5 mm RMS, which smoothing understates.
pub(crate) const USUAL_GRADIENT_M: f64 = 0.0006;
/// Allows for a receiver's delays drifting with temperature, and for the systems' clock datums.
const ISB_NOISE_MM_PER_SQRT_H: f64 = 10.0;

/// The slowly changing error along each line of sight. It is what delay and gradients miss of the atmosphere,
/// with the slow errors of orbits and multipath.
#[derive(Clone, Debug)]
pub(crate) struct SlantNoise {
    /// A usual satellite's sigma is this, times [`slant_factor`].
    pub sigma_m: f64,
    /// Each satellite's sigma over that, by [`Satellite::index`].
    pub scales: Vec<f64>,
    pub activity: Arc<Activity>,
}

#[derive(Clone, Debug)]
pub(crate) struct Noise {
    /// The white error of a phase at the zenith.
    pub phase_sigma_m: BySystem<f64>,
    /// Its variance grows as 1/sin e to this power.
    pub elevation_exponent: f64,
    pub phase_activity: Arc<Activity>,
    pub code_sigma_m: BySystem<f64>,
    /// `None` takes all errors as white.
    pub slant: Option<SlantNoise>,
    pub zwd: ProcessModel,
    pub gradient: Option<ProcessModel>,
    pub isb: ProcessModel,
    pub position: PositionModel,
}

/// How the marker's position may behave within each of the antenna's placements.
#[derive(Clone, Debug)]
pub(crate) enum PositionModel {
    Free,
    /// Held at the a priori position in the placements listed, and free in the others.
    Held(Vec<usize>),
    /// It may step by this sigma between epochs.
    Stepping(f64),
}

impl Noise {
    /// The model for editing, which has white errors only.
    pub fn initial(options: &SolveOptions) -> Self {
        let (zwd_noise, knot_spacing_s) = match options.smoothness {
            Smoothness::RandomWalk(noise) => (noise.unwrap_or(EDITING_ZWD_NOISE_MM_PER_SQRT_H), None),
            Smoothness::Piecewise(spacing_s) => (KNOT_TIE_MM_PER_SQRT_H, Some(spacing_s)),
        };
        let walk = |mean_m, sigma_m, noise| ProcessModel {
            mean_m,
            sigma_m,
            dynamics: Dynamics::RandomWalk(m2_per_s(noise)),
            activity: Arc::default(),
            knot_spacing_s,
        };
        Self {
            phase_sigma_m: [0.006; _],
            elevation_exponent: if options.learns_weights { EDITING_ELEVATION_EXPONENT } else { 1.0 },
            phase_activity: Arc::default(),
            code_sigma_m: [0.6; _],
            slant: None,
            zwd: walk(0.15, 0.5, zwd_noise),
            gradient: options.gradient_noise_mm_per_sqrt_h.map(|noise| walk(0.0, 0.003, noise)),
            isb: ProcessModel { knot_spacing_s: Some(1800.0), ..walk(0.0, 1e3, ISB_NOISE_MM_PER_SQRT_H) },
            position: PositionModel::Free,
        }
    }

    /// Keeps the gradients near their usual size, or near the day's if that is larger.
    ///
    /// Without the satellites' clocks, a delay that is common to two
    /// stations looks like a difference between their gradients, which a free walk would leave undetermined.
    pub fn bound_gradients(&mut self, rms_m: f64) {
        if let Some(model) = &mut self.gradient
            && let Dynamics::RandomWalk(m2_per_s) | Dynamics::BoundedWalk(m2_per_s) = model.dynamics
        {
            (model.dynamics, model.sigma_m) = (Dynamics::BoundedWalk(m2_per_s), rms_m.max(USUAL_GRADIENT_M));
        }
    }

    pub fn slant_error(&self, satellite: Satellite) -> Option<ProcessModel> {
        let SlantNoise { sigma_m, scales, activity } = self.slant.as_ref()?;
        let sigma_m = sigma_m * scales[satellite.index()];
        let model = gauss_markov(sigma_m, SLANT_CORRELATION_S);
        Some(ProcessModel { activity: Arc::clone(activity), ..model })
    }

    /// The error that all low satellites share, to be multiplied by [`horizon_factor`].
    pub fn horizon_error(&self) -> Option<ProcessModel> {
        self.slant.as_ref().map(|_| gauss_markov(HORIZON_SIGMA_M, HORIZON_CORRELATION_S))
    }

    /// The receiver's and the air's share of a phase's white error, at an activity of one.
    #[inline]
    pub fn steady_phase_variance_m2(&self, system: System, measurement: &Measurement) -> f64 {
        let sine = measurement.sin_elevation;
        // The editing passes are many, and a root costs a tenth of a power.
        let is_root = self.elevation_exponent == EDITING_ELEVATION_EXPONENT;
        let weight = if is_root { sine * sine.sqrt() } else { sine.powf(self.elevation_exponent) };
        self.phase_sigma_m[system as usize].powi(2) / weight
    }

    /// `activity` is [`Self::phase_activity`] at the measurement's epoch.
    #[inline]
    pub fn phase_variance_m2(&self, system: System, measurement: &Measurement, activity: f64) -> f64 {
        activity * self.steady_phase_variance_m2(system, measurement) + measurement.clock_variance_m2
    }

    /// How many phases in a row count as one.
    pub fn phase_redundancy(&self, epoch: &Epoch) -> f64 {
        if self.slant.is_some() { (PHASE_CORRELATION_S / epoch.spacing_s).max(1.0) } else { 1.0 }
    }

    #[inline]
    pub fn code_variance_m2(&self, system: System, measurement: &Measurement) -> f64 {
        self.code_sigma_m[system as usize].powi(2) / measurement.sin_elevation + measurement.clock_variance_m2
    }

    /// The weight that the filter gives a code, which is zero if it is not in use.
    pub fn code_weight(&self, system: System, measurement: &Measurement, epoch: &Epoch) -> f64 {
        f64::from(measurement.uses_code)
            / (self.code_variance_m2(system, measurement) * code_redundancy(epoch))
    }
}

/// Knots half a time constant apart follow such a process closely.
fn gauss_markov(sigma_m: f64, time_constant_s: f64) -> ProcessModel {
    ProcessModel {
        mean_m: 0.0,
        sigma_m,
        dynamics: Dynamics::GaussMarkov(time_constant_s),
        activity: Arc::default(),
        knot_spacing_s: Some(time_constant_s / 2.0),
    }
}

/// How many codes in a row count as one.
pub(super) fn code_redundancy(epoch: &Epoch) -> f64 {
    (CODE_CORRELATION_S / epoch.spacing_s).max(1.0)
}

#[inline]
pub(crate) fn slant_factor(wet_factor: f64) -> f64 {
    (wet_factor * wet_factor + SLANT_FLOOR * SLANT_FLOOR).sqrt()
}

/// The horizon error falls to a quarter at 10° and a twentieth at 15°.
#[inline]
pub(super) fn horizon_factor(wet_factor: f64) -> f64 {
    (wet_factor / HORIZON_MAPPING_FACTOR).powi(4)
}
