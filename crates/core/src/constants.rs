//! Physical constants, and the limits that several stages share.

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

/// A day is solved with this much of each neighbouring day, which makes the customary 30-hour arc.
pub const OVERLAP_S: f64 = 3.0 * 3600.0;

/// In a shorter span the satellites' elevations change too little to tell ZTD from height to a centimetre.
pub const SHORT_SPAN_S: f64 = 4.0 * 3600.0;

/// Every real ZTD lies in this range, from the summit of Everest to the wettest tropics, with room to spare.
pub const POSSIBLE_ZTD_MM: std::ops::Range<f64> = 500.0..3200.0;
