//! Bad weather, sounding and delay files cost only what they would have given.

use std::fs;

use zenwet_core::time::UtcTime;

use crate::support::{
    SITE, Scratch, figure, largest_difference, pressure_hpa, series, soundings, weather, weather_with,
};

/// Two simulated days from 2024-05-01, with their weather in `sim/met`.
fn simulated() -> Scratch {
    let scratch = Scratch::new();
    scratch.run("simulate --out sim --days 2 --interval 300 --systems G", &[]).succeeded();
    scratch
}

const PROCESS: &str = "process sim/observations --products sim/products --offline";

fn rinex_met(marker: &str, hpa: f64) -> String {
    let header = [
        ("     2.11           METEOROLOGICAL DATA", "RINEX VERSION / TYPE"),
        (marker, "MARKER NAME"),
        ("     1    PR", "# / TYPES OF OBSERV"),
        ("", "END OF HEADER"),
    ];
    let header = header.map(|(text, label)| format!("{text:60}{label}")).join("\n");
    weather(&header, |_, clock| format!(" 19  3  4 {}  0{hpa:7.1}", clock.replace(':', " ")))
}

fn count_of(scratch: &Scratch, file: &str, source: &str) -> usize {
    scratch.rows(file).iter().filter(|row| row["met_source"] == source).count()
}

#[test]
fn a_numbered_station_takes_its_own_barometer_and_no_other() {
    let scratch = Scratch::new();
    scratch.write("ztd.csv", series("940001", "2019-03-04T00:00:00Z", 48));
    scratch.write("met/940058.met", rinex_met("940058", 900.0));
    scratch.convert("--met met").succeeded().told(&["940058", "not used for 940001"]);
    assert_eq!(count_of(&scratch, "out.csv", "climatology"), 48);
    scratch.write("met/own.met", rinex_met("940001", 905.0));
    assert_eq!(scratch.converted("--met met", "pressure_hpa"), [905.0; 48]);
}

#[test]
fn days_get_their_delays_when_the_log_has_ended_or_cannot_be_used() {
    let scratch = simulated();
    let log = weather_with(|_| 1010.0);
    for (index, (content, status, told)) in [
        (log.clone(), 0, "no readings for SIMU"),
        (log.replace("2019-03-04", "2024-05-01").replace("_hpa", ""), 1, "states no known unit"),
    ]
    .into_iter()
    .enumerate()
    {
        scratch.write("SIMU.csv", content);
        scratch.run(&format!("{PROCESS} --met SIMU.csv --out {index}"), &[]).failed(status, &[told]);
        assert!(count_of(&scratch, &format!("{index}/SIMU_2024-122.csv"), "climatology") >= 143);
    }
}

#[test]
fn another_stations_damaged_weather_is_reported_and_costs_nothing() {
    let scratch = simulated();
    let other = rinex_met("ELSE", 900.0);
    scratch.write("sim/met/else0630.19m", other[..other.len() - 14].to_owned() + "*** power failure ***\n");
    scratch.run(&format!("{PROCESS} --met sim/met --out out"), &[]).failed(1, &["else0630.19m, line 52"]);
    assert!(count_of(&scratch, "out/SIMU_2024-122.csv", "measured") >= 140);
    assert!(!fs::read_to_string(scratch.path("out/SIMU_2024-122.json")).unwrap().contains("else0630"));
}

#[test]
fn results_keep_their_sigmas_through_pwv_and_are_read_from_netcdf() {
    let scratch = simulated();
    for (out, flags) in [("met", "--met sim/met"), ("bare", "")] {
        let line =
            format!("{PROCESS} --to 2024-05-01 --format csv,netcdf,sinex-tro,cost716 --out {out} {flags}");
        scratch.run(&line, &[]).succeeded();
        let sigmas_mm = |file: &str| -> Vec<f64> {
            scratch.rows(file).iter().filter_map(|row| row["pwv_sigma_mm"].parse().ok()).collect()
        };
        let first = sigmas_mm(&format!("{out}/SIMU_2024-122.csv"));
        for ending in ["csv", "nc", "tro", "cost"] {
            scratch.run(&format!("pwv {out}/SIMU_2024-122.{ending} --out again.csv"), &[]).succeeded();
            let again = sigmas_mm("again.csv");
            let most_mm = if ["csv", "nc"].contains(&ending) { 0.011 } else { 0.5 };
            assert!(first.len() > 140 && again.len() == first.len());
            let is_kept =
                first.iter().zip(&again).all(|(old, new)| (-0.011..=most_mm).contains(&(new - old)));
            assert!(is_kept, "{out}, {ending}: {} became {}", first[9], again[9]);
        }
    }
    let found = scratch.compare("met/SIMU_2024-122.nc --reference met/SIMU_2024-122.csv", &[]);
    assert!(figure(&found, "/n") > 140.0 && figure(&found, "/rms_mm") < 0.005, "{found}");

    let whole = fs::read(scratch.path("met/SIMU_2024-122.nc")).unwrap();
    scratch.write("alone/SIMU.nc", &whole);
    scratch.run("report alone", &[]).succeeded();
    scratch.write("cut.nc", &whole[..whole.len() - 100]);
    scratch.run("pwv cut.nc --out cut.csv", &[]).failed(1, &["cut.nc", "142 of its 144 epochs"]);
    assert_eq!(scratch.rows("cut.csv").len(), 142);
}

