//! `--network` in a batch: the core, shards, reruns and failures. The accuracy of networks is tested elsewhere.

use std::fs;

use crate::workplace::{Run, Workplace};

/// Simulated GPS stations S001 and so on, in `observations/`. Epochs 15 minutes apart keep the tests quick.
fn network(flags: &str) -> Workplace {
    let place = Workplace::new();
    Run::of(&mut place.command(&format!("simulate --out . --systems G --interval 900 {flags}"))).exits(0);
    place
}

fn process(place: &Workplace, flags: &str) -> Run {
    place.offline(&format!("process observations --products products --network {flags}"))
}

fn observations(station: &str, day: u16) -> String {
    format!("observations/{station}_2024-{day}.rnx")
}

/// Keeps a file's header and its first hours.
fn cut(place: &Workplace, name: &str, hours: usize) {
    let text = place.read(name);
    let kept = text.split_inclusive('>').take(4 * hours + 1).collect::<String>();
    let lines = kept.trim_end_matches('>').lines().filter(|line| !line.contains("TIME OF LAST OBS"));
    place.write(name, lines.map(|line| format!("{line}\n")).collect::<String>());
}

#[test]
fn shards_share_the_core_and_only_its_stations_outdate_the_others() {
    let place = network("--stations 28 --region 2500");
    cut(&place, &observations("S001", 122), 8);
    let process =
        |flags: &str| process(&place, &format!("--zwd-noise 5 --ambiguities float {flags}")).exits(0);
    process("--out whole").says("28 done").says("Network of 2024-05-01: a core of");
    for shard in ["1/2", "2/2"] {
        process(&format!("--out parts --shard {shard}")).says("14 done, 0 up to date");
    }
    assert!(place.files("parts") == place.files("whole"));
    process("--out parts").says("28 up to date");

    // A station with a third of the day is not offered to the core.
    let network = &place.json("whole/S001_2024-122.json")["network"];
    assert_eq!(network["in_core"], false);
    cut(&place, &observations("S001", 122), 7);
    fs::remove_file(place.path("whole/S001_2024-122.json")).unwrap();
    process("--out whole").says("1 done, 27 up to date");
}

#[test]
fn a_day_is_redone_when_its_core_or_the_clock_mode_changes() {
    let place = network("--stations 3");
    let redoes = |flags: &str, count: usize| {
        process(&place, &format!("--out out {flags}"))
            .exits(0)
            .says(&format!("{count} done, {} up to date", 3 - count));
    };
    redoes("", 3);
    redoes("--satellite-clocks auto --jobs 1", 0);
    let before = place.files("out");
    fs::remove_file(place.path("out/S002_2024-122.csv")).unwrap();
    redoes("", 1);
    assert!(place.files("out") == before);

    let name = observations("S003", 122);
    place.write(&name, place.read(&name).replacen("NOT REAL", "not real", 1));
    redoes("", 3);
    place.write("own.toml", "satellite-clocks = 'auto'\n[stations.S001]\nmet = 'met'");
    redoes("--config own.toml", 3);
    assert!(place.read("out/S001_2024-122.csv").contains("measured"));
    assert!(!place.read("out/S002_2024-122.csv").contains("measured"));
    redoes("--config own.toml --satellite-clocks free", 3);
    assert_eq!(place.json("out/S002_2024-122.json")["network"]["satellite_clocks"], "free");

    place
        .offline("process observations --products products --out out --config own.toml")
        .exits(2)
        .says("needs --network");
    place.offline("process observations --products products --out out --met met").exits(0).says("3 done");
    assert!(place.json("out/S002_2024-122.json")["network"].is_null());
}

#[test]
fn days_overlap_at_midnight_and_every_format_is_written() {
    let place = network("--stations 3 --days 2");
    process(&place, "--out out --format csv,sinex-tro,cost716,netcdf --slants").exits(0).says("6 done");
    assert_eq!(place.files("out").len(), 36);
    let inputs = crate::workplace::inputs(&place.json("out/S001_2024-122.json"), "observations");
    assert_eq!(inputs, ["S001_2024-122.rnx", "S001_2024-123.rnx"]);
    assert!(place.read("out/S001_2024-123.tro").contains("Network solution with a core of 3 stations"));
    process(&place, "--out part --slants --shard 2/2").exits(0).says("3 done");
    assert_eq!(place.read("part/S003_2024-123.json"), place.read("out/S003_2024-123.json"));
}

#[test]
fn a_bad_station_fails_alone_and_a_shared_warning_is_said_once() {
    let place = network("--stations 4 --region 100");
    let name = observations("S002", 122);
    let text = place.read(&name);
    place.write(&name, &text[..text.match_indices('>').nth(1).unwrap().0]);
    let run =
        process(&place, "--out out --satellite-clocks free").exits(1).says("3 done, 0 up to date, 1 failed");
    assert_eq!(run.text.matches("too little for absolute delays").count(), 1, "{}", run.text);
    assert!(!place.path("out/S002_2024-122.csv").exists());
    process(&place, "--out out --trace G01").exits(2).says("--network");
}

#[test]
fn a_window_waits_for_two_stations_and_crosses_midnight_on_predicted_clocks() {
    let place = network("--stations 4 --region 2500 --days 2 --orbits ultra-rapid");
    for (station, hours) in [("S001", 14), ("S002", 15), ("S003", 14), ("S004", 12)] {
        cut(&place, &observations(station, 123), hours);
    }
    let run = process(&place, "--out out --window 16 --centre ABC1").exits(0).says("8 done");
    run.says("only S002 has data after").says("no data yet of S004");
    let hour = place.read("out/hourly/ABC1_2024-123_13.cost");
    assert_eq!([hour.matches("COST-716").count(), hour.matches("\n 13 ").count()], [3, 18], "{hour}");
    assert!(!hour.contains("-9.99"), "the gradients lack their sigmas: {hour}");
    process(&place, "--out out --window 16 --centre ABC1").exits(0).says("8 up to date");
}
