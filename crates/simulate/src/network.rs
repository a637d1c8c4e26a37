//! Several stations under the same satellites and one weather system.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use zenwet_core::series::Site;
use zenwet_core::weather::Place;

use crate::constellation::{self, SimulatedSatellite};
use crate::files::{self, File, Routine};
use crate::scenario::validate_station;
use crate::weather_system::WeatherSystem;
use crate::{Atmosphere, Scenario, Simulation, observe};

const EARTH_RADIUS_KM: f64 = 6371.0;

/// One station of a network.
#[derive(Clone, Debug, PartialEq)]
pub struct Station {
    /// Four capitals or digits.
    pub name: String,
    /// The antenna reference point.
    pub site: Site,
    /// An upper-air station nearby, with hourly readings and two soundings a day. Without one, the weather is measured
    /// at the antenna.
    pub sonde_site: Option<Site>,
}

/// What the stations share. Each is simulated on its own, in any order and on any thread.
pub struct Network {
    scenario: Scenario,
    stations: Vec<Station>,
    constellation: Vec<SimulatedSatellite>,
    weather: WeatherSystem,
}

impl Network {
    /// The stations take the place of the scenario's own. The error says which value is out of range.
    pub fn new(scenario: &Scenario, stations: Vec<Station>) -> Result<Self, String> {
        let (first, mut names) = (stations.first().ok_or("a network needs a station")?, BTreeSet::new());
        for Station { name, site, sonde_site } in &stations {
            sonde_site.iter().chain([site]).try_for_each(|site| validate_station(name, site))?;
            if !names.insert(name) {
                return Err(format!("two stations are called {name}"));
            }
        }
        let scenario = Scenario { station: first.name.clone(), site: first.site, ..scenario.clone() };
        scenario.validate()?;
        let weather = WeatherSystem::over(&scenario, stations.iter().map(|station| &station.site));
        Ok(Self { constellation: constellation::launch(&scenario), weather, scenario, stations })
    }

    /// So many places, spread evenly over a disc as the seeds of a sunflower are.
    pub fn spread(centre: Place, width_km: f64, count: usize) -> impl Iterator<Item = Place> {
        let golden_angle_rad = TAU * (3.0 - 5_f64.sqrt()) / 2.0;
        let (sin_centre, cos_centre) = centre.latitude_deg.to_radians().sin_cos();
        (0..count).map(move |index| {
            let radius_km = width_km / 2.0 * ((index as f64 + 0.5) / count as f64).sqrt();
            let (sin_arc, cos_arc) = (radius_km / EARTH_RADIUS_KM).sin_cos();
            let (sin_azimuth, cos_azimuth) = (golden_angle_rad * index as f64).sin_cos();
            let sin_latitude = sin_centre * cos_arc + cos_centre * sin_arc * cos_azimuth;
            let east_rad =
                (sin_arc * sin_azimuth).atan2(cos_centre * cos_arc - sin_centre * sin_arc * cos_azimuth);
            Place {
                latitude_deg: sin_latitude.clamp(-1.0, 1.0).asin().to_degrees(),
                longitude_deg: (centre.longitude_deg + east_rad.to_degrees() + 180.0).rem_euclid(360.0)
                    - 180.0,
            }
        })
    }

    /// The stations, in the order given.
    pub fn stations(&self) -> &[Station] {
        &self.stations
    }

    /// Orbits, clocks and the like, with one loading file for all the stations.
    pub fn products(&self) -> Vec<File> {
        let sites = self.stations.iter().map(|station| (&*station.name, station.site));
        files::products(&self.scenario, &self.constellation, "network", sites)
    }

    /// The scenario as one of the stations has it.
    pub fn scenario_of(&self, station: &Station) -> Scenario {
        Scenario { station: station.name.clone(), site: station.site, ..self.scenario.clone() }
    }

    /// One station's observations, weather files and truth.
    pub fn simulate(&self, station: &Station) -> Simulation {
        let scenario = self.scenario_of(station);
        let atmosphere = Atmosphere::new(&scenario, Some(&self.weather));
        let weather_files = match station.sonde_site {
            Some(site) => {
                let there = Scenario { site, ..scenario.clone() };
                files::weather(&there, &Atmosphere::new(&there, Some(&self.weather)), Routine::UPPER_AIR)
            }
            None => files::weather(&scenario, &atmosphere, Routine::IN_NETWORK),
        };
        observe(&scenario, &self.constellation, atmosphere, weather_files)
    }
}
