//! Finding a day's products among joined, foreign and oddly labelled files.

use std::fs;

use zenwet_testdata::{real_data, real_data_test};

use super::each_line;
use crate::days::GPS;
use crate::run::{Job, Outcome, text_of};

/// The GPS day with its three days' files of one kind in one file.
fn joined(job: Job, ending: &str, name: &str) -> Job {
    let parts = job.products.iter().filter(|path| path.to_str().unwrap().contains(ending));
    let text: String = parts.map(|path| text_of(path)).collect();
    job.without(ending).adding(name, text)
}

#[real_data_test]
fn files_joined_into_one() {
    for (orbits, clocks) in [("joined.sp3", "joined.clk"), ("igr17211.sp3", "igr17211.clk")] {
        let outcome = joined(joined(GPS.job(), ".sp3", orbits), ".clk", clocks).run();
        let warnings = |outcome: &Outcome| outcome.summary()["warnings"].as_array().unwrap().len();
        assert_eq!(warnings(outcome.assert_within(0.0, &GPS.clean, orbits)), warnings(&GPS.clean));
    }
}

#[real_data_test]
fn centres_as_their_headers_spell_them() {
    let spelled = |orbits: &str, clocks: &str| {
        let of_day = |ending| text_of(&real_data!("days/2013-001").join(format!("igr17212.{ending}")));
        let job = GPS.job().without("igr1721");
        job.adding("day.sp3", of_day("sp3").replacen("HLM  IGS", &format!("HLM {orbits:>4}"), 1))
            .adding("day.clk", of_day("clk.gz").replace("IGS  IGSACC @ NOAA", &format!("{clocks:18}")))
            .run()
    };
    let clean = spelled("IGS", "IGS");
    for (orbits, clocks) in
        [("ESOC", "ESOC USING NAPEOS"), ("ESA", "     ESA/ESOC"), ("GRGS", "CNES/CLS"), ("EMR", "NRCan")]
    {
        spelled(orbits, clocks).assert_within(0.0, &clean, clocks);
    }
    spelled("", "COD").assert_within(0.0, &clean, "blank").assert_warns(&["day.sp3", "no analysis centre"]);
}

#[real_data_test("days/2011-282", "antex/igs08_1719")]
fn one_clock_file_among_the_orbits_of_several_days() {
    let folder = real_data!("days/2011-282");
    let products = ["igs16570.sp3", "igs16571.sp3", "igs16571.clk.gz"].map(|name| folder.join(name));
    let job = Job {
        observations: vec![folder.join("brus2820.11d.gz"), folder.join("brus2830.11d.gz")],
        ..Job::new(products.into_iter().chain([real_data!("antex/igs08_1719.atx.gz")]).collect())
    };
    let outcome = job.run();
    assert_eq!((outcome.status, outcome.day_files(".csv").len()), (Some(0), 2), "{}", outcome.terminal);
    assert!(
        outcome.files["BRUS_2011-283.json"].contains("igs16571.clk")
            && !outcome.terminal.contains("another day")
    );
}

#[real_data_test]
fn other_satellites_files_in_the_folder_are_passed_over() {
    let folder = real_data!("days/2013-001");
    let (orbits, clocks) = (text_of(&folder.join("igr17212.sp3")), text_of(&folder.join("igr17212.clk.gz")));
    let only = |name: &str| {
        let orbits = each_line(&orbits, |line, row| match line.as_bytes() {
            [b'+', b' ', ..] if line.contains("G01") => Some(format!("+    1   {name}")),
            [b'+', b' ', ..] => None,
            [b'P', ..] => line.starts_with("PG01").then(|| line.replace("G01", name)),
            _ => Some(if row == 0 { line.replace("900.0", "899.0") } else { line.into() }),
        });
        let other = |line: &str| line.starts_with("AS") && !line.starts_with("AS G01");
        (
            orbits,
            each_line(&clocks, |line, _| {
                (!other(line)).then(|| line.replace("AS G01", &format!("AS {name}")))
            }),
        )
    };
    let mut job = GPS.job();
    for path in job.products.drain(..).collect::<Vec<_>>() {
        job.write(&format!("products/{}", path.file_name().unwrap().display()), fs::read(&path).unwrap());
    }
    job.write("products/a_low_orbiter.sp3", only("L09").0);
    job.write("products/a_low_orbiter.clk", only("L09").1);
    job.write("products/an_extract.sp3", only("G01").0);
    job.products.push(job.folder.path().join("products"));
    job.run().assert_within(0.0, &GPS.clean, "foreign files");
}
