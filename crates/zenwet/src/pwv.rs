//! Converts series of zenith total delay to precipitable water vapour, as `zenwet pwv` does.
//!
//! The position, weather, hydrostatic delay and Tm in the files are used unless the request supplies others.
//!
//! ```
//! # let folder = tempfile::tempdir().unwrap();
//! let mut simulation = zenwet::simulate::Request::new(folder.path());
//! # (simulation.interval_s, simulation.clock_interval_s) = (300, 300);
//! let files = zenwet::simulate::run(&simulation, &())?;
//!
//! let mut request = zenwet::pwv::Request::new(&[&files.truth_file]);
//! request.series.site = Some([simulation.latitude_deg, simulation.longitude_deg, simulation.sea_level_height_m]);
//! request.weather.met = files.met;
//! request.out = Some(folder.path().join("pwv.csv"));
//! let outcome = zenwet::pwv::run(&request, &())?;
//!
//! let noon = &outcome.series[0].rows[144];
//! assert_eq!(noon.met_source, Some(zenwet::MetSource::Measured));
//! assert!((noon.pwv_mm.unwrap() - files.truth.rows[144].pwv_mm.unwrap()).abs() < 1.0);
//! # Ok::<(), zenwet::Error>(())
//! ```

mod stations;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::Series;
use zenwet_core::solution::{InputFile, Summary, UsedSettings};
use zenwet_output::{ConvertedSeries, StationDiagnostic};
use zenwet_vapour::is_of_soundings;

use crate::StationSettings;
use crate::destination::{check_is_no_input, check_json_is_free, check_names_csv};
use crate::error::{Error, ErrorKind, Result};
use crate::monitor::{Monitor, Progress};
use crate::weather::{SeriesFiles, SeriesSet, Weather, WeatherSettings, period_of, read_model_files};

/// What to convert, and with which weather.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// The total delays.
    pub series: SeriesFiles,
    /// The weather, the soundings and the method.
    pub weather: WeatherSettings,
    /// The stations that have their own settings, by name. Their weather replaces `weather` wholly, and their
    /// position serves where a series has none.
    pub stations: BTreeMap<String, StationSettings>,
    /// Converts only the stations of these names; all if there are none. Unlike those of `series`, they may be absent.
    pub selected_stations: Vec<String>,
    /// Files or folders of VMF grids, for pressure where there is no barometer, and of the GPT3 grid.
    pub products: Vec<PathBuf>,
    /// The CSV to write, with a JSON file beside it. Nothing is written if it is `None`.
    pub out: Option<PathBuf>,
}

impl Request {
    /// Asks for the series in these files or folders to be converted, and for nothing to be written.
    pub fn new(series: &[impl AsRef<Path>]) -> Self {
        Self { series: SeriesFiles::new(series), ..Self::default() }
    }
}

/// What a conversion gave.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Each station that could be converted, in the order of their names. If there is none, nothing was written.
    pub series: Vec<Series>,
    /// The stations whose PWV was made with soundings, which are then no independent check of it.
    pub stations_with_soundings: BTreeSet<String>,
    /// The files that were used.
    pub inputs: Vec<InputFile>,
    /// What was chosen, dropped or assumed.
    pub diagnostics: Vec<Diagnostic>,
    /// The files and stations that failed.
    pub failures: Vec<Error>,
}

