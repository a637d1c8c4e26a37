//! Hourly operation: windows add to the stored days, and the newest hour is delivered.

use std::fs;
use std::ops::Range;

use crate::workplace::{Run, Workplace, hours};

const ALL_FORMATS: &str = "--format csv,sinex-tro,cost716,netcdf --slants";

/// Adds a station's hourly files under their standard names. Hours count from the start of 2024-122.
fn arrive(place: &Workplace, station: &str, span: Range<usize>) {
    for hour in span {
        let name = format!("rinex/{station}00JPN_R_2024{}{:02}00_01H_05M_MO.rnx", 122 + hour / 24, hour % 24);
        place.write(&name, hours(hour..hour + 1).replace("SIMU ", &format!("{station} ")));
    }
}

fn window(place: &Workplace, flags: &str) -> Run {
    place.process(&format!("--out out --window 6 {flags}"))
}

/// The stations of an hour's file, each with its number of samples.
fn delivered(place: &Workplace, name: &str) -> Vec<(String, usize)> {
    let file = zenwet_ingest::delays::read_delays(&zenwet_ingest::Source::file(place.path(name))).unwrap();
    file.value.into_iter().map(|record| (record.station, record.rows.len())).collect()
}

#[test]
fn windows_add_up_across_midnight_and_leave_older_rows_as_they_are_in_every_format() {
    let place = Workplace::with_network(&[]);
    arrive(&place, "SIMU", 10..20);
    window(&place, ALL_FORMATS).exits(0).says("hourly/XXXX_2024-122_19.cost");
    assert_eq!(place.solved_rows(122), 36);
    let lines = |ending: &str, is_wanted: fn(&str) -> bool| -> Vec<String> {
        let text = place.read(&format!("out/SIMU_2024-122{ending}"));
        text.lines().filter(|line| is_wanted(line)).map(String::from).collect()
    };
    let of_15_h = || {
        let rows = zenwet_ingest::delays::read_delays(&zenwet_ingest::Source::file(
            place.path("out/SIMU_2024-122.nc"),
        ));
        [
            lines(".csv", |line| line.contains("T15:")),
            lines(".cost", |line| line.starts_with(" 15 ")),
            lines(".tro", |line| line.starts_with(" SIMU      2024:122:55")),
            lines("_slants.csv", |line| line.contains("T15:")),
            rows.unwrap().value[0].rows[90..96].iter().map(|row| format!("{row:?}")).collect(),
        ]
    };
    let before = of_15_h();
    assert!(before.iter().all(|lines| !lines.is_empty()), "{before:?}");

    for span in [20..21, 21..24, 24..26] {
        arrive(&place, "SIMU", span);
        window(&place, ALL_FORMATS).exits(0);
    }
    assert_eq!(of_15_h(), before);
    assert_eq!([122, 123].map(|day| place.solved_rows(day)), [60, 12]);
    assert_eq!(lines(".tro", |line| line.starts_with(" SIMU      2024:") && !line.contains(" G")).len(), 60);
    // The first two hours of the day rest on the whole window.
    assert!(!place.read("out/SIMU_2024-123.csv").contains("short_span"));
    let hour = place.read("out/hourly/XXXX_2024-123_01.cost");
    assert!(
        hour.contains("02-MAY-2024 01:00:00     02-MAY-2024 02:00:00") && hour.contains("   10   60  360"),
        "{hour}"
    );
    assert_eq!(delivered(&place, "out/hourly/XXXX_2024-123_01.cost"), [("SIMU".into(), 6)]);
    assert!(!place.path("out/hourly/XXXX_2024-123_00.cost").exists());

    let files = place.files("out");
    fs::remove_dir_all(place.path("out/hourly")).unwrap();
    window(&place, ALL_FORMATS).exits(0).says("0 done, 2 up to date");
    assert_eq!(place.files("out")["XXXX_2024-123_01.cost"], files["XXXX_2024-123_01.cost"]);
}

