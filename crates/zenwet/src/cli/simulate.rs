//! `zenwet simulate`.

use std::path::{Path, PathBuf};

use zenwet_core::satellite::System;
use zenwet_core::series::Site;
use zenwet_core::time::Date;
use zenwet_simulate::{BiasProduct, Role, Scenario, Simulation, Weather, simulate};

use super::pwv::parse_site;
use super::terminal;
use crate::{Error, Result};

const TRUTH_FOLDER: &str = "truth";
const EXAMPLES: &str = "\
Examples:
  zenwet simulate --out sim
  zenwet simulate --out sim --weather storm --systems GE --days 3 --interval 300
  zenwet simulate --out sim --station CAPE --site=-33.9,18.5,40 --weather random-walk --walk 5";

/// Write the files of a simulated station, whose true atmosphere is known
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Folder for the files
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The course of the weather
    #[arg(long, value_enum, default_value = "front")]
    weather: WeatherName,
    /// Strength of the wet delay's walk under `--weather random-walk` [default: 3]
    #[arg(long, value_name = "MM_PER_SQRT_H")]
    walk: Option<f64>,
    /// Station name: four letters or digits
    #[arg(long, value_name = "NAME", default_value_t = Scenario::default().station)]
    station: String,
    /// The antenna: degrees north, degrees east, metres above sea level
    #[arg(long, value_name = "LAT,LON,HEIGHT", default_value = "36.1,140.1,30", value_parser = parse_site, allow_hyphen_values = true)]
    site: Site,
    /// First day, as 2024-05-01 or 2024-122
    #[arg(long, default_value_t = Scenario::default().date)]
    date: Date,
    /// Number of days
    #[arg(long, value_name = "N", default_value_t = Scenario::default().days)]
    days: u32,
    /// Seconds between observations
    #[arg(long, value_name = "S", default_value_t = Scenario::default().interval_s)]
    interval: u32,
    /// Seconds between the records of the clock file
    #[arg(long, value_name = "S", default_value_t = Scenario::default().clock_interval_s)]
    clock_interval: u32,
    /// Satellite systems, from GRECJ
    #[arg(long, value_name = "LETTERS", default_value = "GRE")]
    systems: String,
    /// Chooses the noise, the slips and the turbulence
    #[arg(long, value_name = "N", default_value_t = Scenario::default().seed)]
    seed: u64,
    /// White noise of each phase at the zenith
    #[arg(long, value_name = "MM", default_value_t = Scenario::default().phase_noise_mm)]
    phase_noise: f64,
    /// White noise of each code at the zenith
    #[arg(long, value_name = "M", default_value_t = Scenario::default().code_noise_m)]
    code_noise: f64,
    /// Time-correlated range error at the zenith
    #[arg(long, value_name = "MM", default_value_t = Scenario::default().correlated_noise_mm)]
    correlated_noise: f64,
    /// Its correlation time
    #[arg(long, value_name = "S", default_value_t = Scenario::default().correlation_time_s)]
    correlation_time: f64,
    /// Unflagged cycle slips in 24 hours of tracking one satellite
    #[arg(long, value_name = "N", default_value_t = Scenario::default().slips_per_day)]
    slips: f64,
    /// What the Bias-SINEX file says
    #[arg(long, value_enum, default_value = "true")]
    biases: BiasesName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum WeatherName {
    /// A slight daily cycle
    Calm,
    /// A cold front passes at 13:00
    Front,
    /// Convective cells from 12:00 to 20:00
    Storm,
    /// The wet delay is a random walk
    RandomWalk,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum BiasesName {
    /// The true code and phase biases
    True,
    /// Phase biases unrelated to the true ones
    Wrong,
    /// Write no such file
    None,
}

impl Arguments {
    fn scenario(&self) -> Result<Scenario> {
        let system = |letter: char| {
            System::from_letter(letter.to_ascii_uppercase()).ok_or_else(|| {
                Error::usage(format!("`{letter}` in --systems is not one of G, R, E, C and J"))
            })
        };
        Ok(Scenario {
            station: self.station.to_ascii_uppercase(),
            site: self.site,
            date: self.date,
            days: self.days,
            interval_s: self.interval,
            clock_interval_s: self.clock_interval,
            systems: self.systems.chars().map(system).collect::<Result<_>>()?,
            weather: match (self.weather, self.walk) {
                (WeatherName::RandomWalk, walk) => Weather::RandomWalk { mm_per_sqrt_h: walk.unwrap_or(3.0) },
                (_, Some(_)) => return Err(Error::usage("--walk needs --weather random-walk")),
                (WeatherName::Calm, None) => Weather::Calm,
                (WeatherName::Front, None) => Weather::Front,
                (WeatherName::Storm, None) => Weather::Storm,
            },
            seed: self.seed,
            phase_noise_mm: self.phase_noise,
            code_noise_m: self.code_noise,
            correlated_noise_mm: self.correlated_noise,
            correlation_time_s: self.correlation_time,
            slips_per_day: self.slips,
            bias_product: match self.biases {
                BiasesName::True => BiasProduct::True,
                BiasesName::Wrong => BiasProduct::WrongPhases,
                BiasesName::None => BiasProduct::Absent,
            },
        })
    }
}

/// Runs a scenario and writes its files below `folder`.
pub(super) fn write_scenario(scenario: &Scenario, folder: &Path) -> Result<Simulation> {
    let simulation = simulate(scenario).map_err(Error::usage)?;
    for file in &simulation.files {
        zenwet_output::write_atomically(&folder.join(&file.path), file.text.as_bytes())
            .map_err(Error::output)?;
    }
    let truth = folder.join(TRUTH_FOLDER).join(format!("{}.csv", scenario.station));
    zenwet_output::write_series_csv(&truth, &[simulation.truth.series(scenario)]).map_err(Error::output)?;
    Ok(simulation)
}

pub fn run(arguments: Arguments) -> Result<()> {
    let scenario = arguments.scenario()?;
    let simulation = write_scenario(&scenario, &arguments.out)?;
    let within = |name: &str| arguments.out.join(name).display().to_string();
    let [observations, products, met] =
        [Role::Observations, Role::Product, Role::Met].map(|role| within(role.folder()));
    let (results, truth, marker_m) = (within("results"), within(TRUTH_FOLDER), simulation.truth.marker_m);
    terminal::say(format_args!(
        "Wrote SIMULATED files to {}. The true marker of {} is at {:.4} {:.4} {:.4} m.\n\
         To process them and compare the result with the truth:\n  \
         zenwet process {observations} --products {products} --met {met} --offline --out {results}\n  \
         zenwet compare {results} --reference {truth}",
        arguments.out.display(),
        scenario.station,
        marker_m.x,
        marker_m.y,
        marker_m.z,
    ))
}
