//! The simulator keeps its own promises.

use zenwet_core::satellite::System;
use zenwet_core::series::Site;
use zenwet_core::time::UtcTime;
use zenwet_simulate::{Air, File, Network, Role, Scenario, Simulation, Station, Weather, simulate};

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
fn dithered_clocks_join_up_whatever_the_first_day() {
    let dithered = Scenario { selective_availability: true, ..small() };
    let longer =
        files(&Scenario { date: small().date.plus_days(-1), days: 2, ..dithered.clone() }, Role::Product);
    assert!(files(&dithered, Role::Product).iter().all(|file| longer.contains(file)));
}

/// The wet delay every five minutes at sites so many degrees east of the usual one.
fn wet_delays_mm<const N: usize>(weather: Weather, east_deg: [f64; N]) -> [Vec<f64>; N] {
    let station = |index: usize| Station {
        name: format!("S00{index}"),
        site: Site { longitude_deg: small().site.longitude_deg + east_deg[index], ..small().site },
        sonde_site: None,
    };
    let network = Network::new(&Scenario { weather, ..small() }, (0..N).map(station).collect()).unwrap();
    std::array::from_fn(|index| {
        let rows = network.simulate(&station(index)).truth.series(&small()).rows;
        rows.iter().map(|row| row.zwd_mm.unwrap()).collect()
    })
}

#[test]
fn a_front_crosses_a_network_with_the_wind() {
    let [west_h, east_h] = wet_delays_mm(Weather::Front, [-3.0, 3.0]).map(|zwd_mm| {
        let fall_mm = |step: &usize| zwd_mm[step - 12] - zwd_mm[step + 12];
        (12..276).max_by(|one, other| fall_mm(one).total_cmp(&fall_mm(other))).unwrap() as f64 / 12.0
    });
    // The sites are 270 km from the centre, which is 4.6 h along a west-north-westerly of 54 km/h.
    assert!((west_h - 8.4).abs() < 0.5 && (east_h - 17.6).abs() < 0.5, "{west_h}, {east_h}");
}

#[test]
fn near_stations_share_their_turbulence_and_it_keeps_its_strength() {
    let [here, near, far] = wet_delays_mm(Weather::RandomWalk { mm_per_sqrt_h: 5.0 }, [0.0, 0.02, 20.0]);
    let hourly_mm = |zwd_mm: &[f64]| zwd_mm.windows(13).map(|hour| hour[12] - hour[0]).collect::<Vec<_>>();
    let apart_mm = |other: &[f64]| {
        let squares =
            hourly_mm(&here).into_iter().zip(hourly_mm(other)).map(|(one, other)| (one - other).powi(2));
        (squares.sum::<f64>() / 276.0).sqrt()
    };
    let strength = (here.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f64>() / 24.0).sqrt();
    assert!((strength - 5.0).abs() < 0.6, "{strength}");
    assert!(apart_mm(&near) < 0.25 * apart_mm(&far), "{}, {}", apart_mm(&near), apart_mm(&far));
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
