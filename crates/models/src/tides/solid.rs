//! The solid Earth tide (IERS Conventions 2010, section 7.1.1).

use zenwet_core::frames::{Ecef, Enu, LocalFrame};
use zenwet_core::time::GpsTime;

use crate::series::{Multiples, Phasor, polynomial};
use crate::tables::solid_tide::{DIURNAL, LONG_PERIOD};

/// The equatorial radius that the tide models are scaled to.
pub(super) const RADIUS_M: f64 = 6_378_136.6;
const SUN_EARTH_MASS_RATIO: f64 = 332_946.048_2;
const MOON_EARTH_MASS_RATIO: f64 = 0.012_300_037_1;

/// A site in geocentric terms; the angles are phasors.
struct TidalSite {
    axes: LocalFrame,
    latitude: Phasor,
    longitude: Phasor,
}

/// The displacement, permanent part included, so that positions come out conventional tide-free.
pub fn displacement_m(site_m: &Ecef, sun_m: &Ecef, moon_m: &Ecef, time: GpsTime) -> Ecef {
    let site = TidalSite::at(site_m);
    site.raised_by_m(sun_m, SUN_EARTH_MASS_RATIO)
        + site.raised_by_m(moon_m, MOON_EARTH_MASS_RATIO)
        + site.frequency_dependence_m(time)
}

impl TidalSite {
    fn at(position_m: &Ecef) -> Self {
        let up = position_m.normalize();
        let cosine = up.xy().norm();
        let longitude = if cosine > 0.0 { Phasor::new(up.x, up.y) / cosine } else { Phasor::new(1.0, 0.0) };
        let east = Ecef::new(-longitude.im, longitude.re, 0.0);
        Self {
            axes: LocalFrame { east, north: up.cross(&east), up },
            latitude: Phasor::new(cosine, up.z),
            longitude,
        }
    }

    fn legendre_2(&self) -> f64 {
        1.5 * self.latitude.im.powi(2) - 0.5
    }

    /// Step 1: degrees 2 and 3 (equations 7.5 and 7.6), and the small terms.
    fn raised_by_m(&self, body_m: &Ecef, mass_ratio: f64) -> Ecef {
        let parallax = RADIUS_M / body_m.norm();
        let (direction, up) = (body_m.normalize(), self.axes.up);
        let cosine = direction.dot(&up);
        let across = direction - up * cosine;
        let love = 0.6078 - 0.0006 * self.legendre_2();
        let shida = 0.0847 + 0.0002 * self.legendre_2();
        let degree_2 = up * (love * (1.5 * cosine.powi(2) - 0.5)) + across * (3.0 * shida * cosine);
        let degree_3 = up * (0.292 * (2.5 * cosine.powi(3) - 1.5 * cosine))
            + across * (0.015 * (7.5 * cosine.powi(2) - 1.5));
        (degree_2 + degree_3 * parallax + self.small_terms(&direction))
            * (mass_ratio * RADIUS_M * parallax.powi(3))
    }

    /// The l⁽¹⁾ terms (equations 7.8 and 7.9) and the mantle's lag (7.10 and 7.11).
    fn small_terms(&self, direction: &Ecef) -> Ecef {
        // cos(declination)·e^(i·hour angle)
        let hour_angle = self.longitude * Phasor::new(direction.x, -direction.y);
        let diurnal = hour_angle * (2.0 * direction.z);
        let semidiurnal = hour_angle * hour_angle;
        let Phasor { re: cos, im: sin } = self.latitude;
        let Phasor { re: cos_twice, im: sin_twice } = self.latitude * self.latitude;
        self.axes.to_ecef(&Enu {
            up: 0.75 * (0.0025 * sin_twice * diurnal.im + 0.0022 * cos * cos * semidiurnal.im),
            north: 1.5 * (0.0007 * cos_twice * diurnal.im - 0.0012 * sin * sin * diurnal.re)
                - 0.75 * sin_twice * (0.0007 * semidiurnal.im + 0.0024 * semidiurnal.re),
            east: 1.5 * sin * (0.0007 * diurnal.re + 0.0012 * cos_twice * diurnal.im)
                + 1.5 * cos * (0.0007 * semidiurnal.re - 0.0024 * sin * sin * semidiurnal.im),
        })
    }

    /// Step 2 (equations 7.12 and 7.13).
    fn frequency_dependence_m(&self, time: GpsTime) -> Ecef {
        let multiples = Multiples::of_degrees(doodson_arguments_deg(time));
        let sum_mm = |waves: &[([i8; 6], [f64; 4])], lag_sign: f64| {
            waves.iter().fold([Phasor::default(); 2], |[radial, transverse], (multipliers, mm)| {
                let argument = multiples.combine(multipliers);
                [
                    radial + argument * Phasor::new(mm[0], lag_sign * mm[1]),
                    transverse + argument * Phasor::new(mm[2], lag_sign * mm[3]),
                ]
            })
        };
        let [radial, transverse] = sum_mm(&DIURNAL, 1.0).map(|sum| sum * self.longitude);
        let [slow_radial, slow_transverse] = sum_mm(&LONG_PERIOD, -1.0);
        let twice_latitude = self.latitude * self.latitude;
        self.axes.to_ecef(&Enu {
            up: twice_latitude.im * radial.im + self.legendre_2() * slow_radial.re,
            north: twice_latitude.re * transverse.im + twice_latitude.im * slow_transverse.re,
            east: self.latitude.im * transverse.re,
        }) * 1e-3
    }
}

/// τ, s, h, p, N′ and ps, as the Conventions' software defines them for step 2.
fn doodson_arguments_deg(time: GpsTime) -> [f64; 6] {
    let centuries = time.tt_centuries();
    let at = |coefficients: &[f64]| polynomial(coefficients, centuries);
    let moon = at(&[218.316_645_63, 481_267.881_94, -0.001_466_388_9, 1.851_39e-6]);
    let sidereal = at(&[280.460_618_4, 36_000.770_053_6, 0.000_387_93, -2.58e-8]);
    [
        sidereal + time.to_utc().second_of_day() / 240.0 - moon,
        moon + at(&[0.0, 1.396_971_278, 0.000_308_889, 2.1e-8]),
        at(&[280.466_45, 36_000.769_748_9, 0.000_303_222_22, 2e-8]),
        at(&[83.353_243_12, 4_069.013_635_25, -0.010_321_722_22, -1.249_91e-5]),
        at(&[234.955_444_99, 1_934.136_261_97, -0.002_075_611_11, -2.139_44e-6]),
        at(&[282.937_340_98, 1.719_457_666_67, 0.000_456_888_89, -1.778e-8]),
    ]
}
