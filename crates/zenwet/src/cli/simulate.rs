//! `zenwet simulate`.

use std::path::PathBuf;

use zenwet_simulate::{Role, Scenario};

use super::monitor::TerminalMonitor;
use super::pwv::parse_site;
use super::terminal;
use crate::simulate::{self, Request, SimulatedBiases, TRUTH_FOLDER, WeatherCourse};
use crate::{Date, Error, Result, Site, System};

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
    weather: WeatherCourse,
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
    biases: SimulatedBiases,
}

impl Arguments {
    fn request(self) -> Result<Request> {
        let system = |letter: char| {
            System::from_letter(letter.to_ascii_uppercase()).ok_or_else(|| {
                Error::usage(format!("`{letter}` in --systems is not one of G, R, E, C and J"))
            })
        };
        Ok(Request {
            out: self.out,
            station: self.station,
            latitude_deg: self.site.latitude_deg,
            longitude_deg: self.site.longitude_deg,
            sea_level_height_m: self.site.sea_level_height_m,
            date: self.date,
            days: self.days,
            interval_s: self.interval,
            clock_interval_s: self.clock_interval,
            systems: self.systems.chars().map(system).collect::<Result<_>>()?,
            weather: self.weather,
            walk_mm_per_sqrt_h: self.walk,
            seed: self.seed,
            phase_noise_mm: self.phase_noise,
            code_noise_m: self.code_noise,
            correlated_noise_mm: self.correlated_noise,
            correlation_time_s: self.correlation_time,
            slips_per_day: self.slips,
            biases: self.biases,
        })
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    let request = arguments.request()?;
    let outcome = simulate::run(&request, &TerminalMonitor::default())?;
    let within = |name: &str| request.out.join(name).display().to_string();
    let [observations, products, met] =
        [Role::Observations, Role::Product, Role::Met].map(|role| within(role.folder()));
    let (results, truth, [x, y, z]) = (within("results"), within(TRUTH_FOLDER), outcome.marker_xyz_m);
    terminal::say(format_args!(
        "Wrote SIMULATED files to {}. The true marker of {} is at {x:.4} {y:.4} {z:.4} m.\n\
         To process them and compare the result with the truth:\n  \
         zenwet process {observations} --products {products} --met {met} --offline --out {results}\n  \
         zenwet compare {results} --reference {truth}",
        request.out.display(),
        outcome.truth.station,
    ))
}
