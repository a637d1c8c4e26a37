//! Joins results into one netCDF file of `station` by `time`, or one CSV, as `zenwet merge` does.
//!
//! ```
//! # let folder = tempfile::tempdir().unwrap();
//! let mut simulation = zenwet::simulate::Request::new(folder.path());
//! # (simulation.interval_s, simulation.clock_interval_s) = (300, 300);
//! let files = zenwet::simulate::run(&simulation, &())?;
//!
//! let mut request = zenwet::merge::Request::new(&[&files.truth_file]);
//! request.out = Some(folder.path().join("hourly.nc"));
//! request.mean = Some(zenwet::merge::Mean::Hourly);
//! let outcome = zenwet::merge::run(&request, &())?;
//!
//! assert!(outcome.files[0].is_file() && outcome.rows >= 24);
//! # Ok::<(), zenwet::Error>(())
//! ```

mod destination;
mod gather;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::Series;
use zenwet_core::solution::StationDay;
use zenwet_core::time::Date;
use zenwet_output::Format;
pub use zenwet_output::merge::Mean;
use zenwet_output::merge::Merger;
use zenwet_vapour::is_of_soundings;

use crate::destination::check_is_no_input;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::results::{self, ReadLog, Scope};
use crate::weather::{SeriesFiles, WeatherSettings};

/// What to join, and where to write it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// Zenwet's results, or any other series of delay or water vapour.
    pub results: SeriesFiles,
    /// The file to write, ending in `.nc` or `.csv`. If it is `None`, the outcome holds the netCDF file.
    pub out: Option<PathBuf>,
    /// Means to write instead of the rows.
    pub mean: Option<Mean>,
    /// The first day to take.
    pub from: Option<Date>,
    /// The last day to take.
    pub to: Option<Date>,
}

impl Request {
    /// Asks for all the results in these files or folders as a netCDF file in memory.
    pub fn new(results: &[impl AsRef<Path>]) -> Self {
        Self { results: SeriesFiles::new(results), ..Self::default() }
    }
}

/// What a merge gave, and what it left out.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The files that were written, `out` first.
    pub files: Vec<PathBuf>,
    /// The netCDF file, if the request has no `out`. It is not serialised.
    #[serde(skip)]
    pub netcdf: Option<Vec<u8>>,
    /// The stations, in the file's order.
    pub stations: Vec<String>,
    /// The rows or means of all the stations.
    pub rows: usize,
    /// What was chosen, dropped or assumed.
    pub diagnostics: Vec<Diagnostic>,
    /// The results that could not be read.
    pub failures: Vec<Error>,
}

/// Joins every result that it can. It is an error if there is none.
pub fn run(request: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    let out = request.out.as_deref();
    let scope = Scope::new(&request.results, [request.from, request.to], &WeatherSettings::default())?;
    let format = out.map_or(Ok(Format::Netcdf), destination::check)?;
    // A day's values are taken as its file of the same format has them.
    let best =
        if format == Format::Csv { [Format::Csv, Format::Netcdf] } else { [Format::Netcdf, Format::Csv] };

    let mut log = ReadLog::default();
    let earlier_output = out.filter(|out| results::is_merged(out));
    let files = results::files(&request.results.paths, best, earlier_output, &mut log);
    out.map_or(Ok(()), |out| check_is_no_input(out, &files))?;
    let merged = gather::gather(&files, &scope, Merger::new(out, request.mean), monitor, &mut log);
    monitor.diagnostics(&log.diagnostics);
    log.failures.iter().for_each(|failure| monitor.failure(failure));
    let mut merged = merged?;

    let on_station = &|done, total| {
        monitor.progress(done, total, "stations");
        !monitor.is_cancelled()
    };
    let written = match out {
        None => merged.netcdf_bytes(on_station).map(|bytes| (Vec::new(), Some(bytes))),
        Some(_) if format == Format::Csv => merged.write_csv(on_station).map(|files| (files, None)),
        Some(out) => merged.write_netcdf(on_station).map(|()| (vec![out.into()], None)),
    };
    let (files, netcdf) = written.or_else(|error| monitor.check_cancelled().and(Err(error.into())))?;
    monitor.diagnostics(&merged.diagnostics);
    log.diagnostics.append(&mut merged.diagnostics);
    let ReadLog { diagnostics, failures } = log;
    Ok(Outcome { files, netcdf, stations: merged.stations(), rows: merged.rows, diagnostics, failures })
}

/// The netCDF file of some station-days, in any order. Of two rows of one station and time, the first counts.
pub fn netcdf_of_days(days: &[StationDay], mean: Option<Mean>) -> Result<Vec<u8>> {
    let mut merger = Merger::new(None, mean);
    for StationDay { series, summary, .. } in days {
        let has_soundings = summary.notes.iter().chain(&summary.warnings).any(is_of_soundings);
        merger.add(series, std::slice::from_ref(summary), has_soundings)?;
    }
    netcdf_of(merger)
}

/// The same for series, which give no daily positions and do not say whether soundings went into them.
pub fn netcdf_of_series(series: &[Series], mean: Option<Mean>) -> Result<Vec<u8>> {
    let mut merger = Merger::new(None, mean);
    series.iter().try_for_each(|series| merger.add(series, &[], false))?;
    netcdf_of(merger)
}

fn netcdf_of(merger: Merger) -> Result<Vec<u8>> {
    let mut merged = merger.finish().ok_or_else(|| Error::input("there are no rows to merge"))?;
    Ok(merged.netcdf_bytes(&|_, _| true)?)
}
