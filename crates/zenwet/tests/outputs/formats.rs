//! A simulated day through `zenwet process` into every format, and back through our readers.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use zenwet_core::series::{Flag, Row, Series, Site};
use zenwet_core::solution::StationDay;
use zenwet_core::time::UtcTime;
use zenwet_ingest::Source;
use zenwet_ingest::delays::{DelayRecord, read_delays};
use zenwet_output::{Format, write_station_day};

use crate::{expect_status, listing, zenwet};

const PROCESS: &str = "process day/observations --met day/met --products day/products --offline --slants \
    --format csv,sinex-tro,cost716,netcdf --out results";

fn simulated_day() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    expect_status(&mut zenwet(folder.path(), "simulate --out day --systems G --interval 300"), 0);
    folder
}

fn file(folder: &Path, ending: &str) -> PathBuf {
    listing(folder).into_iter().find(|path| path.to_string_lossy().ends_with(ending)).expect(ending)
}

fn read(path: PathBuf) -> DelayRecord {
    read_delays(&Source::file(path)).unwrap().value.remove(0)
}

#[test]
fn exchange_formats_read_back_as_the_csv() {
    let folder = simulated_day();
    expect_status(&mut zenwet(folder.path(), PROCESS), 0);
    let results = folder.path().join("results");
    let csv = read(file(&results, ".csv"));
    let values = |row: &Row| {
        [
            row.ztd_mm,
            row.ztd_sigma_mm,
            row.zwd_mm,
            row.pwv_mm,
            row.gradient_north_mm,
            row.gradient_east_mm,
            row.pressure_hpa,
            row.temperature_k,
        ]
        .map(Option::unwrap)
    };
    for ending in [".tro", ".cost"] {
        let other = read(file(&results, ending));
        assert_eq!((&other.station, other.rows.len()), (&csv.station, 144), "{ending}");
        let [ours, theirs] = [&csv, &other].map(|record| {
            let (place, height) = record.position.unwrap();
            zenwet_vapour::geoid::site_at(place, height)
        });
        assert!(ours.place().distance_km(theirs.place()) < 0.001, "{ending}");
        assert!((ours.sea_level_height_m - theirs.sea_level_height_m).abs() < 0.01, "{ending}");
        for (ours, theirs) in csv.rows.iter().zip(&other.rows) {
            let is_rounding = values(ours).iter().zip(values(theirs)).all(|(a, b)| (a - b).abs() < 0.056);
            assert!(ours.time == theirs.time && is_rounding, "{ending}\n{ours:?}\n{theirs:?}");
        }
    }

    let mut slants = csv::Reader::from_path(file(&results, "_slants.csv")).unwrap();
    let sinex = fs::read_to_string(file(&results, ".tro")).unwrap();
    let block: Vec<_> = sinex
        .lines()
        .skip_while(|line| *line != "+SLANT/SOLUTION")
        .filter(|line| line.starts_with(' '))
        .collect();
    let slants: Vec<_> = slants.records().map(Result::unwrap).collect();
    assert!(slants.len() > 1000 && slants.len() == block.len());
    for (slant, line) in slants.iter().zip(block) {
        let [total, hydrostatic, wet, gradient] =
            [5, 7, 8, 9].map(|column| slant[column].parse::<f64>().unwrap());
        assert!((total - hydrostatic - wet - gradient).abs() < 0.021, "{slant:?}");
        assert!(
            (line[25..34].trim().parse::<f64>().unwrap() - total).abs() < 0.056 && line.contains(&slant[2]),
            "{line}"
        );
    }
}

#[test]
fn netcdf_carries_every_flag_and_cost716_marks_those_that_doubt_the_delay() {
    let start: UtcTime = "2024-02-29T00:00:00Z".parse().unwrap();
    let row = |flag: &Flag| {
        let mut row = Row::empty(start.plus_seconds(600.0 * *flag as u8 as f64));
        (row.ztd_mm, row.satellites, row.flags) = (Some(2400.0), Some(9), vec![*flag]);
        row
    };
    let site =
        Site { latitude_deg: 47.0, longitude_deg: 8.0, ellipsoidal_height_m: 50.0, sea_level_height_m: 2.0 };
    let (folder, mut day) = (tempfile::tempdir().unwrap(), StationDay::default());
    day.series = Series::new("TEST", Some(site), Flag::ALL.iter().map(row).collect());
    (day.summary.station, day.summary.settings.interval_s) = ("TEST".into(), 600.0);
    day.summary.software = "zenwet 0.0.0".into();
    write_station_day(&day, folder.path(), &[Format::Netcdf, Format::Cost716]).unwrap();

    let flags: Vec<Flag> =
        read(file(folder.path(), ".nc")).rows.into_iter().flat_map(|row| row.flags).collect();
    assert_eq!(flags, Flag::ALL);
    // The masks are stored as big-endian integers, and the manual promises their values.
    let masks: Vec<u8> =
        [1, 2, 4, 8, 16, 32, 64, 128, 256, 512].into_iter().flat_map(i32::to_be_bytes).collect();
    assert!(fs::read(file(folder.path(), ".nc")).unwrap().windows(masks.len()).any(|bytes| bytes == masks));
    assert_eq!(flags[8..10], [Flag::WeakPhase, Flag::PositionDisagrees]);

    let cost = fs::read_to_string(file(folder.path(), ".cost")).unwrap();
    let words: Vec<&str> =
        cost.lines().filter(|line| line.contains("2400.0")).map(|line| &line[16..18]).collect();
    assert_eq!(words[..10], ["49", "49", "49", "49", "49", "49", "09", "09", "49", "49"]);
}

#[test]
fn the_creation_time_is_the_end_of_the_day_unless_source_date_epoch_gives_one() {
    let folder = simulated_day();
    let first_line = |out: &str, epoch: &str| {
        let arguments = PROCESS.replace("results", out);
        expect_status(zenwet(folder.path(), &arguments).env("SOURCE_DATE_EPOCH", epoch), 0);
        fs::read_to_string(file(&folder.path().join(out), ".tro")).unwrap()[..64].to_string()
    };
    let line = first_line("unset", "");
    let day = |columns: std::ops::Range<usize>| line[columns].parse::<u16>().unwrap();
    assert_eq!((day(20..23), &line[24..29]), (day(39..42) + 1, "00000"), "{line}");
    assert_eq!(&first_line("set", "1000000000")[15..29], "2001:252:06400");

    let (_, message) = expect_status(zenwet(folder.path(), PROCESS).env("SOURCE_DATE_EPOCH", "today"), 1);
    assert!(message.contains("SOURCE_DATE_EPOCH"), "{message}");
}

/// A limit on file size strikes in the middle of the second file: as a fatal signal, or, with that ignored,
/// as the error of a full disk.
#[cfg(target_os = "linux")]
#[test]
fn a_kill_or_a_full_disk_in_mid_write_leaves_nothing() {
    let folder = simulated_day();
    for (prelude, status) in [("", None), ("trap '' XFSZ;", Some(1))] {
        let script = format!("{prelude} ulimit -c 0 -f 40; exec \"$0\" {PROCESS}");
        let mut shell = std::process::Command::new("bash");
        let output = shell
            .args(["-c", &script, crate::ZENWET])
            .current_dir(folder.path())
            .env("ZENWET_CACHE", "cache")
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), status, "{message}");
        assert!(
            status.is_none() || (message.contains(".tro") && message.contains("free some space")),
            "{message}"
        );
        assert_eq!(listing(&folder.path().join("results")), [] as [PathBuf; 0]);
    }
}
