//! Geometric positions of the Sun and Moon (Meeus 1998, *Astronomical Algorithms*, chapters 12, 22, 25, 47).
//!
//! Nutation and polar motion are left out and UTC stands for UT1; each is worth under 0.004°.

use zenwet_core::frames::Ecef;
use zenwet_core::time::GpsTime;

use crate::series::{Multiples, polynomial};

const ASTRONOMICAL_UNIT_M: f64 = 149_597_870_700.0;

/// The largest terms of table 47.A: multipliers of D, M, M′ and F; longitude in 1e-6°; distance in metres.
#[rustfmt::skip]
const MOON_LONGITUDE_DISTANCE: [([i8; 4], i32, i32); 35] = [
    ([0, 0, 1, 0], 6288774, -20905355), ([2, 0, -1, 0], 1274027, -3699111), ([2, 0, 0, 0], 658314, -2955968),
    ([0, 0, 2, 0], 213618, -569925), ([0, 1, 0, 0], -185116, 48888), ([0, 0, 0, 2], -114332, -3149),
    ([2, 0, -2, 0], 58793, 246158), ([2, -1, -1, 0], 57066, -152138), ([2, 0, 1, 0], 53322, -170733),
    ([2, -1, 0, 0], 45758, -204586), ([0, 1, -1, 0], -40923, -129620), ([1, 0, 0, 0], -34720, 108743),
    ([0, 1, 1, 0], -30383, 104755), ([2, 0, 0, -2], 15327, 10321), ([0, 0, 1, 2], -12528, 0),
    ([0, 0, 1, -2], 10980, 79661), ([4, 0, -1, 0], 10675, -34782), ([0, 0, 3, 0], 10034, -23210),
    ([4, 0, -2, 0], 8548, -21636), ([2, 1, -1, 0], -7888, 24208), ([2, 1, 0, 0], -6766, 30824),
    ([1, 0, -1, 0], -5163, -8379), ([1, 1, 0, 0], 4987, -16675), ([2, -1, 1, 0], 4036, -12831),
    ([2, 0, 2, 0], 3994, -10445), ([4, 0, 0, 0], 3861, -11650), ([2, 0, -3, 0], 3665, 14403),
    ([0, 1, -2, 0], -2689, -7003), ([2, 0, -1, 2], -2602, 0), ([2, -1, -2, 0], 2390, 10056),
    ([1, 0, 1, 0], -2348, 6322), ([2, -2, 0, 0], 2236, -9884), ([0, 1, 2, 0], -2120, 5751),
    ([0, 2, 0, 0], -2069, 0), ([2, -2, -1, 0], 2048, -4950),
];

/// The largest terms of table 47.B: the same multipliers; latitude in 1e-6°.
#[rustfmt::skip]
const MOON_LATITUDE: [([i8; 4], i32); 21] = [
    ([0, 0, 0, 1], 5128122), ([0, 0, 1, 1], 280602), ([0, 0, 1, -1], 277693), ([2, 0, 0, -1], 173237),
    ([2, 0, -1, 1], 55413), ([2, 0, -1, -1], 46271), ([2, 0, 0, 1], 32573), ([0, 0, 2, 1], 17198),
    ([2, 0, 1, -1], 9266), ([0, 0, 2, -1], 8822), ([2, -1, 0, -1], 8216), ([2, 0, -2, -1], 4324),
    ([2, 0, 1, 1], 4200), ([2, 1, 0, -1], -3359), ([2, -1, -1, 1], 2463), ([2, -1, 0, 1], 2211),
    ([2, -1, -1, -1], 2065), ([0, 1, -1, -1], -1870), ([4, 0, -1, -1], 1828), ([0, 1, 0, 1], -1794),
    ([0, 0, 0, 3], -1749),
];

/// A position referred to the mean ecliptic and equinox of date.
struct Ecliptic {
    longitude_deg: f64,
    latitude_deg: f64,
    distance_m: f64,
}

/// The Sun's Earth-fixed position, to about 0.01°.
pub fn sun_position_m(time: GpsTime) -> Ecef {
    earth_fixed(&sun(time.tt_centuries()), time)
}

/// The Moon's Earth-fixed position, to about 0.01° and 30 km.
pub fn moon_position_m(time: GpsTime) -> Ecef {
    earth_fixed(&moon(time.tt_centuries()), time)
}

