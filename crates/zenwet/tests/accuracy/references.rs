//! Against PRIDE PPP-AR's results: a peer's answers, not the truth.

use zenwet_core::frames::Ecef;
use zenwet_core::statistics::median;
use zenwet_testdata::real_data_test;

use crate::cases::{case, cases, rms};

#[real_data_test]
fn every_station_day_is_near_its_reference() {
    let mut all_mm = Vec::new();
    for case in cases() {
        let day = case.process(&[
            "--systems",
            &case.systems,
            "--cutoff",
            "7",
            "--zwd-noise",
            "3",
            "--mapping",
            "gmf",
        ]);
        let differences_mm = day.minus_reference_mm(&case.reference);
        let marker_mm = 1e3 * (Ecef::from(day.summary.marker_xyz_m) - Ecef::from(case.marker_xyz_m)).norm();
        let limit_mm = if case.clock_interval_s > 300 { 5.0 } else { 4.0 };
        println!("{}: {:.2} mm RMS, marker {marker_mm:.1} mm", case.name, rms(&differences_mm));
        assert!(
            differences_mm.len() >= 135 && rms(&differences_mm) <= limit_mm && marker_mm <= 40.0,
            "{}",
            case.name
        );
        assert!(
            day.summary.warnings.iter().all(|said| said.bearing != zenwet::Bearing::Doubtful),
            "{}",
            case.name
        );
        all_mm.push(rms(&differences_mm));
    }
    assert!(all_mm.len() >= 23 && median(&mut all_mm).unwrap() <= 2.5);
}

#[real_data_test]
fn default_settings_reproduce_the_published_series() {
    for name in ["ZIMM 2016-001", "HKWS 2026-015"] {
        let published = format!("reference/published/{}.csv", name.replace(' ', "_"));
        let differences_mm = case(name).process(&[]).minus_reference_mm(&published);
        println!("{name}: {:.2} mm RMS from the published series", rms(&differences_mm));
        assert!(differences_mm.len() >= 135 && rms(&differences_mm) <= 3.0, "{name}");
    }
}
