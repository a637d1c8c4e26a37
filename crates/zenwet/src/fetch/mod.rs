//! Downloading products ahead of time, and stations' observations, weather, delays and soundings, as `zenwet fetch` does.
//!
//! Offline, it tells what is missing and where to get it:
//!
//! ```
//! use zenwet::fetch::{self, Request};
//!
//! # let folder = tempfile::tempdir()?;
//! let mut request = Request::new();
//! request.first_day = Some("2024-01-15".parse()?);
//! request.stations.push("ZIMM00CHE".into());
//! request.out = folder.path().join("data");
//! request.downloads.cache = Some(folder.path().join("cache"));
//! request.downloads.offline = true;
//!
//! let outcome = fetch::run(&request, &())?;
//! let [products, observations] = &outcome.failures[..] else { panic!("the cache is empty") };
//! assert!(products.to_string().contains("no orbits cover 2024-01-15"));
//! assert!(observations.to_string().contains("ZIMM00CHE_R_20240150000"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod items;

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_archive::{Missing, StationFile};
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::time::Date;

pub use self::check::{Answer, ArchiveCheck, check};
use self::items::{Item, items};
use crate::batch::ProductProvider;
use crate::downloads::Downloads;
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Progress};
use crate::products::{Catalogue, FileCache};
use crate::settings::choice;

/// The lengths of a station's short and long name.
pub(crate) const STATION_LETTERS: [usize; 2] = [4, 9];
/// The lengths of a WMO number and an IGRA identifier.
pub(crate) const SONDE_LETTERS: [usize; 2] = [5, 11];
/// The length of a GHCNh identifier.
pub(crate) const WEATHER_STATION_LETTERS: [usize; 1] = [11];

choice! {
    /// What else there is of a GNSS station, beside its observations.
    Extra {
        /// Its own barometer and thermometer, as RINEX met
        Met = "met",
        /// The IGS's final delays, which need an Earthdata login
        IgsDelays = "igs-delays",
        /// The Nevada Geodetic Laboratory's delays and water vapour, a year to a file
        NglDelays = "ngl-delays",
    }
}

/// What to fetch. It needs a first day or a sonde.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// The first day whose products are wanted.
    pub first_day: Option<Date>,
    /// The last day; by default the first.
    pub last_day: Option<Date>,
    /// IGS, EUREF or CORS stations whose daily RINEX files are wanted, by names such as `ZIMM` or `ZIMM00CHE`.
    pub stations: Vec<String>,
    /// What else is wanted of those stations.
    pub with: Vec<Extra>,
    /// Weather stations whose hourly reports are wanted from GHCNh, by identifiers such as `USW00023160`.
    pub weather_stations: Vec<String>,
    /// Leave out products and observations, and fetch only the rest.
    pub only_extras: bool,
    /// IGRA stations whose soundings are wanted, by WMO numbers such as `47646` or names such as `JAM00047646`.
    pub sondes: Vec<String>,
    /// The folder for the stations' files; by default the current one. Products stay in the cache.
    pub out: PathBuf,
    /// How to download.
    pub downloads: Downloads,
}

impl Request {
    /// A request for nothing yet.
    pub fn new() -> Self {
        Self {
            first_day: None,
            last_day: None,
            stations: Vec::new(),
            with: Vec::new(),
            weather_stations: Vec::new(),
            only_extras: false,
            sondes: Vec::new(),
            out: ".".into(),
            downloads: Downloads::default(),
        }
    }

    /// The first and last day, once the request is known to make sense.
    fn checked_days(&self) -> Result<Option<(Date, Date)>> {
        for (names, letters) in [
            (&self.stations, &STATION_LETTERS[..]),
            (&self.sondes, &SONDE_LETTERS),
            (&self.weather_stations, &WEATHER_STATION_LETTERS),
        ] {
            for name in names {
                checked_name(name, letters).map_err(|error| error.concerning(format_args!("{name:?}")))?;
            }
        }
        if !self.with.is_empty() && self.stations.is_empty() {
            return Err(Error::usage("--with needs stations; name them with --station"));
        }
        if self.only_extras
            && self.with.is_empty()
            && self.weather_stations.is_empty()
            && self.sondes.is_empty()
        {
            return Err(Error::usage("--only leaves nothing to fetch; add --with, --ghcnh or --sonde"));
        }
        match (self.first_day, self.last_day.or(self.first_day)) {
            (Some(first), Some(last)) if first <= last => Ok(Some((first, last))),
            (Some(_), _) => Err(Error::usage("the first day is later than the last; swap them")),
            (None, None)
                if self.stations.is_empty()
                    && self.weather_stations.is_empty()
                    && !self.sondes.is_empty() =>
            {
                Ok(None)
            }
            (None, _) => Err(Error::usage("give a first day; only soundings can be fetched without one")),
        }
    }
}

