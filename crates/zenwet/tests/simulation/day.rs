//! A simulated day, ready to be processed.

use std::fs;

use zenwet::{Observations, Products, Row, Settings, StationDay, Weather, WeatherSettings};
use zenwet_simulate::{Air, Role, Scenario, Truth, simulate};

pub struct Day {
    pub truth: Truth,
    observations: Observations,
    products: Products,
    weather: Weather,
    _folder: tempfile::TempDir,
}

impl Day {
    pub fn new(scenario: &Scenario) -> Self {
        let (simulation, folder) = (simulate(scenario).unwrap(), tempfile::tempdir().unwrap());
        let of_role = |role: Role| -> Vec<_> {
            fs::create_dir(folder.path().join(role.folder())).unwrap();
            let files = simulation.files.iter().filter(|file| file.role == role);
            files
                .map(|file| (folder.path().join(&file.path), &file.text))
                .map(|(path, text)| fs::write(&path, text).map(|()| path).unwrap())
                .collect()
        };
        let mut weather = WeatherSettings::default();
        weather.met = of_role(Role::Met);
        Self {
            observations: Observations::read(&of_role(Role::Observations), &Settings::default()).unwrap(),
            products: Products::load(&of_role(Role::Product), scenario.date).unwrap(),
            weather: Weather::load(&weather).unwrap(),
            truth: simulation.truth,
            _folder: folder,
        }
    }

    pub fn process(&self, change: impl FnOnce(&mut Settings)) -> StationDay {
        let mut settings = Settings::default();
        change(&mut settings);
        zenwet::process(&self.observations, &self.products, &self.weather, &settings).unwrap()
    }

    /// The RMS of something over a result's rows, all of which must have it.
    pub fn rms(&self, result: &StationDay, of: impl Fn(&Row, Air) -> Option<f64>) -> f64 {
        assert_eq!(result.series.rows.len(), 144);
        rms(result.series.rows.iter().map(|row| of(row, self.truth.air_at(row.time)).unwrap()))
    }

    pub fn ztd_error_mm(&self, result: &StationDay) -> f64 {
        self.rms(result, |row, air| Some(row.ztd_mm? - air.ztd_mm))
    }
}

pub fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let squares: Vec<f64> = values.into_iter().map(|value| value * value).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}
