//! What the observables yield: samples, gathered into arcs.

use zenwet_core::satellite::Satellite;

use crate::signals::{Carriers, Signals};

/// An ionosphere-free code and phase at one of the filter's epochs.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The position of its epoch among those asked for.
    pub epoch: u32,
    /// Pseudorange.
    pub code_m: f64,
    /// Carrier phase, with its ambiguity.
    pub phase_m: f64,
    /// The Melbourne-Wübbena combination, summed over the full-rate data nearest to this sample.
    pub wide_lane: WideLaneSum,
}

/// A sum of Melbourne-Wübbena values, which estimates the wide-lane ambiguity N1 − N2.
#[derive(Clone, Copy, Debug, Default)]
pub struct WideLaneSum {
    /// The sum.
    pub cycles: f64,
    /// The number of values in it.
    pub count: u32,
}

/// One satellite's samples between two cycle slips.
#[derive(Clone, Debug)]
pub struct PhaseArc {
    /// The satellite.
    pub satellite: Satellite,
    /// The observables that were combined.
    pub signals: Signals,
    /// Their frequencies.
    pub carriers: Carriers,
    /// At least one, in time order.
    pub samples: Vec<Sample>,
}
