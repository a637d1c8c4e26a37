//! Draws results as one HTML page that works offline, as `zenwet report` does.
//!
//! ```
//! # let folder = tempfile::tempdir().unwrap();
//! let mut simulation = zenwet::simulate::Request::new(folder.path());
//! # (simulation.interval_s, simulation.clock_interval_s) = (300, 300);
//! let files = zenwet::simulate::run(&simulation, &())?;
//!
//! let mut request = zenwet::report::Request::new(&[&files.truth_file], folder.path().join("report.html"));
//! request.weather.sonde = files.soundings;
//! request.svg = Some(folder.path().join("figures"));
//! let outcome = zenwet::report::run(&request, &())?;
//!
//! assert!(outcome.page.is_file());
//! assert!(outcome.figures.iter().any(|figure| figure.ends_with("scatter.svg")));
//! # Ok::<(), zenwet::Error>(())
//! ```

mod assemble;
mod parts;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::Series;
use zenwet_core::time::Date;
use zenwet_ingest::atmosphere::ALL_TIME;

use crate::destination::{check_is_no_input, check_names_page};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::results::{ReadLog, Scope};
use crate::weather::{SeriesFiles, WeatherSettings, read_sondes};
use assemble::References;

/// What to draw, and where to write it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// Zenwet's results, or any other series with PWV.
    pub results: SeriesFiles,
    /// The page to write.
    pub out: PathBuf,
    /// A folder into which each figure is also written as an SVG file.
    pub svg: Option<PathBuf>,
    /// The first day to show.
    pub from: Option<Date>,
    /// The last day to show.
    pub to: Option<Date>,
    /// Soundings to compare with. Only the fields that begin with `sonde`, and `date_order`, bear on a report.
    #[serde(default)]
    pub weather: WeatherSettings,
}

impl Request {
    /// Asks for all the results in these files or folders to be drawn on the page `out`.
    pub fn new(results: &[impl AsRef<Path>], out: impl Into<PathBuf>) -> Self {
        let (results, weather) = (SeriesFiles::new(results), WeatherSettings::default());
        Self { results, out: out.into(), svg: None, from: None, to: None, weather }
    }
}

/// What a report wrote, and what it left out.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The page.
    pub page: PathBuf,
    /// The SVG files, if they were asked for.
    pub figures: Vec<PathBuf>,
    /// The stations on the page, in its order.
    pub stations: Vec<String>,
    /// What was chosen, dropped or assumed.
    pub diagnostics: Vec<Diagnostic>,
    /// The results that could not be drawn. The page names them too.
    pub failures: Vec<Error>,
}

/// Draws every result that it can. It is an error if there is nothing to draw.
pub fn run(request: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    draw(request, None, monitor)
}

/// Writes the report of a simulated station's results, which are compared with the truth.
pub(crate) fn write_simulated(
    results: &[PathBuf],
    soundings: &[PathBuf],
    truth: &Series,
    page: &Path,
    svg_folder: Option<&Path>,
    monitor: &dyn Monitor,
) -> Result<()> {
    let mut request = Request::new(results, page);
    (request.weather.sonde, request.svg) = (soundings.into(), svg_folder.map(Path::to_owned));
    draw(&request, Some(truth), monitor).map(drop)
}

fn draw(request: &Request, truth: Option<&Series>, monitor: &dyn Monitor) -> Result<Outcome> {
    let Request { results, out, svg, from, to, weather } = request;
    check_names_page(out)?;
    check_is_no_input(out, results.paths.iter().chain(&weather.sonde))?;
    let scope = Scope::new(results, [*from, *to], weather)?;

    let mut log = ReadLog::default();
    let sondes = read_sondes(weather, &ALL_TIME, monitor, &mut log.diagnostics)?;
    let references = References { sondes: (!weather.sonde.is_empty()).then_some(&sondes), truth };
    let report = parts::find(&results.paths, &scope, monitor, &mut log)
        .and_then(|stations| assemble::report(stations, &scope, &references, monitor, &mut log));
    monitor.diagnostics(&log.diagnostics);
    log.failures.iter().for_each(|failure| monitor.failure(failure));
    let report = report?;
    monitor.check_cancelled()?;
    Ok(Outcome {
        figures: report.write(out, svg.as_deref())?,
        page: out.clone(),
        stations: report.stations.into_iter().map(|station| station.name).collect(),
        diagnostics: log.diagnostics,
        failures: log.failures,
    })
}
