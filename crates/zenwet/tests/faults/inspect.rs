//! `zenwet inspect`.

use std::path::Path;

use zenwet_testdata::{real_data, real_data_test};

use crate::days::GPS;
use crate::run::{BINARY, Job, Outcome};

fn inspect(path: &Path) -> Outcome {
    let job = Job::new(Vec::new());
    job.outcome(job.command(BINARY).arg("inspect").arg(path).output().unwrap())
}

#[track_caller]
fn assert_says(path: &Path, parts: &[&str]) {
    let Outcome { status, terminal, .. } = inspect(path);
    assert!(
        status == Some(0) && parts.iter().all(|part| terminal.contains(part)),
        "not all of {parts:?} in\n{terminal}"
    );
}

#[test]
fn every_kind_is_described() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/samples");
    for (name, parts) in [
        (
            "observations-3.crx",
            ["RINEX 3.02, Hatanaka", "from 2031-03-04 00:01:00 GPS: MADEUP_CHOKE DOME, 1.5000 m"],
        ),
        ("orbits.sp3", ["1 GPS, 1 Galileo", "3 epochs, 900 s apart"]),
        ("clocks.clk", ["wide-lane, for 1 GPS", "igs20_0001.atx"]),
        ("antennas.atx", ["IGS20_0001", "MADEUP_CHOKE DOME"]),
        ("loading.blq", ["TWIN, NOWHERE, TWIN", "no place    NOWHERE"]),
        ("pole.erp", ["2031-03-04 to 2031-03-05", "pole tide"]),
        ("biases.bia", ["phase       1 GPS", "no value    E11"]),
        ("attitude.obx", ["ORBEX", "gaps        G07"]),
        ("weather.met", ["pressure, temperature, humidity", "--met"]),
        ("sounding.igra", ["1000.0 hPa", "--sonde"]),
        ("delays.tro", ["SITE", "ZTD, ZHD, PWV"]),
        ("delays.tdp", ["SITE, 36.", "ZTD, gradients"]),
        ("weather-ghcnh.psv", ["ZZM00099999, 36.1000° N", "station pressure, temperature, humidity"]),
        ("grid.vmf3", ["VMF3", "2 × 2 nodes"]),
    ] {
        assert_says(&samples.join(name), &parts);
    }
    // One bad file does not stop the others.
    let outcome = inspect(&samples);
    outcome.assert_refused(&[
        "cut-harmonics.dat, line 5",
        "--met-timezone",
        "could not be read",
        "weather.met",
    ]);
}

#[real_data_test("days/", "formats/rinex", "tides/fes2004_Cnm")]
fn it_tells_whether_observations_can_be_processed() {
    let job = GPS.altered(|file| drop(file.epochs.drain(100..120)));
    assert_says(
        &job.observations[0],
        &[
            "WHC1",
            "2860 epochs, 30 s apart",
            "longest is 630 s",
            "usable      yes",
            "clocks of 2013-01-01 and",
        ],
    );
    assert_says(
        &real_data!("formats/rinex/16dBatt_no_interference_coldstart.obs.gz"),
        &["no: it is single-frequency", "not named"],
    );
    assert_says(
        &real_data!("formats/rinex/GRAS00FRA_R_20223151700_15M_01S_MO.crx.gz"),
        &["1 s apart", "15 minutes"],
    );
    assert_says(
        &real_data!("days/2020-177/ESBC00DNK_R_20201770000_01D_MN.rnx.gz"),
        &["navigation", "RINEX 3.05", "orbit messages", "GPS", "none"],
    );
    assert_says(&real_data!("days/1997-009/brdc0090.97n.gz"), &["RINEX 2", "1207 orbit messages", "25 GPS"]);
    assert_says(&real_data!("tides/fes2004_Cnm-Snm.dat.gz"), &["FES2004, 11 waves"]);
}
