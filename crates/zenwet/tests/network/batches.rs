//! Many station-days in one run.

use std::fs;

use zenwet_core::series::Site;
use zenwet_simulate::Scenario;
use zenwet_testdata::{real_data, real_data_test};

use crate::workplace::{Workplace, header_and_epochs, inputs, scenario, simulated_files};

const ALL_FORMATS: &str = "--format csv,sinex-tro,cost716,netcdf";
const NETWORK: [(&str, u16); 7] =
    [("AAAA", 122), ("AAAA", 123), ("AAAA", 124), ("BBBB", 122), ("BBBB", 124), ("CCCC", 123), ("CCCC", 124)];

#[real_data_test]
fn eight_stations_and_a_broken_file_give_eight_results_in_each_format() {
    let (place, day) = (Workplace::new(), real_data!("days/2016-044"));
    let whole = fs::read(day.join("suth0440.16d.Z")).unwrap();
    place.write("brok0440.16d.Z", &whole[..200]);
    let products = [day.clone(), real_data!("antex/igs14_2134.atx.gz")];
    let more =
        products.iter().flat_map(|path| ["--products".as_ref(), path.as_os_str()]).chain([day.as_os_str()]);
    let run = place.offline_with(&format!("process brok0440.16d.Z --out out {ALL_FORMATS}"), more).exits(1);
    let run = run.says("error: brok0440.16d.Z").says("8 done, 0 up to date, 1 failed");
    let files = place.files("out");
    assert_eq!(files.len(), 8 * 5);
    for station in ["BADG", "BSHM", "HNPT", "LHAZ", "SAVO", "SUTH", "TLSE", "ZECK"] {
        assert!(run.text.lines().any(|line| line.starts_with(station) && line.contains("done")));
        for extension in ["csv", "tro", "cost", "nc", "json"] {
            assert!(files[&format!("{station}_2016-044.{extension}")].len() > 1000);
        }
    }
}

#[test]
fn results_do_not_depend_on_jobs_order_shards_or_dates() {
    let place = Workplace::with_network(&NETWORK);
    place.process(&format!("--out one --jobs 1 {ALL_FORMATS}")).exits(0).says("7 done");
    let expected = place.files("one");
    place.process(&format!("rinex/CCCC-124.rnx --out many --jobs 7 {ALL_FORMATS}")).exits(0);
    assert!(place.files("many") == expected);

    place
        .process(&format!("--out dated --from 2024-123 --to 2024-05-02 {ALL_FORMATS}"))
        .exits(0)
        .says("2 done");
    assert!(
        place.files("dated").iter().all(|(name, bytes)| name.contains("-123.") && expected[name] == *bytes)
    );

    let mut shards = Vec::new();
    for shard in 1..=3 {
        place.process(&format!("--out shards/{shard} --shard {shard}/3 {ALL_FORMATS}")).exits(0);
        let files = place.files(&format!("shards/{shard}"));
        shards.push(Vec::from_iter(files.keys().filter_map(|name| name.strip_suffix(".csv"))).join(" "));
    }
    assert!(place.files("shards") == expected);
    assert_eq!(
        shards,
        [
            "AAAA_2024-122 AAAA_2024-123 AAAA_2024-124",
            "CCCC_2024-123 CCCC_2024-124",
            "BBBB_2024-122 BBBB_2024-124"
        ]
    );
    place.process("--out none --shard 9/9").exits(0).says("0 done");
}

#[test]
fn wrong_usage_is_refused_before_any_work() {
    let place = Workplace::with_network(&NETWORK[..2]);
    for (words, cause) in [
        ("--shard 0/2", "I from 1 to N"),
        ("--shard 3/2", "I from 1 to N"),
        ("--jobs 0", "--jobs"),
        ("--format bufr", "choose from"),
        ("--from 2024-124 --to 2024-122", "swap"),
        ("--trace G01", "one station-day"),
        ("--mirror 127.0.0.1", "http://"),
    ] {
        place.process(&format!("--out out {words}")).exits(2).says(cause);
    }
    place.process("--out out --from 2025-001").exits(1).says("of 2024-05-01 to 2024-05-02");
    place.offline("process products --out out").exits(1).says("no RINEX observation files in products");
    assert!(!place.path("out").exists());
}

