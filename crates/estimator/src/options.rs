//! What the estimator is asked to do.

use zenwet_core::frames::Ecef;
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::time::Date;

/// How the wet delay and the gradients may change with time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Smoothness {
    /// A random walk of this strength in mm/√h, or a smooth walk whose strength is learnt hour by hour.
    RandomWalk(Option<f64>),
    /// Straight lines between knots so many seconds apart.
    Piecewise(f64),
}

/// The corrections that can be left out, to show what each is worth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effects {
    /// The solid Earth tide.
    pub solid_tide: bool,
    /// Phase wind-up.
    pub wind_up: bool,
    /// The gravitational delay.
    pub shapiro: bool,
    /// The phase-centre variations of both antennas.
    pub antenna_variations: bool,
    /// Attitude in turns; without it a satellite is not used while it turns.
    pub attitude: bool,
    /// Weights from the residuals; without them all systems get the same fixed weight.
    pub estimated_weights: bool,
    /// The slowly changing error along each line of sight; without it all errors count as white.
    pub correlated_errors: bool,
}

/// The estimator's settings, already validated.
#[derive(Clone, Debug)]
pub struct Options {
    /// The UTC day to report on. Data up to three hours either side of it are used.
    pub date: Date,
    /// The systems to use.
    pub systems: Vec<System>,
    /// The elevation cutoff.
    pub cutoff_deg: f64,
    /// The spacing of the filter's epochs; by default 300 s, or that of the clocks if longer.
    pub sampling_s: Option<f64>,
    /// The spacing of the rows.
    pub interval_s: f64,
    /// The model of the wet delay.
    pub smoothness: Smoothness,
    /// The strength of the gradients' random walk; `None` estimates no gradients.
    pub gradient_noise_mm_per_sqrt_h: Option<f64>,
    /// Whether that is only the usual strength, from which the day's own is learnt.
    pub learns_gradient_noise: bool,
    /// Whether to fix ambiguities where the products allow.
    pub fix_ambiguities: bool,
    /// The marker's position, if it is to be held rather than estimated.
    pub known_marker_m: Option<Ecef>,
    /// The corrections to apply.
    pub effects: Effects,
    /// Whether to report slant delays.
    pub slants: bool,
    /// A satellite whose model terms are to be listed.
    pub trace: Option<Satellite>,
}
