//! Global Pressure and Temperature, a climatology (Böhm, Heinkelmann and Schuh 2007).

use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::frames::Geodetic;
use zenwet_core::time::UtcTime;

use super::harmonics::Harmonics;
use super::season::northern_winter;
use crate::tables::gpt::HARMONICS;

/// The usual weather of a place and season.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Climate {
    /// Air pressure.
    pub pressure_hpa: f64,
    /// Air temperature.
    pub temperature_k: f64,
    /// The geoid above the ellipsoid, to degree 9 only: it can be 20 m off.
    pub undulation_m: f64,
}

/// The climate at a place. The pressure falls to zero at 44 km and stays there.
pub fn gpt(place: &Geodetic, time: UtcTime) -> Climate {
    let [undulation_m, mean_hpa, annual_hpa, mean_c, annual_k] = Harmonics::at(place).sum(&HARMONICS);
    let winter = northern_winter(time);
    let height_m = place.height_m - undulation_m;
    Climate {
        pressure_hpa: (mean_hpa + annual_hpa * winter) * (1.0 - 2.26e-5 * height_m).max(0.0).powf(5.225),
        temperature_k: ZERO_CELSIUS_K + mean_c + annual_k * winter - 0.0065 * height_m,
        undulation_m,
    }
}
