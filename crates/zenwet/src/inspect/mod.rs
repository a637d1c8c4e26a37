//! What files are, what they hold and what else is needed to use them, as `zenwet inspect` tells.
//!
//! ```
//! use zenwet::inspect::{self, FileKind, Request};
//!
//! # let folder = tempfile::tempdir()?;
//! let log = folder.path().join("log.csv");
//! std::fs::write(&log, "time,pressure_hpa\n2024-01-15T00:00Z,1013.2\n2024-01-15T00:10Z,1013.1\n")?;
//!
//! let outcome = inspect::run(&Request::new(&[log]), &())?;
//! let description = &outcome.descriptions[0];
//! assert_eq!(description.kind, FileKind::Weather);
//! assert!(!description.is_damaged());
//! assert!(description.facts.iter().any(|fact| fact.text.contains("2024-01-15")));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod description;
mod observations;
mod own_files;
mod products;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_core::diagnostic::listed;
use zenwet_ingest::{InputError, Kind, Source, list_files};

pub use self::description::{Description, Fact, FileKind};
use crate::WeatherSettings;
use crate::error::{Error, ErrorKind, Result};
use crate::monitor::{Monitor, Progress};
use crate::weather::describe_with_diagnostics;

/// What to inspect.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// Files or folders, of any supported kind and compression.
    pub paths: Vec<PathBuf>,
    /// How to read tables of weather and soundings. Only the columns, time zones and order of dates count.
    #[serde(default)]
    pub tables: WeatherSettings,
}

impl Request {
    /// A request for these files and folders.
    pub fn new(paths: &[impl AsRef<Path>]) -> Self {
        let paths = paths.iter().map(|path| path.as_ref().to_owned()).collect();
        Self { paths, tables: WeatherSettings::default() }
    }
}

/// What was found.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// One for each file that could be read, wholly or in part.
    pub descriptions: Vec<Description>,
    /// One for each of the others.
    pub failures: Vec<Error>,
}

/// Reads each file to its end. Of the diagnostics, the monitor is told those of damage.
///
/// If there is only one file and it cannot be read, that is the error.
pub fn run(request: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    let mut files = Vec::new();
    for path in &request.paths {
        files.extend(list_files(path)?);
    }
    match listed(request.paths.iter().map(|path| path.display())) {
        _ if request.paths.is_empty() => return Err(Error::usage("give a file or folder to inspect")),
        paths if files.is_empty() => return Err(Error::input(format!("there are no files in {paths}"))),
        _ => {}
    }
    let (progress, mut outcome) = (Progress::start(monitor, files.len(), "files"), Outcome::default());
    for file in &files {
        monitor.check_cancelled()?;
        match describe(file, &request.tables) {
            Ok(description) => {
                monitor.diagnostics(description.damage());
                outcome.descriptions.push(description);
            }
            Err(error) if files.len() == 1 || error.kind() == ErrorKind::Usage => return Err(error),
            Err(error) => {
                monitor.failure(&error);
                outcome.failures.push(error);
            }
        }
        progress.advance();
    }
    Ok(outcome)
}

fn describe(path: &Path, tables: &WeatherSettings) -> Result<Description> {
    let source = Source::file(path);
    let kind = source.kind().map_err(Error::input)?;
    let mut description = Description::new(path, kind);
    let add_facts = match kind {
        Kind::Observations => observations::describe,
        Kind::Navigation => products::navigation,
        Kind::Orbits => products::orbits,
        Kind::Clocks => products::clocks,
        Kind::Antennas => products::antennas,
        Kind::Loading => products::loading,
        Kind::OceanTides => products::ocean_tides,
        Kind::Pole => products::pole,
        Kind::Biases => products::biases,
        Kind::Attitude => products::attitude,
        Kind::WeatherModel => products::weather_model,
        Kind::Unknown if tables.met_columns.is_none() && tables.sonde_columns.is_none() => {
            let remedy = "if it is a weather table without titles, name its columns with --met-columns";
            return Err(Error::input(InputError::new(path, "it is of no kind that zenwet knows", remedy)));
        }
        Kind::Weather | Kind::ModelFields | Kind::Soundings | Kind::Delays | Kind::Unknown => {
            let (facts, diagnostics) = describe_with_diagnostics(&source, kind, tables)?;
            description.diagnostics = diagnostics;
            for (label, text) in facts {
                description.add(label.to_lowercase(), text);
            }
            return Ok(description);
        }
        Kind::Own(file) => {
            own_files::describe(&source, file, &mut description)?;
            return Ok(description);
        }
        Kind::WebPage | Kind::Empty => return Err(Error::input(kind.mismatch(path, "data"))),
    };
    add_facts(&source, &mut description).map_err(Error::input)?;
    Ok(description)
}
