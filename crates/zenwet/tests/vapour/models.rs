//! Weather models as the source of pressure and as the other side of a comparison, in an invented atmosphere that
//! scripts/make_model_samples.py describes.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Outcome, Scratch, figure, largest_difference, series, weather_with};

/// West of Greenwich, where the GRIB samples count from 359°, and 390 m above the model's ground.
pub const SITE: &str = "46.7,-0.3,900";
pub const SAMPLES: [&str; 5] =
    ["fields-surface.nc", "fields-levels.nc", "fields-levels.grib", "fields-forecast.grib2", "fields.zip"];

pub fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/samples").join(name)
}

/// A day of delays, and the samples under their own names.
pub fn scratch() -> Scratch {
    let scratch = Scratch::with_day();
    SAMPLES.iter().for_each(|name| scratch.write(name, fs::read(sample(name)).unwrap()));
    scratch
}

pub fn convert(scratch: &Scratch, flags: &str) -> Outcome {
    scratch.run(&format!("pwv ztd.csv --site {SITE} --out out.csv {flags}"), &[])
}

fn true_hpa(height_m: f64, hour: f64) -> f64 {
    // Gravity at 46.7° N is 9.8077 m/s², and weakens with height.
    let height_m = height_m * (9.8077 / 9.80665 - height_m / 6.371e6);
    (1013.25 - 0.6 - 0.3 + hour / 2.0) * (1.0 - 0.0065 * height_m / 288.15).powf(5.25588)
}

fn true_water_mm(pressure_hpa: f64) -> f64 {
    0.005 * (pressure_hpa / 1000.0).powi(3) * 100.0 * pressure_hpa / (4.0 * 9.80665)
}

#[test]
fn every_format_gives_the_true_pressure_above_and_below_the_models_ground() {
    let scratch = scratch();
    for (name, height_m) in SAMPLES.iter().flat_map(|name| [20.0, 900.0, 1800.0].map(|metres| (name, metres)))
    {
        let line = format!("pwv ztd.csv --site 46.7,-0.3,{height_m} --out out.csv --met {name}");
        scratch.run(&line, &[]).succeeded().told(&["pressure comes from the weather model"]);
        assert!(scratch.rows("out.csv").iter().all(|row| row["met_source"] == "weather_model"), "{name}");
        let truth: Vec<f64> = (0..48).map(|index| true_hpa(height_m, f64::from(index) / 2.0)).collect();
        let error_hpa = largest_difference(&scratch.column("out.csv", "pressure_hpa"), &truth);
        assert!(
            error_hpa < if name.contains("levels") { 0.03 } else { 0.2 },
            "{name}, {height_m} m: {error_hpa}"
        );
    }
}

#[test]
fn tm_is_the_profiles_where_there_is_one_and_a_forecast_has_the_larger_error() {
    let scratch = scratch();
    let first = |flags: &str, told: &str| {
        convert(&scratch, flags).succeeded().told(&[told]);
        ["temperature_k", "tm_k", "pwv_sigma_mm"].map(|column| scratch.column("out.csv", column)[0])
    };
    let [air_k, tm_k, _] = first("--met fields-levels.nc fields-surface.nc", "the weather model's levels");
    // With humidity as p³ and temperature as p^0.19, Tm is 3.81 / 4 of the temperature at the bottom.
    assert!((air_k - 281.66).abs() < 0.1 && (tm_k - 3.81 / 4.0 * 282.0).abs() < 0.5, "{air_k} {tm_k}");
    for flags in ["--met fields-surface.nc", "--met fields-levels.nc --tm surface"] {
        let [air_k, tm_k, _] = first(flags, "the weather model's temperature");
        assert!((tm_k - 70.2 - 0.72 * air_k).abs() < 0.02);
    }
    let [.., analysis_mm] = first("--met fields-surface.nc --tm model", "the next best gives Tm");
    let [.., forecast_mm] = first("--met fields-forecast.grib2", "weather model");
    assert!(analysis_mm < 0.8 && forecast_mm > analysis_mm + 0.05, "{analysis_mm} {forecast_mm}");
    convert(&scratch, "--tm model").failed(2, &["--met"]);
}

