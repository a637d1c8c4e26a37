//! What the estimator is asked to do.

use zenwet_core::frames::Ecef;

/// How the ZWD and the gradients may change with time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Smoothness {
    /// A random walk of this strength in mm/√h, or a smooth walk whose strength is learnt hour by hour.
    RandomWalk(Option<f64>),
    /// Straight lines between knots so many seconds apart.
    Piecewise(f64),
}

/// The estimator's settings, already validated.
#[derive(Clone, Debug)]
pub struct SolveOptions {
    /// The spacing of the rows.
    pub interval_s: f64,
    /// The model of the ZWD.
    pub smoothness: Smoothness,
    /// The strength of the gradients' random walk; `None` estimates no gradients.
    pub gradient_noise_mm_per_sqrt_h: Option<f64>,
    /// Whether that is only the usual strength, from which the day's own is learnt.
    pub learns_gradient_noise: bool,
    /// Whether the weights come from the residuals. Otherwise all systems get the same fixed weight.
    pub learns_weights: bool,
    /// Whether errors that change slowly are modelled. Otherwise all errors count as white.
    pub models_correlated_errors: bool,
    /// Whether to fix ambiguities where the products allow.
    pub fixes_ambiguities: bool,
    /// The marker's position, if it is to be held rather than estimated.
    pub known_marker_m: Option<Ecef>,
    /// Whether to report slant delays.
    pub reports_slants: bool,
}
