//! `zenwet demo` and `zenwet simulate`, run as a user would.

use std::fs;
use std::path::Path;
use std::process::Command;

/// The exit status, standard output and standard error.
fn zenwet(folder: &Path, arguments: &str) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_zenwet"))
        .args(arguments.split_whitespace())
        .current_dir(folder)
        .output()
        .unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, error)
}

fn succeed(folder: &Path, arguments: &str) -> String {
    let (status, out, error) = zenwet(folder, arguments);
    assert!(status == 0 && !error.contains("warning"), "{arguments}: {error}");
    out
}

fn comparison(folder: &Path, arguments: &str) -> (u64, f64) {
    let json: serde_json::Value =
        serde_json::from_str(&succeed(folder, &format!("compare {arguments} --json"))).unwrap();
    (json["n"].as_u64().unwrap(), json["rms_mm"].as_f64().unwrap())
}

#[test]
fn the_demo_needs_nothing_says_it_is_simulated_and_matches_the_ordinary_path() {
    let folder = tempfile::tempdir().unwrap();
    let out = succeed(folder.path(), "demo");
    assert!(out.starts_with("SIMULATED") && out.trim_end().ends_with("report.html"), "{out}");
    let pwv_error_mm = |name: &str| -> f64 {
        out.lines()
            .find(|line| line.starts_with(name))
            .unwrap()
            .split_whitespace()
            .nth_back(2)
            .unwrap()
            .parse()
            .unwrap()
    };
    assert!(
        pwv_error_mm("Kalman") < 0.4 && pwv_error_mm("Piecewise") > 2.0 * pwv_error_mm("Kalman"),
        "{out}"
    );

    let demo = folder.path().join("zenwet-demo");
    let read = |path: &str| fs::read_to_string(demo.join(path)).unwrap();
    assert!(read("report.html").to_lowercase().contains("simulated"));
    succeed(&demo, "process observations --products products --met met --offline --out again");
    assert!(read("again/SIMU_2024-122.csv") == read("kalman/SIMU_2024-122.csv"));
}

#[test]
fn the_commands_that_simulate_suggests_find_its_truth_and_its_soundings() {
    let folder = tempfile::tempdir().unwrap();
    let options = "--station cape --site -33.9,18.5,1200 --date 2023-365 --days 2 --interval 60 --systems GE --weather calm";
    let out = succeed(folder.path(), &format!("simulate --out sim {options}"));
    let suggested: Vec<_> = out.lines().filter_map(|line| line.trim().strip_prefix("zenwet ")).collect();
    assert_eq!(suggested.len(), 2, "{out}");
    succeed(folder.path(), suggested[0]);
    assert!(folder.path().join("sim/results/CAPE_2024-001.csv").exists());
    let (count, rms_mm) = comparison(folder.path(), suggested[1].strip_prefix("compare ").unwrap());
    assert!(count == 288 && rms_mm < 1.5, "{count}, {rms_mm}");
    let (count, rms_mm) = comparison(folder.path(), "sim/results --sonde sim/soundings");
    assert!(count == 8 && rms_mm < 0.3, "{count}, {rms_mm}");
}

#[test]
fn the_commands_that_it_suggests_for_a_network_find_every_truth_and_sounding() {
    let folder = tempfile::tempdir().unwrap();
    let options = "--stations 4 --region 2500 --site -40,175,300 --interval 300 --systems G --biases none";
    let out = succeed(folder.path(), &format!("simulate --out sim {options}"));
    let suggested: Vec<_> = out.lines().filter_map(|line| line.trim().strip_prefix("zenwet ")).collect();
    assert!(suggested[0].contains("--network"), "{out}");
    succeed(folder.path(), suggested[0]);
    let (count, rms_mm) = comparison(folder.path(), suggested[1].strip_prefix("compare ").unwrap());
    assert!(count == 4 * 144 && rms_mm < 0.5, "{count}, {rms_mm}");
    let (count, rms_mm) = comparison(folder.path(), "sim/results --sonde sim/soundings");
    assert!(count == 4 * 4 && rms_mm < 0.5, "{count}, {rms_mm}");
}

#[test]
fn wrong_usage_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (options, complaint) in [
        ("--station ../x", "station name"),
        ("--systems GX", "--systems"),
        ("--walk 5", "random-walk"),
        ("--interval 7", "interval"),
        ("--site 140,36,0", "latitude"),
        ("--stations 0", "--stations"),
        ("--stations 3 --region NaN", "--region"),
        ("--region 500", "--stations"),
        ("--stations 3 --site 30,130,0 --site 40,140,0", "either"),
        ("--site 30,130,0 --site 40,140,0 --station ONLY", "each --site"),
        ("--site 30,130,0 --site 40,140,0 --station TWIN --station twin", "TWIN"),
        ("--predicted-from 6", "ultra-rapid"),
        ("--orbits ultra-rapid --predicted-from 24", "hour"),
        ("--selective-availability --clock-interval 30", "--clock-interval"),
    ] {
        let (status, _, error) = zenwet(folder.path(), &format!("simulate --out sim {options}"));
        assert!(status == 2 && error.contains(complaint), "{options}: {error}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
