//! `zenwet pwv --config`.

use serde_json::Value;

use crate::support::{Scratch, series, weather_with};

/// On the ellipsoid's 950 m at 47° N, 8° E.
const POSITION: &str = "[4315920.6, 606563.1, 4642459.6]";

/// Stations AAAA and BBBB with no position, and barometers that read 910 and 900 hPa.
fn two_stations(settings: &str) -> Scratch {
    let scratch = Scratch::new();
    for station in ["AAAA", "BBBB"] {
        scratch.write(&format!("ztd/{station}.csv"), series(station, "2019-03-04T00:00:00Z", 96));
    }
    scratch.write("site/high.csv", weather_with(|hour| 910.0 + hour / 100.0));
    scratch.write("site/low.csv", weather_with(|hour| 900.0 + hour / 100.0));
    scratch.write("site/all.toml", settings);
    scratch
}

/// The pressure in each station's first row.
fn pressures_hpa(scratch: &Scratch, flags: &str) -> Vec<f64> {
    scratch.run(&format!("pwv ztd --config site/all.toml --out out.csv {flags}"), &[]).succeeded();
    scratch.column("out.csv", "pressure_hpa").into_iter().step_by(96).collect()
}

#[test]
fn a_section_overrides_the_flags_which_override_the_top() {
    let scratch = two_stations(&format!(
        "met = 'high.csv'\ncutoff = 10\n[stations.AAAA]\nposition = {POSITION}\n\
         [stations.bbbb]\nposition = {POSITION}\nmet = 'low.csv'\nrefractivity = 'rueger'"
    ));
    assert_eq!(pressures_hpa(&scratch, ""), [910.0, 900.0]);
    let record: Value = serde_json::from_slice(&std::fs::read(scratch.path("out.json")).unwrap()).unwrap();
    assert_eq!(record["settings"]["conversion"]["refractivity"], "bevis");
    assert_eq!(record["station_settings"]["BBBB"]["conversion"]["refractivity"], "rueger");
    assert!((record["sites"]["AAAA"]["ellipsoidal_height_m"].as_f64().unwrap() - 950.0).abs() < 0.2);

    scratch.write("other.csv", weather_with(|hour| 905.0 + hour / 100.0));
    assert_eq!(pressures_hpa(&scratch, "--met other.csv"), [905.0, 900.0]);
    let converts = |out: &str| scratch.run(&format!("pwv ztd --config site/all.toml --out {out}"), &[]);
    converts("site/low.csv").failed(2, &["low.csv"]);
}

#[test]
fn the_files_stations_are_chosen_and_its_other_products_passed_over() {
    let scratch = two_stations(&format!(
        "station = ['BBBB', 'CCCC']\nmet = 'low.csv'\nproducts = 'products'\n\
         [stations.BBBB]\nposition = {POSITION}\n[stations.BBB]\nmet-gap = 1"
    ));
    scratch.write("site/products/clocks.clk", include_bytes!("../../../../fixtures/samples/clocks.clk"));
    assert_eq!(pressures_hpa(&scratch, ""), [900.0]);
    assert_eq!(scratch.rows("out.csv")[0]["station"], "BBBB");
    let outcome =
        scratch.run("pwv ztd --config site/all.toml --out out.csv --station AAAA --site 47,8,900", &[]);
    outcome.succeeded().told(&["no series, for BBB"]);
    assert_eq!(scratch.rows("out.csv")[0]["station"], "AAAA");
    scratch.run("pwv ztd/AAAA.csv --config site/all.toml --out out.csv", &[]).failed(1, &["BBBB, CCCC"]);
}

#[test]
fn a_dated_position_serves_unless_the_station_moves_within_the_series() {
    let dated = |date: &str| {
        two_stations(&format!(
            "station = 'AAAA'\nmet = 'high.csv'\n[stations.AAAA]\nposition = [4315920.6, 606563.1, 4642489.6]\n\
             [stations.AAAA.from.{date}]\nposition = {POSITION}"
        ))
    };
    let before = dated("2019-03-01");
    assert_eq!(pressures_hpa(&before, ""), [910.0]);
    let record: Value = serde_json::from_slice(&std::fs::read(before.path("out.json")).unwrap()).unwrap();
    assert!((record["sites"]["AAAA"]["ellipsoidal_height_m"].as_f64().unwrap() - 950.0).abs() < 0.2);
    let outcome = dated("2019-03-05").run("pwv ztd --config site/all.toml --out out.csv", &[]);
    outcome.failed(1, &["moves it by 30.0 m"]);
}