#[test]
fn variables_and_times_may_be_spread_over_a_folder_and_compressed() {
    let scratch = scratch();
    convert(&scratch, "--met fields-levels.grib").succeeded();
    let whole = scratch.rows("out.csv");
    for (index, message) in crate::model_faults::messages("fields-levels.grib").iter().enumerate() {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        std::io::Write::write_all(&mut packer, message).unwrap();
        scratch.write(&format!("model/{}/{index}.gz", index % 3), packer.finish().unwrap());
    }
    convert(&scratch, "--met model").succeeded();
    assert_eq!(scratch.rows("out.csv"), whole);
}

#[test]
fn a_barometer_goes_first_and_is_held_to_the_model() {
    let scratch = scratch();
    scratch.write("TEST.csv", weather_with(|hour| true_hpa(900.0, hour) + 0.4));
    let flags = "--met TEST.csv fields-levels.nc --met-height";
    convert(&scratch, &format!("{flags} 900")).succeeded().told(&["is +0.4 hPa, as may be expected"]);
    assert!(scratch.rows("out.csv").iter().all(|row| row["met_source"] == "measured"));
    // The height above the ellipsoid, given as if above sea level.
    convert(&scratch, &format!("{flags} 947")).succeeded().told(&["+5.7 hPa", "m lower", "ellipsoid"]);
}

#[test]
fn the_models_water_is_carried_to_the_antenna() {
    let scratch = scratch();
    let compare = |files: &str| scratch.compare(&format!("ztd.csv --site {SITE} --reference {files}"), &[]);
    let mean_mm =
        |height_m| (true_water_mm(true_hpa(height_m, 0.0)) + true_water_mm(true_hpa(height_m, 12.0))) / 2.0;
    for (files, within_mm) in [
        ("fields-levels.grib", 0.1),
        ("fields-surface.nc", 0.1),
        ("fields-surface.nc fields-levels.nc", 0.03),
    ] {
        let found = compare(files);
        assert_eq!((found["against"].as_str(), figure(&found, "/n")), (Some("model"), 2.0));
        assert!((20.0 - figure(&found, "/bias_mm") - mean_mm(900.0)).abs() < within_mm, "{files}: {found}");
    }
    let found = compare("fields-forecast.grib2");
    assert!((figure(&found, "/by_station/TEST/height_difference_m") - 390.0).abs() < 1.0);
    assert!((20.0 - figure(&found, "/uncorrected/bias_mm") - mean_mm(510.0)).abs() < 0.05, "{found}");

    // The model's total delay, converted with the same model, is the model's water.
    compare("fields-levels.nc --quantity ztd --pairs pairs.csv");
    let ztd_mm = scratch.column("pairs.csv", "other_mm")[0];
    scratch.write("ztd.csv", format!("station,time,ztd_mm\nTEST,2019-03-04T00:00Z,{ztd_mm}\n"));
    convert(&scratch, "--met fields-levels.nc").succeeded();
    assert!((scratch.column("out.csv", "pwv_mm")[0] - true_water_mm(true_hpa(900.0, 0.0))).abs() < 0.1);
    scratch.run("compare out.csv --reference ztd.csv fields-levels.nc", &[]).failed(2, &["both series and"]);
}

#[test]
fn a_model_replaces_a_files_hydrostatic_delay_but_not_its_barometer() {
    let scratch = scratch();
    for (column, value, source) in [("zhd_mm", 2050, "weather_model"), ("pressure_hpa", 909, "measured")] {
        scratch
            .write("ztd.csv", format!("station,time,ztd_mm,{column}\nTEST,2019-03-04T00:00Z,2200,{value}\n"));
        convert(&scratch, "--met fields-surface.nc").succeeded();
        assert_eq!(scratch.rows("out.csv")[0]["met_source"], source);
    }
}

/// Takes a file away as soon as the first station is done.
struct Remover(PathBuf, std::sync::atomic::AtomicBool);

