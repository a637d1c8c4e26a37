//! What is to be simulated.

use std::path::PathBuf;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use zenwet_core::weather::{Height, Place};
use zenwet_simulate::{BiasProduct, Network, OrbitProduct, Scenario, Station, Weather};
use zenwet_vapour::geoid::site_at;

use crate::settings::choice;
use crate::{Date, Error, Result, Site, System};

const DEFAULT_REGION_KM: f64 = 1500.0;
const DEFAULT_PREDICTED_FROM_H: u32 = 12;
/// Numbered stations are called S001 to S999, T000 to T999, and so on.
const MOST_STATIONS: usize = 7999;
/// The disc may cover a hemisphere.
const WIDEST_REGION_KM: f64 = 20_000.0;
const DEFAULT_WALK_MM_PER_SQRT_H: f64 = 3.0;

choice! {
    /// The course of the simulated weather.
    WeatherCourse {
        /// A slight daily cycle.
        Calm = "calm",
        /// A cold front passes at 13:00.
        Front = "front",
        /// Convective cells from 12:00 to 20:00.
        Storm = "storm",
        /// The wet delay is a random walk.
        RandomWalk = "random-walk",
    }
}

choice! {
    /// What the simulated Bias-SINEX file says.
    SimulatedBiases {
        /// The true code and phase biases.
        True = "true",
        /// Phase biases unrelated to the true ones.
        Wrong = "wrong",
        /// Write no such file.
        None = "none",
    }
}

choice! {
    /// How the simulated orbits and clocks are published.
    SimulatedOrbits {
        /// Daily orbits and clocks without error.
        Final = "final",
        /// A file of 48 hours for each day, whose second half is predicted.
        UltraRapid = "ultra-rapid",
        /// Orbits without clocks, and a navigation file.
        WithoutClocks = "without-clocks",
    }
}

/// Where one station of a simulated network stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct StationSite {
    /// Four letters or digits. A station without a name is numbered: S001, S002 and so on.
    pub name: Option<String>,
    /// The antenna's latitude, north.
    pub latitude_deg: f64,
    /// The antenna's longitude, east.
    pub longitude_deg: f64,
    /// The antenna's height above sea level.
    pub sea_level_height_m: f64,
}

impl StationSite {
    /// A station without a name.
    pub fn new(latitude_deg: f64, longitude_deg: f64, sea_level_height_m: f64) -> Self {
        Self { name: None, latitude_deg, longitude_deg, sea_level_height_m }
    }

    pub(crate) fn site(&self) -> Site {
        let place = Place { latitude_deg: self.latitude_deg, longitude_deg: self.longitude_deg };
        site_at(place, Height::SeaLevel(self.sea_level_height_m))
    }
}

/// What is to be simulated: one station, or a network if `stations` or `sites` is given. Noise is given for one carrier at the zenith.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// The folder for the files.
    pub out: PathBuf,
    /// The station's name: four letters or digits.
    pub station: String,
    /// The antenna's latitude, north.
    pub latitude_deg: f64,
    /// The antenna's longitude, east.
    pub longitude_deg: f64,
    /// The antenna's height above sea level.
    pub sea_level_height_m: f64,
    /// The first day.
    pub date: Date,
    /// The number of days.
    pub days: u32,
    /// The spacing of the observations.
    pub interval_s: u32,
    /// The spacing of the clock file's records. Only final orbits without Selective Availability have such a file.
    pub clock_interval_s: u32,
    /// The satellite systems.
    pub systems: Vec<System>,
    /// The course of the weather.
    pub weather: WeatherCourse,
    /// The strength of the wet delay's walk under [`WeatherCourse::RandomWalk`]; 3 by default.
    pub walk_mm_per_sqrt_h: Option<f64>,
    /// Chooses the noise, the slips and the turbulence.
    pub seed: u64,
    /// The white noise of each phase.
    pub phase_noise_mm: f64,
    /// The white noise of each code.
    pub code_noise_m: f64,
    /// A Gauss-Markov error of each range.
    pub correlated_noise_mm: f64,
    /// Its correlation time.
    pub correlation_time_s: f64,
    /// The mean number of unflagged cycle slips in 24 hours of tracking one satellite.
    pub slips_per_day: f64,
    /// What the Bias-SINEX file says.
    pub biases: SimulatedBiases,
    /// Makes a network of so many stations, spread evenly around the latitude and longitude, at the same height.
    #[serde(default)]
    pub stations: Option<usize>,
    /// The width of the disc that they cover; 1500 by default.
    #[serde(default)]
    pub region_km: Option<f64>,
    /// Makes a network of these stations.
    #[serde(default)]
    pub sites: Vec<StationSite>,
    /// Dithers the GPS clocks by 23 m RMS. As in the 1990s, only the orbit file has clocks then, every 15 minutes.
    #[serde(default)]
    pub selective_availability: bool,
    /// How the orbits and clocks are published.
    #[serde(default = "final_orbits")]
    pub orbits: SimulatedOrbits,
    /// The hour of the day from which [`SimulatedOrbits::UltraRapid`] orbits are predicted; 12 by default.
    #[serde(default)]
    pub predicted_from_h: Option<u32>,
}

fn final_orbits() -> SimulatedOrbits {
    SimulatedOrbits::Final
}

