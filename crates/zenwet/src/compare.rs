//! Compares series with radiosondes, other series or a weather model, as `zenwet compare` does.
//!
//! Differences are GNSS minus the other. The other is first carried to the antenna's height, and the figures are
//! given with and without that.
//!
//! ```
//! # let folder = tempfile::tempdir().unwrap();
//! let mut simulation = zenwet::simulate::Request::new(folder.path());
//! # (simulation.interval_s, simulation.clock_interval_s) = (300, 300);
//! # simulation.weather = zenwet::simulate::WeatherCourse::Calm;
//! let files = zenwet::simulate::run(&simulation, &())?;
//!
//! let mut request = zenwet::compare::Request::new(&[&files.truth_file]);
//! request.weather.sonde = files.soundings;
//! let outcome = zenwet::compare::run(&request, &())?;
//!
//! let statistics = outcome.comparison.overall.corrected;
//! assert!(statistics.n >= 2 && statistics.rms_mm < 1.0);
//! # Ok::<(), zenwet::Error>(())
//! ```

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::Series;
pub use zenwet_vapour::comparison::{
    Against, Agreement, Comparison, Pair, Quantity, StationComparison, Statistics,
};
use zenwet_vapour::comparison::{HALF_WINDOW_S, ReferenceChoice};
pub use zenwet_vapour::profile::AirColumn;

use crate::destination::{check_is_no_input, check_names_csv};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Progress};
use crate::weather::{
    OtherSide, ReferenceFiles, SeriesFiles, WeatherSettings, period_of, read_sondes, table_options, within,
};

pub(crate) const REFERENCE_DISTANCE_KM: f64 = 10.0;

/// What to compare with what. Give either `weather.sonde` or `reference`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// The GNSS series.
    pub series: SeriesFiles,
    /// The soundings. Only the fields that begin with `sonde`, and `date_order`, bear on a comparison.
    pub weather: WeatherSettings,
    /// Files or folders of other series, or of a weather model in GRIB or netCDF.
    pub reference: Vec<PathBuf>,
    /// The columns of their tables, as in [`SeriesFiles::columns`].
    pub reference_columns: Option<String>,
    /// The zone of their tables' times, as in [`SeriesFiles::timezone`].
    pub reference_timezone: Option<String>,
    /// Stations of different names are paired if they are at most this far apart; 10 by default.
    pub reference_distance_km: f64,
    /// What to compare. By default it is PWV if both sides have it, else ZTD.
    pub quantity: Option<Quantity>,
    /// GNSS is averaged this long either side of a sounding, and a series is interpolated across twice this; 30
    /// by default.
    pub window_min: f64,
    /// A CSV file to write the pairs to.
    pub pairs: Option<PathBuf>,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            series: SeriesFiles::default(),
            weather: WeatherSettings::default(),
            reference: Vec::new(),
            reference_columns: None,
            reference_timezone: None,
            reference_distance_km: REFERENCE_DISTANCE_KM,
            quantity: None,
            window_min: HALF_WINDOW_S / 60.0,
            pairs: None,
        }
    }
}

impl Request {
    /// Asks for the series in these files or folders to be compared. The other side is still to be given.
    pub fn new(series: &[impl AsRef<Path>]) -> Self {
        Self { series: SeriesFiles::new(series), ..Self::default() }
    }

    fn check(&self) -> Result<()> {
        within("--window", Some(self.window_min), 0.0..=720.0)?;
        within("--reference-distance", Some(self.reference_distance_km), 0.0..=1000.0)?;
        self.pairs.iter().try_for_each(|path| check_names_csv("--pairs", path))?;
        if self.weather.sonde.is_empty() == self.reference.is_empty() {
            return Err(Error::usage("give either soundings or a reference to compare with"));
        }
        Ok(())
    }

