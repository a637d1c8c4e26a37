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
use zenwet_ingest::atmosphere::{ALL_TIME, TableOptions};
use zenwet_vapour::Span;
use zenwet_vapour::comparison::ReferenceChoice;

use crate::compare::REFERENCE_DISTANCE_KM;
use crate::destination::{check_is_no_input, check_names_page};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::results::{ReadLog, Scope};
use crate::weather::{OtherSide, ReferenceFiles, SeriesFiles, WeatherSettings, read_sondes};
use assemble::References;
use parts::StationLines;

const AGAINST_TRUTH: &str = "The station, satellites and atmosphere are made up. The simulator shares the estimator’s \
    physical models, so agreement with the truth tests the estimation, not the physics.";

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
    /// Files or folders of a weather model, or of other series, to compare with in place of soundings.
    #[serde(default)]
    pub reference: Vec<PathBuf>,
}

impl Request {
    /// Asks for all the results in these files or folders to be drawn on the page `out`.
    pub fn new(results: &[impl AsRef<Path>], out: impl Into<PathBuf>) -> Self {
        let (results, weather) = (SeriesFiles::new(results), WeatherSettings::default());
        Self { results, out: out.into(), svg: None, from: None, to: None, weather, reference: Vec::new() }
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
    draw(request, None, None, monitor)
}

/// The same for simulated data. The notice follows "Simulated data." at the top of the page.
pub(crate) fn run_with_notice(request: &Request, notice: &str, monitor: &dyn Monitor) -> Result<Outcome> {
    draw(request, Some(notice), None, monitor)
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
    draw(&request, Some(AGAINST_TRUTH), Some(truth), monitor).map(drop)
}

fn draw(
    request: &Request,
    notice: Option<&str>,
    truth: Option<&Series>,
    monitor: &dyn Monitor,
) -> Result<Outcome> {
    let Request { results, out, svg, from, to, weather, reference } = request;
    let inputs = || results.paths.iter().chain(&weather.sonde).chain(reference);
    check_names_page(out)?;
    check_is_no_input(out, inputs())?;
    if !weather.sonde.is_empty() && !reference.is_empty() {
        return Err(Error::usage("give either soundings or a reference to compare with, not both"));
    }
    let scope = Scope::new(results, [*from, *to], weather)?;

    let mut log = ReadLog::default();
    let report = parts::find(&results.paths, &scope, monitor, &mut log).and_then(|stations| {
        let other = other_side(request, &stations, &scope, monitor, &mut log)?;
        let references = References { other: other.as_ref(), truth };
        assemble::report(stations, &scope, &references, svg.is_some(), monitor, &mut log)
    });
    monitor.diagnostics(&log.diagnostics);
    log.failures.iter().for_each(|failure| monitor.failure(failure));
    let mut report = report?;
    report.simulation_notice = notice.map(String::from);
    report.paths = inputs().map(|path| path.display().to_string()).collect();
    monitor.check_cancelled()?;
    Ok(Outcome {
        figures: report.write(out, svg.as_deref())?,
        page: out.clone(),
        stations: report.stations.into_iter().map(|station| station.name).collect(),
        diagnostics: log.diagnostics,
        failures: log.failures,
    })
}

fn other_side(
    Request { weather, reference, .. }: &Request,
    stations: &[StationLines],
    scope: &Scope,
    monitor: &dyn Monitor,
    log: &mut ReadLog,
) -> Result<Option<OtherSide>> {
    if reference.is_empty() {
        let sondes = read_sondes(weather, &ALL_TIME, monitor, &mut log.diagnostics)?;
        return Ok((!weather.sonde.is_empty()).then_some(OtherSide::Soundings(sondes)));
    }
    let parts = stations.iter().flat_map(|(_, lines)| lines).flat_map(|(_, parts)| parts);
    // A station-day's span is only its start.
    let period =
        Span::of(parts.flat_map(|part| part.span)).map_or(ALL_TIME, |span| span.widened(24.0).range());
    let first_parts = stations.iter().filter_map(|(_, lines)| lines.first()?.1.first());
    let sites = first_parts.filter_map(|part| scope.site.or_else(|| part.site(&scope.table)));
    let choice =
        ReferenceChoice { furthest_km: REFERENCE_DISTANCE_KM, accepts_only_one: stations.len() == 1 };
    let files = ReferenceFiles { paths: reference, table: &TableOptions::default(), choice };
    files.load(&period, sites, monitor, (&mut log.diagnostics, &mut log.failures)).map(Some)
}
