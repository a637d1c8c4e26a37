//! The Global Mapping Function (Böhm, Niell, Tregoning and Schuh 2006).

use zenwet_core::frames::Geodetic;
use zenwet_core::time::UtcTime;

use super::{MappingFunction, ViennaCoefficients};
use crate::tables::gmf::HARMONICS;
use crate::troposphere::harmonics::Harmonics;
use crate::troposphere::season::northern_winter;

impl MappingFunction {
    /// GMF: VMF1 with its coefficients from a climatology.
    pub fn gmf(place: &Geodetic, time: UtcTime) -> Self {
        let [hydrostatic, hydrostatic_annual, wet, wet_annual] = Harmonics::at(place).sum(&HARMONICS);
        let winter = northern_winter(time);
        let coefficients = ViennaCoefficients {
            hydrostatic: 1e-5 * (hydrostatic + hydrostatic_annual * winter),
            wet: 1e-5 * (wet + wet_annual * winter),
            height_m: place.height_m,
        };
        Self::vmf1(&coefficients, place, time)
    }
}
