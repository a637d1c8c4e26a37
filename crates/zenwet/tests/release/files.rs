//! The results, settings, table of archives and cache of the release still open, and nothing of them is lost.

use std::path::Path;

use serde_json::{Value, json};
use zenwet::Summary;

use crate::workplace::{Workplace, json, recorded};

const RESULT: &str = "written/results/SIMU_2024-122";

fn column(path: &Path, name: &str) -> Vec<String> {
    let mut table = csv::Reader::from_path(path).unwrap();
    let index = table.headers().unwrap().iter().position(|header| header == name).unwrap();
    table.records().map(|row| row.unwrap()[index].to_owned()).collect()
}

/// Asserts that `new` has every value of `old`. Its objects may have more keys.
fn assert_holds(new: &Value, old: &Value, path: &str) {
    match (new, old) {
        (_, Value::Object(old)) => {
            old.iter().for_each(|(key, old)| assert_holds(&new[key], old, &format!("{path}.{key}")));
        }
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_holds(new, old, path));
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

#[test]
fn results_in_every_format_give_all_their_delays() {
    let place = Workplace::with(&["written"]);
    let (old, new) = (recorded(&format!("{RESULT}.csv")), place.path("again.csv"));
    let results = ["csv", "tro", "cost", "nc"].map(|ending| format!("{RESULT}.{ending}"));
    for name in results.iter().map(String::as_str).chain(["written/pwv.csv", "written/results"]) {
        place.run(&format!("pwv {name} --out again.csv"), 0);
        assert_eq!(column(&new, "time"), column(&old, "time"), "{name}");
        for (new_mm, old_mm) in column(&new, "ztd_mm").iter().zip(column(&old, "ztd_mm")) {
            let difference_mm = new_mm.parse::<f64>().unwrap() - old_mm.parse::<f64>().unwrap();
            assert!(difference_mm.abs() < 0.06, "{name}: {old_mm} became {new_mm}");
        }
    }
}

#[test]
fn a_summary_keeps_every_value() {
    let old = json(recorded(&format!("{RESULT}.json")));
    let summary: Summary = serde_json::from_value(old.clone()).unwrap();
    assert_holds(&serde_json::to_value(summary).unwrap(), &old, "");
}

#[test]
fn results_are_inspected_drawn_and_redone() {
    let place = Workplace::with(&["written", "given", "cache"]);
    place.run("inspect written/results written/pwv.csv written/pwv.json", 0);
    place.run("report written/pwv.csv --out pwv.html", 0);
    place.run("report written/results --out results.html", 0);
    let page = std::fs::read_to_string(place.path("results.html")).unwrap();
    assert!(page.contains("SIMULATED NONE"), "the page lacks the summary's antenna");
    place.run("process given/observations.rnx.gz --offline --met given/weather.met.gz --interval 7200 --out written/results", 0);
    assert_eq!(column(&place.path(&format!("{RESULT}.csv")), "time").len(), 12);
}

#[test]
fn the_cache_gives_every_product() {
    let place = Workplace::with(&["given", "cache"]);
    place.run("process given/observations.rnx.gz --offline --out out", 0);
    let cached = |summary: Value| {
        let inputs = summary["inputs"].as_array().unwrap().iter();
        let inputs = inputs.filter(|input| input["path"].as_str().unwrap().starts_with("cache"));
        let mut found: Vec<_> =
            inputs.map(|input| format!("{} {}", input["role"], input["xxh128"])).collect();
        found.sort();
        found
    };
    let old = cached(json(recorded(&format!("{RESULT}.json"))));
    assert_eq!(old.len(), 5);
    assert_eq!(cached(json(place.path("out/SIMU_2024-122.json"))), old);
}

#[test]
fn the_settings_file_means_the_same() {
    let place = Workplace::with(&["given", "cache"]);
    place.run_with(
        &[],
        "process given/observations.rnx.gz --config given/network.toml --offline --out scratch/configured",
        0,
    );
    let summary = json(place.path("scratch/configured/SIMU_2024-122.json"));
    let settings = json!({
        "systems": "G",
        "cutoff_deg": 12.0,
        "sampling_s": 900.0,
        "interval_s": 600.0,
        "estimator": "kalman",
        "knot_spacing_s": null,
        "zwd_noise_estimated": true,
        "gradient_noise_mm_per_sqrt_h": null,
        "mapping": "cfa",
        "ambiguities": "float",
        "position_held": true,
        "ocean_loading": true,
        "without": ["shapiro", "gradients"],
        "refractivity": [77.689, 71.2952, 375463.0],
        "conversion": {"date-order": "dmy", "met-columns": "time=1,pressure=Baro:kPa,temperature=3:C", "met-gap": "13", "met-height": "30", "met-pressure": "station", "met-station": "weather", "met-timezone": "+09:00", "refractivity": "rueger", "sonde-columns": "temperature=T:C", "sonde-distance": "50", "sonde-timezone": "UTC", "tm": "surface", "tm-coefficients": "71,0.71"},
    });
    assert_holds(&summary["settings"], &settings, "");
    for name in ["SIMU_2024-122.nc", "SIMU_2024-122_slants.csv"] {
        assert!(place.path("scratch/configured").join(name).is_file(), "{name}");
    }
}

#[test]
fn the_table_of_archives_gives_the_addresses() {
    let place = Workplace::with(&["given"]);
    let (printed, said) = place.run("fetch 2024-122 --offline --archives given/archives.toml", 1);
    let text = printed + &said;
    assert!(text.contains("https://products.example/download/CODE_MGEX/CODE/2024/COD0MGXFIN_"), "{text}");
}
