//! Phases that are not what they should be, time tags that are not, and biases that change.

use zenwet_core::satellite::System;
use zenwet_simulate::Scenario;
use zenwet_testdata::real_data_test;

use super::assert_honest;
use crate::days::{GPS, MIXED, simulated};
use crate::rinex_writer::Rinex;

fn flag_lost_lock(file: &mut Rinex, is_flagged: impl Fn(usize) -> bool) {
    for (_, epoch) in file.epochs.iter_mut().enumerate().filter(|(index, _)| is_flagged(*index)) {
        let values = epoch.records.iter_mut().flat_map(|(_, record)| record);
        values.filter(|(name, _)| name.starts_with('L')).for_each(|(_, (_, flag))| *flag = '1');
    }
}

#[real_data_test]
fn phases_of_the_wrong_sign_are_reversed() {
    for prefix in ["L", "L2"] {
        let job = MIXED.altered(|file| {
            file.alter_values(|_, _, name, value| {
                *value *= if name.starts_with(prefix) { -1.0 } else { 1.0 }
            });
        });
        job.run().assert_within(0.01, &MIXED.clean, prefix).assert_warns(&["sign was reversed"]);
    }
}

#[real_data_test]
fn false_flags_of_lost_lock_are_overruled() {
    for (epochs, every) in [(0..2880, 1), (1200..1920, 1), (0..2880, 20)] {
        let job =
            GPS.altered(|file| flag_lost_lock(file, |index| epochs.contains(&index) && index % every == 0));
        let outcome = job.run();
        outcome.assert_same(&GPS.clean, &format!("{epochs:?}, every {every}"));
        assert!(outcome.summary()["notes"].to_string().contains("false_lock_flags"));
    }
}

#[real_data_test]
fn rows_without_unbroken_phase_are_flagged() {
    for every in [1, 10, 40] {
        let slips = |index: usize, satellite: &str| {
            let number: usize = satellite[1..].parse().unwrap();
            (index.clamp(1200, 1920) / every * (number + 20)) as f64
        };
        let job = GPS.altered(|file| {
            file.alter_values(|index, satellite, name, value| {
                *value += if name == "L1" { slips(index, satellite) } else { 0.0 };
            });
        });
        let outcome = job.run();
        assert!((30..45).contains(&assert_honest(
            &outcome,
            &GPS.clean,
            &format!("slips every {every} epochs")
        )));
        outcome.assert_warns(&["unbroken phase"]);
    }
}

#[real_data_test]
fn phases_that_drift_from_the_codes() {
    for m_per_s in [1e-4, 1e-3, 1e-2, 0.1, 10.0] {
        for is_common in [true, false] {
            let drift_m = |index: usize, satellite: &str, name: &str| {
                let share = if is_common { 1.0 } else { satellite[1..].parse::<f64>().unwrap() / 16.0 - 1.0 };
                if name.starts_with('L') { share * m_per_s * 30.0 * index as f64 } else { 0.0 }
            };
            let outcome = GPS.altered(|file| file.lengthen(drift_m)).run();
            match outcome.status {
                Some(0) => {
                    _ = assert_honest(&outcome, &GPS.clean, &format!("{m_per_s} m/s, common {is_common}"))
                }
                _ => outcome.assert_refused(&["phases"]),
            }
        }
    }
}

#[real_data_test]
fn wrong_time_tags_are_blamed_and_not_the_receiver() {
    for (shift_s, cause) in [(-16.0, "they are UTC"), (14.0, "-14.00 s is added"), (-3600.0, "time tags")] {
        let job = GPS.altered(|file| {
            file.epochs.drain(..240);
            file.epochs.truncate(2400);
            file.epochs.iter_mut().for_each(|epoch| epoch.time = epoch.time.plus_seconds(shift_s));
        });
        let outcome = job.run();
        outcome.assert_refused(&[cause]);
        assert!(!outcome.terminal.contains("moving"));
    }
}

/// Each record of a Bias-SINEX file, as those that `records` makes of it and its value in nanoseconds.
fn with_biases(text: &str, records: impl Fn(&str, f64) -> Vec<(String, f64)>) -> String {
    let lines = text.lines().flat_map(|line| match line.starts_with(" OSB") {
        true => (records(&line[..70], line[70..91].trim().parse().unwrap()).into_iter())
            .map(|(head, value_ns)| format!("{head}{value_ns:21.5}{}\n", &line[91..]))
            .collect(),
        false => vec![format!("{line}\n")],
    });
    lines.collect()
}

/// The afternoon's records differ from the morning's by whole cycles.
#[test]
fn biases_that_change_within_an_arc_are_honoured() {
    let scenario = || Scenario { interval_s: 60, ..Scenario::default() };
    let clean = simulated(scenario()).0.run();
    let (job, _) = simulated(scenario());
    let file = job.folder.path().join("products/SIM_2024-122.bia");
    let halves = |head: &str, value_ns: f64| {
        let number: f64 = head[12..14].parse().unwrap();
        let cycles_ns = if head.contains(" L1") { number / 1.57542 } else { 0.0 };
        let morning = head.replace("2024:123:00000", "2024:122:43200");
        vec![(morning, value_ns), (head.replace("2024:122:00000", "2024:122:43200"), value_ns + cycles_ns)]
    };
    job.write("products/SIM_2024-122.bia", with_biases(&crate::run::text_of(&file), halves));
    let outcome = job.run();
    outcome.assert_same(&clean, "new integers at noon");
    let arcs = |summary: serde_json::Value| {
        summary["ambiguities"]["by_system"]["gps"]["fixed_arcs"].as_u64().unwrap()
    };
    assert!(arcs(outcome.summary()) >= arcs(clean.summary()) + 4);
}

/// Wrong code biases leave Galileo's narrow lanes near integers, so only the wide lanes can show them.
#[test]
fn wrong_wide_lanes_of_galileo_are_not_fixed() {
    let scenario = Scenario { systems: vec![System::Galileo], interval_s: 60, ..Scenario::default() };
    let mut job = crate::run::Job::new(Vec::new());
    for file in zenwet_simulate::simulate(&scenario).unwrap().files {
        // A spread of 0.2 wide-lane cycles, with a few satellites off by most of a cycle.
        let spoil = |head: &str, value_ns: f64| {
            let number: f64 = head[12..14].parse().unwrap();
            let cycles = if number % 8.0 == 0.0 { 0.78 } else { 0.28 * (2.4 * number).sin() };
            vec![(
                head.to_owned(),
                value_ns + if head[24..].starts_with(" C") { cycles / 0.39897 } else { 0.0 },
            )]
        };
        let path =
            job.write(std::path::Path::new(&file.path).to_str().unwrap(), with_biases(&file.text, spoil));
        job.observations.extend(path.parent().unwrap().ends_with("observations").then_some(path));
    }
    job.products.push(job.folder.path().join("products"));
    let report = &job.run().summary()["ambiguities"];
    assert!(report["by_system"]["galileo"]["usable_arcs"].as_u64().unwrap() > 20);
    assert_eq!(report["fixed"], false, "{report}");
}
