//! Real networks, against their stations' own solutions.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use zenwet::{
    NetworkStation, Observations, Products, SatelliteClocks, Settings, StationDay, System, Weather,
};
use zenwet_testdata::{real_data, real_data_test};

use crate::cases::{in_data, rms};
use crate::dither;

const IBERIA: [&str; 5] =
    ["acor1480.08o.gz", "madr1480.08o.gz", "scoa1480.08o.gz", "sfer1480.08o.gz", "tlse1480.08o.gz"];

struct Network {
    settings: Settings,
    observations: Vec<Observations>,
    products: Products,
}

impl Network {
    fn new(folder: &Path, files: &[&str]) -> Self {
        let mut settings = Settings::default();
        settings.systems = vec![System::Gps];
        let observations: Vec<_> = files
            .iter()
            .map(|file| Observations::read(&[folder.join(file)], &Settings::default()).unwrap())
            .collect();
        let products: Vec<PathBuf> =
            [folder.to_owned()].into_iter().chain(in_data(&["antex", "tides"])).collect();
        Self { products: Products::load(&products, observations[0].date()).unwrap(), observations, settings }
    }

    fn alone(&self) -> Vec<StationDay> {
        let alone = |one| zenwet::process(one, &self.products, &Weather::default(), &self.settings).unwrap();
        self.observations.iter().map(alone).collect()
    }

    fn together(&self, clocks: SatelliteClocks) -> Vec<StationDay> {
        let weather = Weather::default();
        let stations: Vec<_> =
            self.observations.iter().map(|one| NetworkStation::new(one, &weather, &self.settings)).collect();
        zenwet::process_network(&stations, &self.products, clocks)
            .unwrap()
            .into_iter()
            .map(Result::unwrap)
            .collect()
    }
}

/// Iberia's stations alone, with free clocks, and with the products' clocks.
static IBERIAN: LazyLock<[Vec<StationDay>; 3]> = LazyLock::new(|| {
    let network = Network::new(&real_data!("days/2008-148"), &IBERIA);
    [network.alone(), network.together(SatelliteClocks::Free), network.together(SatelliteClocks::Auto)]
});

/// The stations' RMS differences from small to large, and the RMS of all differences over their sigmas.
fn differences_mm(what: &str, days: &[StationDay], others: &[StationDay]) -> (Vec<f64>, f64) {
    let (mut by_station_mm, mut ratios) = (Vec::new(), Vec::new());
    for (day, other) in days.iter().zip(others) {
        let pairs = day.series.rows.iter().zip(&other.series.rows);
        let (differences_mm, sigmas_mm): (Vec<f64>, Vec<f64>) = pairs
            .filter_map(|(a, b)| Some((a.ztd_mm? - b.ztd_mm?, a.ztd_sigma_mm?.hypot(b.ztd_sigma_mm?))))
            .unzip();
        assert_eq!(differences_mm.len(), 144);
        by_station_mm.push(rms(&differences_mm));
        ratios.extend(
            differences_mm.iter().zip(sigmas_mm).map(|(difference_mm, sigma_mm)| difference_mm / sigma_mm),
        );
    }
    by_station_mm.sort_by(f64::total_cmp);
    println!("{what}: {by_station_mm:.2?} mm RMS, {:.2} times the sigmas", rms(&ratios));
    (by_station_mm, rms(&ratios))
}

fn says(day: &StationDay, code: &str) -> bool {
    day.summary.warnings.iter().any(|said| said.code == code)
}

#[real_data_test]
fn iberia_agrees_with_its_single_stations_as_the_sigmas_predict() {
    let [alone, free, auto] = &*IBERIAN;
    let (free_mm, ratio) = differences_mm("Iberia, free minus alone", free, alone);
    assert!(free_mm[2] <= 4.5 && free_mm[4] <= 6.0 && (0.6..=1.3).contains(&ratio));
    let (auto_mm, ratio) = differences_mm("Iberia, auto minus alone", auto, alone);
    assert!(auto_mm[4] <= 2.5 && ratio <= 1.0);
    for day in free.iter().chain(auto) {
        let network = day.summary.network.as_ref().unwrap();
        let (fixed, usable) = (network.fixed_double_differences, network.usable_double_differences);
        assert!(usable > 200 && fixed as f64 >= 0.8 * usable as f64, "{fixed} of {usable}");
        assert!(network.in_core && network.core.len() == 5 && (network.extent_km - 1023.0).abs() < 2.0);
        assert!(day.summary.ambiguities.fixed && !says(day, "small_network") && !says(day, "noisy_station"));
    }
}

