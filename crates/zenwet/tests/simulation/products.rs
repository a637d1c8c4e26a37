//! The products that only a network can use: which files it takes, and what a lone station is told.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use zenwet::simulate::{self, Request, SimulatedOrbits};
use zenwet::{Date, System};
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::products::{Orbits, Table};
use zenwet_core::solution::InputRole;
use zenwet_ingest::products::{read_orbits, read_orbits_with_predicted_clocks};
use zenwet_ingest::{Source, navigation};
use zenwet_products::{Catalogue, DayProducts, FileCache, ProductError, Satellites};
use zenwet_testdata::{real_data, real_data_test};

use crate::day::rms;

/// The simulator's usual day, 2024-122.
const DAY: Date = Date::from_mjd(60_431);

/// Adds a day's products to those in the folder, and gives their orbit file.
fn publish(folder: &Path, change: impl FnOnce(&mut Request)) -> PathBuf {
    let mut request = Request::new(folder);
    (request.interval_s, request.clock_interval_s, request.systems) = (900, 900, vec![System::Gps]);
    change(&mut request);
    let products = simulate::run(&request, &()).unwrap().products;
    products.into_iter().find(|path| path.extension().unwrap().eq_ignore_ascii_case("sp3")).unwrap()
}

/// The ultra-rapid file that is predicted from so many hours after the day's start.
fn issue(folder: &Path, hours: i32) -> PathBuf {
    publish(folder, |request| {
        (request.orbits, request.date) = (SimulatedOrbits::UltraRapid, DAY.plus_days(hours.div_euclid(24)));
        request.predicted_from_h = Some(hours.rem_euclid(24) as u32);
    })
}

fn load(folder: &Path) -> Result<DayProducts, ProductError> {
    DayProducts::read(Catalogue::new(&[folder.join("products")]).unwrap().select(DAY)?, &FileCache::default())
}

fn inputs(satellites: &Satellites, role: InputRole) -> Vec<PathBuf> {
    let inputs = satellites.provenance.inputs.iter().filter(|input| role.is_of(input));
    inputs.map(|input| PathBuf::from(&input.path)).collect()
}

fn warnings(satellites: &Satellites) -> Vec<&str> {
    satellites
        .provenance
        .diagnostics
        .iter()
        .filter(|said| said.is_warning())
        .map(|said| &*said.code)
        .collect()
}

#[test]
fn of_ultra_rapid_files_the_measured_come_before_the_predicted_and_the_newer_before_the_older() {
    let folder = tempfile::tempdir().unwrap();
    let mut issues = BTreeMap::new();
    for (added, expected) in [
        (-12, &[-12][..]),
        (-6, &[-6]),
        (0, &[0]),
        (6, &[0, 6]),
        (12, &[0, 12]),
        (30, &[0, 6, 30]),
        (24, &[0, 24]),
    ] {
        issues.insert(added, issue(folder.path(), added));
        let products = load(folder.path()).unwrap();
        let satellites = products.network_satellites(false).unwrap();
        let expected: Vec<PathBuf> = expected.iter().map(|hours| issues[hours].clone()).collect();
        assert_eq!(inputs(satellites, InputRole::Orbits), expected, "after {added}");
        assert!(warnings(satellites).is_empty() && satellites.systems.contains(&System::Gps));
        let selection = Catalogue::new(&[folder.path().join("products")]).unwrap().select(DAY).unwrap();
        assert!(expected.iter().all(|path| selection.network_paths().any(|known| known == path)));
    }
}

#[test]
fn an_ultra_rapid_file_that_is_cut_short_gives_way_to_an_older_one() {
    let folder = tempfile::tempdir().unwrap();
    let [older, newer] = [0, 6].map(|hours| issue(folder.path(), hours));
    let text = fs::read(&newer).unwrap();
    fs::write(&newer, &text[..text.len() / 4]).unwrap();
    let products = load(folder.path()).unwrap();
    let satellites = products.network_satellites(false).unwrap();
    assert_eq!(
        (inputs(satellites, InputRole::Orbits), inputs(satellites, InputRole::Damaged)),
        (vec![older], vec![newer])
    );
}

