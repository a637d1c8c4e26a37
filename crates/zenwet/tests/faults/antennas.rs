//! Faults in the antenna's name, height and calibration, and in the site's loading.

mod names;
mod units;

use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_ingest::{Source, products};
use zenwet_testdata::{real_data, real_data_test};

use crate::days::{GPS, MIXED};
use crate::rinex_writer::{Event, Rinex, labelled};
use crate::run::{Job, Outcome, text_of};

fn with_antenna(name: &str) -> Job {
    GPS.altered(|file| file.set_header("ANT # / TYPE", &format!("{:20}{name}", "1")))
}

#[real_data_test]
fn a_radome_in_the_wrong_columns() {
    for name in ["TPSCR.G3 SCIS", " tpscr.g3          scis"] {
        let outcome = with_antenna(name).run();
        assert_eq!(
            outcome.assert_same(&GPS.clean, name).summary()["antenna"],
            GPS.clean.summary()["antenna"]
        );
    }
}

#[real_data_test]
fn an_unknown_radome() {
    let outcome = with_antenna("TPSCR.G3        WXYZ").run();
    outcome
        .assert_within(0.0, &with_antenna("TPSCR.G3        NONE").run(), "WXYZ")
        .assert_warns(&["WXYZ", "without radome"]);
}

#[real_data_test]
fn an_unknown_or_blank_antenna() {
    with_antenna("TPSCR-G3        SCIS").run().assert_refused(&[
        "day.obs",
        "TPSCR-G3",
        "TPSCR.G3 SCIS",
        "--antenna",
    ]);
    with_antenna("").run().assert_refused(&["day.obs", "blank", "--antenna"]);
    with_antenna("").with(&["--antenna", "TPSCR.G3 SCIS"]).run().assert_same(&GPS.clean, "named");
}

fn marker_m(outcome: &Outcome) -> Ecef {
    Ecef::from(serde_json::from_value::<[f64; 3]>(outcome.summary()["marker_xyz_m"].clone()).unwrap())
}

/// Moves the antenna of the GPS day by what `shift_m` gives for each epoch's index.
pub fn move_antenna(file: &mut Rinex, shift_m: impl Fn(usize) -> Ecef) {
    let orbits =
        products::read_orbits(&Source::file(real_data!("days/2013-001/igr17212.sp3"))).unwrap().value;
    let marker_m = marker_m(&GPS.clean);
    file.lengthen(|index, satellite, _| {
        // A straight line between orbit records gives the direction to a thousandth.
        let (record, column) =
            ((index / 30).min(94), &orbits.positions_m.values[&satellite.parse().unwrap()]);
        let position_m =
            column[record].unwrap().lerp(&column[record + 1].unwrap(), index as f64 / 30.0 - record as f64);
        -(position_m - marker_m).normalize().dot(&shift_m(index))
    });
}

#[real_data_test]
fn an_event_that_changes_the_antennas_height() {
    let up = zenwet_core::frames::LocalFrame::at(&Geodetic::from_ecef(&marker_m(&GPS.clean))).up;
    let height_m = GPS.clean.summary()["eccentricity_enu_m"][2].as_f64().unwrap() + 0.25;
    let job = GPS.altered(|file| {
        move_antenna(file, |index| up * 0.25 * f64::from(index >= 1445));
        let lines = vec![labelled(&format!("{height_m:14.4}{0:14.4}{0:14.4}", 0.0), "ANTENNA: DELTA H/E/N")];
        file.epochs[1445].events.push(Event { flag: 4, lines, new_types: None });
    });
    let outcome = job.run();
    assert!((marker_m(outcome.assert_same(&GPS.clean, "raised")) - marker_m(&GPS.clean)).norm() < 0.003);
}

/// An ANTEX text with each antenna altered.
fn each_antenna(text: &str, alter: impl Fn(&str) -> String) -> String {
    text.split_inclusive("END OF ANTENNA").map(alter).collect()
}

#[real_data_test]
fn an_antenna_calibrated_for_gps_only() {
    let without_glonass = |antenna: &str| match antenna.find("\n   R01") {
        Some(start) if !antenna.contains("VALID FROM") => {
            format!("{}\n{}", &antenna[..start], labelled("", "END OF ANTENNA"))
        }
        _ => antenna.to_owned(),
    };
    let outcome = MIXED.job().altering(".atx", |text| each_antenna(text, without_glonass)).run();
    outcome.assert_same(&MIXED.clean, "GPS only").assert_warns(&["nearest frequency", "GLONASS", "Galileo"]);
    assert!(outcome.has_used("R01") && outcome.has_used("E01"));
}

#[real_data_test]
fn a_satellite_absent_from_the_antenna_file() {
    let without_g07 = |antenna: &str| {
        if antenna.contains("  G07                 G0") { String::new() } else { antenna.to_owned() }
    };
    let outcome = GPS.job().altering(".atx", |text| each_antenna(text, without_g07)).run();
    outcome.assert_within(2.0, &GPS.clean, "no G07").assert_warns(&["G07", "antenna"]);
    assert!(GPS.clean.has_used("G07") && !outcome.has_used("G07"));
}

#[real_data_test(.., "formats/field")]
fn loading_with_the_motion_of_the_centre_of_mass() {
    let folder = real_data!("days/2016-001");
    let with = |loading| {
        let products = vec![folder.join("igs18775.sp3"), real_data!("antex/igs14_2134.atx.gz"), loading];
        Job { observations: vec![folder.join("zimm0010.16o.gz")], ..Job::new(products) }.run()
    };
    with(real_data!("formats/field/ocean_loading.blq"))
        .assert_within(0.02, &with(real_data!("tides/fes2004_3247_sites.blq.gz")), "CMC: YES")
        .assert_warns(&["ocean_loading.blq", "CMC: YES", "centre of mass"]);
}

#[real_data_test]
fn loading_is_matched_by_place_and_not_by_name() {
    let text = text_of(&real_data!("tides/fes2004_3247_sites.blq.gz"));
    let sound = GPS.job().adding("sites.blq", &text).run();
    let named = |outcome: &Outcome| outcome.summary()["notes"].to_string();
    assert!(named(&sound).contains("record whc1"), "{}", named(&sound));

    let swapped = text.replace("whc1", "HERE").replace("0256", "WHC1");
    let outcome = GPS.job().adding("sites.blq", &swapped).run();
    assert!(named(outcome.assert_within(0.0, &sound, "renamed")).contains("record HERE"));

    let only_the_namesake = &swapped[..swapped.find("  0257").unwrap()];
    let outcome = GPS.job().adding("sites.blq", only_the_namesake).run();
    outcome.assert_within(0.0, &GPS.clean, "absent").assert_warns(&[
        "ocean loading is not modelled",
        "WHC1",
        "km away",
    ]);
}
