//! Physical constants (IERS Conventions 2010, table 1.1; WGS 84).

/// Speed of light in vacuum.
pub const LIGHT_SPEED_M_PER_S: f64 = 299_792_458.0;
/// The Earth's rate of rotation.
pub const EARTH_ROTATION_RAD_PER_S: f64 = 7.292_115_146_7e-5;
/// Geocentric gravitational constant.
pub const EARTH_GM_M3_PER_S2: f64 = 3.986_004_418e14;
/// Semi-major axis of the ellipsoid.
pub const EARTH_RADIUS_M: f64 = 6_378_137.0;
/// Flattening of the ellipsoid.
pub const EARTH_FLATTENING: f64 = 1.0 / 298.257_223_563;
/// 0 °C.
pub const ZERO_CELSIUS_K: f64 = 273.15;
