//! The pole tide (IERS Conventions 2010, equations 7.25 and 7.26, with the secular pole of the 2018 update).

use zenwet_core::frames::{Enu, Geodetic};
use zenwet_core::products::PoleSample;

/// The deformation by the pole's wobble about its secular path; up to 25 mm in height.
pub fn displacement_m(site: &Geodetic, pole: &PoleSample) -> Enu {
    let years = (pole.mjd - 51_544.5) / 365.25;
    let m1_arcsec = pole.x_arcsec - (55.0 + 1.677 * years) * 1e-3;
    let m2_arcsec = -(pole.y_arcsec - (320.5 + 3.460 * years) * 1e-3);
    let (sin_longitude, cos_longitude) = site.longitude_rad.sin_cos();
    let (sin_twice_latitude, cos_twice_latitude) = (2.0 * site.latitude_rad).sin_cos();
    let along_meridian = m1_arcsec * cos_longitude + m2_arcsec * sin_longitude;
    Enu {
        east: 0.009 * site.latitude_rad.sin() * (m1_arcsec * sin_longitude - m2_arcsec * cos_longitude),
        north: -0.009 * cos_twice_latitude * along_meridian,
        up: -0.033 * sin_twice_latitude * along_meridian,
    }
}

#[cfg(test)]
mod tests {
    use zenwet_core::constants::{EARTH_RADIUS_M, EARTH_ROTATION_RAD_PER_S};
    use zenwet_core::frames::{Ecef, LocalFrame};

    use super::*;

    /// The Conventions give no test value, so derive one: Love numbers times the change of centrifugal potential.
    #[test]
    fn follows_from_the_centrifugal_potential() {
        let pole = PoleSample { mjd: 58_849.5, x_arcsec: 0.088_54 + 0.2, y_arcsec: 0.389_7 - 0.1 };
        let tilt = Ecef::new(0.2, 0.1, 0.0) * (1.0_f64 / 3600.0).to_radians();
        let scale_m = -(EARTH_ROTATION_RAD_PER_S * EARTH_RADIUS_M).powi(2) / 9.81;
        for (latitude_deg, longitude_deg) in [(35.0, 140.0), (-60.0, -20.0), (10.0, 80.0)] {
            let site = Geodetic::from_degrees(latitude_deg, longitude_deg, 0.0);
            let LocalFrame { east, north, up } = LocalFrame::at(&site);
            let slope = |along: Ecef| scale_m * (along.z * tilt.dot(&up) + up.z * tilt.dot(&along));
            let found = displacement_m(&site, &pole);
            assert!((found.up - 0.6207 * scale_m * up.z * tilt.dot(&up)).abs() < 5e-5);
            assert!((found.north - 0.0836 * slope(north)).abs() < 5e-5);
            assert!((found.east - 0.0836 * slope(east)).abs() < 5e-5);
        }
    }
}
