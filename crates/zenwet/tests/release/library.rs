//! A program written for the release's library.

use std::path::PathBuf;

use serde_json::json;
use zenwet::{
    Date, ErrorKind, Format, Mapping, MetSource, Observations, Preset, Products, Settings, StationDay,
    Weather, WeatherSettings,
};

use crate::workplace::{keys, recorded};

#[test]
fn a_day_is_read_processed_and_written() -> zenwet::Result<()> {
    let settings = Settings::default();
    let observations = Observations::read(&[recorded("given/observations.rnx.gz")], &settings)?;
    let (station, date): (&str, Date) = (observations.station(), observations.date());
    let products = Products::load(&[recorded("cache/v1/files")], date)?;
    assert_eq!((station, Some(products.date())), ("SIMU", Date::from_ymd(2024, 5, 1)));
    let mut weather = WeatherSettings::default();
    weather.met.push(recorded("given/weather.met.gz"));

    let day: StationDay = zenwet::process(&observations, &products, &Weather::load(&weather)?, &settings)?;
    assert_eq!(day.series.rows.len(), 144);
    assert_eq!(day.series.rows[72].met_source, Some(MetSource::Measured));

    let folder = tempfile::tempdir().unwrap();
    let written: Vec<PathBuf> = zenwet::write(&day, folder.path(), &[Format::Csv])?;
    assert_eq!(written, ["csv", "json"].map(|ending| folder.path().join(format!("SIMU_2024-122.{ending}"))));
    assert_eq!(zenwet::write(&day, &written[0], Format::ALL).unwrap_err().kind(), ErrorKind::Output);
    Ok(())
}

#[test]
fn errors_have_their_kinds() {
    let mut settings = Settings::default();
    assert_eq!(Observations::read(&[recorded("absent")], &settings).unwrap_err().kind(), ErrorKind::Input);
    settings.apply_preset(Preset::Ohtani1997);
    assert_eq!((settings.mapping, settings.validate().ok()), (Mapping::Cfa, Some(())));
    settings.cutoff_deg = 91.0;
    assert_eq!(settings.validate().unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn settings_keep_their_serialised_keys() {
    let settings = json!(Settings::default());
    let names = "systems cutoff_deg sampling_s interval_s zwd_noise gradient_noise_mm_per_sqrt_h mapping \
        estimator knot_spacing_s ambiguities without antenna position_m slants trace";
    for name in names.split(' ') {
        assert!(settings.get(name).is_some(), "{name}");
    }
    let weather = json!({
        "met": ["a"], "met-station": "a", "met-height": 1.0, "met-pressure": "station", "met-columns": "time=1",
        "met-timezone": "UTC", "met-gap": 1.0, "sonde": ["b"], "sonde-columns": "time=1", "sonde-timezone": "UTC",
        "sonde-distance": 1.0, "date-order": "dmy", "tm": "auto", "tm-coefficients": [70.2, 0.72],
        "refractivity": "bevis",
    });
    let read: WeatherSettings = serde_json::from_value(weather.clone()).unwrap();
    assert!(keys(&json!(read)).is_superset(&keys(&weather)));
}
