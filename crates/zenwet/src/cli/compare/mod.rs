//! `zenwet compare`.

mod table;

use std::path::PathBuf;

use super::monitor::TerminalMonitor;
use super::pwv::{SeriesArguments, SondeArguments, reclaim_series};
use super::terminal;
use crate::compare::{self, Outcome, Quantity, Request};
use crate::{Result, WeatherSettings};

const EXAMPLES: &str = "\
Examples:
  zenwet compare results/ --sonde soundings/
  zenwet compare tucson.csv --sonde USM00072274-data.txt.zip --pairs pairs.csv --json
  zenwet compare results/ZIMM_2016-001.csv --reference zimm0010.16zpd.gz
  zenwet compare results/ --reference era5.nc";

/// Compare a series with radiosondes, another series or a weather model
///
/// Differences are GNSS minus the other. The other is first carried to the antenna's height, and the
/// figures are given with and without that.
#[derive(clap::Args)]
#[command(override_usage = "zenwet compare [OPTIONS] <SERIES>... <--sonde <PATH>...|--reference <PATH>...>")]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("other").required(true).args(["sonde", "reference"]))]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// Another series, in any format that SERIES may have; or ERA5 or a forecast in GRIB or netCDF
    #[arg(long, value_name = "PATH", num_args = 1..)]
    reference: Vec<PathBuf>,
    /// Columns of its table, as for --columns
    #[arg(long, value_name = "LIST")]
    reference_columns: Option<String>,
    /// Zone of its table's times, as for --timezone
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    reference_timezone: Option<String>,
    /// Pair differently named stations that are at most this far apart
    #[arg(long, value_name = "KM", default_value_t = Request::default().reference_distance_km)]
    reference_distance: f64,
    /// What to compare [default: pwv if both have it, else ztd]
    #[arg(long, value_parser = ["pwv", "ztd"])]
    quantity: Option<String>,
    /// Average GNSS this long either side of a sounding; interpolate a series across twice this
    #[arg(long, value_name = "MINUTES", default_value_t = Request::default().window_min)]
    window: f64,
    /// Write the matched pairs to this CSV file
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Accepted as by the other commands; this one never uses the network
    #[arg(long, hide = true)]
    offline: bool,
    #[command(flatten)]
    sondes: SondeArguments,
}

impl Arguments {
    pub(super) fn request(self) -> Result<Request> {
        let mut request = Request {
            series: self.series.files(),
            weather: WeatherSettings::default(),
            reference: self.reference,
            reference_columns: self.reference_columns,
            reference_timezone: self.reference_timezone,
            reference_distance_km: self.reference_distance,
            quantity: self.quantity.map(|name| if name == "ztd" { Quantity::Ztd } else { Quantity::Pwv }),
            window_min: self.window,
            pairs: self.pairs,
        };
        self.sondes.apply(&mut request.weather);
        reclaim_series(&mut request.series.paths, "SERIES", [&mut request.weather.sonde])?;
        Ok(request)
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    let (is_json, request) = (arguments.json, arguments.request()?);
    let Outcome { comparison, diagnostics, .. } = compare::run(&request, &TerminalMonitor::default())?;
    terminal::say(match is_json {
        true => zenwet_output::comparison_json(&comparison, &diagnostics),
        false => table::table(&comparison),
    })
}
