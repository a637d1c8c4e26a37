//! Real ERA5 and GFS files against barometers, each other, and 44 stations' delays.

use std::path::PathBuf;

use zenwet_core::time::UtcTime;
use zenwet_testdata::{real_data, real_data_test};

use crate::support::{Scratch, figure, series};

const DAVOS: &str = "46.81,9.84,1600";

fn grid(name: &str) -> PathBuf {
    real_data!("met/grids").join(name)
}

/// The pressure that one file gives at a site, every half hour.
fn pressures_hpa(name: &str, site: &str, start: &str, count: u32) -> Vec<f64> {
    let scratch = Scratch::new();
    scratch.write("ztd.csv", series("TEST", start, count));
    scratch.run(&format!("pwv ztd.csv --site {site} --out out.csv --met {{}}"), &[&grid(name)]).succeeded();
    assert!(scratch.rows("out.csv").iter().all(|row| row["met_source"] == "weather_model"), "{name}");
    scratch.column("out.csv", "pressure_hpa")
}

#[real_data_test("met/grids", "met/tucson/SA46")]
fn pressures_are_within_half_a_hectopascal_of_the_check_figures() {
    let davos = pressures_hpa("era5_davos_surface_2020-01.nc", DAVOS, "2020-01-10T00:00:00Z", 1)[0];
    let gfs = "gfs.t12z.pgrbf120.2p5deg.grib2";
    let sa48 = pressures_hpa(gfs, "31.918101,-111.860980,740", "2011-01-15T12:00:00Z", 1)[0];
    println!("Davos {davos} hPa, SA48 {sa48} hPa");
    assert!((davos - 841.6).abs() <= 0.5 && (sa48 - 932.5).abs() <= 0.5);

    let (scratch, site) = (Scratch::new(), "32.229838,-110.953928,762.2");
    let modelled = pressures_hpa("era5_members_2017-01-01.grib", site, "2017-01-01T00:00:00Z", 73);
    // The barometer is read at a quarter to and a quarter past, and starts after the model's first epoch.
    scratch.write("ztd.csv", series("SA46", "2016-12-31T23:45:00Z", 74));
    let line = format!("pwv ztd.csv --site {site} --out out.csv --met {{}}");
    scratch.run(&line, &[&real_data!("met/tucson/SA46hr_2017.plt.gz")]).succeeded();
    let measured = scratch.column("out.csv", "pressure_hpa");
    let differences = [24, 48, 72].map(|row| [row, row + 1].map(|reading| modelled[row] - measured[reading]));
    println!("SA46, model minus the barometer before and after: {differences:.2?}");
    assert!(differences.iter().all(|both| both.iter().any(|hpa| hpa.abs() <= 0.5)));
}

/// The RMS and the largest of the differences between Davos's two files, over their month.
fn davos_differences_hpa(site: &str) -> (f64, f64) {
    let [surface, levels] = ["surface", "levels"].map(|kind| {
        pressures_hpa(&format!("era5_davos_{kind}_2020-01.nc"), site, "2020-01-01T00:00:00Z", 1487)
    });
    let differences: Vec<f64> = levels.iter().zip(&surface).map(|(one, other)| one - other).collect();
    let rms_hpa = (differences.iter().map(|hpa| hpa * hpa).sum::<f64>() / differences.len() as f64).sqrt();
    let worst_hpa = crate::support::largest_difference(&levels, &surface);
    println!(
        "Davos at {site}: {:.2} hPa on the 10th, RMS {rms_hpa:.2}, at most {worst_hpa:.2}",
        differences[9 * 48]
    );
    (rms_hpa, worst_hpa)
}

#[real_data_test("met/grids")]
fn the_surface_and_the_levels_of_davos_agree_within_a_hectopascal_at_the_models_ground() {
    assert!(davos_differences_hpa("46.81,9.84,1946").1 <= 1.0);
}

/// The town lies 346 m beneath the model's ground, where the two files assume different air. They do not agree
/// within 1 hPa there, as docs/weather-models.md says; this holds that figure.
#[real_data_test("met/grids")]
fn in_the_valley_they_differ_as_the_manual_says() {
    assert!((davos_differences_hpa(DAVOS).0 - 1.44).abs() < 0.05);
}

