//! A rerun redoes exactly what has changed.

use std::fs;

use crate::workplace::{Workplace, hours, simulated};

#[test]
fn only_what_changed_is_redone() {
    let place = Workplace::with_network(&[("AAAA", 122), ("BBBB", 122), ("CCCC", 124)]);
    let redoes = |words: &str, count: usize| {
        place
            .process(&format!("--out out {words}"))
            .exits(0)
            .says(&format!("{count} done, {} up to date", 3 - count));
    };
    // Changes a file's content but not its size.
    let edit = |name: &str| place.write(name, place.read(name).replacen("NOT REAL", "not real", 1));
    let modified = || place.path("out/AAAA_2024-122.csv").metadata().unwrap().modified().unwrap();
    redoes("", 3);
    let written = modified();
    place.write("rinex/AAAA-122.rnx", place.read("rinex/AAAA-122.rnx"));
    redoes("--jobs 1 --cutoff 7", 0);
    assert_eq!(modified(), written);

    edit("rinex/BBBB-122.rnx");
    redoes("", 1);
    edit("products/SIM_2024-124.clk");
    redoes("", 1);
    edit("products/sim20_0001.atx");
    redoes("", 3);
    fs::remove_file(place.path("out/AAAA_2024-122.csv")).unwrap();
    place.write("out/BBBB_2024-122.json", "{");
    redoes("", 2);
    redoes("--format csv,netcdf", 3);
    redoes("--format netcdf", 0);
    redoes("--force", 3);
    redoes("--cutoff 10", 3);
    redoes("--cutoff 10 --refractivity thayer", 3);
}

#[test]
fn a_new_day_redoes_only_its_neighbour() {
    let place = Workplace::with_network(&[("SIMU", 122), ("SIMU", 123)]);
    place.process("--out out").exits(0).says("2 done");
    place.add_observations("SIMU", 124);
    place.process("--out out").exits(0).says("2 done, 1 up to date");
    place.process("--out fresh").exits(0);
    assert!(place.files("out") == place.files("fresh"));
}

#[test]
fn weather_outdates_only_the_days_that_it_reaches() {
    let place = Workplace::with_network(&[("SIMU", 122)]);
    let add = |day: u16| place.write(&format!("met/{day}.met"), simulated(&format!("SIMU_2024-{day}.met")));
    add(122);
    place.process("--out out --met met").exits(0).says("pressure: measured");
    add(124);
    place.process("--out out --met met").exits(0).says("up to date");
    add(123);
    place.process("--out out --met met").exits(0).says("Wrote");
}

#[test]
fn a_growing_weather_log_redoes_nothing() {
    let place = Workplace::with_network(&[("SIMU", 122), ("SIMU", 123)]);
    let readings =
        (0..48).map(|hour| format!("2024-05-0{}T{:02}:00Z,1010.{}\n", 1 + hour / 24, hour % 24, hour % 3));
    let log = "time,station_pressure_hpa\n".to_owned() + &readings.collect::<String>();
    for (text, expected) in [
        (log.clone(), "2 done"),
        (log.clone() + "2024-05-20T00:00Z,1010\n", "2 up to date"),
        (log.replace("05-02T22:00Z,1010", "05-02T22:00Z,1011"), "1 done, 1 up to date"),
    ] {
        place.write("SIMU.csv", text);
        place.process("--out out --met SIMU.csv").exits(0).says(expected);
    }
}

#[test]
fn growing_observations_redo_only_the_days_that_gain() {
    for daily_files in [false, true] {
        let place = Workplace::with_network(&[]);
        let write = |end: usize, lost_bytes: usize| {
            let text = hours(if daily_files { 24..end } else { 0..end });
            place.write("rinex/growing.rnx", &text[..text.len() - lost_bytes]);
        };
        if daily_files {
            place.write("rinex/first.rnx", hours(0..24));
        }
        write(30, 200);
        place.process("--out out").exits(1).says("2 done");
        write(40, 0);
        place.process("--out out").exits(0).says("1 done, 1 up to date");
        place.write(
            "rinex/growing.rnx",
            place.read("rinex/growing.rnx").replace("> 2024 05 02 01 00", "> 2024 05 02 01 01"),
        );
        place.process("--out out").exits(0).says("2 done");
    }
}
