//! Checks that need no reference: solutions that share no measurement must agree.

use zenwet::System;
use zenwet_testdata::real_data_test;

use crate::cases::{case, cases, deviation, mean, process, rms};

#[real_data_test]
fn gps_alone_and_galileo_alone_agree_as_their_sigmas_predict() {
    let [gps, galileo] = ["G", "E"].map(|system| case("ESBC 2020-177").process(&["--systems", system]));
    let found_mm = rms(&gps.minus_mm(&galileo));
    let sigmas_mm: Vec<f64> = gps.rows.iter().map(|(time, row)| row.1.hypot(galileo.rows[time].1)).collect();
    println!(
        "GPS minus Galileo: {found_mm:.2} mm RMS, {:.2} times the predicted",
        found_mm / rms(&sigmas_mm)
    );
    assert!((0.6..=1.5).contains(&(found_mm / rms(&sigmas_mm))));
}

#[real_data_test]
fn two_receivers_on_one_site_agree_as_their_sigmas_predict() {
    let [hers, hert] = ["HERS 2018-001", "HERT 2018-001"].map(|name| case(name).process(&[]));
    let differences_mm = hers.minus_mm(&hert);
    let sigmas_mm: Vec<f64> = hers.rows.iter().map(|(time, row)| row.1.hypot(hert.rows[time].1)).collect();
    let (deviation_mm, predicted_mm) = (deviation(&differences_mm), rms(&sigmas_mm));
    println!(
        "HERS minus HERT: mean {:.2} mm, standard deviation {deviation_mm:.2} mm, predicted {predicted_mm:.2}",
        mean(&differences_mm)
    );
    // They share the errors of the products and of the air, so they should agree better than predicted.
    assert!(deviation_mm <= predicted_mm);
}

#[real_data_test]
fn days_given_together_meet_at_midnight() {
    for names in [["ZIMM 2015-235", "ZIMM 2015-236"], ["CHAN 2020-310", "CHAN 2020-311"]] {
        let [first, second] = names.map(case);
        let days = process(
            &[first.observations, second.observations],
            &[first.products, second.products].concat(),
            &[],
        );
        let (evening, morning) =
            (days[0].rows.last_key_value().unwrap(), days[1].rows.first_key_value().unwrap());
        println!("{names:?}: {:+.2} mm from 23:50 to 00:00", morning.1.0 - evening.1.0);
        assert_eq!(morning.0.seconds_since(*evening.0), 600.0);
        assert!((morning.1.0 - evening.1.0).abs() <= 3.0, "{names:?}");
    }
}

#[real_data_test]
fn the_two_estimators_agree_where_the_clocks_are_dense() {
    for case in cases().iter().filter(|case| case.clock_interval_s <= 300) {
        let found_mm = rms(&case.process(&[]).minus_mm(&case.process(&["--estimator", "piecewise"])));
        println!("{}: Kalman minus piecewise {found_mm:.2} mm RMS", case.name);
        assert!(found_mm > 0.1 && found_mm <= 6.0, "{}", case.name);
    }
}

#[real_data_test]
fn ambiguities_are_fixed_with_integer_clocks_and_with_phase_biases() {
    let hkws = case("HKWS 2026-015").with(&["days/2026-015/COD0MGXFIN_20260150000_01D_01D_OSB.BIA.gz"]);
    for case in [case("ESBC 2020-177"), hkws] {
        let report = case.process(&[]).summary.ambiguities;
        println!("{}: {:.3?}", case.name, report.by_system);
        assert!(report.by_system.contains_key(&System::Gps));
        for rate in report.by_system.values() {
            assert!(rate.usable_arcs >= 30 && rate.fixed_arcs as f64 >= 0.85 * rate.usable_arcs as f64);
            assert!(rate.narrow_lane_spread_cycles < 0.12 && rate.wide_lane_spread_cycles < 0.15);
        }
    }
}

/// In one hour the narrow lanes stay loose, so only the best-known arcs are fixed.
#[real_data_test(.., "reference/published")]
fn one_hour_of_geonet_is_partly_fixed_and_flagged_as_short() {
    let day =
        process(&["days/2021-210/ccj22100.21o.gz"], &["days/2021-210", "antex", "tides"], &[]).remove(0);
    let report = &day.summary.ambiguities;
    assert!(report.fixed && day.says("short_span"));
    assert!(
        [System::Gps, System::Galileo]
            .iter()
            .all(|system| report.by_system[system].wide_lane_spread_cycles < 0.12)
    );
    let (_, (_, sigma_mm)) = day.rows.first_key_value().unwrap();
    assert!(rms(&day.minus_reference_mm("reference/published/CCJ2_2021-210.csv")) < 2.0 * sigma_mm);
}
