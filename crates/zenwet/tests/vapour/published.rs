//! Agreement with other people's water vapour, and with radiosondes.

use std::path::Path;

use zenwet_ingest::atmosphere::{TableOptions, read_soundings};
use zenwet_ingest::{Source, list_files};
use zenwet_testdata::{real_data, real_data_test};
use zenwet_vapour::profile::Profile;

use crate::support::{Scratch, figure};

const TUCSON: &str = "32.229838,-110.953928,762.2";

fn converted(file: &Path, site: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&format!("pwv {{}} --site {site} --out pwv.csv"), &[file]).succeeded();
    scratch
}

#[real_data_test("met/tucson", "met/conversion")]
fn conversion_agrees_with_suominet_and_ncar() {
    for (file, site, pairs, limit_mm) in [
        ("tucson/SA46hr_2017.plt.gz", TUCSON, 16_458.0, 0.3),
        ("conversion/SA48dy_2011.plt.gz", "31.918101,-111.860980,740", 16_363.0, 0.35),
        ("conversion/GOPE.2012", "49.9137,14.7856,547", 22.0, 0.05),
    ] {
        let file = real_data!("met").join(file);
        let found = converted(&file, site).compare("pwv.csv --reference {}", &[&file]);
        assert!(figure(&found, "/n") == pairs && figure(&found, "/rms_mm") <= limit_mm, "{found}");
    }
}

#[real_data_test("met/tucson")]
fn tucson_agrees_with_its_radiosondes() {
    let scratch = converted(&real_data!("met/tucson/SA46hr_2017.plt.gz"), TUCSON);
    let found = scratch.compare("pwv.csv --sonde {}", &[&real_data!("met/tucson")]);
    assert!(figure(&found, "/n") >= 640.0 && figure(&found, "/rms_mm") <= 1.45, "{found}");
    assert!(figure(&found, "/by_hour/00/n") > 300.0 && figure(&found, "/by_hour/12/n") > 300.0);
}

#[real_data_test("met/tucson")]
fn kitt_peak_agrees_once_its_height_and_barometer_are_dealt_with() {
    let scratch = converted(&real_data!("met/tucson/KITThr_2017.plt.gz"), "31.96,-111.60,2080");
    let found = scratch.compare("pwv.csv --sonde {}", &[&real_data!("met/tucson")]);
    assert!(figure(&found, "/n") >= 480.0 && figure(&found, "/rms_mm") <= 2.2, "{found}");
    assert!((7.5..8.5).contains(&figure(&found, "/uncorrected/rms_mm")), "{found}");
    assert!(scratch.column("pwv.csv", "pressure_hpa").iter().all(|hpa| (770.0..805.0).contains(hpa)));
    assert!(
        scratch.rows("pwv.csv").iter().filter(|row| row["flag"].contains("pressure_screened")).count() > 2000
    );
}

#[real_data_test("met/conversion")]
fn a_sound_barometer_loses_nothing_to_screening_and_bad_delays_are_flagged() {
    let rows = converted(&real_data!("met/conversion/SA48dy_2011.plt.gz"), "31.918101,-111.860980,740")
        .rows("pwv.csv");
    assert!(rows.iter().all(|row| !row["flag"].contains("pressure_screened")));
    // SuomiNet withholds its own PWV at as many epochs.
    assert_eq!(rows.iter().filter(|row| row["flag"].contains("negative_pwv")).count(), 115);
}

#[real_data_test("met/soundings", "met/tucson")]
fn sounding_pw_is_within_two_percent_of_wyomings_and_igras_own() {
    let mut files = [real_data!("met/soundings/wyoming_html"), real_data!("met/tucson")]
        .map(|folder| list_files(&folder).unwrap())
        .concat();
    files.retain(|file| !file.to_string_lossy().contains(".plt"));
    let derived = real_data!("met/soundings/igra/USM00070026-drvd.txt.zip");
    let mut count = 0;
    for file in files.iter().chain([&derived]) {
        for mut sounding in read_soundings(&Source::file(file), &TableOptions::default()).unwrap().value {
            // IGRA's PW ends at 500 hPa.
            sounding.levels.retain(|level| *file != derived || level.pressure_hpa >= 500.0);
            let Some(stated_mm) = sounding.stated_pw_mm else { continue };
            let pw_mm = Profile::as_far_as_measured(&sounding).unwrap().whole().pw_mm;
            assert!(
                (pw_mm / stated_mm - 1.0).abs() <= 0.02,
                "{}: {pw_mm} against {stated_mm}",
                sounding.time
            );
            count += 1;
        }
    }
    assert!(count > 700, "{count}");
}
