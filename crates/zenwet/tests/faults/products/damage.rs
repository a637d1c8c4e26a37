//! A damaged product costs only what it would have given, and makes the exit status 1.

use std::fs;

use zenwet_simulate::Scenario;
use zenwet_testdata::{real_data, real_data_test};

use super::{assert_tame, differences_mm};
use crate::days::{GPS, simulated};
use crate::packing::gzip;
use crate::run::{Outcome, text_of};

const PAGE: &str = "<html><body>Please log in</body></html>";

/// The results of a run that called some input bad, with these words.
#[track_caller]
pub fn despite(outcome: Outcome, parts: &[&str]) -> Outcome {
    assert_eq!(outcome.status, Some(1), "{parts:?}\n{}", outcome.terminal);
    let outcome = Outcome { status: Some(0), ..outcome };
    outcome.assert_warns(parts);
    outcome
}

fn cut(bytes: &[u8]) -> Vec<u8> {
    bytes[..bytes.len() * 3 / 5].to_vec()
}

fn cut_plain(text: &str) -> Vec<u8> {
    // Within a line, wherever they end.
    cut(text.as_bytes()).trim_ascii_end().split_last_chunk::<25>().unwrap().0.to_vec()
}

fn cut_packed(text: &str) -> Vec<u8> {
    cut(&gzip(text.as_bytes()))
}

#[real_data_test]
fn the_next_days_orbits() {
    let ways: [fn(&str) -> Vec<u8>; 4] = [cut_plain, cut_packed, |_| PAGE.into(), |text| text[..500].into()];
    for damage in ways {
        let outcome = GPS.job().altering("igr17213.sp3", damage).run();
        assert_tame(&differences_mm(&despite(outcome, &["igr17213.sp3, line "]), &GPS.clean));
    }
}

#[real_data_test]
fn the_days_own_orbits_serve_as_far_as_they_go() {
    for damage in [cut_plain, cut_packed] {
        let outcome =
            despite(GPS.job().altering("igr17212.sp3", damage).run(), &["igr17212.sp3, line ", "cut short"]);
        let differences_mm = differences_mm(&outcome, &GPS.clean);
        assert!((70..100).contains(&differences_mm.len()), "{differences_mm:?}");
        assert!(differences_mm[..60].iter().all(|mm| mm.abs() < 5.0), "{differences_mm:?}");
    }
}

#[real_data_test]
fn a_whole_copy_takes_the_place_of_a_cut_one() {
    for name in ["igr17212.sp3", "igr17212.clk", "igs14_2134.atx"] {
        let job = GPS.job();
        let whole = job.products.iter().find(|path| path.to_str().unwrap().contains(name)).unwrap().clone();
        let mut job = job.altering(name, cut_packed);
        job.products.push(whole);
        despite(job.run(), &[name, "cut short"]).assert_within(0.0, &GPS.clean, name);
    }
}

#[real_data_test]
fn the_orbits_clocks_serve_where_the_clock_file_fails() {
    let ways: [fn(&str) -> Vec<u8>; 3] = [cut_plain, cut_packed, |_| PAGE.into()];
    for damage in ways {
        let outcome = GPS.job().altering("igr17212.clk", damage).run();
        assert_tame(&differences_mm(&despite(outcome, &["igr17212.clk, line "]), &GPS.clean));
    }
    // Clock files have no end mark, so a cut between two lines shows only in what the file lacks.
    let morning = |text: &str| text[..text.find("AS G01  2013 01 01 12 00").unwrap()].to_owned();
    let outcome = GPS.job().altering("17212.clk", morning).run();
    assert_tame(&differences_mm(outcome.assert_warns(&["igr17212.clk", "cut short"]), &GPS.clean));
}

#[real_data_test]
fn a_day_cannot_do_without_orbits_or_antennas() {
    let corrupt = |text: &str| {
        let mut bytes = gzip(text.as_bytes());
        let checksum = bytes.len() - 6;
        bytes[checksum] ^= 1;
        bytes
    };
    for name in ["igr17212.sp3", "igs14_2134.atx"] {
        let place = format!("{name}, line ");
        GPS.job().altering(name, |_| PAGE).run().assert_refused(&[&place, "a web page"]);
        GPS.job().altering(name, |_| "").run().assert_refused(&[&place, "an empty file"]);
        GPS.job().altering(name, corrupt).run().assert_refused(&[&place, "corrupt"]);
    }
    for damage in [cut_plain, cut_packed] {
        GPS.job().altering(".atx", damage).run().assert_refused(&["igs14_2134.atx, line ", "cut short"]);
    }
}

#[real_data_test(.., "formats/field", "troposphere/gpt3_5", "tides/fes2004_Cnm")]
fn optional_products() {
    let files = [
        ("pole.erp", "version 2\n MJD Xpole Ypole UT1-UTC\n56293.50 75".to_owned()),
        ("sites.blq", text_of(&real_data!("formats/field/ocean_loading.blq"))[..2000].to_owned()),
        ("gpt3_5.grd", text_of(&real_data!("troposphere/gpt3_5.grd.gz"))[..50_000].to_owned()),
        ("fes2004.dat", text_of(&real_data!("tides/fes2004_Cnm-Snm.dat.gz"))[..50_000].to_owned()),
        (
            "day.bia",
            "%=BIA 1.00 IGS 2013:009:00000 IGS 2013:001:00000 2013:002:00000 A 00000064\n+BIAS".to_owned(),
        ),
        ("day.obx", "%=ORBEX  0.09\n+FILE/DESCRIPTION\n".to_owned()),
    ];
    for (name, text) in files {
        despite(GPS.job().adding(name, text).run(), &[name]).assert_within(0.0, &GPS.clean, name);
    }
}

#[test]
fn damage_in_a_folder_is_told_on_every_run_until_it_is_mended() {
    let (job, _) = simulated(Scenario { interval_s: 300, ..Scenario::default() });
    let path = job.folder.path().join("products/SIM_2024-122.erp");
    let sound = text_of(&path);
    fs::write(&path, sound.replace("60432.00", "604320.0")).unwrap();
    despite(job.run(), &["SIM_2024-122.erp", "garbled"]);
    assert_eq!(job.run().status, Some(1));
    fs::write(&path, sound).unwrap();
    assert_eq!(job.run().status, Some(0));

    job.write("products/igs21385.sp3", PAGE);
    let outcome = job.run();
    assert!(
        outcome.terminal.contains("igs21385.sp3") && outcome.terminal.contains("up to date"),
        "{}",
        outcome.terminal
    );
    assert_eq!(outcome.status, Some(1));
}
