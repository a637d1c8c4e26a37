//! Pressure and temperature from one height to another.

use zenwet_core::series::Site;
use zenwet_core::weather::MOLAR_MASS_RATIO;
use zenwet_models::troposphere::saastamoinen::hydrostatic_delay_m;

pub(crate) const VAPOUR_GAS_CONSTANT_J_PER_KG_K: f64 = 461.5;
pub(crate) const DRY_GAS_CONSTANT_J_PER_KG_K: f64 = 287.053;
/// How fast the standard atmosphere cools with height.
pub(crate) const LAPSE_RATE_K_PER_M: f64 = 0.0065;
/// The height over which the vapour above a site falls to 1/e, on average.
pub(crate) const VAPOUR_SCALE_HEIGHT_M: f64 = 2000.0;

/// Normal gravity, with its free-air decrease.
pub(crate) fn gravity_m_per_s2(latitude_deg: f64, height_m: f64) -> f64 {
    9.806_16 * (1.0 - 0.002_637 * (2.0 * latitude_deg).to_radians().cos()) - 3.086e-6 * height_m
}

/// The temperature at which dry air would be as light as this moist air.
pub(crate) fn virtual_temperature_k(temperature_k: f64, vapour_hpa: f64, pressure_hpa: f64) -> f64 {
    temperature_k / (1.0 - (1.0 - MOLAR_MASS_RATIO) * vapour_hpa / pressure_hpa)
}

/// The hypsometric equation: the pressure `rise_m` higher, given the layer's mean virtual temperature.
pub(crate) fn pressure_after_rise_hpa(
    pressure_hpa: f64,
    rise_m: f64,
    layer_k: f64,
    latitude_deg: f64,
) -> f64 {
    pressure_hpa
        * (-gravity_m_per_s2(latitude_deg, 0.0) * rise_m / (DRY_GAS_CONSTANT_J_PER_KG_K * layer_k)).exp()
}

/// The pressure at a height in the ICAO standard atmosphere, which makes an altimeter setting the
/// pressure at sea level.
pub fn pressure_from_altimeter_hpa(setting_hpa: f64, height_m: f64) -> f64 {
    const EXPONENT: f64 = 0.190_263;
    let fall = 1013.25_f64.powf(EXPONENT) * LAPSE_RATE_K_PER_M / 288.15 * height_m;
    (setting_hpa.powf(EXPONENT) - fall).powf(1.0 / EXPONENT)
}

/// Saastamoinen's zenith hydrostatic delay.
pub(crate) fn hydrostatic_delay_mm(pressure_hpa: f64, site: &Site) -> f64 {
    1000.0 * hydrostatic_delay_m(pressure_hpa, site.latitude_deg.to_radians(), site.sea_level_height_m)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_reductions_give_the_standard_atmosphere_at_1000_m() {
        assert!((pressure_from_altimeter_hpa(1013.25, 1000.0) - 898.75).abs() < 0.02);
        assert!((pressure_after_rise_hpa(1013.25, 1000.0, 284.9, 45.0) - 898.75).abs() < 0.02);
    }
}
