//! The settings as the estimator takes them.

use zenwet_core::frames::Ecef;
use zenwet_core::satellite::System;
use zenwet_core::time::Date;
use zenwet_estimator::{Effects, Options, Smoothness};

use crate::{Ambiguities, Effect, Estimator, Settings, ZwdNoise};

pub(super) fn of(settings: &Settings, date: Date, systems: Vec<System>) -> Options {
    Options {
        date,
        systems,
        cutoff_deg: settings.cutoff_deg,
        sampling_s: settings.sampling_s.map(f64::from),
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
        fix_ambiguities: settings.ambiguities != Ambiguities::Float,
        known_marker_m: settings.position_m.map(Ecef::from),
        effects: Effects {
            solid_tide: settings.uses(Effect::SolidTide),
            wind_up: settings.uses(Effect::WindUp),
            shapiro: settings.uses(Effect::Shapiro),
            antenna_variations: settings.uses(Effect::AntennaVariations),
            attitude: settings.uses(Effect::Attitude),
            estimated_weights: settings.uses(Effect::EstimatedWeights),
            correlated_errors: settings.uses(Effect::CorrelatedErrors),
        },
        slants: settings.slants,
        trace: settings.trace,
    }
}