    fn nothing_matches(&self) -> Error {
        let others = self.weather.sonde.iter().chain(&self.reference).map(|path| path.display().to_string());
        let others = others.take(3).collect::<Vec<_>>().join(", ");
        Error::input(format!("nothing in {others} matches the series; check their dates and places"))
    }
}

/// What a comparison gave.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The statistics.
    pub comparison: Comparison,
    /// The pairs behind them in time order, by the GNSS station's name.
    pub pairs: BTreeMap<String, Vec<Pair>>,
    /// What was chosen, dropped or assumed.
    pub diagnostics: Vec<Diagnostic>,
    /// The files and stations that failed.
    pub failures: Vec<Error>,
}

/// Compares every station that it can. It is an error if there is no pair at all, and the monitor is told why.
pub fn run(request: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    request.check()?;
    let settings = &request.weather;
    let (columns, zone) = (&request.reference_columns, &request.reference_timezone);
    let reference_table = table_options("--reference-", columns, zone, &settings.date_order)?;

    let ours = request.series.load(settings, monitor)?;
    let (period, mut diagnostics, mut failures) = (period_of(&ours.series), Vec::new(), ours.failures);
    diagnostics.extend(ours.diagnostics.into_iter().map(|told| told.diagnostic));
    let other = if request.reference.is_empty() {
        OtherSide::Soundings(read_sondes(settings, &period, monitor, &mut diagnostics)?)
    } else {
        let choice = ReferenceChoice {
            furthest_km: request.reference_distance_km,
            accepts_only_one: ours.series.len() == 1,
        };
        let sites = ours.series.iter().filter_map(|series| series.site);
        let files = ReferenceFiles { paths: &request.reference, table: &reference_table, choice };
        files.load(&period, sites, monitor, (&mut diagnostics, &mut failures))?
    };

    let other_lacks_pwv = matches!(&other, OtherSide::Series(theirs, _) if !has_pwv(&theirs.series));
    let quantity = match request.quantity {
        Some(quantity) => quantity,
        None if has_pwv(&ours.series) && !other_lacks_pwv => Quantity::Pwv,
        None => {
            let message = "ZTD is compared, since a series has no PWV; `zenwet pwv` makes it";
            diagnostics.push(Diagnostic::new(Bearing::Note, "ztd_compared", message));
            Quantity::Ztd
        }
    };
    let (against, mut stations) = (other.kind(), Vec::new());
    let progress = Progress::start(monitor, ours.series.len(), "stations");
    for series in &ours.series {
        monitor.check_cancelled()?;
        let has_soundings = ours.with_soundings.contains(&series.station);
        match other.matched(series, has_soundings, quantity, 60.0 * request.window_min) {
            Ok(mut matched) => {
                // What a model lacks, it lacks for every station.
                matched.diagnostics.retain(|told| against != Against::Model || !diagnostics.contains(told));
                diagnostics.append(&mut matched.diagnostics);
                stations.extend(Some(matched).filter(|matched| !matched.pairs.is_empty()));
            }
            Err(error) => failures.push(error),
        }
        progress.advance();
    }
    monitor.diagnostics(&diagnostics);
    failures.iter().for_each(|failure| monitor.failure(failure));

    let comparison = Comparison::of(&stations, quantity, against).ok_or_else(|| request.nothing_matches())?;
    let pairs = stations.into_iter().map(|matched| (matched.station, matched.pairs)).collect();
    if let Some(path) = &request.pairs {
        let series_files = ours.inputs.iter().map(|input| Path::new(&input.path));
        check_is_no_input(
            path,
            series_files.chain(other.paths()).chain(settings.sonde.iter().map(PathBuf::as_path)),
        )?;
        zenwet_output::write_pairs_csv(path, &comparison, &pairs)?;
    }
    Ok(Outcome { comparison, pairs, diagnostics, failures })
}

fn has_pwv(series: &[Series]) -> bool {
    series.iter().flat_map(|series| &series.rows).any(|row| row.pwv_mm.is_some())
}