impl Default for Request {
    fn default() -> Self {
        Self::new()
    }
}

/// What was fetched, and what could not be.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The days whose products are in the cache.
    pub days: Vec<CachedDay>,
    /// The observation files in the folder.
    pub observations: Vec<PathBuf>,
    /// The files of surface weather in the folder.
    #[serde(default)]
    pub weather: Vec<PathBuf>,
    /// The files of other people's delays in the folder.
    #[serde(default)]
    pub delays: Vec<PathBuf>,
    /// The files of soundings in the folder.
    pub soundings: Vec<PathBuf>,
    /// Which products were chosen, and which optional ones failed to arrive.
    pub diagnostics: Vec<Diagnostic>,
    /// One for each day's products or station's file that could not be had.
    pub failures: Vec<Error>,
}

/// The products of one day.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CachedDay {
    /// The day.
    pub date: Date,
    /// Its files in the cache, which [`Products::load`](crate::Products::load) takes.
    pub files: Vec<PathBuf>,
}

/// Fetches all that it can. Cancelling also breaks off a transfer, and leaves the cache sound.
pub fn run(request: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    let Request { out, downloads, .. } = request;
    let days = request.checked_days()?;
    let provider =
        ProductProvider::new(Catalogue::default(), downloads.downloader(monitor)?, FileCache::default())
            .with_weather_grids(!downloads.no_weather_grids);
    let items = items(request, days);
    let (progress, mut outcome) = (Progress::start(monitor, items.len(), "items"), Outcome::default());
    for item in items {
        let keep = |found, existing, paths: &mut Vec<PathBuf>| {
            deliver(found, out, existing).map(|path| paths.push(path))
        };
        let step = match item {
            Item::Products(date) => {
                provider.day(date, days.is_some_and(|(first, last)| first < last)).map(|provided| {
                    monitor.diagnostics(&provided.diagnostics);
                    outcome.diagnostics.extend(provided.diagnostics);
                    outcome.days.push(CachedDay {
                        date,
                        files: provided.selection.paths().map(Path::to_owned).collect(),
                    });
                })
            }
            Item::Daily(file, name, date) => {
                let paths = match file {
                    StationFile::Observations => &mut outcome.observations,
                    StationFile::Met => &mut outcome.weather,
                    StationFile::IgsDelays => &mut outcome.delays,
                };
                keep(provider.downloader().station_file(file, name, date), Existing::Keep, paths)
            }
            Item::NglDelays(name, last) => {
                keep(provider.downloader().ngl_delays(name, last), Existing::Replace, &mut outcome.delays)
            }
            Item::HourlyWeather(name, last) => keep(
                provider.downloader().hourly_weather(name, last),
                Existing::Replace,
                &mut outcome.weather,
            ),
            Item::Soundings(name) => {
                keep(provider.downloader().soundings(name, days), Existing::Replace, &mut outcome.soundings)
            }
        };
        monitor.check_cancelled()?;
        outcome.failures.extend(step.inspect_err(|error| monitor.failure(error)).err());
        progress.advance();
    }
    outcome
        .diagnostics
        .extend(provider.run_diagnostics().inspect(|diagnostic| monitor.diagnostic(diagnostic)));
    Ok(outcome)
}

/// A name becomes part of an address and of a path.
pub(crate) fn checked_name(text: &str, letters: &[usize]) -> Result<String> {
    let is_name = letters.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let lengths: Vec<_> = letters.iter().map(usize::to_string).collect();
    is_name
        .then(|| text.to_owned())
        .ok_or_else(|| Error::usage(format!("give {} letters and digits", lengths.join(" or "))))
}

/// What to do about a file of the same name: a day's file is the user's, the others grow daily.
#[derive(PartialEq)]
enum Existing {
    Keep,
    Replace,
}

/// Copies a file from the cache into the user's folder.
fn deliver(
    found: std::result::Result<PathBuf, Missing>,
    folder: &Path,
    existing: Existing,
) -> Result<PathBuf> {
    let entry = found.map_err(Error::input)?;
    let path = folder.join(entry.file_name().unwrap_or_default());
    let bytes = fs::read(&entry).map_err(|cause| {
        Error::input(cause).concerning(format_args!("cannot read {}", entry.display())).in_file(&entry)
    })?;
    match fs::read(&path) {
        Ok(present) if present == bytes => {}
        Ok(_) if existing == Existing::Keep => {
            let problem = "differs from the archive's; move it, or choose another --out";
            return Err(Error::output(format!("{} {problem}", path.display())).in_file(path));
        }
        _ => zenwet_output::write_atomically(&path, &bytes).map_err(Error::output)?,
    }
    Ok(path)
}
