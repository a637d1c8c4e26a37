//! Files that do not keep to UTC days, wrong dates, and the days that are stored already.

use std::fs;

use crate::workplace::{Workplace, hours, simulated};

/// Processes one file by itself.
fn process(place: &Workplace, name: &str, text: impl AsRef<[u8]>, flags: &str) -> crate::workplace::Run {
    place.write(name, text);
    place.offline(&format!("process {name} --products products --out out {flags}"))
}

#[test]
fn every_hour_gets_its_rows_whatever_the_file_is_called() {
    for (name, span) in [("window.rnx", 14..26), ("simu1230.24o", 16..40), ("simu1220.24o", 22..46)] {
        let place = Workplace::with_network(&[]);
        process(&place, name, hours(span.clone()), "").exits(0).says("2 done");
        assert!(place.solved_rows(122) >= 6 * (24 - span.start), "{name}");
        assert!(place.solved_rows(123) >= 6 * (span.end - 24), "{name}");
    }
}

#[test]
fn the_margins_of_a_30_hour_file_neither_fail_it_nor_replace_whole_days() {
    let place = Workplace::with_network(&[("SIMU", 122)]);
    place.process("--out out").exits(0);
    fs::remove_file(place.path("products/SIM_2024-124.sp3")).unwrap();
    process(&place, "long.rnx", hours(21..51), "--force").exits(0).says("2024-124: the hours").says("1 done");
    assert_eq!([122, 123].map(|day| place.solved_rows(day)), [144; 2]);
}

#[test]
fn local_days_that_come_one_by_one_add_up() {
    let place = Workplace::with_network(&[]);
    process(&place, "first.rnx", hours(16..40), "").exits(0);
    process(&place, "second.rnx", hours(40..64), "").exits(0);
    assert_eq!(place.solved_rows(123), 144);
    process(&place, "second.rnx", hours(40..64), "").exits(0).says("2 up to date");
    process(&place, "first.rnx", hours(16..40), "").exits(0);
    assert_eq!(place.solved_rows(123), 144);
}

#[test]
fn a_stored_day_is_replaced_by_a_poorer_one_only_by_force() {
    for format in ["csv", "sinex-tro", "cost716"] {
        let place = Workplace::with_network(&[]);
        process(&place, "day.rnx", hours(0..24), &format!("--format {format}")).exits(0);
        let before = place.files("out");
        process(&place, "last.rnx", hours(19..24), "").exits(1).says("h of its delays").says("--force");
        process(&place, "day.rnx", hours(0..23), "--interval 300").exits(1).says("was kept");
        assert!(place.files("out") == before);
        process(&place, "day.rnx", hours(0..24), "--interval 3600").exits(0).says("24 of 24");
        process(&place, "last.rnx", hours(19..24), "--force").exits(0);
        assert!(place.solved_rows(122) < 35);
    }
    let place = Workplace::with_network(&[("SIMU", 122)]);
    place.write("simu.met", simulated("SIMU_2024-122.met"));
    place.process("--out out --met simu.met").exits(0);
    place.process("--out out").exits(1).says("measured pressure");
}

#[test]
fn one_garbled_year_costs_one_epoch() {
    for time in ["00 00", "12 00", "23 55"] {
        let place = Workplace::with_network(&[]);
        let text = hours(0..24).replace(&format!("> 2024 05 01 {time}"), &format!("> 2044 05 01 {time}"));
        process(&place, "logger.obs", text, "").exits(1).says("logger.obs, line").says("2044-05-01");
        assert!(place.files("out").len() == 2 && place.solved_rows(122) >= 143);
    }
}

#[test]
fn a_wrong_date_is_named_as_the_cause() {
    let place = Workplace::with_network(&[]);
    let dated = |date: &str| hours(0..24).replace("> 2024 05 01", &format!("> {date}"));
    process(&place, "simu1220.24o", dated("2024 05 02"), "").exits(1).says("its name says 2024-05-01");
    process(&place, "day.rnx", dated("2023 05 01"), "").exits(1).says("its header says 2024-05-01");
    let rolled = dated("2004 09 15").replace("TIME OF FIRST OBS", "COMMENT");
    process(&place, "day.rnx", rolled, "").exits(1).says("week rollover");
}

#[test]
fn spellings_of_a_station_are_one_station_and_monuments_are_not() {
    let place = Workplace::with_network(&[]);
    let named = |span, name: &str| {
        hours(span).replace(&format!("{:60}MARKER NAME", "SIMU"), &format!("{name:60}MARKER NAME"))
    };
    place.write("rinex/1.rnx", named(0..12, "Roof East"));
    place.write("rinex/2.rnx", named(12..24, "ROOF  EAST"));
    place.write("rinex/3.rnx", named(0..24, "SIMU01JPN"));
    place.write("own.toml", "[stations.'roof east']\ncutoff = 9\n[stations.SIMU00JPN]\ncutoff = 11\n[stations.SIMU01JPN]\ncutoff = 12");
    place
        .process("--out out --config own.toml")
        .exits(0)
        .says("2 done")
        .says("no observations, for SIMU00JPN");
    assert_eq!(place.json("out/Roof%20East_2024-122.json")["settings"]["cutoff_deg"], 9.0);
    assert_eq!(place.json("out/SIMU_2024-122.json")["settings"]["cutoff_deg"], 12.0);
}

#[test]
fn a_piece_from_elsewhere_costs_only_its_hours() {
    let place = Workplace::with_network(&[]);
    for start in [0, 8, 16] {
        place.write(&format!("rinex/{start}.rnx"), hours(start..start + 8));
    }
    let text = place.read("rinex/16.rnx");
    let position = text.lines().find(|line| line.contains("APPROX POSITION")).unwrap();
    place.write(
        "rinex/16.rnx",
        text.replace(position, &format!("{0:14.4}{0:14.4}{0:14.4}{1:18}APPROX POSITION XYZ", 3.7e6, "")),
    );
    place.process("--out out").exits(1).says("passed over rinex/16.rnx");
    assert!((96..100).contains(&place.solved_rows(122)));
}