#[test]
fn a_late_station_keeps_its_rows_and_joins_the_hour_when_it_comes() {
    let place = Workplace::with_network(&[]);
    let run = || window(&place, "--format cost716 --centre ABC1").exits(0);
    ["AAAA", "SIMU"].iter().for_each(|station| arrive(&place, station, 0..6));
    run();
    let before = place.read("out/SIMU_2024-122.csv");
    arrive(&place, "AAAA", 6..10);
    run().says("no data yet of SIMU");
    assert_eq!(place.read("out/SIMU_2024-122.csv"), before);
    assert_eq!(delivered(&place, "out/hourly/ABC1_2024-122_09.cost"), [("AAAA".into(), 6)]);
    assert!(!place.read("out/SIMU_2024-122.json").contains("short_span"));
    run().says("2 up to date");

    arrive(&place, "SIMU", 6..10);
    run().says("1 done, 1 up to date");
    assert_eq!(place.solved_rows(122), 60);
    assert_eq!(
        delivered(&place, "out/hourly/ABC1_2024-122_09.cost"),
        [("AAAA".into(), 6), ("SIMU".into(), 6)]
    );
}

#[test]
fn an_ordinary_run_replaces_the_windows_and_no_window_replaces_it() {
    let place = Workplace::with_network(&[]);
    arrive(&place, "SIMU", 0..12);
    window(&place, "").exits(0);
    for out in ["out", "fresh"] {
        place.process(&format!("--out {out}")).exits(0).says("Wrote");
    }
    let morning = place.read("fresh/SIMU_2024-122.csv");
    assert_eq!(place.read("out/SIMU_2024-122.csv"), morning);
    for span in [12..13, 13..14] {
        arrive(&place, "SIMU", span);
        window(&place, "").exits(0);
    }
    assert!(
        place
            .read("out/SIMU_2024-122.csv")
            .lines()
            .zip(morning.lines())
            .take(73)
            .all(|(new, old)| new == old)
    );
    assert_eq!(place.solved_rows(122), 84);

    arrive(&place, "SIMU", 14..24);
    place.process("--out out").exits(0).says("144 of 144");
    let day = || [place.read("out/SIMU_2024-122.csv"), place.read("out/SIMU_2024-122.json")];
    let before = day();
    window(&place, "--force").exits(0).says("up to date").says("XXXX_2024-122_23.cost");
    assert_eq!(day(), before);
}

#[test]
fn stored_rows_outlast_a_lost_summary_and_damaged_ones_are_not_overwritten() {
    let place = Workplace::with_network(&[]);
    arrive(&place, "SIMU", 0..6);
    window(&place, "").exits(0);
    fs::remove_file(place.path("out/SIMU_2024-122.json")).unwrap();
    arrive(&place, "SIMU", 6..8);
    window(&place, "").exits(0);
    assert_eq!(place.solved_rows(122), 48);

    let damaged = place.read("out/SIMU_2024-122.csv").replace("2024-05-01T00:30:00Z", "half past");
    place.write("out/SIMU_2024-122.csv", &damaged);
    arrive(&place, "SIMU", 8..9);
    window(&place, "").exits(1).says("the stored day was kept");
    assert_eq!(place.read("out/SIMU_2024-122.csv"), damaged);
    window(&place, "--force").exits(0);
    // The day's COST-716 file still had the damaged row.
    assert_eq!(place.solved_rows(122), 54);
}

#[test]
fn a_backlog_is_not_read_and_a_wrong_date_does_not_hold_the_window() {
    let place = Workplace::with_network(&[]);
    arrive(&place, "SIMU", 54..60);
    // Reading any of these through would be told as damage.
    place.write("rinex/simu100a.24o", "");
    place.write("rinex/simu124a.24o", "");
    place.write("rinex/old.obs", &hours(0..24)[..50_000]);
    window(&place, "").exits(0);
    assert_eq!(
        place.files("out").into_keys().collect::<Vec<_>>(),
        ["SIMU_2024-124.cost", "SIMU_2024-124.csv", "SIMU_2024-124.json", "XXXX_2024-124_11.cost"]
    );

    place.write("rinex/simu124l.24o", "");
    place.write(
        "rinex/wrong.obs",
        hours(0..1).replace("> 2024", "> 2124").replace("TIME OF FIRST OBS", "COMMENT"),
    );
    window(&place, "").exits(1).says("simu124l.24o").says("in the future").says("1 up to date");
}

#[test]
fn a_growing_daily_file_serves_as_well() {
    let place = Workplace::with_network(&[]);
    for (end, rows) in [(7, 36), (9, 48)] {
        place.write("rinex/simu1220.24o", hours(0..end));
        window(&place, "").exits(0).says(&format!("XXXX_2024-122_{:02}.cost", end - 1));
        assert_eq!(place.solved_rows(122), rows);
    }
    for flags in ["--window 0", "--window 25", "--window 6 --to 2024-122", "--window 6 --trace G01"] {
        place.process(&format!("--out out {flags}")).exits(2).says("--window");
    }
}
