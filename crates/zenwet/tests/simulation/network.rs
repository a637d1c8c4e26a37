//! Networks against the truth.

use zenwet::{Ambiguities, Date, SatelliteClocks, Settings, StationDay, System};
use zenwet_simulate::{BiasProduct, Network, OrbitProduct, Role, Scenario, Simulation, Station, Weather};

use crate::day::rms;
use crate::network_day::NetworkDay;

const WALK: Weather = Weather::RandomWalk { mm_per_sqrt_h: 3.0 };

pub fn scenario(weather: Weather, seed: u64) -> Scenario {
    let (systems, bias_product) = (vec![System::Gps], BiasProduct::Absent);
    Scenario { weather, seed, systems, bias_product, interval_s: 150, ..Scenario::default() }
}

fn first_of(scenario: &Scenario, stations: Vec<Station>) -> Simulation {
    let network = Network::new(scenario, stations).unwrap();
    network.simulate(&network.stations()[0])
}

fn warnings(results: &[StationDay]) -> Vec<&str> {
    results.iter().flat_map(|result| &result.summary.warnings).map(|said| &*said.code).collect()
}

#[test]
fn on_a_dithered_front_the_network_follows_what_single_stations_cannot() {
    let date = Date::from_ymd(1995, 5, 1).unwrap();
    let day = NetworkDay::new(
        &Scenario { date, selective_availability: true, ..scenario(Weather::Front, 1) },
        6,
        1500.0,
    );
    let settings = Settings::default();
    let alone: Vec<_> = (0..6).map(|index| day.alone(index, &settings).unwrap()).collect();
    let together = day.together(SatelliteClocks::Auto, &settings);
    let [alone_mm, together_mm] = [&alone, &together].map(|results| day.ztd_error_mm(results));
    println!("a dithered front: {alone_mm:.2} mm alone, {together_mm:.2} mm as a network");
    assert!(alone.iter().all(|result| result.summary.settings.sampling_s == 900.0));
    assert!(together.iter().all(|result| result.summary.settings.sampling_s == 300.0));
    assert!(
        warnings(&alone).contains(&"dithered_clocks") && !warnings(&together).contains(&"dithered_clocks")
    );
    assert!(together_mm < 0.8 * alone_mm);
}

#[test]
fn predicted_products_serve_a_network_and_no_single_station() {
    let orbit_product = OrbitProduct::UltraRapid { predicted_from_h: 1 };
    let day = NetworkDay::new(&Scenario { orbit_product, ..scenario(Weather::Front, 2) }, 5, 2000.0);
    let together = day.together(SatelliteClocks::Auto, &Settings::default());
    let (error_mm, ratio) = (day.ztd_error_mm(&together), day.error_over_sigma(&together));
    println!("predicted products: {error_mm:.2} mm, {ratio:.2} times the sigmas");
    assert!(error_mm < 5.0 && !warnings(&together).contains(&"clock_predicted"));
    match day.alone(0, &Settings::default()) {
        Ok(alone) => assert!(alone.series.rows[12..].iter().all(|row| row.ztd_mm.is_none())),
        Err(refusal) => assert!(refusal.to_string().contains("--network")),
    }
}

#[test]
fn a_navigation_file_does_as_well_as_precise_clocks_that_are_not_trusted() {
    let precise = Scenario {
        systems: vec![System::Gps, System::Glonass],
        interval_s: 300,
        ..scenario(Weather::Front, 3)
    };
    let broadcast = NetworkDay::new(
        &Scenario { orbit_product: OrbitProduct::WithoutClocks, ..precise.clone() },
        4,
        2000.0,
    );
    let found = broadcast.together(SatelliteClocks::Auto, &Settings::default());
    let expected = NetworkDay::new(&precise, 4, 2000.0).together(SatelliteClocks::Free, &Settings::default());
    let rows =
        found.iter().zip(&expected).flat_map(|(one, other)| one.series.rows.iter().zip(&other.series.rows));
    let apart_mm = rms(rows.map(|(one, other)| one.ztd_mm.unwrap() - other.ztd_mm.unwrap()));
    println!(
        "broadcast clocks: {:.2} mm, and {apart_mm:.2} mm from free precise ones",
        broadcast.ztd_error_mm(&found)
    );
    assert!(apart_mm < 0.3 && found[0].summary.settings.systems.len() == 2);
    assert!(found[0].summary.inputs.iter().any(|input| input.path.ends_with(".nav")));
    assert!(broadcast.alone(0, &Settings::default()).unwrap_err().to_string().contains("--network"));
}

#[test]
fn errors_match_the_stated_sigmas() {
    let noisy = |seed| Scenario { correlated_noise_mm: 3.0, ..scenario(WALK, seed) };
    let days: Vec<_> = (1..=6).map(|seed| NetworkDay::new(&noisy(seed), 5, 2000.0)).collect();
    let cases = [
        (SatelliteClocks::Auto, Ambiguities::Auto),
        (SatelliteClocks::Free, Ambiguities::Auto),
        (SatelliteClocks::Free, Ambiguities::Float),
    ];
    let ratios = cases.map(|(clocks, ambiguities)| {
        let mut settings = Settings::default();
        settings.ambiguities = ambiguities;
        let of_day = |day: &NetworkDay| {
            let results = day.together(clocks, &settings);
            (day.ztd_error_mm(&results), day.error_over_sigma(&results))
        };
        let (errors_mm, ratios): (Vec<f64>, Vec<f64>) = days.iter().map(of_day).unzip();
        let (error_mm, ratio) = (rms(errors_mm), rms(ratios));
        println!("clocks {clocks}, ambiguities {ambiguities}: {error_mm:.2} mm, {ratio:.2} times the sigmas");
        ratio
    });
    assert!(ratios.iter().all(|ratio| (0.8..1.25).contains(ratio)));
}

