//! Against the results of PRIDE PPP-AR and GIPSY: peers' answers, not the truth.

use zenwet_core::frames::Ecef;
use zenwet_core::statistics::median;
use zenwet_ingest::Source;
use zenwet_ingest::delays::read_delays;
use zenwet_testdata::{real_data, real_data_test};

use crate::cases::{case, cases, mean, process, rms};

#[real_data_test]
fn every_station_day_is_near_its_reference() {
    let mut all_mm = Vec::new();
    for case in cases() {
        let day = case.process(&["--systems", &case.systems]);
        let differences_mm = day.minus_reference_mm(&case.reference);
        let marker_mm = 1e3 * (Ecef::from(day.summary.marker_xyz_m) - Ecef::from(case.marker_xyz_m)).norm();
        let limit_mm = if case.clock_interval_s > 300 { 3.6 } else { 3.0 };
        println!("{}: {:.2} mm RMS, marker {marker_mm:.1} mm", case.name, rms(&differences_mm));
        assert!(
            differences_mm.len() >= 135 && rms(&differences_mm) <= limit_mm && marker_mm <= 15.0,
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
    assert!(all_mm.len() >= 24 && median(&mut all_mm).unwrap() <= 1.7);
}

#[real_data_test(.., "antex/igs20", "reference/published")]
fn default_settings_reproduce_the_published_series() {
    let products = ["days/2024-328", "antex/igs20_composite.atx.gz", "tides"];
    let mut days =
        process(&["days/2024-328/n5513280.24d.gz", "days/2024-328/sio53280.24d.gz"], &products, &[]);
    days.extend(["ZIMM 2016-001", "HKWS 2026-015"].map(|name| case(name).process(&[])));
    for (day, name) in days.iter().zip(["N551_2024-328", "SIO5_2024-328", "ZIMM_2016-001", "HKWS_2026-015"]) {
        let differences_mm = day.minus_reference_mm(&format!("reference/published/{name}.csv"));
        println!("{name}: {:.2} mm RMS from the published series", rms(&differences_mm));
        assert!(differences_mm.len() >= 135 && rms(&differences_mm) <= 2.5, "{name}");
    }
}

#[real_data_test("days/2009-181", "antex/igs05_1525", "tides/fes2004_3247")]
fn default_settings_reproduce_the_igs_final_troposphere_from_gipsy() {
    let products =
        ["days/2009-181/igs15382.sp3.gz", "antex/igs05_1525.atx.gz", "tides/fes2004_3247_sites.blq.gz"];
    let day = process(&["days/2009-181/roap1810.09o.gz"], &products, &[]).remove(0);
    let igs =
        read_delays(&Source::file(real_data!("days/2009-181/roap1810.09zpd.gz"))).unwrap().value.remove(0);
    let series: Vec<_> = igs.rows.iter().map(|row| (row.time, row.ztd_mm.unwrap())).collect();
    let differences_mm = day.minus_series_mm(&series);
    println!("ROAP: bias {:+.2} mm, {:.2} mm RMS from the IGS", mean(&differences_mm), rms(&differences_mm));
    assert!(differences_mm.len() >= 135 && rms(&differences_mm) <= 2.7);
}
