//! An antenna that steps, and a held position that is wrong.

use zenwet_core::frames::{Ecef, Enu, Geodetic, LocalFrame};
use zenwet_simulate::Scenario;
use zenwet_testdata::real_data_test;

use super::{assert_doubted, assert_honest};
use crate::antennas::move_antenna;
use crate::days::{GPS, simulated};
use crate::run::{Job, Outcome, text_of};

fn marker_m(outcome: &Outcome) -> Ecef {
    Ecef::from(serde_json::from_value::<[f64; 3]>(outcome.summary()["marker_xyz_m"].clone()).unwrap())
}

fn local_m(east: f64, north: f64, up: f64) -> Ecef {
    LocalFrame::at(&Geodetic::from_ecef(&marker_m(&GPS.clean))).to_ecef(&Enu { east, north, up })
}

fn held_at(job: Job, position_m: Ecef) -> Outcome {
    job.with(&["--position", format!("{},{},{}", position_m.x, position_m.y, position_m.z).leak()]).run()
}

#[real_data_test]
fn a_step_is_modelled_wherever_it_falls() {
    // The epoch of the step, the epochs missing before it, and the step.
    for (at, gap, step_m) in [
        (1503, 0, local_m(0.2, -0.1, 0.0)),
        (1503, 0, local_m(0.0, 0.0, 0.1)),
        (1700, 0, local_m(0.0, 0.0, -0.06)),
        (1100, 0, local_m(0.0, 0.0, 0.07)),
        (1700, 240, local_m(0.0, 0.0, 0.4)),
        (1700, 30, local_m(0.0, 0.0, 0.1)),
        (2700, 0, local_m(0.0, 0.0, 0.1)),
        (1900, 0, local_m(1.5, 0.0, 2.0)),
    ] {
        let job = GPS.altered(|file| {
            move_antenna(file, |index| step_m * f64::from(index >= at));
            file.epochs.drain(at - gap..at);
        });
        let (outcome, case) = (job.run(), format!("{:.2} m at epoch {at} after {gap}", step_m.norm()));
        let flagged = assert_honest(&outcome, &GPS.clean, &case);
        outcome.assert_warns(&["antenna moved"]);
        assert!((1..20).contains(&flagged), "{case}: {flagged} rows are flagged");
        // The reported marker is that of the longer placement.
        let expected_m = marker_m(&GPS.clean) + step_m * f64::from(at < 1440);
        assert!((marker_m(&outcome) - expected_m).norm() < 0.02, "{case}");
    }
}

#[test]
fn a_step_at_midnight_costs_neither_day() {
    let two_days = |raised_m: f64| {
        let mut scenario = Scenario { days: 2, interval_s: 300, ..Scenario::default() };
        scenario.site.ellipsoidal_height_m += raised_m;
        simulated(scenario).0
    };
    let (mut job, raised) = (two_days(0.0), two_days(0.15));
    let clean = job.run();
    std::fs::remove_dir_all(job.out()).unwrap();
    job.observations[1] = job.write("raised.rnx", text_of(&raised.observations[1]));
    let moved = job.run();
    for day in ["SIMU_2024-122", "SIMU_2024-123"] {
        let [moved, clean] = [&moved, &clean].map(|outcome| {
            let mut outcome = outcome.clone();
            outcome.files.retain(|name, _| name.starts_with(day));
            outcome
        });
        assert!(assert_honest(&moved, &clean, day) <= 6);
        assert!(moved.summary()["warnings"].to_string().contains("position_break"));
    }
}

#[real_data_test]
fn a_held_position_is_tested_against_the_free_one() {
    for offset_m in
        [local_m(0.0, 0.0, 0.1), local_m(0.0, 0.0, -0.03), local_m(0.06, 0.0, 0.0), local_m(9.0, 9.0, 0.0)]
    {
        assert_doubted(
            &held_at(GPS.job(), marker_m(&GPS.clean) + offset_m),
            "position_disagrees",
            "held position",
        );
    }
    let near = held_at(GPS.job(), marker_m(&GPS.clean) + local_m(0.004, 0.0, 0.008));
    assert_eq!(assert_honest(&near, &GPS.clean, "held within a centimetre"), 0);
}

#[real_data_test]
fn a_held_position_holds_only_until_the_antenna_steps() {
    let step_m = local_m(0.0, 0.0, 0.2);
    let job = GPS.altered(|file| move_antenna(file, |index| step_m * f64::from(index >= 1700)));
    assert!(assert_honest(&held_at(job, marker_m(&GPS.clean)), &GPS.clean, "held, then a step") < 20);
}
