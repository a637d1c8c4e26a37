//! The Vienna Mapping Function 1 (Böhm, Werl and Schuh 2006).

use zenwet_core::frames::Geodetic;
use zenwet_core::time::UtcTime;

use super::{MappingFunction, ViennaCoefficients};
use crate::troposphere::season::northern_winter;

impl MappingFunction {
    /// VMF1 with a weather model's coefficients.
    pub fn vmf1(a: &ViennaCoefficients, place: &Geodetic, time: UtcTime) -> Self {
        let (winter, c10, c11) = if place.latitude_rad < 0.0 {
            (-northern_winter(time), 0.002, 0.007)
        } else {
            (northern_winter(time), 0.001, 0.005)
        };
        let c = 0.062 + ((winter + 1.0) * c11 / 2.0 + c10) * (1.0 - place.latitude_rad.cos());
        Self::from_fractions([a.hydrostatic, 0.0029, c], [a.wet, 0.001_46, 0.043_91], a.height_m)
    }
}
