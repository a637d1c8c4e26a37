//! Hostile names, killed runs, full disks, closed pipes and files beyond the limits.

use std::fs::{self, File};
use std::io;
use std::process::Stdio;
use std::time::{Duration, Instant};

use zenwet_ingest::list_files;
use zenwet_testdata::{real_data, real_data_test};

use crate::days::GPS;
use crate::packing::gzip;
use crate::rinex_writer::labelled;
use crate::run::{BINARY, Job, Outcome};

/// Runs the job after these commands of the shell.
fn run_after(job: &Job, commands: &str) -> Outcome {
    let script = format!("{commands}; exec \"$0\" \"$@\"");
    job.outcome(job.command("/bin/sh").args(["-c", &script, BINARY]).args(job.arguments()).output().unwrap())
}

#[real_data_test]
fn a_hostile_station_name_stays_text() {
    for name in ["../x", "=1+1", "<script>alert(1)</script>", "a,\"b\"\u{1b}[2J"] {
        let job = GPS.altered(|file| {
            file.set_header("MARKER NAME", name);
            file.set_header("COMMENT", name);
            file.set_header("REC # / TYPE / VERS", &format!("{:20}{name:.20}", ""));
        });
        let outcome = job.run();
        assert_eq!(outcome.assert_same(&GPS.clean, name).summary()["marker_name"], name);
        assert!(!outcome.terminal.contains('\u{1b}'));
        assert!(
            list_files(&job.folder.path().join("results"))
                .unwrap()
                .iter()
                .all(|path| path.starts_with(job.out()))
        );
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_-.%".contains(letter);
        assert!(outcome.files.keys().all(|name| name.chars().all(is_plain)), "{:?}", outcome.files.keys());
        for text in outcome.files.iter().filter(|(name, _)| name.ends_with(".csv")).map(|(_, text)| text) {
            let rows: Vec<_> =
                csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect();
            assert!(rows.iter().flatten().all(|cell| !cell.starts_with('=')), "{text}");
        }

        let report =
            job.command(BINARY).arg("report").arg(job.out()).args(["--out", "report.html"]).output().unwrap();
        assert!(report.status.success(), "{report:?}");
        assert!(
            !fs::read_to_string(job.folder.path().join("report.html")).unwrap().contains("<script>alert")
        );
    }
}

#[real_data_test]
fn a_killed_run_leaves_nothing_half_written() {
    // Rows every five seconds make the writing last long enough to be hit.
    let job = GPS.job().with(&["--interval", "5"]);
    let whole = job.run();
    let mut interrupted = 0;
    let delays_ms = [0, 1, 3, 8, 20];
    // The run ends soon after its first file appears, so on a busy machine all these may come too late.
    for attempt in 0..50 {
        let Some(&delay_ms) = delays_ms.get(attempt).or((interrupted == 0).then_some(&0)) else { break };
        fs::remove_dir_all(job.out()).unwrap();
        let mut child = job
            .command(BINARY)
            .args(job.arguments())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let start = Instant::now();
        while fs::read_dir(job.out()).map_or(true, |mut entries| entries.next().is_none()) {
            assert!(start.elapsed().as_secs() < 120, "nothing is written");
            std::thread::sleep(Duration::from_micros(200));
        }
        std::thread::sleep(Duration::from_millis(delay_ms));
        child.kill().unwrap();
        let outcome = job.outcome(child.wait_with_output().unwrap());
        interrupted += usize::from(outcome.status.is_none());
        for name in [".csv", ".json"].iter().flat_map(|extension| outcome.day_files(extension)) {
            assert!(outcome.files[name] == whole.files[name], "{name} is not whole");
        }
    }
    assert!(interrupted > 0);
    job.run().assert_within(0.0, &whole, "after a killed run");
}

#[real_data_test]
fn a_full_disk_is_an_ordinary_error() {
    let outcome = run_after(&GPS.job(), "trap '' XFSZ; ulimit -f 8");
    outcome.assert_refused(&["WHC1_2013-001", "write"]);
    assert!(
        outcome.files.keys().all(|name| !name.contains("WHC1") && !name.starts_with('.')),
        "{:?}",
        outcome.files.keys()
    );
}

#[real_data_test]
fn a_closed_pipe_or_full_terminal_is_an_ordinary_error() {
    let closed = || Stdio::from(io::pipe().unwrap().1);
    let job = GPS.job();
    let mut sinks = vec![closed()];
    sinks.extend(File::options().write(true).open("/dev/full").map(Stdio::from));
    for sink in sinks {
        let output = job
            .command(BINARY)
            .arg("inspect")
            .arg(real_data!("days/2013-001/igr17212.sp3"))
            .stdout(sink)
            .output()
            .unwrap();
        job.outcome(output).assert_refused(&["cannot write to standard output"]);
    }
    // The results matter more than the summary of them.
    let outcome = job.outcome(
        job.command(BINARY).args(job.arguments()).stdout(closed()).stderr(closed()).output().unwrap(),
    );
    assert!(matches!(outcome.status, Some(0 | 1)), "{:?}", outcome.status);
    Outcome { status: Some(0), ..outcome }.assert_same(&GPS.clean, "closed pipes");
}

/// A gzip file of `start` and then `mebibytes` of `filler`.
fn bomb(start: &str, filler: &str, mebibytes: usize) -> Vec<u8> {
    [gzip(start.as_bytes()), gzip(filler.repeat((1 << 20) / filler.len()).as_bytes()).repeat(mebibytes)]
        .concat()
}

#[cfg(target_os = "linux")]
#[real_data_test]
fn files_beyond_the_limits_are_refused_under_a_memory_cap() {
    const CAP: &str = "export MALLOC_ARENA_MAX=1; ulimit -d 400000";
    let mut short = GPS.file.clone();
    short.epochs.truncate(2);
    let (start, comment) = (short.plain(), labelled("", "COMMENT\n"));
    let first_line = start.split_inclusive('\n').next().unwrap();
    for (bytes, cause) in [
        (bomb(&start, "0", 1000), "longer than the limit"),
        (bomb(&start, "\n", 1000), "limit of 50000 lines"),
        (bomb(first_line, &comment, 1000), "header is longer than the limit"),
        (start.replacen("     5    C1", "999999    C1", 1).into_bytes(), "limit of 128"),
        ((0..5).fold(start.clone().into_bytes(), |bytes, _| gzip(&bytes)), "limit of 4 layers"),
    ] {
        run_after(&GPS.products().observing("day.obs", bytes).with(&["--jobs", "1"]), CAP)
            .assert_refused(&["day.obs", cause]);
    }
    let job = GPS.job().with(&["--jobs", "1"]);
    run_after(&job, CAP).assert_same(&GPS.clean, "under the cap");
    let job = GPS.job().with(&["--jobs", "1"]).altering(".atx", |text| bomb(text, &comment, 1000));
    run_after(&job, CAP).assert_refused(&["igs14_2134.atx", "does not fit in memory"]);
}
