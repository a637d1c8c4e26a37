//! `zenwet pwv`.

mod series_arguments;
mod weather_arguments;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Serialize;
pub(crate) use series_arguments::{SeriesArguments, check_is_no_input, finish, parse_site};
pub(crate) use weather_arguments::{SondeArguments, WeatherArguments};
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::{Series, Site};
use zenwet_core::solution::{FORMAT_VERSION, InputFile, Summary};

use super::terminal;
use crate::conversion::{SeriesSet, Weather, WeatherSettings, read_model_files};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  zenwet pwv IGS0OPSFIN_20231780000_01D_05M_MEDI00ITA_TRO.TRO --met medi1780.23m --out medi.csv
  zenwet pwv SA46hr_2017.plt --site 32.2298,-110.9539,762 --sonde soundings/ --out tucson.csv
  zenwet pwv results/ --met logger.csv --met-timezone +09:00 --met-height 31 --out again.csv";

/// Convert a series of zenith total delays to precipitable water vapour
///
/// The position, weather, hydrostatic delay and Tm in the files are used unless options supply others.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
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

/// The JSON file. Its keys are those of a station-day's summary, but for `sites`.
#[derive(Serialize)]
struct Record<'a> {
    format_version: u32,
    software: &'static str,
    sites: BTreeMap<&'a str, Site>,
    settings: serde_json::Value,
    inputs: &'a [InputFile],
    notes: Vec<&'a Diagnostic>,
    warnings: Vec<&'a Diagnostic>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let (out, mut settings) = (&arguments.out, WeatherSettings::default());
    if out.is_dir() || out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
        return Err(Error::usage(format!("--out {} must name a CSV file, such as pwv.csv", out.display())));
    }
    arguments.weather.apply(&mut settings);
    let weather = Weather::load(&settings)?;
    let mut set = arguments.series.load()?;
    set.fail_unplaced();
    let SeriesSet { series: read, inputs, mut diagnostics, mut failures } = set;

    let (mut summary, mut converted) = (Summary::default(), Vec::new());
    summary.inputs = inputs;
    let model_files = read_model_files(&arguments.products, &mut summary.inputs, &mut diagnostics)?;
    for mut series in read {
        match weather.convert_series(&mut series, &model_files, &mut summary) {
            Ok(found) => {
                diagnostics.extend(found);
                converted.push(series);
            }
            Err(error) => failures.push(error),
        }
    }
    let mut seen = BTreeSet::new();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.message.clone()));
    if !converted.is_empty() {
        write(out, &converted, &summary, &diagnostics)?;
        terminal::tell_all(&diagnostics);
        converted.iter().try_for_each(|series| report(out, describe(series)))?;
        report(out, format!("Wrote {}", out.display()))?;
    }
    finish(failures)
}

/// Whether `--out` is a pipe or device, such as `/dev/stdout`.
fn is_stream(out: &Path) -> bool {
    ["/dev/stdout", "/dev/fd"].iter().any(|stream| out.starts_with(stream))
        || out.metadata().is_ok_and(|found| !found.is_file())
}

/// Keeps the summary out of a CSV that may be going to standard output.
fn report(out: &Path, line: String) -> Result<()> {
    if is_stream(out) {
        terminal::tell(line);
        return Ok(());
    }
    terminal::say(line)
}

fn write(out: &Path, series: &[Series], summary: &Summary, diagnostics: &[Diagnostic]) -> Result<()> {
    let json_path = out.with_extension("json");
    let inputs = || summary.inputs.iter().map(|input| Path::new(&input.path));
    check_is_no_input(out, inputs())?;
    check_is_no_input(
        &json_path,
        inputs().map(|input| input.with_extension("json")).filter(|json| is_station_day(json)),
    )?;
    zenwet_output::write_series_csv(out, series).map_err(Error::output)?;
    if is_stream(out) {
        return Ok(());
    }
    let (warnings, notes) = diagnostics.iter().partition(|diagnostic| diagnostic.is_warning());
    let record = Record {
        format_version: FORMAT_VERSION,
        software: concat!("zenwet ", env!("CARGO_PKG_VERSION")),
        sites: series.iter().filter_map(|series| Some((series.station.as_str(), series.site?))).collect(),
        settings: serde_json::json!({
            "conversion": summary.settings.conversion,
            "refractivity": summary.settings.refractivity,
        }),
        inputs: &summary.inputs,
        notes,
        warnings,
    };
    let json = serde_json::to_string_pretty(&record).map_err(Error::output)? + "\n";
    zenwet_output::write_atomically(&json_path, json.as_bytes()).map_err(Error::output)
}

fn is_station_day(json: &Path) -> bool {
    zenwet_output::read_summary(json).is_ok_and(|summary| summary.date.is_some())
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
