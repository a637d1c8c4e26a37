//! The simulator keeps its own promises.

use zenwet_core::satellite::System;
use zenwet_core::time::UtcTime;
use zenwet_simulate::{Air, File, Role, Scenario, Simulation, Weather, simulate};

fn small() -> Scenario {
    Scenario { interval_s: 900, clock_interval_s: 900, systems: vec![System::Gps], ..Scenario::default() }
}

fn files(scenario: &Scenario, role: Role) -> Vec<File> {
    simulate(scenario).unwrap().files.into_iter().filter(|file| file.role == role).collect()
}

fn every_five_minutes(scenario: &Scenario) -> Vec<Air> {
    let Simulation { truth, .. } = simulate(scenario).unwrap();
    let start = UtcTime::start_of(scenario.date);
    (0..288 * scenario.days).map(|step| truth.air_at(start.plus_seconds(300.0 * f64::from(step)))).collect()
}

#[test]
fn the_seed_decides_the_observations() {
    assert!(files(&small(), Role::Observations) == files(&small(), Role::Observations));
    assert!(
        files(&small(), Role::Observations) != files(&Scenario { seed: 2, ..small() }, Role::Observations)
    );
}

#[test]
fn a_days_products_are_the_same_for_any_station_seed_and_first_day() {
    let other =
        Scenario { station: "OTHR".into(), seed: 7, date: small().date.plus_days(-1), days: 2, ..small() };
    let others = files(&other, Role::Product);
    let unshared: Vec<_> =
        files(&small(), Role::Product).into_iter().filter(|file| !others.contains(file)).collect();
    assert_eq!(unshared.iter().map(|file| file.path.file_name().unwrap()).collect::<Vec<_>>(), ["SIMU.blq"]);
}

#[test]
fn a_random_walk_has_the_strength_asked_for() {
    let air = every_five_minutes(&Scenario {
        weather: Weather::RandomWalk { mm_per_sqrt_h: 5.0 },
        days: 3,
        ..small()
    });
    let squares: f64 = air.windows(2).map(|pair| (pair[1].zwd_mm - pair[0].zwd_mm).powi(2)).sum();
    let strength = (squares / 72.0).sqrt();
    assert!((strength - 5.0).abs() < 0.4, "{strength}");
}

#[test]
fn the_air_is_physical_in_any_weather() {
    for weather in
        [Weather::Calm, Weather::Front, Weather::Storm, Weather::RandomWalk { mm_per_sqrt_h: 50.0 }]
    {
        for air in every_five_minutes(&Scenario { weather, ..small() }) {
            assert!((0.0..=100.0).contains(&air.humidity_percent), "{weather:?}: {air:?}");
            let factor = 1e5 / (461.5 * (22.1 + 3.739e5 / air.tm_k));
            assert!((air.pwv_mm - factor * air.zwd_mm).abs() < 1e-9, "{weather:?}: {air:?}");
        }
    }
}

#[test]
fn slips_split_arcs_and_change_their_integers() {
    let arcs = simulate(&Scenario { slips_per_day: 5.0, ..small() }).unwrap().truth.arcs;
    let slips: Vec<_> = arcs.windows(2).filter(|pair| pair[1].follows_slip).collect();
    assert!((25..=80).contains(&slips.len()), "{}", slips.len());
    for pair in slips {
        assert_eq!((pair[1].satellite, pair[1].first), (pair[0].satellite, pair[0].last.plus_seconds(900.0)));
        assert_ne!(pair[0].integers, pair[1].integers);
    }
}

#[test]
fn impossible_scenarios_are_refused() {
    for (scenario, complaint) in [
        (Scenario { station: "../A".into(), ..small() }, "station name"),
        (Scenario { interval_s: 0, ..small() }, "interval"),
        (Scenario { clock_interval_s: 45_000, ..small() }, "clock interval"),
        (Scenario { days: 0, ..small() }, "days"),
        (Scenario { days: 31, interval_s: 1, ..small() }, "epochs"),
        (Scenario { phase_noise_mm: f64::NAN, ..small() }, "phase noise"),
        (Scenario { systems: vec![], ..small() }, "system"),
    ] {
        assert!(simulate(&scenario).err().unwrap().contains(complaint), "{complaint}");
    }
}