impl Request {
    /// One day of GPS, GLONASS and Galileo at 30 s, with a front over Tsukuba.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        let usual = Scenario::default();
        Self {
            out: out.into(),
            station: usual.station,
            latitude_deg: usual.site.latitude_deg,
            longitude_deg: usual.site.longitude_deg,
            sea_level_height_m: usual.site.sea_level_height_m,
            date: usual.date,
            days: usual.days,
            interval_s: usual.interval_s,
            clock_interval_s: usual.clock_interval_s,
            systems: usual.systems,
            weather: WeatherCourse::Front,
            walk_mm_per_sqrt_h: None,
            seed: usual.seed,
            phase_noise_mm: usual.phase_noise_mm,
            code_noise_m: usual.code_noise_m,
            correlated_noise_mm: usual.correlated_noise_mm,
            correlation_time_s: usual.correlation_time_s,
            slips_per_day: usual.slips_per_day,
            biases: SimulatedBiases::True,
            stations: None,
            region_km: None,
            sites: Vec::new(),
            selective_availability: false,
            orbits: final_orbits(),
            predicted_from_h: None,
        }
    }

    /// The network's stations; none if a lone station is asked for.
    pub(super) fn network_stations(&self) -> Result<Vec<Station>> {
        let sites = match (self.stations, self.region_km) {
            (None, None) => self.sites.clone(),
            (None, Some(_)) => return Err(Error::usage("--region needs --stations")),
            (Some(_), _) if !self.sites.is_empty() => {
                return Err(Error::usage(
                    "give either --stations, with one --site as their centre, or several sites",
                ));
            }
            (Some(count), region_km) => self.spread(count, region_km.unwrap_or(DEFAULT_REGION_KM))?,
        };
        if sites.len() > MOST_STATIONS {
            return Err(Error::usage(format!("a network has at most {MOST_STATIONS} stations")));
        }
        let station = |(index, site): (usize, &StationSite)| {
            let (letter, digits) = (char::from(b'S' + ((index + 1) / 1000) as u8), (index + 1) % 1000);
            let name =
                site.name.as_ref().map_or(format!("{letter}{digits:03}"), |name| name.to_ascii_uppercase());
            Station { name, site: site.site(), sonde_site: None }
        };
        Ok(sites.par_iter().enumerate().map(station).collect())
    }

    fn spread(&self, count: usize, region_km: f64) -> Result<Vec<StationSite>> {
        if !(1..=MOST_STATIONS).contains(&count) {
            return Err(Error::usage(format!("--stations must be from 1 to {MOST_STATIONS}, not {count}")));
        }
        if !(0.0..=WIDEST_REGION_KM).contains(&region_km) {
            return Err(Error::usage(format!(
                "--region must be from 0 to {WIDEST_REGION_KM} km, not {region_km}"
            )));
        }
        let centre = Place::new(self.latitude_deg, self.longitude_deg)
            .ok_or_else(|| Error::usage("the latitude or longitude of the network's centre is impossible"))?;
        let site =
            |place: Place| StationSite::new(place.latitude_deg, place.longitude_deg, self.sea_level_height_m);
        Ok(Network::spread(centre, region_km, count).map(site).collect())
    }

    pub(super) fn scenario(&self) -> Result<Scenario> {
        Ok(Scenario {
            station: self.station.to_ascii_uppercase(),
            site: StationSite::new(self.latitude_deg, self.longitude_deg, self.sea_level_height_m).site(),
            date: self.date,
            days: self.days,
            interval_s: self.interval_s,
            clock_interval_s: self.clock_interval_s,
            systems: self.systems.clone(),
            weather: match (self.weather, self.walk_mm_per_sqrt_h) {
                (WeatherCourse::RandomWalk, walk) => {
                    Weather::RandomWalk { mm_per_sqrt_h: walk.unwrap_or(DEFAULT_WALK_MM_PER_SQRT_H) }
                }
                (_, Some(_)) => return Err(Error::usage("--walk needs --weather random-walk")),
                (WeatherCourse::Calm, None) => Weather::Calm,
                (WeatherCourse::Front, None) => Weather::Front,
                (WeatherCourse::Storm, None) => Weather::Storm,
            },
            seed: self.seed,
            phase_noise_mm: self.phase_noise_mm,
            code_noise_m: self.code_noise_m,
            correlated_noise_mm: self.correlated_noise_mm,
            correlation_time_s: self.correlation_time_s,
            slips_per_day: self.slips_per_day,
            bias_product: match self.biases {
                SimulatedBiases::True => BiasProduct::True,
                SimulatedBiases::Wrong => BiasProduct::WrongPhases,
                SimulatedBiases::None => BiasProduct::Absent,
            },
            orbit_product: match (self.orbits, self.predicted_from_h) {
                (SimulatedOrbits::UltraRapid, hour) => {
                    OrbitProduct::UltraRapid { predicted_from_h: hour.unwrap_or(DEFAULT_PREDICTED_FROM_H) }
                }
                (_, Some(_)) => return Err(Error::usage("--predicted-from needs --orbits ultra-rapid")),
                (SimulatedOrbits::Final, None) => OrbitProduct::Final,
                (SimulatedOrbits::WithoutClocks, None) => OrbitProduct::WithoutClocks,
            },
            selective_availability: self.selective_availability,
            ..Scenario::default()
        })
    }
}