#[real_data_test("met/grids")]
fn spain_goes_from_ztd_to_pwv_in_one_command() {
    let (scratch, model) = (Scratch::new(), grid("era5_spain_levels_2015-01-01.nc"));
    scratch.run("pwv {} --met {} --out spain.csv", &[&grid("spain_ztd_2015-01-01.csv"), &model]).succeeded();
    let rows = scratch.rows("spain.csv");
    assert!(rows.iter().all(|row| row["met_source"] == "weather_model" || row["ztd_mm"].is_empty()));
    let found = scratch.compare("spain.csv --reference {}", &[&model]);
    let [n, bias_mm, sd_mm] = ["/n", "/bias_mm", "/sd_mm"].map(|key| figure(&found, key));
    println!("Spain: {n} pairs, bias {bias_mm:.2} mm, sd {sd_mm:.2} mm");
    assert_eq!(found["by_station"].as_object().unwrap().len(), 44);
    assert!(sd_mm <= 1.3 && (bias_mm + 0.05).abs() < 0.2);
    assert!(found["warnings"].to_string().contains("model_column_short"));
}

#[real_data_test("met/grids")]
fn a_barometer_that_drifts_by_three_hectopascals_in_a_month_is_found() {
    let (scratch, start) = (Scratch::new(), "2020-01-01T00:00:00Z");
    // The surface file stands for a sound barometer, and the levels are the model.
    let sound_hpa = pressures_hpa("era5_davos_surface_2020-01.nc", DAVOS, start, 1487);
    scratch.write("ztd.csv", series("TEST", start, 1487));
    let told = |drift_hpa: f64| {
        let row = |(index, hpa): (usize, &f64)| {
            let time = start.parse::<UtcTime>().unwrap().plus_seconds(1800.0 * index as f64);
            format!("{time},{:.2}\n", hpa + drift_hpa * index as f64 / 1487.0)
        };
        let rows: String = sound_hpa.iter().enumerate().map(row).collect();
        scratch.write("TEST.csv", format!("time,station_pressure_hpa\n{rows}"));
        let line = format!("pwv ztd.csv --site {DAVOS} --out out.csv --met-height 1600 --met TEST.csv {{}}");
        scratch.run(&line, &[&grid("era5_davos_levels_2020-01.nc")]).succeeded()
    };
    told(0.0).told(&["as may be expected"]);
    told(3.0).told(&["have it calibrated"]);
}

#[real_data_test("met/grids")]
fn the_other_samples_serve_or_say_what_they_lack() {
    let scratch = Scratch::new();
    let run = |command: &str, start, site, names: &[&str]| {
        scratch.write("ztd.csv", series("TEST", start, 24));
        let paths: Vec<PathBuf> = names.iter().map(|name| grid(name)).collect();
        let line = format!("{command} {} --site={site}", "{} ".repeat(paths.len()));
        scratch.run(&line, &paths.iter().map(PathBuf::as_path).collect::<Vec<_>>())
    };
    let (pwv, compare) = ("pwv ztd.csv --out out.csv --met", "compare ztd.csv --reference");
    run(pwv, "2021-01-01T00:00:00Z", "55.7,12.5,30", &["era5_copenhagen_point_2021-01-01.nc"])
        .failed(1, &["order geopotential on single levels"]);
    let java = ["era5_java_zipped_2026-01.nc", "era5_java_levels_2026-01.nc"];
    run(pwv, "2026-01-05T00:00:00Z", "-7.8,110.4,130", &java[..1]).failed(1, &["lacks surface pressure"]);
    run(pwv, "2026-01-05T00:00:00Z", "-7.8,110.4,130", &java).succeeded();
    assert!(scratch.column("out.csv", "pressure_hpa").iter().all(|hpa| (991.0..1000.0).contains(hpa)));
    run(pwv, "2010-10-17T14:00:00Z", "36.1,140.1,30", &["era5_japan_levels_2010-10-17.grb"])
        .succeeded()
        .told(&["in 3 of 24 rows: Tm comes from the weather model's levels"]);
    let yukon = ["era5_yukon_surface_2023-01.nc", "era5_yukon_orography.nc"];
    run(compare, "2023-01-05T00:00:00Z", "65,-138.3,900", &yukon[..1])
        .succeeded()
        .told(&["nothing is corrected"]);
    assert!(
        run(compare, "2023-01-05T00:00:00Z", "65,-138.3,900", &yukon).succeeded().stdout.contains("m higher")
    );
}
