//! `zenwet simulate`.

use std::path::PathBuf;

use zenwet_simulate::{Role, Scenario};

use super::monitor::TerminalMonitor;
use super::pwv::parse_site;
use super::terminal;
use crate::simulate::{
    self, Request, SimulatedBiases, SimulatedOrbits, StationSite, TRUTH_FOLDER, WeatherCourse,
};
use crate::{Date, Error, Result, Site, System};

const EXAMPLES: &str = "\
Examples:
  zenwet simulate --out sim
  zenwet simulate --out sim --weather storm --systems GE --days 3 --interval 300
  zenwet simulate --out sim --station CAPE --site=-33.9,18.5,40 --weather random-walk --walk 5
  zenwet simulate --out sim --stations 12 --region 2000 --systems G --interval 300 --orbits ultra-rapid
  zenwet simulate --out sim --site 45,141,50 --site 31,130,470 --date 1995-120 --systems G --selective-availability";

/// Write the files of a simulated station or network, whose true atmosphere is known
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
    /// Station name: four letters or digits; in a network, one for each --site [default: SIMU, or S001 and so on]
    #[arg(long, value_name = "NAME", conflicts_with = "stations")]
    station: Vec<String>,
    /// The antenna: degrees north, degrees east, metres above sea level. Several make a network
    #[arg(long, value_name = "LAT,LON,HEIGHT", default_value = "36.1,140.1,30", value_parser = parse_site, allow_hyphen_values = true)]
    site: Vec<Site>,
    /// Make a network of so many stations around --site, under one weather system
    #[arg(long, value_name = "N")]
    stations: Option<usize>,
    /// Width of the disc that --stations cover [default: 1500]
    #[arg(long, value_name = "KM")]
    region: Option<f64>,
    /// First day, as 2024-05-01 or 2024-122
    #[arg(long, default_value_t = Scenario::default().date)]
    date: Date,
    /// Number of days
    #[arg(long, value_name = "N", default_value_t = Scenario::default().days)]
    days: u32,
    /// Seconds between observations
    #[arg(long, value_name = "S", default_value_t = Scenario::default().interval_s)]
    interval: u32,
    /// Seconds between the records of the clock file [default: 300]
    #[arg(long, value_name = "S")]
    clock_interval: Option<u32>,
    /// Dither the GPS clocks by 23 m RMS, and tabulate the clocks only every 15 minutes, as in the 1990s
    #[arg(long)]
    selective_availability: bool,
    /// How the orbits and clocks are published
    #[arg(long, value_enum, default_value = "final")]
    orbits: SimulatedOrbits,
    /// The hour of each day from which `--orbits ultra-rapid` are predicted [default: 12]
    #[arg(long, value_name = "HOUR")]
    predicted_from: Option<u32>,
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
    pub(super) fn request(self) -> Result<Request> {
        let system = |letter: char| {
            System::from_letter(letter.to_ascii_uppercase()).ok_or_else(|| {
                Error::usage(format!("`{letter}` in --systems is not one of G, R, E, C and J"))
            })
        };
        if !self.station.is_empty() && self.station.len() != self.site.len() {
            return Err(Error::usage("give one --station for each --site, or none"));
        }
        if self.clock_interval.is_some()
            && (self.selective_availability || self.orbits != SimulatedOrbits::Final)
        {
            return Err(Error::usage(
                "--clock-interval needs a clock file, which only final orbits without --selective-availability have",
            ));
        }
        let named = |(index, site): (usize, &Site)| StationSite {
            name: self.station.get(index).cloned(),
            ..StationSite::new(site.latitude_deg, site.longitude_deg, site.sea_level_height_m)
        };
        let (first, usual) = (self.site[0], Scenario::default());
        Ok(Request {
            out: self.out,
            station: self.station.first().cloned().unwrap_or(usual.station),
            latitude_deg: first.latitude_deg,
            longitude_deg: first.longitude_deg,
            sea_level_height_m: first.sea_level_height_m,
            sites: if self.site.len() > 1 {
                self.site.iter().enumerate().map(named).collect()
            } else {
                Vec::new()
            },
            stations: self.stations,
            region_km: self.region,
            selective_availability: self.selective_availability,
            orbits: self.orbits,
            predicted_from_h: self.predicted_from,
            date: self.date,
            days: self.days,
            interval_s: self.interval,
            clock_interval_s: self.clock_interval.unwrap_or(usual.clock_interval_s),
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
    let (about, network) = match &outcome.stations[..] {
        [first, .., last] => (
            format!("They are of {} stations, {} to {}", outcome.stations.len(), first.name, last.name),
            " --network",
        ),
        _ => (format!("The true marker of {} is at {x:.4} {y:.4} {z:.4} m", outcome.truth.station), ""),
    };
    terminal::say(format_args!(
        "Wrote SIMULATED files to {}. {about}.\n\
         To process them and compare the result with the truth:\n  \
         zenwet process {observations}{network} --products {products} --met {met} --offline --out {results}\n  \
         zenwet compare {results} --reference {truth}",
        request.out.display(),
    ))
}
