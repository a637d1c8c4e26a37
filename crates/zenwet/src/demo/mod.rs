//! `zenwet demo`: a simulated day with a passing front, processed and compared with its truth. [`study`] redoes a
//! published study on simulated data.
//!
//! ```
//! # let folder = tempfile::tempdir().unwrap();
//! let outcome = zenwet::demo::run(&zenwet::demo::Request::new(folder.path()), &())?;
//!
//! assert!(outcome.kalman.pwv_rms_mm < outcome.piecewise.pwv_rms_mm);
//! assert!(outcome.report.is_file());
//! # Ok::<(), zenwet::Error>(())
//! ```

mod ohtani1997;
pub mod study;

use std::path::PathBuf;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use zenwet_core::frames::Ecef;

use crate::monitor::Progress;
use crate::{
    Estimator, Format, Monitor, Observations, Products, Result, Row, Settings, StationDay, Weather,
    WeatherSettings, simulate,
};

/// Where the demo is to run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// The folder for the simulated files, the results and the report.
    pub out: PathBuf,
}

impl Request {
    /// The demo in this folder.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self { out: out.into() }
    }
}

/// The simulated day as each estimator found it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The simulated files and their truth.
    pub simulated: simulate::Outcome,
    /// The result of the Kalman smoother, which is the default.
    pub kalman: ScoredDay,
    /// The result of the piecewise linear estimator.
    pub piecewise: ScoredDay,
    /// The time that reading the files and the Kalman smoother took.
    pub elapsed_s: f64,
    /// The HTML report.
    pub report: PathBuf,
}

/// A result and its errors against the truth.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScoredDay {
    /// The result.
    pub day: StationDay,
    /// Its CSV.
    pub file: PathBuf,
    /// The RMS error of PWV.
    pub pwv_rms_mm: f64,
    /// The RMS error of ZTD.
    pub ztd_rms_mm: f64,
    /// The marker's distance from its true position.
    pub marker_error_mm: f64,
}

/// Simulates the day, processes its files just as real ones, and writes the results and a report.
pub fn run(Request { out }: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    let simulated = simulate::run(&simulate::Request::new(out), monitor)?;
    let (started, progress) = (Instant::now(), Progress::start(monitor, 2, "solutions"));
    let observations = Observations::read(&simulated.observations, &Settings::default())?;
    let products = Products::load(&simulated.products, observations.date())?;
    let mut weather = WeatherSettings::default();
    weather.met.clone_from(&simulated.met);
    let weather = Weather::load(&weather)?;
    let solve = |estimator: Estimator| -> Result<_> {
        monitor.check_cancelled()?;
        let day = crate::process(
            &observations,
            &products,
            &weather,
            &Settings { estimator, ..Settings::default() },
        )?;
        let elapsed_s = started.elapsed().as_secs_f64();
        let file = crate::write(&day, out.join(estimator.to_string()), &[Format::Csv])?.swap_remove(0);
        monitor.day_written(&day);
        progress.advance();
        Ok((scored(day, file, &simulated), elapsed_s))
    };
    let ((kalman, elapsed_s), (piecewise, _)) = (solve(Estimator::Kalman)?, solve(Estimator::Piecewise)?);
    monitor.check_cancelled()?;
    let (results, report) = ([kalman.file.clone(), piecewise.file.clone()], out.join("report.html"));
    crate::report::write_simulated(
        &results,
        &simulated.soundings,
        &simulated.truth,
        &report,
        Some(&out.join("figures")),
        monitor,
    )?;
    Ok(Outcome { simulated, kalman, piecewise, elapsed_s, report })
}

fn scored(day: StationDay, file: PathBuf, simulated: &simulate::Outcome) -> ScoredDay {
    let rms_mm = |value_mm: fn(&Row) -> Option<f64>| {
        let error_mm = |row: &Row| Some(value_mm(row)? - value_mm(simulated.truth_at(row.time)?)?);
        let squares: Vec<f64> = day.series.rows.iter().filter_map(error_mm).map(|mm| mm * mm).collect();
        (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    };
    let marker_error_m = Ecef::from(day.summary.marker_xyz_m) - Ecef::from(simulated.marker_xyz_m);
    let (pwv_rms_mm, ztd_rms_mm) = (rms_mm(|row| row.pwv_mm), rms_mm(|row| row.ztd_mm));
    ScoredDay { day, file, pwv_rms_mm, ztd_rms_mm, marker_error_mm: 1e3 * marker_error_m.norm() }
}