#[test]
fn a_small_network_says_so_and_its_sigmas_show_it() {
    let [small, wide] = [60.0, 2000.0].map(|width_km| {
        let day = NetworkDay::new(&scenario(WALK, 4), 4, width_km);
        let results = day.together(SatelliteClocks::Free, &Settings::default());
        let (sigma_mm, ratio) =
            (day.rms(&results, |row, _| row.ztd_sigma_mm), day.error_over_sigma(&results));
        println!("{width_km} km wide: sigmas of {sigma_mm:.1} mm, errors {ratio:.2} times those");
        (warnings(&results).iter().filter(|code| **code == "small_network").count(), sigma_mm, ratio)
    });
    assert_eq!((small.0, wide.0), (4, 0));
    // The common error of one day is only a few independent draws.
    assert!(small.1 > 2.0 * wide.1 && small.2 < 2.0);
}

#[test]
fn a_bad_station_is_named_and_does_not_spoil_the_others() {
    let sound = Scenario { interval_s: 300, ..scenario(WALK, 5) };
    let others_mm = |day: &NetworkDay, results: &[StationDay]| {
        let errors_mm = results.iter().zip(&day.truths).skip(1).flat_map(|(result, truth)| {
            result.series.rows.iter().map(|row| row.ztd_mm.unwrap() - truth.air_at(row.time).ztd_mm)
        });
        rms(errors_mm)
    };
    let day = NetworkDay::new(&sound, 6, 2000.0);
    let usual_mm = others_mm(&day, &day.together(SatelliteClocks::Free, &Settings::default()));
    for (factor, code) in [(3.0, "noisy_station"), (8.0, "station_left_out")] {
        let bad = Scenario { phase_noise_mm: factor * sound.phase_noise_mm, ..sound.clone() };
        let day = NetworkDay::altering_first(&sound, 6, 2000.0, |first, stations| {
            *first = first_of(&bad, stations)
        });
        let results = day.together(SatelliteClocks::Free, &Settings::default());
        let error_mm = others_mm(&day, &results);
        println!("beside a station {factor} times as noisy: {error_mm:.2} mm, else {usual_mm:.2} mm");
        let named = results[1].summary.warnings.iter().filter(|said| said.code == code);
        assert_eq!(named.map(|said| &said.message[..4]).collect::<Vec<_>>(), ["S000"]);
        assert!(error_mm < 1.25 * usual_mm);
    }
}

#[test]
fn stations_outside_the_core_are_as_good_as_those_in_it() {
    let noisy = Scenario {
        interval_s: 300,
        correlated_noise_mm: 3.0,
        selective_availability: true,
        ..scenario(WALK, 6)
    };
    let day = NetworkDay::new(&noisy, 26, 2000.0);
    let results = day.together(SatelliteClocks::Free, &Settings::default());
    let [(core_mm, core_ratio), (rest_mm, rest_ratio)] = [true, false].map(|in_core| {
        let own = results
            .iter()
            .zip(&day.truths)
            .filter(|(one, _)| one.summary.network.as_ref().unwrap().in_core == in_core);
        assert!(own.clone().count() >= 6 && own.clone().all(|(one, _)| one.summary.ambiguities.fixed));
        let rows =
            own.flat_map(|(one, truth)| one.series.rows.iter().map(|row| (row, truth.air_at(row.time))));
        let errors = rows.map(|(row, air)| (row.ztd_mm.unwrap() - air.ztd_mm, row.ztd_sigma_mm.unwrap()));
        (rms(errors.clone().map(|(mm, _)| mm)), rms(errors.map(|(mm, sigma_mm)| mm / sigma_mm)))
    });
    println!(
        "in the core {core_mm:.2} mm and {core_ratio:.2} sigmas; outside {rest_mm:.2} mm and {rest_ratio:.2}"
    );
    assert!(
        rest_mm < 1.25 * core_mm && [core_ratio, rest_ratio].iter().all(|ratio| (0.75..1.3).contains(ratio))
    );
}

#[test]
fn a_step_of_one_antenna_is_found_at_that_station_alone() {
    let scenario = Scenario { interval_s: 300, ..scenario(WALK, 7) };
    let raise = |first: &mut Simulation, mut stations: Vec<Station>| {
        stations[0].site.ellipsoidal_height_m += 0.2;
        let mut raised = first_of(&scenario, stations);
        let [early, late] = [first, &mut raised]
            .map(|one| &mut one.files.iter_mut().find(|file| file.role == Role::Observations).unwrap().text);
        let [until, from] = [&*early, &*late].map(|text| text.find("> 2024 05 01 14 00").unwrap());
        early.replace_range(until.., &late[from..]);
    };
    let day = NetworkDay::altering_first(&scenario, 5, 2000.0, raise);
    for clocks in [SatelliteClocks::Auto, SatelliteClocks::Free] {
        let results = day.together(clocks, &Settings::default());
        let has_step = results.chunks(1).map(|one| warnings(one).contains(&"position_break"));
        assert_eq!(Vec::from_iter(has_step), [true, false, false, false, false], "{clocks}");
        assert!(day.error_over_sigma(&results) < 1.5, "{clocks}");
    }
}
