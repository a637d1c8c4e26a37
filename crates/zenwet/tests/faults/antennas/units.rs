//! Individual calibrations, which go by serial number.

use zenwet_testdata::real_data_test;

use super::with_antenna;
use crate::days::GPS;
use crate::products::damage::despite;
use crate::rinex_writer::labelled;
use crate::run::{Job, text_of};

const OWN: &str = "TPSCR.G3        SCIS";
const OTHER: &str = "ASH701945E_M    SCIS";

/// A file in which units of the type `kind`, by their serial numbers, have the calibrations of other types.
fn units(kind: &str, calibrations: &[(&str, &str)]) -> String {
    let general = text_of(GPS.products().products.last().unwrap());
    let record = |&(serial_number, like): &(&str, &str)| {
        let record = general
            .split_inclusive("END OF ANTENNA")
            .find(|record| record.contains(&format!("{like:60}TYPE")))
            .unwrap();
        record.replace(&format!("{like:40}"), &format!("{kind}{serial_number:20}"))
    };
    let header = [
        ("     1.4            M", "ANTEX VERSION / SYST"),
        ("A", "PCV TYPE / REFANT"),
        ("", "END OF HEADER"),
    ];
    header.map(|(text, label)| labelled(text, label)).join("\n")
        + &calibrations.iter().map(record).collect::<String>()
}

fn in_folder(mut job: Job, name: &str, text: &str) -> Job {
    let path = job.write(&format!("calibrations/{name}"), text);
    job.products.push(path.parent().unwrap().to_owned());
    job
}

/// [`with_antenna`] writes the serial number 1.
#[real_data_test]
fn the_unit_with_the_headers_serial_number_serves() {
    let (text, as_other) =
        (units(OWN, &[("G07", OWN), ("00001", OTHER), ("2", OWN)]), with_antenna(OTHER).run());
    assert_ne!(as_other.ztd_mm(), GPS.clean.ztd_mm());
    with_antenna(OWN).adding("own.atx", &text).run().assert_within(0.0, &as_other, "named");
    in_folder(with_antenna(OWN), "own.atx", &text).run().assert_within(0.0, &as_other, "in a folder");
}

#[real_data_test]
fn another_unit_never_silently_stands_in() {
    let text = units(OWN, &[("12345", OTHER)]);
    let named = with_antenna(OWN).adding("own.atx", &text).run();
    named.assert_within(0.0, &GPS.clean, "named").assert_warns(&["own.atx", "12345", "type's mean"]);
    in_folder(with_antenna(OWN), "own.atx", &text).run().assert_within(0.0, &GPS.clean, "in a folder");
    let rare = "RARE            NONE";
    let only_other = with_antenna(rare).adding("own.atx", units(rare, &[("12345", OWN)])).run();
    only_other.assert_within(0.0, &GPS.clean, "no mean").assert_warns(&["another unit", "12345"]);
}

#[real_data_test]
fn a_damaged_second_file_leaves_the_types_mean() {
    let text = units(OWN, &[("1", OTHER)]);
    for damaged in [&text[..text.len() / 2], &text.replacen("NOAZI", "NO#ZI", 1)] {
        let outcome = in_folder(with_antenna(OWN), "own.atx", damaged).run();
        despite(outcome, &["own.atx, line "]).assert_within(0.0, &GPS.clean, "damaged");
    }
}
