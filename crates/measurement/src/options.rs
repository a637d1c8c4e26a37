//! Which measurements are wanted, and what their model holds.

use zenwet_core::satellite::{Satellite, System};
use zenwet_core::time::Date;

/// The corrections that can be left out, to show what each is worth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corrections {
    /// The solid Earth tide.
    pub solid_tide: bool,
    /// Phase wind-up.
    pub wind_up: bool,
    /// The gravitational delay.
    pub shapiro: bool,
    /// The phase-centre variations (PCV) of both antennas.
    pub pcv: bool,
    /// Attitude in turns; without it a satellite is not used while it turns.
    pub attitude: bool,
}

/// The measurement model's settings, already validated.
#[derive(Clone, Debug)]
pub struct ModelOptions {
    /// The UTC day to report on. Data up to three hours either side of it are used.
    pub date: Date,
    /// The systems to use.
    pub systems: Vec<System>,
    /// The elevation cutoff.
    pub cutoff_deg: f64,
    /// The spacing of the filter's epochs; by default 300 s, or that of the clocks if longer.
    pub sampling_s: Option<f64>,
    /// The corrections to apply.
    pub corrections: Corrections,
    /// A satellite whose model terms are to be listed.
    pub trace: Option<Satellite>,
}
