//! The fixed integers against the true ones.

use std::collections::BTreeMap;

use zenwet::{Ambiguities, Satellite, System, UtcTime};
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::signal::Band;
use zenwet_core::time::GpsTime;
use zenwet_simulate::{BiasProduct, Scenario};

use crate::day::Day;

fn scenario(bias_product: BiasProduct, seed: u64) -> Scenario {
    let systems = vec![System::Gps, System::Galileo];
    Scenario { systems, bias_product, seed, interval_s: 60, correlated_noise_mm: 3.0, ..Scenario::default() }
}

/// For each of a satellite's arcs, its estimated ambiguity less the true one.
fn ambiguity_errors_m(day: &Day, satellite: Satellite) -> BTreeMap<String, f64> {
    let bands = [1, if satellite.system() == System::Gps { 2 } else { 5 }];
    let [high_hz, low_hz] = bands.map(|band| Band(band).frequency_hz(satellite.system(), 0).unwrap());
    let cycle_m = LIGHT_SPEED_M_PER_S / (high_hz + low_hz);
    // From the horizon, so that wind-up is counted from where the simulator counts it.
    let result = day.process(|settings| (settings.trace, settings.cutoff_deg) = (Some(satellite), 0.0));
    let (mut errors_m, mut previous) = (BTreeMap::new(), None::<(GpsTime, f64)>);
    for row in csv::Reader::from_reader(result.trace.unwrap().as_bytes()).deserialize() {
        let row: BTreeMap<String, String> = row.unwrap();
        let Some(wind_up_m) = row.get("wind_up_m").and_then(|text| text.parse::<f64>().ok()) else {
            continue;
        };
        let reading: UtcTime = row["time"].replace(" GPS", "Z").replace(' ', "T").parse().unwrap();
        let time = GpsTime::from_nanoseconds(reading.nanoseconds());
        // The estimator counts wind-up afresh after a slip, and its ambiguity takes up the whole turns.
        let continued = previous.filter(|(then, _)| time.seconds_since(*then) < 1000.0);
        let turns = continued.map_or(0.0, |(_, before_m)| ((before_m - wind_up_m) / cycle_m).round());
        previous = Some((time, wind_up_m + turns * cycle_m));
        let [n1, n2] = day.truth.arc_at(satellite, time).unwrap().integers.map(|cycles| cycles as f64);
        let true_m = cycle_m * (n1 + low_hz / (high_hz - low_hz) * (n1 - n2));
        errors_m.insert(
            row["arc"].clone(),
            row["ambiguity_m"].parse::<f64>().unwrap() - true_m - turns * cycle_m,
        );
    }
    errors_m
}

/// Rightly fixed arcs differ from the truth by one and the same amount, the receiver's bias.
#[test]
fn no_fixed_integer_is_wrong() {
    let day = Day::new(&scenario(BiasProduct::True, 1));
    let summary = day.process(|settings| settings.cutoff_deg = 0.0).summary;
    assert_eq!(summary.ambiguities.by_system.len(), 2);
    for (system, rate) in &summary.ambiguities.by_system {
        let satellites =
            summary.residuals.phase_by_satellite.keys().filter(|satellite| satellite.system() == *system);
        let errors_m: Vec<f64> =
            satellites.flat_map(|&satellite| ambiguity_errors_m(&day, satellite).into_values()).collect();
        let agreeing =
            |error_m: &f64| errors_m.iter().filter(|other_m| (*other_m - error_m).abs() < 2e-4).count();
        let right = errors_m.iter().map(agreeing).max().unwrap() as u64;
        println!("{system}: {} of {} usable arcs fixed, {right} rightly", rate.fixed_arcs, rate.usable_arcs);
        assert_eq!(right, rate.fixed_arcs);
        assert!(rate.fixed_arcs as f64 >= 0.85 * rate.usable_arcs as f64);
    }
}

#[test]
fn wrong_or_absent_biases_give_the_float_solution() {
    for (product, seed, code) in [
        (BiasProduct::WrongPhases, 1, "ambiguities_not_fixed"),
        (BiasProduct::WrongPhases, 2, "ambiguities_not_fixed"),
        (BiasProduct::Absent, 3, "float_ambiguities"),
    ] {
        let day = Day::new(&scenario(product, seed));
        let (auto, float) =
            (day.process(|_| {}), day.process(|settings| settings.ambiguities = Ambiguities::Float));
        assert!(!auto.summary.ambiguities.fixed);
        assert_eq!(auto.series.rows, float.series.rows);
        assert!(auto.summary.warnings.iter().chain(&auto.summary.notes).any(|said| said.code == code));
    }
}