#[test]
fn bad_files_and_days_fail_alone() {
    let place = Workplace::with_network(&[("AAAA", 122), ("AAAA", 123), ("BBBB", 124)]);
    let text = place.read("rinex/AAAA-123.rnx");
    place.write("rinex/AAAA-123.rnx", &text[..text.len() / 2]);
    place.write("rinex/cccc1220.24o", "<html>Not found</html>");
    place.write("rinex/notes.txt", "Not an observation file, and not named like one.");
    fs::remove_file(place.path("products/SIM_2024-124.sp3")).unwrap();
    let run = place.process("absent.rnx --out out").exits(1).says("2 done, 0 up to date, 3 failed");
    let run = run
        .says("absent.rnx")
        .says("cccc1220.24o")
        .says("no orbits cover 2024-05-03")
        .says("AAAA-123.rnx, line");
    assert!(!run.text.contains("notes.txt"));
    assert_eq!(place.files("out").len(), 4);
    place.process("--out out --to 2024-122").exits(1).says("1 up to date").says("AAAA-123.rnx, line");
}

#[test]
fn two_stations_of_one_name_never_replace_each_other_silently() {
    let place = Workplace::with_network(&[("SIMU", 122), ("AAAA", 122)]);
    let site = Site { latitude_deg: 36.11, ..scenario().site };
    let namesake = simulated_files(&Scenario { site, days: 2, ..scenario() });
    place.write("other/first.rnx", &namesake["SIMU_2024-122.rnx"]);
    place.write("other/second.rnx", &namesake["SIMU_2024-123.rnx"]);
    place
        .process("other/first.rnx --out out")
        .exits(1)
        .says("both named SIMU but lie 1.1 km apart")
        .says("1 done");

    place.process("other/second.rnx --out out").exits(0);
    assert_eq!(inputs(&place.json("out/SIMU_2024-122.json"), "observations"), ["SIMU-122.rnx"]);
    let before = place.files("out");
    let again = "process other/first.rnx --products products --out out";
    place.offline(again).exits(1).says("another station named SIMU");
    assert!(place.files("out") == before);
    place.offline(&format!("{again} --force")).exits(0);
    assert!(place.files("out") != before);
}

#[test]
fn two_receivers_at_one_site_are_refused_and_two_copies_are_noticed() {
    let place = Workplace::with_network(&[("SIMU", 122)]);
    let text = place.read("rinex/SIMU-122.rnx");
    place.write("rinex/copy.rnx", &text);
    place.process("--out out").exits(0).says("begin together");
    let receiver = text.lines().find(|line| line.contains("REC # / TYPE")).unwrap();
    place.write(
        "rinex/copy.rnx",
        text.replace(receiver, &format!("{:20}{:40}REC # / TYPE / VERS", "2", "OTHER")),
    );
    place.process("--out out").exits(1).says("at once by").says("OTHER");
}

#[test]
fn pieces_of_days_and_files_of_several_days_give_the_same_days() {
    let place = Workplace::with_network(&[("SIMU", 122), ("SIMU", 123)]);
    place.process("--out daily").exits(0);
    assert_eq!(inputs(&place.json("daily/SIMU_2024-122.json"), "observations").len(), 2);
    let ((header, first), (_, second)) = (header_and_epochs(122), header_and_epochs(123));
    let epochs = [first, second].concat();
    place.write("long/both.rnx", header.clone() + &epochs.concat());
    for (hour, piece) in epochs.chunks(12).enumerate() {
        place.write(&format!("hourly/{hour}.rnx"), header.clone() + &piece.concat());
    }
    for folder in ["long", "hourly"] {
        place
            .offline(&format!("process {folder} --products products --out {folder}-out"))
            .exits(0)
            .says("2 done");
        for name in ["SIMU_2024-122.csv", "SIMU_2024-123.csv"] {
            assert_eq!(
                place.read(&format!("{folder}-out/{name}")),
                place.read(&format!("daily/{name}")),
                "{folder}"
            );
        }
    }

    fs::rename(place.path("long/both.rnx"), place.path("long/simu1220.24o")).unwrap();
    let named = "process long --products products --out named";
    place.offline(named).exits(0);
    fs::remove_file(place.path("named/SIMU_2024-123.csv")).unwrap();
    place.offline(named).exits(0).says("SIMU 2024-122 is up to date");
    assert_eq!(place.read("named/SIMU_2024-123.csv"), place.read("daily/SIMU_2024-123.csv"));
}
