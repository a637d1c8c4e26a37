//! `zenwet report`.

mod assemble;
mod pieces;

use std::path::{Path, PathBuf};

use zenwet_core::series::{Series, Site};
use zenwet_core::time::Date;
use zenwet_ingest::atmosphere::ALL_TIME;

use super::pwv::{SondeArguments, TableArguments, check_is_no_input, parse_site, progress, reclaim_series};
use super::terminal;
use crate::conversion::{Sondes, WeatherSettings};
use crate::{Error, Result};
use assemble::References;
use pieces::Selection;

const EXAMPLES: &str = "\
Examples:
  zenwet report results/
  zenwet report kalman/ piecewise/ --sonde soundings/ --out study.html --svg figures
  zenwet report results/ --station ZIMM --from 2016-02-01 --to 2016-02-07";

/// Draw results as one HTML page that works offline
///
/// The page has PWV against time for each station, a comparison with any soundings, the residuals and the
/// warnings. Results of a second estimator for the same station become a second line.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "zenwet report [OPTIONS] <RESULTS>...")]
pub struct Arguments {
    /// What `zenwet process` or `zenwet pwv` wrote, or any other series with PWV; files or folders
    #[arg(value_name = "RESULTS")]
    results: Vec<PathBuf>,
    /// The page to write
    #[arg(long, value_name = "FILE", default_value = "report.html")]
    out: PathBuf,
    /// Also write each figure as an SVG file into this folder
    #[arg(long, value_name = "DIR")]
    svg: Option<PathBuf>,
    /// Show only these stations
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    station: Vec<String>,
    /// The first day to show, as 2020-06-25 or 2020-177
    #[arg(long, value_name = "DATE")]
    from: Option<Date>,
    /// The last day to show
    #[arg(long, value_name = "DATE")]
    to: Option<Date>,
    /// The antenna: degrees north, degrees east, metres above sea level [default: as the results say]
    #[arg(long, value_name = "LAT,LON,HEIGHT", value_parser = parse_site, allow_hyphen_values = true)]
    site: Option<Site>,
    #[command(flatten)]
    table: TableArguments,
    /// Accepted as by the other commands; this one never uses the network
    #[arg(long, hide = true)]
    offline: bool,
    #[command(flatten)]
    sondes: SondeArguments,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { mut results, out, svg, station: stations, from, to, site, table, sondes, offline: _ } =
        arguments;
    if let Some((from, to)) = from.zip(to).filter(|(from, to)| from > to) {
        return Err(Error::usage(format!("--from {from} is after --to {to}; swap them")));
    }
    // As in `--out results/*.csv`, where the shell would have the first result overwritten.
    if out.is_dir()
        || out
            .extension()
            .is_some_and(|end| !["html", "htm"].iter().any(|html| end.eq_ignore_ascii_case(html)))
    {
        return Err(Error::usage(format!(
            "--out {} does not name a web page; end it with .html",
            out.display()
        )));
    }
    let mut weather = WeatherSettings::default();
    sondes.apply(&mut weather);
    reclaim_series(&mut results, "RESULTS", [&mut weather.sonde])?;
    check_is_no_input(&out, results.iter().chain(&weather.sonde))?;

    let selection = Selection { stations, from, to, site, table: table.options(&weather)? };
    let figures = write(&results, &selection, &weather, None, &out, svg.as_deref())?;
    terminal::summarise(match svg {
        Some(folder) => format!("Wrote {}, and {figures} SVG in {}", out.display(), folder.display()),
        None => format!("Wrote {}", out.display()),
    })
}

/// Writes the report of a simulated station's results, which are compared with the truth.
pub(crate) fn write_simulated(
    results: &[PathBuf],
    soundings: &[PathBuf],
    truth: &Series,
    page: &Path,
    svg_folder: Option<&Path>,
) -> Result<()> {
    let weather = WeatherSettings { sonde: soundings.into(), ..WeatherSettings::default() };
    write(results, &Selection::default(), &weather, Some(truth), page, svg_folder).map(drop)
}

/// Gives the number of SVG files.
fn write(
    results: &[PathBuf],
    selection: &Selection,
    weather: &WeatherSettings,
    truth: Option<&Series>,
    page: &Path,
    svg_folder: Option<&Path>,
) -> Result<usize> {
    let mut troubles = pieces::Troubles::default();
    let sondes = Sondes::load(weather, &ALL_TIME, progress, &mut troubles.diagnostics)?;
    let references = References { sondes: (!weather.sonde.is_empty()).then_some(&sondes), truth };
    let report = pieces::find(results, selection, &mut troubles)
        .and_then(|stations| assemble::report(stations, selection, &references, &mut troubles));
    terminal::tell_all(&troubles.diagnostics);
    troubles.failures.into_iter().for_each(terminal::fail);
    Ok(report?.write(page, svg_folder).map_err(Error::output)?.len())
}
