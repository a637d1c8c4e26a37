//! Made-up places, times and atmospheres for this crate's tests.

use zenwet_core::series::Site;
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Place, Sounding, SoundingLevel};

/// So many hours into 1 May 2021.
pub fn hour(hours: f64) -> UtcTime {
    "2021-05-01T00:00:00Z".parse::<UtcTime>().unwrap().plus_seconds(hours * 3600.0)
}

pub fn site(sea_level_height_m: f64) -> Site {
    Site {
        latitude_deg: 45.0,
        longitude_deg: 10.0,
        ellipsoidal_height_m: sea_level_height_m + 40.0,
        sea_level_height_m,
    }
}

/// The ICAO standard atmosphere from `ground_m` to 11 km, with 10 hPa of vapour at sea level that
/// thins with a scale height of 2 km.
pub fn standard_sounding(time: UtcTime, ground_m: f64) -> Sounding {
    let heights_m = (0..).map(|step| ground_m + 100.0 * f64::from(step)).take_while(|&m| m <= 11_000.0);
    let level = |height_m: f64| SoundingLevel {
        pressure_hpa: 1013.25 * (1.0 - 0.0065 * height_m / 288.15).powf(5.25588),
        height_m: Some(height_m),
        temperature_k: Some(288.15 - 0.0065 * height_m),
        vapour_pressure_hpa: Some(10.0 * (-height_m / 2000.0).exp()),
    };
    Sounding {
        station: "TEST".into(),
        place: Place::new(45.0, 10.0),
        time,
        launch: None,
        stated_pw_mm: None,
        levels: heights_m.map(level).collect(),
    }
}
