//! The seasonal cycles of the empirical models.

use std::f64::consts::TAU;

use zenwet_core::time::UtcTime;

/// +1 on 28 January and −1 half a year later, as GPT, GMF and VMF1 count it.
pub(super) fn northern_winter(time: UtcTime) -> f64 {
    (TAU * (time.mjd() - 44_266.0) / 365.25).cos()
}

/// The mean, annual and semi-annual cycles of GPT3 and VMF3.
pub(super) struct Season([f64; 5]);

impl Season {
    pub(super) fn at(time: UtcTime) -> Self {
        let (sine, cosine) = (TAU * time.day_of_year() / 365.25).sin_cos();
        Self([1.0, cosine, sine, cosine * cosine - sine * sine, 2.0 * sine * cosine])
    }

    /// The value of a quantity with the terms A0, A1, B1, A2 and B2.
    pub(super) fn value(&self, terms: &[f64; 5]) -> f64 {
        terms.iter().zip(&self.0).map(|(term, weight)| term * weight).sum()
    }
}
