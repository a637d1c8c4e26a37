//! The same observations in other dress: events, headers, spellings, compressions and pieces.

use std::fs;

use zenwet_core::time::GpsTime;
use zenwet_testdata::real_data_test;

use crate::days::{GPS, MIXED};
use crate::packing::{bzip2, compress, gzip, zip};
use crate::rinex_writer::{Event, Rinex, labelled};

#[track_caller]
fn assert_same_as_gps(name: &str, bytes: impl AsRef<[u8]>) {
    GPS.products().observing(name, bytes).run().assert_same(&GPS.clean, name);
}

#[real_data_test]
fn events_in_mid_file() {
    for day in [&GPS, &MIXED] {
        let mut file = day.file.clone();
        let comment = vec![labelled("  13  1  1 looks like data", "COMMENT")];
        let event = |flag, lines: &[String]| Event { flag, lines: lines.to_vec(), new_types: None };
        file.epochs[300].events = vec![event(2, &comment), event(3, &file.header[..1])];
        file.epochs[400].events = vec![event(4, &file.header)];
        file.epochs[500].events = vec![event(5, &[])];
        day.products().observing("day.crx", file.compact(3)).run().assert_same(&day.clean, "Hatanaka");

        // Records of repaired slips are laid out as observations are.
        let mut slips = file.epochs[600].clone();
        slips.flag = 6;
        slips.records.iter_mut().flat_map(|(_, record)| record.values_mut()).for_each(|value| value.0 = 1.0);
        file.epochs.insert(600, slips);
        day.products().observing("day.obs", file.plain()).run().assert_same(&day.clean, "plain");
    }
}

fn pieces(file: &Rinex, epochs_each: usize) -> impl Iterator<Item = Rinex> {
    let empty = Rinex { epochs: Vec::new(), ..file.clone() };
    file.epochs.chunks(epochs_each).map(move |epochs| Rinex { epochs: epochs.to_vec(), ..empty.clone() })
}

#[real_data_test]
fn files_joined_with_their_headers() {
    assert_same_as_gps("joined.obs", pieces(&GPS.file, 720).map(|piece| piece.plain()).collect::<String>());
    assert_same_as_gps(
        "joined.crx.gz",
        pieces(&GPS.file, 720).flat_map(|piece| gzip(piece.compact(3).as_bytes())).collect::<Vec<_>>(),
    );
}

#[real_data_test]
fn an_event_that_changes_the_types() {
    let mut file = GPS.file.clone();
    let new_types = [('G', ["S1", "L2", "P2", "D1", "D2", "L1", "P1"].map(String::from).into())].into();
    file.epochs[1441].events.push(Event { flag: 4, lines: Vec::new(), new_types: Some(new_types) });
    assert_same_as_gps("day.obs", file.plain());
    assert_same_as_gps("day.crx", file.compact(3));
}

#[real_data_test]
fn a_header_position_that_is_zero_absent_or_far_off() {
    const LABEL: &str = "APPROX POSITION XYZ";
    for [x, y, z] in [[0.0; 3], [-2_491_000.0, -4_670_000.0, 3_549_000.0], [4e6, 1e6, -4.8e6]] {
        let position = format!("{x:14.4}{y:14.4}{z:14.4}");
        GPS.altered(|file| file.set_header(LABEL, &position)).run().assert_same(&GPS.clean, &position);
    }
    GPS.altered(|file| file.header.retain(|line| !line.contains(LABEL)))
        .run()
        .assert_same(&GPS.clean, "absent");
}

