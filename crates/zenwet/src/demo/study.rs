//! `zenwet demo --study`: a published study, redone on simulated data.
//!
//! ```no_run
//! use zenwet::demo::study::{self, Request, Study};
//!
//! let outcome = study::run(&Request::new(Study::Ohtani1997, "study"), &())?;
//! for result in [&outcome.kalman, &outcome.piecewise] {
//!     println!("{:.1} mm RMS against simulated soundings", result.against_soundings.overall.corrected.rms_mm);
//! }
//! # Ok::<(), zenwet::Error>(())
//! ```

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};
use zenwet_simulate::Network;

use super::ohtani1997;
use crate::compare::{self, Comparison};
use crate::settings::choice;
use crate::{
    Diagnostic, Error, Estimator, Monitor, Preset, Result, SatelliteClocks, StationDay, batch, report,
    simulate,
};

pub(crate) const FIGURES_FOLDER: &str = "figures";
const NOTICE: &str = "This redoes the study of Ohtani et al. (1997) at its sites and on its days, but the satellites, \
                      the weather and the soundings are made up. The figures are not the paper's.";

choice! {
    /// A published study.
    Study {
        /// Ohtani et al. (1997): eight Japanese stations against radiosondes for six days of 1995.
        Ohtani1997 = "ohtani1997",
    }
}

/// Which study to redo, and where.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// The study.
    pub study: Study,
    /// The folder for the simulated files, the results and the report.
    pub out: PathBuf,
    /// Shortens the study to its first so many days.
    #[serde(default)]
    pub days: Option<u32>,
}

impl Request {
    /// The whole study in this folder.
    pub fn new(study: Study, out: impl Into<PathBuf>) -> Self {
        Self { study, out: out.into(), days: None }
    }
}

/// What the simulated study found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The simulated files and their truth.
    pub simulated: simulate::Outcome,
    /// The Kalman smoother with the products' clocks, which stands for GIPSY.
    pub kalman: Findings,
    /// The piecewise linear estimator with free clocks, which stands for GAMIT.
    pub piecewise: Findings,
    /// The HTML report.
    pub report: PathBuf,
    /// Its figures as SVG files.
    pub figures: Vec<PathBuf>,
    /// The first warning of each kind. Each station-day's summary has all of its own.
    pub warnings: Vec<Diagnostic>,
}

/// One estimator's results.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Findings {
    /// The CSV of each station-day.
    pub files: Vec<PathBuf>,
    /// Their PWV against the simulated soundings.
    pub against_soundings: Comparison,
    /// Their PWV against the truth, at every row.
    pub against_truth: Comparison,
    /// The RMS that the paper found against real soundings, at the soundings' own height.
    pub published_uncorrected_rms_mm: f64,
    /// The same with the vapour between the two sites' heights.
    pub published_rms_mm: f64,
}

/// Simulates the study's data, processes the files just as real ones, and compares and draws the results.
pub fn run(
    Request { study: Study::Ohtani1997, out, days }: &Request,
    monitor: &dyn Monitor,
) -> Result<Outcome> {
    let days = days.unwrap_or(ohtani1997::DAYS);
    if !(1..=ohtani1997::DAYS).contains(&days) {
        return Err(Error::usage(format!("the study has 1 to {} days, not {days}", ohtani1997::DAYS)));
    }
    let network = Network::new(&ohtani1997::scenario(days), ohtani1997::stations()).map_err(Error::usage)?;
    let simulated = simulate::write_network(&network, out, monitor)?;
    let monitor = &FirstWarnings { caller: monitor, warnings: Mutex::default() };
    let find = |estimator, clocks, [published_uncorrected_rms_mm, published_rms_mm]: [f64; 2]| -> Result<_> {
        let files = process(&simulated, estimator, clocks, out, monitor)?;
        let (mut with_soundings, mut with_truth) =
            (compare::Request::new(&files), compare::Request::new(&files));
        with_soundings.weather.sonde.clone_from(&simulated.soundings);
        with_truth.reference = simulated.stations.iter().map(|station| station.file.clone()).collect();
        Ok(Findings {
            against_soundings: compare::run(&with_soundings, monitor)?.comparison,
            against_truth: compare::run(&with_truth, monitor)?.comparison,
            files,
            published_uncorrected_rms_mm,
            published_rms_mm,
        })
    };
    let kalman = find(Estimator::Kalman, SatelliteClocks::Auto, ohtani1997::RMS_MM[0])?;
    let piecewise = find(Estimator::Piecewise, SatelliteClocks::Free, ohtani1997::RMS_MM[1])?;

    let mut page =
        report::Request::new(&[&kalman.files[..], &piecewise.files].concat(), out.join("report.html"));
    (page.weather.sonde, page.svg) = (simulated.soundings.clone(), Some(out.join(FIGURES_FOLDER)));
    let report::Outcome { page, figures, .. } = report::run_with_notice(&page, NOTICE, monitor)?;
    let warnings = monitor.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone();
    Ok(Outcome { simulated, kalman, piecewise, report: page, figures, warnings })
}

/// Solves the days as networks with the paper's settings, and gives their CSV files.
fn process(
    simulated: &simulate::Outcome,
    estimator: Estimator,
    clocks: SatelliteClocks,
    out: &Path,
    monitor: &dyn Monitor,
) -> Result<Vec<PathBuf>> {
    let mut request = batch::Request::new(&simulated.observations, out.join(estimator.to_string()));
    request.products.clone_from(&simulated.products);
    (request.network, request.satellite_clocks, request.force) = (true, Some(clocks), true);
    // The user's own cache must not bear on the result.
    (request.downloads.offline, request.downloads.cache) = (true, Some(out.join("cache")));
    request.settings.apply_preset(Preset::Ohtani1997);
    request.settings.estimation.estimator = estimator;
    request.settings.weather.met.clone_from(&simulated.met);
    request.settings.weather.sonde.clone_from(&simulated.soundings);
    let outcome = batch::run(&request, monitor)?;
    match outcome.failures().next() {
        Some(error) => Err(error.clone()),
        None => Ok(outcome.days.iter().filter_map(|day| day.files.first().cloned()).collect()),
    }
}

/// Passes on the progress, and keeps one warning of each kind, since the station-days would repeat them.
struct FirstWarnings<'a> {
    caller: &'a dyn Monitor,
    warnings: Mutex<Vec<Diagnostic>>,
}

impl Monitor for FirstWarnings<'_> {
    fn progress(&self, done: usize, total: usize, things: &str) {
        self.caller.progress(done, total, things);
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if diagnostic.is_warning() && warnings.iter().all(|known| known.code != diagnostic.code) {
            warnings.push(diagnostic.clone());
        }
    }

    fn failure(&self, error: &Error) {
        self.caller.failure(error);
    }

    fn day_written(&self, day: &StationDay) {
        day.summary.warnings.iter().for_each(|warning| self.diagnostic(warning));
        self.caller.day_written(day);
    }

    fn is_cancelled(&self) -> bool {
        self.caller.is_cancelled()
    }
}
