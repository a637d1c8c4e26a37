//! `zenwet pwv`.

mod series_arguments;

use std::path::{Path, PathBuf};

pub(crate) use super::flags::{SondeArguments, WeatherArguments};
pub(crate) use series_arguments::{SeriesArguments, TableArguments, parse_site, reclaim_series};
use zenwet_ingest::{Kind, list_files};
use zenwet_output::is_stream;

use super::monitor::TerminalMonitor;
use super::terminal::{self, Verbosity};
use crate::batch::{self, SettingsFile};
use crate::destination::check_is_no_input;
use crate::pwv::{self, Request};
use crate::weather::kind_of;
use crate::{Result, Series};

/// Without --verbose, so many stations get a line of their own.
const STATIONS_SHOWN: usize = 10;

const EXAMPLES: &str = "\
Examples:
  zenwet pwv IGS0OPSFIN_20231780000_01D_05M_MEDI00ITA_TRO.TRO --met medi1780.23m --out medi.csv
  zenwet pwv SA46hr_2017.plt --site 32.2298,-110.9539,762 --sonde soundings/ --out tucson.csv
  zenwet pwv results/ --met logger.csv --met-timezone +09:00 --met-height 31 --out again.csv
  zenwet pwv network.tro --config network.toml --out network.csv";

/// Convert a series of zenith total delays to precipitable water vapour
///
/// The position, weather, hydrostatic delay and Tm in the files are used unless options supply others.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "zenwet pwv [OPTIONS] --out <FILE> <SERIES>...")]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// The CSV to write; the sites, settings and warnings go into a JSON file beside it
    #[arg(long, short, value_name = "FILE")]
    out: PathBuf,
    /// A settings file of `zenwet process`, for its weather and conversion and its stations' own
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// VMF grids for pressure where there is no barometer, and the GPT3 grid; files or folders
    #[arg(long, value_name = "PATH", num_args = 1..)]
    products: Vec<PathBuf>,
    /// Accepted as by the other commands; this one never uses the network
    #[arg(long, hide = true)]
    offline: bool,
    #[command(flatten)]
    weather: WeatherArguments,
}

impl Arguments {
    /// A station's section overrides the command line, which overrides the top of the settings file.
    pub(super) fn request(self) -> Result<Request> {
        let Self { series, out, config, mut products, weather, offline: _ } = self;
        let (mut series, mut filed) = (series.files(), batch::Request::new(&[] as &[PathBuf], ""));
        let file = config.map(SettingsFile::read).transpose()?;
        file.iter().for_each(|file| file.apply_general(&mut filed));
        let settings = &mut filed.settings.weather;
        weather.apply(settings);
        // A pattern such as `*.csv` also names what an earlier run wrote, which is no weather.
        let is_out =
            |path: &PathBuf| check_is_no_input(&out, [path]).is_err() && out.with_extension("json").exists();
        for paths in [&mut settings.met, &mut settings.sonde].into_iter().filter(|paths| paths.len() > 1) {
            paths.retain(|path| !is_out(path));
        }
        reclaim_series(&mut series.paths, "SERIES", [&mut settings.met, &mut settings.sonde, &mut products])?;
        file.iter().try_for_each(|file| file.apply_sections(&mut filed))?;
        Ok(Request {
            selected_stations: if series.stations.is_empty() { filed.selected_stations } else { Vec::new() },
            series,
            weather: filed.settings.with_preset_weather().weather,
            stations: filed.stations,
            products: if products.is_empty() { weather_models_among(&filed.products) } else { products },
            out: Some(out),
        })
    }
}

/// A settings file's products are mostly orbits and clocks. A path that cannot be read is kept, and so is told of.
fn weather_models_among(products: &[PathBuf]) -> Vec<PathBuf> {
    let files = products.iter().flat_map(|path| list_files(path).unwrap_or_else(|_| vec![path.clone()]));
    files.filter(|file| kind_of(file).is_none_or(|kind| kind == Kind::WeatherModel)).collect()
}

pub fn run(arguments: Arguments) -> Result<()> {
    let out = arguments.out.clone();
    let request = arguments.request()?;
    let converted = pwv::run(&request, &TerminalMonitor::default())?.series;
    if converted.is_empty() {
        return Ok(());
    }
    let shown = if terminal::verbosity() == Verbosity::Verbose { usize::MAX } else { STATIONS_SHOWN };
    converted.iter().take(shown).try_for_each(|series| report(&out, describe(series)))?;
    if converted.len() > shown {
        report(&out, format!("and {} more stations", converted.len() - shown))?;
    }
    report(&out, format!("Wrote {}", out.display()))
}

/// Keeps the summary out of a CSV that may be going to standard output.
fn report(out: &Path, line: String) -> Result<()> {
    if is_stream(out) {
        terminal::tell(line);
        return Ok(());
    }
    terminal::summarise(line)
}

fn describe(series: &Series) -> String {
    let values_mm: Vec<f64> = series.rows.iter().filter_map(|row| row.pwv_mm).collect();
    let mean = |sum: f64| sum / values_mm.len() as f64;
    format!(
        "{}: {} epochs, PWV {:.1} to {:.1} mm, mean {:.1} mm, mean error {:.1} mm",
        series.station,
        values_mm.len(),
        values_mm.iter().copied().fold(f64::INFINITY, f64::min),
        values_mm.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        mean(values_mm.iter().sum()),
        mean(series.rows.iter().filter_map(|row| row.pwv_sigma_mm).sum()),
    )
}