impl zenwet::Monitor for Remover {
    fn progress(&self, done: usize, _: usize, things: &str) {
        if things == "stations" && done == 1 {
            fs::remove_file(&self.0).unwrap();
            self.1.store(true, std::sync::atomic::Ordering::Relaxed);
        }
    }
}

#[test]
fn a_compressed_field_is_decoded_once_for_all_stations() {
    let scratch = scratch();
    let rows = ["AAAA,46.2,-0.8", "BBBB,47.8,0.8", "CCCC,46.2,0.8"]
        .map(|at| format!("{at},300,2019-03-04T06:00Z,2400\n"));
    scratch.write(
        "ztd.csv",
        "station,latitude_deg,longitude_deg,sea_level_height_m,time,ztd_mm\n".to_owned() + &rows.concat(),
    );
    let mut request = zenwet::pwv::Request::new(&[scratch.path("ztd.csv")]);
    request.weather.met = vec![scratch.path("fields-levels.nc")];
    let remover = Remover(scratch.path("fields-levels.nc"), false.into());
    let outcome = zenwet::pwv::run(&request, &remover).unwrap();
    let sources: Vec<_> = outcome.series.iter().map(|series| series.rows[0].met_source).collect();
    assert!(remover.1.into_inner() && sources == [Some(zenwet::MetSource::WeatherModel); 3], "{outcome:?}");
}

#[test]
fn a_rerun_redoes_a_day_only_if_its_model_values_changed() {
    let scratch = scratch();
    let day = "--date 2019-03-04 --site=46.7,-0.3,900 --interval 300 --systems G";
    scratch.run(&format!("simulate --out sim {day}"), &[]).succeeded();
    let process = |messages: &[Vec<u8>]| {
        scratch.write("model.grib", messages.concat());
        let line =
            "process sim/observations --products sim/products --met model.grib --out results --offline";
        let outcome = scratch.run(line, &[]).succeeded();
        let rows = scratch.rows("results/SIMU_2019-063.csv");
        assert!(rows.iter().all(|row| row["met_source"] == "weather_model"));
        (
            (outcome.stdout + &outcome.stderr).contains("up to date"),
            rows[72]["pressure_hpa"].parse::<f64>().unwrap(),
        )
    };
    let mut messages = crate::model_faults::messages("fields-levels.grib");
    let (is_skipped, noon_hpa) = process(&messages);
    assert!(!is_skipped && (noon_hpa - true_hpa(900.0, 12.0)).abs() < 0.05, "{noon_hpa}");
    messages.reverse();
    assert_eq!(process(&messages), (true, noon_hpa));
    // Octet 16 of section 1 is the hour: the fields of noon become those of 6 and 18 h.
    messages.iter_mut().filter(|message| message[23] == 12).for_each(|message| message[23] = 6);
    messages.extend(messages.clone().into_iter().filter(|message| message[23] == 6).map(|mut message| {
        message[23] = 18;
        message
    }));
    let (is_skipped, _) = process(&messages);
    assert!(!is_skipped);
}

#[test]
fn inspect_tells_what_a_file_holds_and_serves() {
    let scratch = scratch();
    let text = scratch.run("inspect fields-forecast.grib2 fields-levels.nc", &[]).succeeded().stdout;
    for part in
        ["46° to 48° N", "GRIB 2", "up to 72 h ahead", "1000, 925,", "for pressure and Tm", "600.00 m"]
    {
        assert!(text.contains(part), "no `{part}` in {text}");
    }
}

#[test]
fn rows_beyond_the_model_are_counted_and_make_no_step() {
    let scratch = scratch();
    scratch.write("ztd.csv", series("TEST", "2019-03-04T12:00:00Z", 48));
    convert(&scratch, "--met fields.zip").succeeded().told(&["in 21 of 48 rows", "order them too"]);
    let pressures_hpa = scratch.column("out.csv", "pressure_hpa");
    assert!(
        pressures_hpa.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.3),
        "a step where the model ends"
    );
}