/// Converts every station that it can. One that fails is among the outcome's failures.
pub fn run(request: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    let settings = &request.weather;
    if let Some(out) = &request.out {
        check_names_csv("--out", out)?;
        check_json_is_free(out)?;
        let weathers = request.stations.values().map(|own| &own.weather).chain([settings]);
        let weather_paths = weathers.flat_map(|weather| weather.met.iter().chain(&weather.sonde));
        check_is_no_input(out, weather_paths.chain(&request.series.paths))?;
    }
    let mut set = request.series.load(settings, monitor)?;
    set.diagnostics.extend(request.unused_sections(&set.series).map(StationDiagnostic::from));
    request.select(&mut set)?;
    let weather = Weather::load_within(settings, &period_of(&set.series), monitor)?;
    request.place(&mut set);
    set.fail_unplaced();
    weather.expect(set.series.iter().filter_map(|series| Some(series.site?.place())));
    let SeriesSet { series: read, inputs, mut diagnostics, mut failures, mut with_soundings } = set;

    let (mut summary, mut of_files) = (Summary::default(), weather.diagnostics().to_vec());
    summary.inputs = inputs;
    let model_files = read_model_files(&request.products, &mut summary.inputs, monitor, &mut of_files)?;
    diagnostics.extend(of_files.into_iter().map(StationDiagnostic::from));

    let (progress, mut converted) = (Progress::start(monitor, read.len(), "stations"), Vec::new());
    let mut station_settings = BTreeMap::new();
    for mut series in read {
        monitor.check_cancelled()?;
        let load = |own| Weather::load_within(&own, &period_of(std::slice::from_ref(&series)), monitor);
        let own = request.own_weather(&series.station).map(load).transpose();
        let own = own.map_err(|error| error.concerning(format_args!("station {}", series.station)))?;
        diagnostics.extend(own.iter().flat_map(Weather::diagnostics).cloned().map(StationDiagnostic::from));
        let available = &own.as_ref().unwrap_or(&weather).available;
        match available.convert_series(&mut series, &model_files, &mut summary).map_err(Error::from) {
            Ok(found) => {
                station_settings.extend(own.map(|own| (series.station.clone(), used_settings(&own))));
                with_soundings.extend(found.iter().any(is_of_soundings).then(|| series.station.clone()));
                diagnostics
                    .extend(found.into_iter().map(|told| StationDiagnostic::of(&series.station, told)));
                converted.push(series);
            }
            Err(error) if error.kind() == ErrorKind::Usage => return Err(error),
            Err(error) => failures.push(error),
        }
        progress.advance();
    }
    summary.settings = used_settings(&weather);
    // Years of readings and the text of the CSV are the two largest things, and must not be held together.
    drop(weather);
    let diagnostics = each_once(diagnostics);
    monitor.diagnostics(diagnostics.iter().map(|told| &told.diagnostic));
    failures.iter().for_each(|failure| monitor.failure(failure));

    if let Some(out) = request.out.as_ref().filter(|_| !converted.is_empty()) {
        monitor.check_cancelled()?;
        check_is_no_input(out, summary.inputs.iter().map(|input| &input.path))?;
        let files = ConvertedSeries {
            series: &converted,
            stations_with_soundings: &with_soundings,
            summary: &summary,
            station_settings: &station_settings,
            diagnostics: &diagnostics,
        };
        files.write(out)?;
    }
    Ok(Outcome {
        series: converted,
        stations_with_soundings: with_soundings,
        inputs: summary.inputs,
        diagnostics: diagnostics.into_iter().map(|told| told.diagnostic).collect(),
        failures,
    })
}

fn used_settings(weather: &Weather) -> UsedSettings {
    let (mut used, options) = (UsedSettings::default(), &weather.available.options);
    (used.conversion, used.refractivity) = (options.described.clone(), options.method.refractivity.constants);
    used
}

/// Keeps the first of equal diagnostics. One that arose at several stations is no single station's.
fn each_once(diagnostics: Vec<StationDiagnostic>) -> Vec<StationDiagnostic> {
    let (mut kept, mut places) = (Vec::<StationDiagnostic>::new(), BTreeMap::new());
    for told in diagnostics {
        let place = *places.entry(told.diagnostic.message.clone()).or_insert(kept.len());
        match kept.get_mut(place) {
            Some(first) if first.station != told.station => first.station = None,
            Some(_) => {}
            None => kept.push(told),
        }
    }
    kept
}
