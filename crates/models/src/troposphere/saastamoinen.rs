//! The zenith hydrostatic delay (Saastamoinen 1972, as refined by Davis et al. 1985; IERS equation 9.4).

/// The delay above a point with this total pressure.
pub fn hydrostatic_delay_m(pressure_hpa: f64, latitude_rad: f64, sea_level_height_m: f64) -> f64 {
    0.002_276_8 * pressure_hpa / (1.0 - 0.002_66 * (2.0 * latitude_rad).cos() - 0.28e-6 * sea_level_height_m)
}

/// The inverse of [`hydrostatic_delay_m`].
pub fn pressure_hpa(delay_m: f64, latitude_rad: f64, sea_level_height_m: f64) -> f64 {
    delay_m / hydrostatic_delay_m(1.0, latitude_rad, sea_level_height_m)
}
