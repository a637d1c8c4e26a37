//! The Vienna Mapping Function 3 (Landskron and Böhm 2018).

use zenwet_core::frames::Geodetic;
use zenwet_core::time::UtcTime;

use super::{MappingFunction, ViennaCoefficients};
use crate::tables::{vmf3_hydrostatic, vmf3_wet};
use crate::troposphere::harmonics::Harmonics;
use crate::troposphere::season::Season;

impl MappingFunction {
    /// VMF3 with the coefficients of a weather model or of GPT3.
    pub fn vmf3(a: &ViennaCoefficients, place: &Geodetic, time: UtcTime) -> Self {
        let (harmonics, season) = (Harmonics::at(place), Season::at(time));
        let value = |table: &[[[f64; 5]; 2]]| season.value(&harmonics.sum(table));
        Self::from_fractions(
            [a.hydrostatic, value(&vmf3_hydrostatic::B), value(&vmf3_hydrostatic::C)],
            [a.wet, value(&vmf3_wet::B), value(&vmf3_wet::C)],
            a.height_m,
        )
    }
}
