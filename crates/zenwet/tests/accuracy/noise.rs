//! What is learnt from a day must not depend on accidents of its epochs, its neighbours or its cutoff.

use std::fs;

use zenwet_ingest::Source;
use zenwet_testdata::{real_data, real_data_test};

use crate::cases::{case, mean, process, rms};

#[real_data_test]
fn dropping_the_first_epochs_does_not_change_the_noise() {
    let (mut hkws, folder) = (case("HKWS 2026-015"), tempfile::tempdir().unwrap());
    let whole = hkws.process(&["--sampling", "30"]);
    let text = Source::file(real_data!(&hkws.observations)).load().unwrap().text().into_owned();
    let start_of = |epoch: &str| text.find(epoch).unwrap();
    let (first, sixth) = (start_of("\n 26 01 15 00 00 "), start_of("\n 26 01 15 00 02 30"));
    let path = folder.path().join("hkws0150.26o");
    fs::write(&path, [&text[..first], &text[sixth..]].concat()).unwrap();
    hkws.observations = path.to_str().unwrap().to_owned();
    let cut = hkws.process(&["--sampling", "30"]);
    let [before, after] = [&whole, &cut].map(|day| day.summary.settings.zwd_noise_mm_per_sqrt_h.unwrap());
    println!("HKWS: {before} mm/√h, and {after} without its first five epochs");
    assert!((after / before - 1.0).abs() < 0.03 && rms(&cut.minus_mm(&whole)) < 0.3);
}

/// Day 283 has clocks every 5 minutes, and its neighbours every 15.
#[real_data_test("days/", "antex/igs08_1719", "tides/fes2004_3247")]
fn a_neighbours_sparser_clocks_are_not_interpolated() {
    let file = |name: &str| format!("days/2011-282/{name}");
    let mut products = ["igs16570.sp3", "igs16571.sp3", "igs16572.sp3"].map(file).to_vec();
    products.extend([file("igs16571.clk.gz"), "antex/igs08_1719.atx.gz".to_owned()]);
    let week = ["brus2820.11d.gz", "brus2830.11d.gz", "brus2840.11d.gz"].map(file);
    let (alone, among) =
        (process(&week[1..2], &products, &[]).remove(0), process(&week, &products, &[]).remove(1));
    let [alone_mm, among_mm] = [&alone, &among].map(|day| day.summary.residuals.phase.rms_mm);
    println!("BRUS 2011-283: residuals of {alone_mm} mm alone, and {among_mm} mm among its neighbours");
    assert!(among.summary.residuals.phase.n > alone.summary.residuals.phase.n);
    assert!(!among.says("interpolated_clocks") && among_mm < 1.1 * alone_mm);
}

#[real_data_test]
fn the_lowest_degrees_do_not_decide_the_days_mean() {
    let lhaz = case("LHAZ 2016-044");
    let shift_mm = mean(&lhaz.process(&["--cutoff", "10"]).minus_mm(&lhaz.process(&[])));
    println!("LHAZ: a cutoff of 10° moves the mean by {shift_mm:+.2} mm");
    assert!(shift_mm.abs() < 2.0);
}

#[real_data_test]
fn a_storm_is_followed_unless_the_noise_is_held_and_that_is_said() {
    let cord = case("CORD 2016-044");
    let [learnt, held] = [&[][..], &["--zwd-noise", "3"]].map(|flags| cord.process(flags));
    let used = [&learnt, &held].map(|day| &day.summary.settings);
    assert!(used[0].zwd_noise_estimated && used[0].gradient_noise_estimated);
    assert!(used[0].zwd_noise_mm_per_sqrt_h.unwrap() > 8.0 && !learnt.says("lively_wet_delay"));
    assert_eq!(
        (used[1].zwd_noise_mm_per_sqrt_h, used[1].gradient_noise_mm_per_sqrt_h),
        (Some(3.0), Some(0.3))
    );
    assert!(held.says("lively_wet_delay"));
    let given = cord.process(&["--gradient-noise", "0.3"]).summary.settings;
    assert!(given.zwd_noise_estimated && !given.gradient_noise_estimated);
}
