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

/// What is made of the products' satellite clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClockUse {
    /// A station that is solved alone takes them as they are.
    Given,
    /// A network estimates their errors, and takes the variance of each as its prior.
    Weighted,
    /// A network estimates their errors with no prior, so they only date the transmission.
    Free,
}

impl ClockUse {
    /// Whether the station is one of a network.
    pub fn is_estimated(self) -> bool {
        self != Self::Given
    }
}

/// The measurement model's settings, already validated.
#[derive(Clone, Debug)]
pub struct ModelOptions {
    /// The UTC day to report on.
    pub date: Date,
    /// So much of the days either side is used too.
    pub overlap_s: f64,
    /// What is made of the satellites' clocks.
    pub clocks: ClockUse,
    /// The systems to use.
    pub systems: Vec<System>,
    /// The elevation cutoff.
    pub cutoff_deg: f64,
    /// The spacing of the filter's epochs; by default 300 s, or for a lone station that of the clocks if longer.
    pub sampling_s: Option<f64>,
    /// The corrections to apply.
    pub corrections: Corrections,
    /// A satellite whose model terms are to be listed.
    pub trace: Option<Satellite>,
}
