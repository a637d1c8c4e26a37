//! `zenwet pwv`.

mod files;
mod series_arguments;
mod weather_arguments;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub(crate) use files::{check_is_no_input, check_names_csv};
pub(crate) use series_arguments::{SeriesArguments, TableArguments, parse_site, progress, reclaim_series};
pub(crate) use weather_arguments::{SondeArguments, WeatherArguments};
use zenwet_core::series::Series;
use zenwet_core::solution::Summary;

use super::terminal::{self, Verbosity};
use crate::conversion::{SeriesSet, Weather, WeatherSettings, is_of_soundings, read_model_files};
use crate::{ErrorKind, Result};

/// Without --verbose, so many stations get a line of their own.
const STATIONS_SHOWN: usize = 10;

const EXAMPLES: &str = "\
Examples:
  zenwet pwv IGS0OPSFIN_20231780000_01D_05M_MEDI00ITA_TRO.TRO --met medi1780.23m --out medi.csv
  zenwet pwv SA46hr_2017.plt --site 32.2298,-110.9539,762 --sonde soundings/ --out tucson.csv
  zenwet pwv results/ --met logger.csv --met-timezone +09:00 --met-height 31 --out again.csv";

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
    /// VMF grids for pressure where there is no barometer, and the GPT3 grid; files or folders
    #[arg(long, value_name = "PATH", num_args = 1..)]
    products: Vec<PathBuf>,
    /// Accepted as by the other commands; this one never uses the network
    #[arg(long, hide = true)]
    offline: bool,
    #[command(flatten)]
    weather: WeatherArguments,
}

pub fn run(mut arguments: Arguments) -> Result<()> {
    let (out, mut settings) = (&arguments.out, WeatherSettings::default());
    check_names_csv("--out", out)?;
    files::check_json_is_free(out)?;
    arguments.weather.apply(&mut settings);
    // A pattern such as `*.csv` also names what an earlier run wrote, which is no weather.
    let is_out =
        |path: &PathBuf| check_is_no_input(out, [path]).is_err() && out.with_extension("json").exists();
    for paths in [&mut settings.met, &mut settings.sonde].into_iter().filter(|paths| paths.len() > 1) {
        paths.retain(|path| !is_out(path));
    }
    let lists = [&mut settings.met, &mut settings.sonde, &mut arguments.products];
    reclaim_series(&mut arguments.series.series, "SERIES", lists)?;
    check_is_no_input(out, settings.met.iter().chain(&settings.sonde).chain(&arguments.series.series))?;

    let mut set = arguments.series.load(&settings)?;
    let weather = Weather::load_for_series(&settings, &set.series, progress)?;
    set.fail_unplaced();
    let SeriesSet { series: read, inputs, mut diagnostics, mut failures, mut with_soundings } = set;
    diagnostics.extend_from_slice(weather.diagnostics());

    let (mut summary, mut converted) = (Summary::default(), Vec::new());
    summary.inputs = inputs;
    let model_files = read_model_files(&arguments.products, &mut summary.inputs, progress, &mut diagnostics);
    let advance = progress(read.len(), "stations");
    for mut series in read {
        match weather.convert_series(&mut series, &model_files, &mut summary) {
            Ok(found) => {
                with_soundings.extend(found.iter().any(is_of_soundings).then(|| series.station.clone()));
                diagnostics.extend(found);
                converted.push(series);
            }
            Err(error) if error.kind() == ErrorKind::Usage => return Err(error),
            Err(error) => failures.push(error),
        }
        advance();
    }
    drop((advance, weather));
    let mut seen = BTreeSet::new();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.message.clone()));
    terminal::tell_all(&diagnostics);
    failures.into_iter().for_each(terminal::fail);
    if !converted.is_empty() {
        files::write(out, &converted, &with_soundings, &summary, &diagnostics)?;
        let shown = if terminal::verbosity() == Verbosity::Verbose { usize::MAX } else { STATIONS_SHOWN };
        converted.iter().take(shown).try_for_each(|series| report(out, describe(series)))?;
        if converted.len() > shown {
            report(out, format!("and {} more stations", converted.len() - shown))?;
        }
        report(out, format!("Wrote {}", out.display()))?;
    }
    Ok(())
}

/// Keeps the summary out of a CSV that may be going to standard output.
fn report(out: &Path, line: String) -> Result<()> {
    if files::is_stream(out) {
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