#[test]
fn a_navigation_file_serves_only_a_network_and_only_orbits_that_lack_clocks() {
    let folder = tempfile::tempdir().unwrap();
    let orbits = publish(folder.path(), |request| {
        (request.orbits, request.systems) = (SimulatedOrbits::WithoutClocks, System::ALL.to_vec());
    });
    let (products, navigation) = (load(folder.path()).unwrap(), orbits.with_extension("nav"));
    let satellites = products.network_satellites(true).unwrap();
    assert_eq!(inputs(satellites, InputRole::Clocks), std::slice::from_ref(&navigation));
    assert!(satellites.systems.len() == 5 && warnings(satellites).is_empty());
    assert!(products.satellites(false).err().unwrap().to_string().ends_with("with --network"));

    let messages = fs::read(&navigation).unwrap();
    fs::write(&navigation, &messages[..100]).unwrap();
    assert!(load(folder.path()).unwrap_err().to_string().contains(&*navigation.to_string_lossy()));
    fs::remove_file(&navigation).unwrap();
    assert!(
        load(folder.path()).unwrap_err().to_string().contains("--network and that day's navigation file")
    );

    publish(folder.path(), |_| {});
    let lone = |paths: &[PathBuf]| {
        let selection = Catalogue::new(paths).unwrap().select(DAY).unwrap();
        let paths: Vec<PathBuf> = selection.paths().map(Path::to_owned).collect();
        let products = DayProducts::read(selection, &FileCache::default()).unwrap();
        let both = [products.satellites(false), products.network_satellites(false)].map(Result::unwrap);
        assert!(both.iter().all(|satellites| warnings(satellites).is_empty()));
        (paths, both.map(|satellites| satellites.provenance.inputs.clone()))
    };
    let without = lone(&[folder.path().join("products")]);
    fs::write(&navigation, messages).unwrap();
    assert_eq!(lone(&[folder.path().join("products"), navigation]), without);
}

/// The largest difference, for each system, between a message's clock and the nearest record of precise ones.
fn broadcast_errors_ns(navigation: &Path, orbits: &Path) -> BTreeMap<System, f64> {
    let Table { epochs, values } = read_orbits(&Source::file(orbits)).unwrap().value.clocks.offsets_s;
    let mut largest_ns = BTreeMap::new();
    for clock in navigation::read(&Source::file(navigation)).unwrap().value.ephemerides {
        let row = epochs.partition_point(|&epoch| epoch < clock.time).min(epochs.len() - 1);
        let Some(precise_s) = values.get(&clock.satellite).and_then(|column| column[row]) else { continue };
        let error_s =
            clock.offset_s + clock.drift_s_per_s * epochs[row].seconds_since(clock.time) - precise_s;
        let largest = largest_ns.entry(clock.satellite.system()).or_insert(0.0);
        *largest = f64::max(*largest, 1e9 * error_s.abs());
    }
    largest_ns
}

#[real_data_test("days/2020-177", "days/1997-009")]
fn real_broadcast_clocks_are_good_to_a_microsecond() {
    for (navigation, orbits, systems) in [
        (
            "2020-177/ESBC00DNK_R_20201770000_01D_MN.rnx.gz",
            "2020-177/COD0MGXFIN_20201770000_01D_05M_ORB.SP3.gz",
            5,
        ),
        ("1997-009/brdc0090.97n.gz", "1997-009/emr08874.sp3", 1),
    ] {
        let days = real_data!("days/2020-177").with_file_name("");
        let errors_ns = broadcast_errors_ns(&days.join(navigation), &days.join(orbits));
        println!("{navigation}: at most {errors_ns:.0?} ns");
        assert!(errors_ns.len() == systems && errors_ns.values().all(|&ns| ns < 1000.0));
    }
}

#[test]
fn simulated_dither_and_predictions_have_their_stated_errors() {
    let orbits = |change: fn(&mut Request)| -> Orbits {
        let folder = tempfile::tempdir().unwrap();
        read_orbits_with_predicted_clocks(&Source::file(publish(folder.path(), change))).unwrap().value
    };
    let truth = orbits(|_| {});
    let errors_m = |other: &Orbits, hours: std::ops::Range<f64>| {
        let (mut positions_m, mut clocks_m) = (Vec::new(), Vec::new());
        for (row, time) in other.positions_m.epochs.iter().enumerate() {
            if time.date() != DAY || !hours.contains(&(time.second_of_day() / 3600.0)) {
                continue;
            }
            let true_row = truth.positions_m.epochs.binary_search(time).unwrap();
            for (satellite, column) in &other.positions_m.values {
                positions_m.extend(
                    (column[row].unwrap() - truth.positions_m.values[satellite][true_row].unwrap()).iter(),
                );
                let clock_s =
                    |orbits: &Orbits, row: usize| orbits.clocks.offsets_s.values[satellite][row].unwrap();
                clocks_m.push((clock_s(other, row) - clock_s(&truth, true_row)) * LIGHT_SPEED_M_PER_S);
            }
        }
        [rms(positions_m), rms(clocks_m)]
    };
    let [_, dither_m] = errors_m(&orbits(|request| request.selective_availability = true), 0.0..24.0);
    let ultra_rapid = orbits(|request| request.orbits = SimulatedOrbits::UltraRapid);
    let [orbit_m, clock_m] = errors_m(&ultra_rapid, 15.0..21.0);
    println!(
        "dither {dither_m:.1} m; 3 to 9 h ahead, orbits {orbit_m:.3} m a coordinate and clocks {clock_m:.2} m"
    );
    assert!(
        (22.0..24.0).contains(&dither_m) && (0.02..0.05).contains(&orbit_m) && (0.3..1.0).contains(&clock_m)
    );
    assert!(errors_m(&ultra_rapid, 0.0..12.0).iter().all(|&error_m| error_m < 1e-3));
}
