//! The station's place, and how the tides move it.

use std::f64::consts::TAU;

use zenwet_core::frames::{Ecef, Geodetic, LocalFrame};
use zenwet_core::products::{LoadingRecord, PoleSample};
use zenwet_core::series::Site;
use zenwet_core::time::GpsTime;
use zenwet_models::sun_moon::moon_position_m;
use zenwet_models::tides::ocean::OceanLoading;
use zenwet_models::tides::{pole, solid};

use crate::Scenario;

/// From the marker up to the antenna reference point.
pub(crate) const ANTENNA_HEIGHT_M: f64 = 0.25;

pub(crate) fn marker_m(scenario: &Scenario) -> Ecef {
    let antenna = scenario.site.geodetic();
    Geodetic { height_m: antenna.height_m - ANTENNA_HEIGHT_M, ..antenna }.to_ecef()
}

/// A Chandler wobble about a fixed pole.
pub(crate) fn pole_at(mjd: f64) -> PoleSample {
    let (sine, cosine) = (TAU * mjd / 433.0).sin_cos();
    PoleSample { mjd, x_arcsec: 0.09 + 0.15 * cosine, y_arcsec: 0.39 - 0.15 * sine }
}

/// Invented, and of the size found near a coast.
pub(crate) fn loading_record(name: &str, site: &Site) -> LoadingRecord {
    const UP_MM: [f64; 11] = [9.0, 4.0, 1.6, 1.2, 8.0, 6.0, 2.6, 1.2, 0.4, 0.2, 0.2];
    const LAGS_DEG: [f64; 11] = [50.0, 70.0, 45.0, 68.0, -140.0, -160.0, -141.0, -168.0, -10.0, -20.0, -5.0];
    LoadingRecord {
        name: name.into(),
        place: Some(site.geodetic()),
        amplitudes_m: [1e-3, 3e-4, 2e-4].map(|scale| UP_MM.map(|mm| mm * scale)),
        phases_deg: [0.0, 40.0, -10.0].map(|shift_deg| LAGS_DEG.map(|lag_deg| lag_deg + shift_deg)),
    }
}

/// The antenna reference point as the tides move it.
pub(crate) fn antenna_m(place: &Geodetic, loading: &OceanLoading, sun_m: &Ecef, time: GpsTime) -> Ecef {
    let (resting_m, frame) = (place.to_ecef(), LocalFrame::at(place));
    resting_m
        + solid::displacement_m(&resting_m, sun_m, &moon_position_m(time), time)
        + frame.to_ecef(&pole::displacement_m(place, &pole_at(time.mjd())))
        + frame.to_ecef(&loading.displacement_m(time))
}