#[real_data_test]
fn line_ends_marks_and_comments() {
    let text = GPS.file.plain();
    assert_same_as_gps("crlf.obs", format!("\u{feff}{}", text.replace('\n', "\r\n")));
    assert_same_as_gps("crlf.crx", GPS.file.compact(3).replace('\n', "\r\n"));
    assert_same_as_gps("stripped.obs", text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n") + "\n");
    let (first, rest) = text.split_at(text.find('\n').unwrap() + 1);
    for (name, comment) in [
        ("latin-1.obs", &b"Z\xfcrich, 20\xb0C"[..]),
        ("shift-jis.obs", b"\x8d\x91\x93\x79\x92\x6e\x97\x9d\x89\x40"),
    ] {
        assert_same_as_gps(
            name,
            [first.as_bytes(), comment, &b" ".repeat(60 - comment.len()), b"COMMENT\n", rest.as_bytes()]
                .concat(),
        );
    }
}

#[real_data_test]
fn zero_for_missing() {
    let mut file = GPS.file.clone();
    file.types.values_mut().for_each(|names| names.extend(["C2".into(), "L5".into()]));
    for (_, record) in file.epochs.iter_mut().flat_map(|epoch| &mut epoch.records) {
        for name in &file.types[&'G'] {
            record.entry(name.clone()).or_insert((0.0, ' '));
        }
    }
    assert_same_as_gps("zeros.obs", file.plain());
    assert_same_as_gps("bare-points.obs", file.plain().replace("  0.000 ", "   .000 "));
}

#[real_data_test]
fn any_name_and_compression() {
    let compact = GPS.file.compact(3).into_bytes();
    assert_same_as_gps("WHC10010.13D.Z", compress(&compact, 16));
    assert_same_as_gps("no extension", gzip(GPS.file.plain().as_bytes()));
    assert_same_as_gps("misnamed.sp3.gz", bzip2(&compact));
    assert_same_as_gps("観測.ZIP", zip(&[("notes.txt", b"Read me"), ("../day.crx.gz", &gzip(&compact))]));
    MIXED
        .products()
        .observing("day.crx.gz.gz", gzip(&gzip(MIXED.file.compact(3).as_bytes())))
        .run()
        .assert_same(&MIXED.clean, "Hatanaka 3");
}

#[real_data_test]
fn a_read_only_folder() {
    let job = GPS.products().observing("archive/day.crx.gz", gzip(GPS.file.compact(3).as_bytes()));
    let folder = job.folder.path().join("archive");
    let (before, modified) =
        (folder.metadata().unwrap().permissions(), || folder.metadata().unwrap().modified().unwrap());
    let (mut read_only, untouched) = (before.clone(), modified());
    read_only.set_readonly(true);
    fs::set_permissions(&folder, read_only).unwrap();
    let outcome = job.run();
    // The superuser may write all the same, so it is also checked that nothing was.
    assert_eq!(modified(), untouched);
    fs::set_permissions(&folder, before).unwrap();
    outcome.assert_same(&GPS.clean, "read-only");
}

#[real_data_test]
fn hourly_pieces() {
    let add = |job: crate::run::Job, (hour, piece): (usize, Rinex)| {
        job.observing(&format!("{}.obs", hour * 7 % 24), piece.plain())
    };
    pieces(&GPS.file, 120).enumerate().fold(GPS.products(), add).run().assert_same(&GPS.clean, "hourly");
}

#[real_data_test]
fn a_day_ending_at_24_hours() {
    let mut file = GPS.file.clone();
    let [before, last] = &file.epochs[2878..] else { panic!("a whole day is expected") };
    let mut midnight = last.clone();
    midnight.time = GpsTime::start_of("2013-01-02".parse().unwrap());
    midnight.records.retain(|(name, _)| before.records.iter().any(|(other, _)| other == name));
    for (satellite, record) in &mut midnight.records {
        let earlier = &before.records.iter().find(|(name, _)| name == satellite).unwrap().1;
        record.retain(|name, value| earlier.get(name).map(|old| value.0 += value.0 - old.0).is_some());
    }
    file.epochs.push(midnight);
    assert_same_as_gps("next-day.obs", file.plain());
    let text = file.plain().replace(" 13  1  2  0  0", " 13  1  1 24  0");
    assert!(text.contains(" 13  1  1 24"));
    assert_same_as_gps("hour-24.obs", text);
}

#[real_data_test]
fn rinex_4() {
    let job = MIXED.altered(|file| {
        file.version = 4.01;
        file.set_header("DOI", "10.0000/none");
        file.set_header("LICENSE OF USE", "CC BY 4.0");
    });
    job.run().assert_same(&MIXED.clean, "RINEX 4");
}

#[real_data_test]
fn damaged_observations_never_give_a_silently_short_day() {
    let (plain, compact) = (GPS.file.plain().into_bytes(), GPS.file.compact(3).into_bytes());
    let half = |bytes: &[u8]| bytes[..bytes.len() / 2].to_vec();
    let mut flipped = gzip(&plain);
    flipped[100_000] ^= 1;
    for (name, bytes) in [
        ("cut.gz", half(&gzip(&plain))),
        ("cut.crx.gz", half(&gzip(&compact))),
        ("cut.Z", half(&compress(&compact, 16))),
        ("cut.crx", half(&compact)),
        ("cut.obs", half(&plain)),
    ] {
        let outcome = GPS.products().observing(name, bytes).run().despite_bad_input();
        outcome.assert_warns(&[&format!("{name}, line "), "cut short"]);
        let (ours, clean) = (outcome.ztd_mm(), GPS.clean.ztd_mm());
        assert!(
            ours[..60].iter().zip(&clean).all(|(ours, clean)| (ours.unwrap() - clean.unwrap()).abs() < 5.0),
            "{name}"
        );
        assert!(ours[90..].iter().all(Option::is_none), "{name}");
    }
    let outcome = GPS.products().observing("day.obs", &plain[..plain.len() - 300]).run().despite_bad_input();
    outcome.assert_same(&GPS.clean, "last epoch").assert_warns(&["cut short"]);

    for (name, bytes, cause) in [
        ("flipped.gz", flipped, "again"),
        ("page.obs", b"<!DOCTYPE html><title>404</title>".to_vec(), "a web page"),
        ("empty.obs", Vec::new(), "an empty file"),
    ] {
        GPS.products().observing(name, bytes).run().assert_refused(&[&format!("{name}, line "), cause]);
    }
    GPS.products()
        .observing("cut.zip", half(&zip(&[("day", &compact)])))
        .run()
        .assert_refused(&["cut.zip", "corrupt"]);

    // A cut between two epochs leaves a sound file. The header may tell; the empty rows always do.
    let outcome = GPS
        .altered(|file| {
            file.set_header("TIME OF LAST OBS", "  2013     1     1    23    59   30.0000000     GPS");
            file.epochs.truncate(1440);
        })
        .run();
    outcome.assert_warns(&["day.obs", "line", "cut short"]).assert_warns(&["rows are empty"]);
    assert!(outcome.column("flag")[80..].iter().all(|flag| flag.contains("no_data")));
}

#[real_data_test]
fn a_damaged_hourly_piece_costs_only_its_hour() {
    let mut job = GPS.products();
    for (hour, piece) in pieces(&GPS.file, 120).enumerate() {
        let mut packed = gzip(piece.plain().as_bytes());
        if hour == 12 {
            let checksum_place = packed.len() - 6;
            packed[checksum_place] ^= 1;
        }
        job = job.observing(&format!("{hour}.gz"), packed);
    }
    let outcome = job.run().despite_bad_input();
    outcome.assert_warns(&["12.gz", "corrupt"]);
    assert!(
        outcome.ztd_mm().iter().enumerate().all(|(row, ztd_mm)| ztd_mm.is_some() || (72..79).contains(&row))
    );
}

#[real_data_test]
fn loosely_written_lines() {
    let text = MIXED.file.plain();
    let loose = text.replace("0000000  0", "0000000 0").replace("ANTENNA: DELTA H/E/N", "ANTENNA: DEL");
    let outcome = MIXED.products().observing("day.obs", format!("Welcome\n{loose}END OF FILE\n")).run();
    outcome.assert_same(&MIXED.clean, "loose");
    assert_eq!(outcome.summary()["eccentricity_enu_m"][2], 0.216);
}
