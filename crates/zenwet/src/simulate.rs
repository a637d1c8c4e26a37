//! `zenwet simulate`: the files of a simulated station, whose true atmosphere is known.
//!
//! ```
//! # let folder = tempfile::tempdir().unwrap();
//! use zenwet::simulate::{self, Request, WeatherCourse};
//!
//! let mut request = Request::new(folder.path());
//! request.weather = WeatherCourse::Storm;
//! request.interval_s = 300;
//! let files = simulate::run(&request, &())?;
//!
//! assert!(files.observations[0].is_file());
//! assert_eq!(files.truth.rows.len(), 288);
//! # Ok::<(), zenwet::Error>(())
//! ```

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use zenwet_core::weather::{Height, Place};
use zenwet_simulate::{BiasProduct, Role, Scenario, Weather};
use zenwet_vapour::geoid::site_at;

use crate::monitor::Progress;
use crate::settings::choice;
use crate::{Date, Error, Monitor, Result, Row, Series, System, UtcTime};

pub(crate) const TRUTH_FOLDER: &str = "truth";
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

/// What is to be simulated. Noise is given for one carrier at the zenith.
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
    /// The spacing of the clock file's records.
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
        }
    }

    fn scenario(&self) -> Result<Scenario> {
        let place = Place { latitude_deg: self.latitude_deg, longitude_deg: self.longitude_deg };
        Ok(Scenario {
            station: self.station.to_ascii_uppercase(),
            site: site_at(place, Height::SeaLevel(self.sea_level_height_m)),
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
        })
    }
}

/// The files that were written, and what a perfect analysis would find in them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// RINEX observations, one file for each day.
    pub observations: Vec<PathBuf>,
    /// Orbits, clocks, antennas and the other products.
    pub products: Vec<PathBuf>,
    /// Surface weather.
    pub met: Vec<PathBuf>,
    /// Soundings.
    pub soundings: Vec<PathBuf>,
    /// The true atmosphere every five minutes.
    pub truth: Series,
    /// The same as CSV.
    pub truth_file: PathBuf,
    /// The true position of the marker, conventional tide-free.
    pub marker_xyz_m: [f64; 3],
}

impl Outcome {
    pub(crate) fn truth_at(&self, time: UtcTime) -> Option<&Row> {
        self.truth.rows.iter().find(|row| row.time == time)
    }
}

/// Simulates a station and writes its files.
pub fn run(request: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    let scenario = request.scenario()?;
    monitor.check_cancelled()?;
    let simulation = zenwet_simulate::simulate(&scenario).map_err(Error::usage)?;
    let progress = Progress::start(monitor, simulation.files.len(), "files");
    for file in &simulation.files {
        monitor.check_cancelled()?;
        zenwet_output::write_atomically(&request.out.join(&file.path), file.text.as_bytes())?;
        progress.advance();
    }
    let truth = simulation.truth.series(&scenario);
    let truth_file = request.out.join(TRUTH_FOLDER).join(format!("{}.csv", scenario.station));
    zenwet_output::write_series_csv(&truth_file, std::slice::from_ref(&truth))?;
    let [observations, products, met, soundings] =
        [Role::Observations, Role::Product, Role::Met, Role::Soundings].map(|role| {
            let files = simulation.files.iter().filter(|file| file.role == role);
            files.map(|file| request.out.join(&file.path)).collect()
        });
    let marker_m = simulation.truth.marker_m;
    let marker_xyz_m = [marker_m.x, marker_m.y, marker_m.z];
    Ok(Outcome { observations, products, met, soundings, truth, truth_file, marker_xyz_m })
}