fn sun(centuries: f64) -> Ecliptic {
    let anomaly_rad = polynomial(&[357.529_11, 35_999.050_29, -0.000_153_7], centuries).to_radians();
    let eccentricity = 0.016_708_634 - 0.000_042_037 * centuries;
    let centre_deg = (1.914_602 - 0.004_817 * centuries) * anomaly_rad.sin()
        + (0.019_993 - 0.000_101 * centuries) * (2.0 * anomaly_rad).sin()
        + 0.000_289 * (3.0 * anomaly_rad).sin();
    let true_anomaly_rad = anomaly_rad + centre_deg.to_radians();
    Ecliptic {
        longitude_deg: polynomial(&[280.466_46, 36_000.769_83, 0.000_303_2], centuries) + centre_deg,
        latitude_deg: 0.0,
        distance_m: 1.000_001_018 * ASTRONOMICAL_UNIT_M * (1.0 - eccentricity * eccentricity)
            / (1.0 + eccentricity * true_anomaly_rad.cos()),
    }
}

fn moon(centuries: f64) -> Ecliptic {
    let mean_longitude_deg = polynomial(&[218.316_447_7, 481_267.881_234_21, -0.001_578_6], centuries);
    let arguments_deg = [
        [297.850_192_1, 445_267.111_403_4, -0.001_881_9],
        [357.529_109_2, 35_999.050_290_9, -0.000_153_6],
        [134.963_396_4, 477_198.867_505_5, 0.008_741_4],
        [93.272_095, 483_202.017_523_3, -0.003_653_9],
    ]
    .map(|coefficients| polynomial(&coefficients, centuries));
    let multiples = Multiples::of_degrees(arguments_deg);
    let sine = |angle_deg: f64| angle_deg.to_radians().sin();
    // Venus and the Earth's flattening.
    let mut longitude =
        3958.0 * sine(119.75 + 131.849 * centuries) + 1962.0 * sine(mean_longitude_deg - arguments_deg[3]);
    let mut latitude = -2235.0 * sine(mean_longitude_deg);
    let mut distance_m = 385_000_560.0;
    for (multipliers, in_longitude, in_distance_m) in &MOON_LONGITUDE_DISTANCE {
        let argument = multiples.combine(multipliers);
        longitude += f64::from(*in_longitude) * argument.im;
        distance_m += f64::from(*in_distance_m) * argument.re;
    }
    for (multipliers, in_latitude) in &MOON_LATITUDE {
        latitude += f64::from(*in_latitude) * multiples.combine(multipliers).im;
    }
    Ecliptic {
        longitude_deg: mean_longitude_deg + longitude * 1e-6,
        latitude_deg: latitude * 1e-6,
        distance_m,
    }
}

/// Greenwich mean sidereal time (equation 12.4).
fn sidereal_angle_deg(ut_mjd: f64) -> f64 {
    let days = ut_mjd - 51_544.5;
    (280.460_618_37 + 360.985_647_366_29 * days + 0.000_387_933 * (days / 36_525.0).powi(2)).rem_euclid(360.0)
}

fn earth_fixed(body: &Ecliptic, time: GpsTime) -> Ecef {
    let (sin_longitude, cos_longitude) = body.longitude_deg.to_radians().sin_cos();
    let (sin_latitude, cos_latitude) = body.latitude_deg.to_radians().sin_cos();
    let (sin_tilt, cos_tilt) = (23.439_291_1 - 0.013_004_2 * time.tt_centuries()).to_radians().sin_cos();
    let (sin_spin, cos_spin) = sidereal_angle_deg(time.to_utc().mjd()).to_radians().sin_cos();
    let x = cos_latitude * cos_longitude;
    let y = cos_latitude * sin_longitude * cos_tilt - sin_latitude * sin_tilt;
    let z = cos_latitude * sin_longitude * sin_tilt + sin_latitude * cos_tilt;
    Ecef::new(x * cos_spin + y * sin_spin, y * cos_spin - x * sin_spin, z) * body.distance_m
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sun_matches_meeus_example_25a() {
        let sun = sun(-0.072_183_436);
        assert!((sun.longitude_deg.rem_euclid(360.0) - 199.909_88).abs() < 5e-5);
        assert!((sun.distance_m / ASTRONOMICAL_UNIT_M - 0.997_66).abs() < 1e-5);
    }

    #[test]
    fn moon_matches_meeus_example_47a() {
        let moon = moon(-0.077_221_081_451);
        assert!((moon.longitude_deg.rem_euclid(360.0) - 133.162_655).abs() < 0.005);
        assert!((moon.latitude_deg + 3.229_126).abs() < 0.005);
        assert!((moon.distance_m - 368_409_700.0).abs() < 20e3);
    }

    #[test]
    fn sidereal_time_matches_meeus_example_12b() {
        assert!((sidereal_angle_deg(46_895.806_25) - 128.737_873_4).abs() < 1e-6);
    }
}