#[test]
fn a_half_written_last_line_is_passed_over() {
    let scratch = Scratch::with_day();
    let log = weather("time,temperature_c,station_pressure_hpa", |hour, clock| {
        format!("2019-03-04T{clock}Z,5,{:.2}", pressure_hpa(hour))
    });
    scratch.write("test.csv", log.trim_end());
    let clean = scratch.converted("--met test.csv", "pwv_mm");
    for unfinished in ["2019-03-0", "2019-03-05T00:00Z,", "2019-03-05T00:00Z,5,9", "2019-03-05T00:00Z,5,907."]
    {
        scratch.write("test.csv", log.clone() + unfinished);
        scratch.convert("--met test.csv").succeeded().told(&["line 50", "half written"]);
        assert_eq!(scratch.column("out.csv", "pwv_mm"), clean);
    }
}

#[test]
fn a_record_that_is_screened_in_parts_has_no_seams() {
    let scratch = Scratch::new();
    let start: UtcTime = "2019-03-04T00:00:00Z".parse().unwrap();
    let reading = |minute: u32| {
        let time = start.plus_seconds(60.0 * f64::from(minute));
        format!("{time},{:.2}\n", pressure_hpa(f64::from(minute) / 60.0))
    };
    scratch.write(
        "test.csv",
        "time,station_pressure_hpa\n".to_owned() + &(0..270_000).map(reading).collect::<String>(),
    );
    scratch.write("ztd.csv", series("TEST", "2019-03-04T00:00:00Z", 9000));
    let expected: Vec<f64> = (0..9000).map(|index| pressure_hpa(f64::from(index) / 2.0)).collect();
    assert!(largest_difference(&scratch.converted("--met test.csv", "pressure_hpa"), &expected) < 0.006);
}

#[test]
fn a_bad_line_costs_only_itself() {
    let scratch = Scratch::with_day();
    scratch.write("test.csv", weather_with(pressure_hpa).replace("T12:00Z", "T1\0\0\0"));
    scratch.write("ztd.csv", series("TEST", "2019-03-04T00:00:00Z", 48).replacen("2200", "22OO", 1));
    scratch.convert("--met test.csv").failed(1, &["test.csv, line 26", "ztd.csv, line 2"]);
    assert_eq!((scratch.rows("out.csv").len(), count_of(&scratch, "out.csv", "measured")), (47, 46));
}

#[test]
fn patterns_of_the_shell_work_though_they_name_other_files() {
    let scratch = Scratch::with_day();
    scratch.write("test.csv", weather_with(pressure_hpa));
    scratch.write("sondes.csv", soundings("47.1,8", 400));
    scratch.write("README.md", "Notes\n");
    let clean = scratch.converted("--met test.csv", "pwv_mm");
    assert_eq!(scratch.converted("--met out.csv sondes.csv test.csv ztd.csv", "pwv_mm"), clean);
    scratch.run(&format!("pwv --site {SITE} --out late.csv --met test.csv ztd.csv"), &[]).succeeded();
    assert_eq!(scratch.column("late.csv", "pwv_mm"), clean);
    let found = scratch.compare("--sonde README.md out.json sondes.csv test.csv out.csv", &[]);
    assert_eq!(figure(&found, "/n"), 2.0);
    scratch.run("compare --sonde sondes.csv", &[]).failed(2, &["SERIES"]);
}

#[test]
fn pwv_leaves_other_files_and_misleading_names_alone() {
    let scratch = Scratch::with_day();
    scratch.write("out.json", r#"{"sites": {}}"#);
    scratch.convert("").failed(2, &["out.json", "--out"]);
    assert_eq!(fs::read_to_string(scratch.path("out.json")).unwrap(), r#"{"sites": {}}"#);
    scratch.run(&format!("pwv ztd.csv --site {SITE} --out out.NC"), &[]).failed(2, &["out.csv"]);
    assert!(!scratch.path("out.csv").exists() && !scratch.path("out.NC").exists());
}
