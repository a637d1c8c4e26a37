//! `zenwet simulate`: the files of a simulated station or network, whose true atmosphere is known.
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
//!
//! (request.stations, request.interval_s) = (Some(3), 900);
//! let network = simulate::run(&request, &())?;
//! assert_eq!(network.stations[2].name, "S003");
//! # Ok::<(), zenwet::Error>(())
//! ```

mod request;

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use zenwet_simulate::{File, Network, Role, Scenario, Truth};

pub use self::request::{Request, SimulatedBiases, SimulatedOrbits, StationSite, WeatherCourse};
use crate::monitor::Progress;
use crate::{Error, Monitor, Result, Row, Series, Site, UtcTime};

pub(crate) const TRUTH_FOLDER: &str = "truth";

/// The files that were written, and what a perfect analysis would find in them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// RINEX observations, one file for each station and day.
    pub observations: Vec<PathBuf>,
    /// Orbits, clocks, antennas and the other products.
    pub products: Vec<PathBuf>,
    /// Surface weather.
    pub met: Vec<PathBuf>,
    /// Soundings.
    pub soundings: Vec<PathBuf>,
    /// The true atmosphere every five minutes; in a network, that of the first station.
    pub truth: Series,
    /// The same as CSV.
    pub truth_file: PathBuf,
    /// The true position of the marker, conventional tide-free.
    pub marker_xyz_m: [f64; 3],
    /// Every station's truth.
    #[serde(default)]
    pub stations: Vec<StationTruth>,
}

/// What a perfect analysis would find at one station.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StationTruth {
    /// The station's name.
    pub name: String,
    /// Its antenna.
    pub site: Site,
    /// The true position of the marker, conventional tide-free.
    pub marker_xyz_m: [f64; 3],
    /// The true atmosphere every five minutes, as CSV.
    pub file: PathBuf,
}

impl Outcome {
    pub(crate) fn truth_at(&self, time: UtcTime) -> Option<&Row> {
        self.truth.rows.iter().find(|row| row.time == time)
    }
}

/// Simulates a station or a network, and writes its files.
pub fn run(request: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    let (scenario, stations, out) = (request.scenario()?, request.network_stations()?, &request.out);
    monitor.check_cancelled()?;
    if !stations.is_empty() {
        return write_network(&Network::new(&scenario, stations).map_err(Error::usage)?, out, monitor);
    }
    let simulation = zenwet_simulate::simulate(&scenario).map_err(Error::usage)?;
    let progress = Progress::start(monitor, simulation.files.len(), "files");
    let write = |file: &File| write_file(file, out, monitor).inspect(|_| progress.advance());
    let files = simulation.files.iter().map(write).collect::<Result<Vec<_>>>()?;
    let (station, truth) = write_truth(&simulation.truth, &scenario, out)?;
    Ok(outcome(&files, vec![station], truth))
}

/// Each thread holds one station's files at a time, so the memory does not grow with the network.
pub(crate) fn write_network(network: &Network, out: &Path, monitor: &dyn Monitor) -> Result<Outcome> {
    let write =
        |files: &[File]| files.iter().map(|file| write_file(file, out, monitor)).collect::<Result<Vec<_>>>();
    let mut files = write(&network.products())?;
    let progress = Progress::start(monitor, network.stations().len(), "stations");
    let simulate = |(index, station)| {
        monitor.check_cancelled()?;
        let simulation = network.simulate(station);
        let files = write(&simulation.files)?;
        let (station, truth) = write_truth(&simulation.truth, &network.scenario_of(station), out)?;
        progress.advance();
        Ok((files, station, (index == 0).then_some(truth)))
    };
    let (mut stations, mut first_truth) = (Vec::new(), None);
    for (own, station, truth) in
        network.stations().par_iter().enumerate().map(simulate).collect::<Result<Vec<_>>>()?
    {
        files.extend(own);
        stations.push(station);
        first_truth = first_truth.or(truth);
    }
    Ok(outcome(&files, stations, first_truth.unwrap_or_default()))
}

fn write_file(file: &File, out: &Path, monitor: &dyn Monitor) -> Result<(Role, PathBuf)> {
    monitor.check_cancelled()?;
    let path = out.join(&file.path);
    zenwet_output::write_atomically(&path, file.text.as_bytes())?;
    Ok((file.role, path))
}

fn write_truth(truth: &Truth, scenario: &Scenario, out: &Path) -> Result<(StationTruth, Series)> {
    let (series, name) = (truth.series(scenario), scenario.station.clone());
    let file = out.join(TRUTH_FOLDER).join(format!("{name}.csv"));
    zenwet_output::write_series_csv(&file, std::slice::from_ref(&series))?;
    Ok((StationTruth { name, site: scenario.site, marker_xyz_m: truth.marker_m.into(), file }, series))
}

/// There is at least one station, and `truth` is the first one's.
fn outcome(files: &[(Role, PathBuf)], stations: Vec<StationTruth>, truth: Series) -> Outcome {
    let [observations, products, met, soundings] =
        [Role::Observations, Role::Product, Role::Met, Role::Soundings]
            .map(|role| files.iter().filter(|file| file.0 == role).map(|file| file.1.clone()).collect());
    let (truth_file, marker_xyz_m) = (stations[0].file.clone(), stations[0].marker_xyz_m);
    Outcome { observations, products, met, soundings, truth, truth_file, marker_xyz_m, stations }
}
