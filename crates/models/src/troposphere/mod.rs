//! The neutral atmosphere: zenith delays, mapping functions and climatologies.

pub mod gpt;
pub mod gpt3;
mod harmonics;
pub mod mapping;
pub mod saastamoinen;
mod season;
pub mod weather_model;

use zenwet_core::frames::Geodetic;

/// Gravity times the molar mass of dry air over the gas constant, with GPT3's values.
const HYDROSTATIC_K_PER_M: f64 = 9.806_65 * 0.028_965 / 8.3143;

fn degrees(place: &Geodetic) -> [f64; 2] {
    [place.latitude_rad.to_degrees(), place.longitude_rad.to_degrees()]
}