#[real_data_test]
fn dithering_iberia_by_23_metres_hardly_moves_its_delays() {
    let (folder, source) = (tempfile::tempdir().unwrap(), real_data!("days/2008-148"));
    let date = IBERIAN[0][0].summary.date.unwrap();
    for file in IBERIA {
        let mut text = String::new();
        flate2::read::GzDecoder::new(fs::File::open(source.join(file)).unwrap())
            .read_to_string(&mut text)
            .unwrap();
        fs::write(folder.path().join(file), dither::in_observations(&text, date)).unwrap();
    }
    for file in ["igs14811.sp3", "igs14812.sp3", "igs14813.sp3"] {
        fs::write(
            folder.path().join(file),
            dither::in_orbits(&fs::read_to_string(source.join(file)).unwrap(), date),
        )
        .unwrap();
    }
    let network = Network::new(folder.path(), &IBERIA);
    for (clocks, plain) in [(SatelliteClocks::Free, &IBERIAN[1]), (SatelliteClocks::Auto, &IBERIAN[2])] {
        let (moved_mm, _) = differences_mm(
            &format!("Iberia, {clocks}, dithered minus plain"),
            &network.together(clocks),
            plain,
        );
        assert!(moved_mm[4] <= 1.5);
    }
    let mut lone = network;
    lone.settings.sampling_s = Some(300);
    assert!(
        lone.alone().iter().all(|day| day.summary.residuals.phase.rms_mm > 1000.0),
        "the dither is in the files"
    );
}

#[real_data_test]
fn two_other_networks_agree_with_their_single_stations_as_the_sigmas_predict() {
    let dutch = ["delf0010.21d.gz", "wsra0010.21d.gz", "zegv0010.21d.gz", "zimm0010.21o.gz"];
    for (day, files) in [
        ("days/2021-001", &dutch[..]),
        ("days/2016-044", &["tlse0440.16d.Z", "zeck0440.16d.Z", "bshm0440.16d.Z"]),
    ] {
        let network = Network::new(&real_data!(day), files);
        let (free_mm, ratio) =
            differences_mm(day, &network.together(SatelliteClocks::Free), &network.alone());
        assert!(free_mm[files.len() - 1] <= 6.0 && (0.6..=1.3).contains(&ratio));
    }
}

#[real_data_test]
fn two_receivers_on_one_site_have_a_good_difference_and_say_that_their_delay_is_not() {
    let network = Network::new(&real_data!("days/2018-001"), &["hers0010.18O.gz", "hert0010.18O.gz"]);
    let (alone, free) = (network.alone(), network.together(SatelliteClocks::Free));
    assert!(free.iter().all(|day| says(day, "small_network")));
    let (errors_mm, ratio) = differences_mm("HERS and HERT, free minus alone", &free, &alone);
    assert!(errors_mm[0] > 20.0 && ratio < 1.3);
    assert!(differences_mm("HERS minus HERT, free", &free[..1], &free[1..]).0[0] < 6.0);
}

#[real_data_test]
fn stations_with_few_satellites_in_common_are_not_blamed_for_one_anothers_faults() {
    let world =
        ["badg", "bshm", "hnpt", "savo", "suth", "tlse", "zeck"].map(|name| format!("{name}0440.16d.Z"));
    let ocean = ["nico", "reun", "yar2"].map(|name| format!("{name}0050.16o.Z"));
    for (day, files) in [("days/2016-044", &world[..]), ("days/2016-005", &ocean)] {
        let mut network = Network::new(&real_data!(day), &Vec::from_iter(files.iter().map(String::as_str)));
        network.settings.systems.push(System::Glonass);
        let together = network.together(SatelliteClocks::Auto);
        assert!(differences_mm(day, &together, &network.alone()).0[files.len() - 1] <= 2.5);
        for code in ["position_break", "noisy_station", "station_left_out"] {
            assert!(!together.iter().any(|day| says(day, code)), "{day}: {code}");
        }
    }
}

#[real_data_test]
fn really_dithered_phases_that_no_other_station_sees_are_not_taken_for_outliers() {
    let network = Network::new(&real_data!("days/1997-009"), &["coco0090.97o.gz"]);
    let day = network.together(SatelliteClocks::Auto).remove(0);
    assert!(says(&day, "lone_station"));
    let summary = day.summary;
    let outliers = summary.dropped.get("phase_outlier").copied().unwrap_or(0);
    assert!(summary.residuals.phase.n > 1700 && outliers < 30, "{outliers} outliers");
}
