//! A simulated network's day, ready to be processed.

use std::fs;
use std::path::{Path, PathBuf};

use zenwet::{
    NetworkStation, Observations, Products, Row, SatelliteClocks, Settings, Site, StationDay, Weather,
};
use zenwet_core::weather::Place;
use zenwet_simulate::{Air, File, Network, Role, Scenario, Simulation, Station, Truth};

use crate::day::rms;

pub struct NetworkDay {
    pub truths: Vec<Truth>,
    pub observations: Vec<Observations>,
    pub products: Products,
    _folder: tempfile::TempDir,
}

fn written(files: &[File], role: Role, folder: &Path) -> Vec<PathBuf> {
    fs::create_dir_all(folder.join(role.folder())).unwrap();
    let write = |file: &File| {
        fs::write(folder.join(&file.path), &file.text).map(|()| folder.join(&file.path)).unwrap()
    };
    files.iter().filter(|file| file.role == role).map(write).collect()
}

impl NetworkDay {
    /// So many stations on a disc of this width around the scenario's site.
    pub fn new(scenario: &Scenario, count: usize, width_km: f64) -> Self {
        Self::altering_first(scenario, count, width_km, |_, _| {})
    }

    /// `alter` gets the first station's simulation, and all the stations from which to make another.
    pub fn altering_first(
        scenario: &Scenario,
        count: usize,
        width_km: f64,
        alter: impl Fn(&mut Simulation, Vec<Station>),
    ) -> Self {
        let station = |(index, Place { latitude_deg, longitude_deg })| Station {
            name: format!("S{index:03}"),
            site: Site { latitude_deg, longitude_deg, ..scenario.site },
            sonde_site: None,
        };
        let stations =
            Network::spread(scenario.site.place(), width_km, count).enumerate().map(station).collect();
        let (network, folder) = (Network::new(scenario, stations).unwrap(), tempfile::tempdir().unwrap());
        let simulate = |station: &Station| {
            let mut simulation = network.simulate(station);
            if station.name == "S000" {
                alter(&mut simulation, network.stations().to_vec());
            }
            let files = written(&simulation.files, Role::Observations, folder.path());
            (simulation.truth, Observations::read(&files, &Settings::default()).unwrap())
        };
        let (truths, observations) = network.stations().iter().map(simulate).unzip();
        let products =
            Products::load(&written(&network.products(), Role::Product, folder.path()), scenario.date);
        Self { truths, observations, products: products.unwrap(), _folder: folder }
    }

    pub fn together(&self, clocks: SatelliteClocks, settings: &Settings) -> Vec<StationDay> {
        let weather = Weather::default();
        let stations: Vec<_> =
            self.observations.iter().map(|one| NetworkStation::new(one, &weather, settings)).collect();
        let days = zenwet::process_network(&stations, &self.products, clocks).unwrap();
        days.into_iter().map(Result::unwrap).collect()
    }

    pub fn alone(&self, index: usize, settings: &Settings) -> zenwet::Result<StationDay> {
        zenwet::process(&self.observations[index], &self.products, &Weather::default(), settings)
    }

    /// The RMS of something over the rows of the first stations' results, all of which must have it.
    pub fn rms(&self, results: &[StationDay], of: impl Fn(&Row, Air) -> Option<f64>) -> f64 {
        assert!(results.iter().all(|result| result.series.rows.len() == 144));
        let rows = results.iter().zip(&self.truths).flat_map(|(result, truth)| {
            result
                .series
                .rows
                .iter()
                .map(|row| of(row, truth.air_at(row.time)).expect("a value in every row"))
        });
        rms(rows)
    }

    pub fn ztd_error_mm(&self, results: &[StationDay]) -> f64 {
        self.rms(results, |row, air| Some(row.ztd_mm? - air.ztd_mm))
    }

    pub fn error_over_sigma(&self, results: &[StationDay]) -> f64 {
        self.rms(results, |row, air| Some((row.ztd_mm? - air.ztd_mm) / row.ztd_sigma_mm?))
    }
}
