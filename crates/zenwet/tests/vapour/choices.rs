//! The options of the conversion, and what `zenwet pwv` writes.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, largest_difference, pressure_hpa, series, soundings, weather_with};

fn with_weather() -> Scratch {
    let scratch = Scratch::with_day();
    scratch.write("test.csv", weather_with(pressure_hpa));
    scratch.write("sondes.csv", soundings("47.1,8", 400));
    scratch
}

#[test]
fn the_first_row_follows_equations_3_to_6() {
    let scratch = with_weather();
    let tm_k = 70.2 + 0.72 * 278.15;
    let gravity_factor = 1.0 - 0.00266 * 94.0_f64.to_radians().cos() - 0.28e-6 * 900.0;
    for (set, mm_per_hpa, k2_prime, k3) in [
        ("bevis", 2.2768, 22.1, 3.739e5),
        ("thayer", 2.2768, 17.0, 3.776e5),
        ("rueger", 2.2793, 22.97, 3.75463e5),
    ] {
        let expected_mm =
            (2200.0 - mm_per_hpa * 910.0 / gravity_factor) * 1e5 / (461.5 * (k2_prime + k3 / tm_k));
        let pwv_mm = scratch.converted(&format!("--met test.csv --refractivity {set}"), "pwv_mm")[0];
        assert!((pwv_mm - expected_mm).abs() < 0.006, "{set}: {pwv_mm} {expected_mm}");
    }
}

#[test]
fn tm_comes_from_the_source_that_is_asked_for() {
    let scratch = with_weather();
    let tm_k = |flags: &str| scratch.converted(&format!("--met test.csv {flags}"), "tm_k");
    assert_eq!(tm_k("--sonde sondes.csv --tm surface")[0], 270.47);
    assert_eq!(tm_k("--sonde sondes.csv --tm-coefficients 50,0.8")[0], 272.52);
    let sounded = tm_k("--sonde sondes.csv --tm sonde");
    scratch.compare("out.csv --sonde sondes.csv --pairs pairs.csv", &[]);
    assert_eq!(sounded[12], scratch.column("pairs.csv", "sonde_tm_k")[0]);
    assert!(sounded[12] != 270.47 && sounded[47] == 270.47);
    scratch
        .convert("--met test.csv --sonde sondes.csv --tm sonde")
        .succeeded()
        .told(&["in 11 of 48 rows: the source named by --tm"]);
}

#[test]
fn without_a_barometer_the_source_and_the_error_say_so() {
    let scratch = with_weather();
    let mut last_sigma_mm = 0.0;
    for (flags, source) in
        [("--met test.csv", "measured"), ("--sonde sondes.csv", "sonde"), ("", "climatology")]
    {
        scratch.convert(flags).succeeded().told(if source == "measured" {
            &[]
        } else {
            &["no measured pressure"]
        });
        let sigma_mm = scratch.column("out.csv", "pwv_sigma_mm")[12];
        assert!(scratch.rows("out.csv")[12]["met_source"] == source && sigma_mm > last_sigma_mm, "{source}");
        last_sigma_mm = sigma_mm;
    }
    // The standard atmosphere at 900 m.
    assert!((scratch.converted("--sonde sondes.csv", "pressure_hpa")[0] - 909.7).abs() < 0.3);
}

#[test]
fn our_own_csv_converts_again_with_its_site_and_without_turning_guesses_into_measurements() {
    let scratch = with_weather();
    for (flags, source) in [("--met test.csv --sonde sondes.csv", "measured"), ("", "climatology")] {
        let first = scratch.converted(flags, "pwv_mm");
        scratch.run("pwv out.csv --out again.csv", &[]).succeeded();
        assert!(largest_difference(&scratch.column("again.csv", "pwv_mm"), &first) <= 0.011);
        assert_eq!(scratch.rows("again.csv")[5]["met_source"], source);
    }
    scratch.run("pwv out.csv --met test.csv --out again.csv", &[]).succeeded();
    assert_eq!(scratch.column("again.csv", "pwv_mm"), scratch.converted("--met test.csv", "pwv_mm"));
    let json: Value = serde_json::from_slice(&fs::read(scratch.path("out.json")).unwrap()).unwrap();
    assert_eq!((&json["format_version"], &json["inputs"][1]["path"]), (&1.into(), &"test.csv".into()));
}

#[test]
fn a_name_like_a_formula_stays_text() {
    let scratch = with_weather();
    scratch.write("ztd.csv", series("=1+1", "2019-03-04T00:00:00Z", 2));
    scratch.convert("").succeeded();
    let found = scratch.compare("out.csv --sonde sondes.csv --pairs pairs.csv", &[]);
    assert!(found["by_station"]["=1+1"]["distance_km"].is_number());
    assert!(["out.csv", "pairs.csv"].iter().all(|name| scratch.rows(name)[0]["station"] == "'=1+1"));
}

#[test]
fn a_bad_file_is_reported_and_the_rest_is_done() {
    let scratch = with_weather();
    scratch.run("pwv absent.csv ztd.csv --site 47,8,900 --out out.csv", &[]).failed(1, &["absent.csv"]);
    assert_eq!(scratch.rows("out.csv").len(), 48);
}

#[test]
fn wrong_usage_is_refused() {
    let scratch = with_weather();
    for (flags, told) in [
        ("--tm sonde", "--sonde"),
        ("--tm-coefficients 0.72,70.2", "kelvin"),
        ("--met test.csv --met-timezone Europe/Zurih", "such as Europe/Zurich"),
        ("--met test.csv --met-columns pressure=2:bar", "hPa, Pa"),
        ("--met test.csv --met-gap 1e9", "--met-gap"),
    ] {
        scratch.convert(flags).failed(2, &[told]);
    }
    scratch.run("pwv ztd.csv --site 47,8,900 --out ztd.csv", &[]).failed(2, &["overwritten"]);
    scratch.run("pwv ztd.csv --site 139,35,10 --out out.csv", &[]).failed(2, &["latitude comes first"]);
    scratch.run("pwv ztd.csv --out out.csv", &[]).failed(1, &["ztd.csv", "--site"]);
}
