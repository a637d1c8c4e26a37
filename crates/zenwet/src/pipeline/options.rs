//! The settings as the measurement model and the estimator take them.

use zenwet_core::frames::Ecef;
use zenwet_core::satellite::System;
use zenwet_core::time::Date;
use zenwet_estimator::{Smoothness, SolveOptions};
use zenwet_measurement::{ClockUse, Corrections, ModelOptions};

use crate::settings::{Ambiguities, Effect, Estimator, Settings, ZwdNoise};

pub(super) fn of(
    settings: &Settings,
    date: Date,
    overlap_s: f64,
    clocks: ClockUse,
    systems: Vec<System>,
) -> ModelOptions {
    ModelOptions {
        date,
        overlap_s,
        clocks,
        systems,
        cutoff_deg: settings.cutoff_deg,
        sampling_s: settings.sampling_s.map(f64::from),
        corrections: Corrections {
            solid_tide: settings.uses(Effect::SolidTide),
            wind_up: settings.uses(Effect::WindUp),
            shapiro: settings.uses(Effect::Shapiro),
            pcv: settings.uses(Effect::AntennaVariations),
            attitude: settings.uses(Effect::Attitude),
        },
        trace: settings.trace,
    }
}

pub(super) fn for_solving(settings: &Settings) -> SolveOptions {
    SolveOptions {
        interval_s: settings.interval_s.into(),
        smoothness: match (settings.estimator, settings.zwd_noise) {
            (Estimator::Piecewise, _) => Smoothness::Piecewise(settings.knot_spacing_s.into()),
            (Estimator::Kalman, ZwdNoise::Auto) => Smoothness::RandomWalk(None),
            (Estimator::Kalman, ZwdNoise::MmPerSqrtH(strength)) => Smoothness::RandomWalk(Some(strength)),
        },
        gradient_noise_mm_per_sqrt_h: settings
            .uses(Effect::Gradients)
            .then_some(settings.gradient_noise_mm_per_sqrt_h),
        learns_gradient_noise: settings.learns_gradient_noise(),
        learns_weights: settings.uses(Effect::EstimatedWeights),
        models_correlated_errors: settings.uses(Effect::CorrelatedErrors),
        fixes_ambiguities: settings.ambiguities != Ambiguities::Float,
        known_marker_m: settings.position_m.map(Ecef::from),
        reports_slants: settings.slants,
    }
}
