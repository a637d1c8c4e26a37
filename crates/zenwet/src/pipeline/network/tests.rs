//! The fixed double differences against the true integers.

use std::fs;

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::series::Site;
use zenwet_core::signal::Band;
use zenwet_core::time::GpsTime;
use zenwet_simulate::{BiasProduct, File, Network, Role, Scenario, Station, Truth};

use super::*;
use crate::{Observations, Settings, Weather};

fn true_ambiguity_m(truth: &Truth, satellite: Satellite, time: GpsTime) -> f64 {
    let bands = [1, if satellite.system() == System::Gps { 2 } else { 5 }];
    let [high_hz, low_hz] = bands.map(|band| Band(band).frequency_hz(satellite.system(), 0).unwrap());
    let [n1, n2] = truth.arc_at(satellite, time).unwrap().integers.map(|cycles| cycles as f64);
    LIGHT_SPEED_M_PER_S / (high_hz + low_hz) * (n1 + low_hz / (high_hz - low_hz) * (n1 - n2))
}

#[test]
fn no_fixed_double_difference_is_wrong() {
    // Unbroken passes from the horizon, so that whole turns of wind-up are counted as the simulator counts them.
    let settings = Settings { cutoff_deg: 0.0, ..Settings::default() };
    let scenario = Scenario {
        systems: vec![System::Gps, System::Galileo],
        interval_s: 300,
        slips_per_day: 0.0,
        correlated_noise_mm: 3.0,
        bias_product: BiasProduct::Absent,
        selective_availability: true,
        ..Scenario::default()
    };
    let station = |(name, latitude_deg, longitude_deg): (&str, f64, f64)| Station {
        name: name.into(),
        site: Site { latitude_deg, longitude_deg, ..scenario.site },
        sonde_site: None,
    };
    let places = [("EAST", 36.0, 140.0), ("WEST", 34.0, 131.0), ("NRTH", 43.0, 141.0)];
    let network = Network::new(&scenario, places.map(station).into()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let store = |file: &File| {
        let path = folder.path().join(&file.path);
        fs::create_dir_all(path.parent().unwrap())
            .and_then(|()| fs::write(&path, &file.text))
            .map(|()| path)
            .unwrap()
    };
    let products =
        Products::load(&network.products().iter().map(store).collect::<Vec<_>>(), scenario.date).unwrap();
    let simulations: Vec<_> = network.stations().iter().map(|station| network.simulate(station)).collect();
    let files = simulations
        .iter()
        .flat_map(|simulation| &simulation.files)
        .filter(|file| file.role == Role::Observations);
    let observations: Vec<_> =
        files.map(|file| Observations::read(&[store(file)], &settings).unwrap()).collect();
    let weather = Weather::default();
    let stations: Vec<_> =
        observations.iter().map(|one| NetworkStation::new(one, &weather, &settings)).collect();

    let (Core { solved, .. }, _) =
        Core::solve(&stations, &products, SatelliteClocks::Free, &|| false).unwrap();
    let (fixed, usable) = (&solved.fixed_double_differences, solved.usable_double_differences);
    assert!(usable > 150 && fixed.len() as f64 >= 0.8 * usable as f64, "{} of {usable}", fixed.len());
    for difference in fixed {
        let single_m = |which: usize| {
            let time = GpsTime::start_of(scenario.date).plus_seconds(difference.times_s[which]);
            let [one_m, other_m] = difference.stations.map(|station| {
                true_ambiguity_m(&simulations[station].truth, difference.satellites[which], time)
            });
            one_m - other_m
        };
        let error_m = difference.ambiguity_m - (single_m(0) - single_m(1));
        assert!(error_m.abs() < 1e-4, "{difference:?} is {error_m} m off");
    }
}
