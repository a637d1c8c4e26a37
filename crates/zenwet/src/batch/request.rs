//! What a batch is to do.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::num::NonZeroU16;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_core::station::is_same_station;
use zenwet_core::time::Date;
use zenwet_output::Format;

use super::shard::Shard;
use crate::settings::keys::{Key, download_keys, parsed, station_keys};
use crate::settings::require_within;
use crate::{Downloads, Error, Producer, Result, SatelliteClocks, StationSettings};

const WINDOWS_H: RangeInclusive<u32> = 1..=24;

/// What a batch is to do. Start from [`Request::new`] and change what you need.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// RINEX observation files or folders, of any stations and days.
    pub observations: Vec<PathBuf>,
    /// The folder for the results.
    pub out: PathBuf,
    /// Files or folders of orbits, clocks, antennas and other products. What they lack is downloaded.
    #[serde(default)]
    pub products: Vec<PathBuf>,
    /// The formats of the rows; CSV by default. A JSON summary is always written.
    #[serde(default = "default_formats")]
    pub formats: Vec<Format>,
    /// The first day to process.
    pub from: Option<Date>,
    /// The last day to process.
    pub to: Option<Date>,
    /// Processes only the stations of these names; all if there are none.
    #[serde(default)]
    pub selected_stations: Vec<String>,
    /// Solves each day's stations together, with the satellites' clocks.
    #[serde(default)]
    pub network: bool,
    /// What the network takes from the products' clocks; [`SatelliteClocks::Auto`] by default.
    pub satellite_clocks: Option<SatelliteClocks>,
    /// Solves only so many of the newest hours, adds them to the stored days, and writes the last as a COST-716 file.
    /// The days are then always written as CSV and in one more format, by default COST-716, to be read back.
    pub window_h: Option<u32>,
    /// Who delivers the results.
    #[serde(default)]
    pub producer: Producer,
    /// The number of threads. Zero uses the caller's rayon pool, which by default has one for each core.
    #[serde(default)]
    pub jobs: usize,
    /// Does only this part of the work.
    pub shard: Option<Shard>,
    /// Redoes results that are up to date, and replaces a fuller day or that of another station of the same name.
    #[serde(default)]
    pub force: bool,
    /// Whether and whence products are downloaded.
    #[serde(default)]
    pub downloads: Downloads,
    /// The settings of every station that has none of its own.
    #[serde(default)]
    pub settings: StationSettings,
    /// The stations that have their own settings, by name. These replace `settings` wholly.
    #[serde(default)]
    pub stations: BTreeMap<String, StationSettings>,
}

fn default_formats() -> Vec<Format> {
    vec![Format::Csv]
}

impl Request {
    /// A request with the default settings.
    pub fn new(observations: &[impl AsRef<Path>], out: impl Into<PathBuf>) -> Self {
        Self {
            observations: observations.iter().map(|path| path.as_ref().to_owned()).collect(),
            out: out.into(),
            products: Vec::new(),
            formats: default_formats(),
            from: None,
            to: None,
            selected_stations: Vec::new(),
            network: false,
            satellite_clocks: None,
            window_h: None,
            producer: Producer::default(),
            jobs: 0,
            shard: None,
            force: false,
            downloads: Downloads::default(),
            settings: StationSettings::default(),
            stations: BTreeMap::new(),
        }
    }

    /// What the command line and the top of the settings file have in common.
    pub(crate) fn keys() -> Vec<Key<Self>> {
        type K = Key<Request>;
        let own = [
            K::paths("products", |to, paths| to.products = paths).help(
                "Orbits, clocks, antennas, loading, pole, biases, attitude, weather models; files or folders. What \
                 they lack is downloaded",
            ),
            K::list("format", "LIST", parsed, |to, formats| to.formats = formats)
                .help("Any of csv, sinex-tro, cost716 and netcdf; a JSON summary is always written [default: csv]"),
            K::value("from", "DATE", parsed, |to, date| to.from = Some(date))
                .help("The first day to process, as 2020-06-25 or 2020-177"),
            K::value("to", "DATE", parsed, |to, date| to.to = Some(date)).help("The last day to process"),
            K::list("station", "NAME", parsed, |to, names| to.selected_stations = names)
                .help("Process only these stations, with commas between them"),
            K::switch("network", |to| to.network = true)
                .help("Solve each day's stations together, which needs no precise satellite clocks"),
            K::choice("satellite-clocks", "MODE", |to, mode| to.satellite_clocks = Some(mode))
                .help("What --network takes from the products' clocks [default: auto]"),
            K::value("window", "HOURS", parsed, |to, hours| to.window_h = Some(hours)).help(
                "Solve only the newest hours of the files, add them to the stored days, and write the last hour as a \
                 COST-716 file",
            ),
            K::value("jobs", "N", parsed, |to, jobs: NonZeroU16| to.jobs = jobs.get().into())
                .help("Threads; the results do not depend on them [default: one for each core]"),
        ];
        let station = station_keys().into_iter().map(|key| key.within(|all: &mut Self| &mut all.settings));
        let downloads =
            download_keys().into_iter().map(|key| key.within(|all: &mut Self| &mut all.downloads));
        let producer = Producer::keys().map(|key| key.within(|all: &mut Self| &mut all.producer));
        own.into_iter().chain(station).chain(producer).chain(downloads).collect()
    }

    pub(super) fn validate(&self) -> Result<()> {
        if self.observations.is_empty() {
            return Err(Error::usage("no observations are given; name RINEX files or folders (OBS)"));
        }
        self.settings.validate()?;
        self.producer.validate()?;
        for name in self.stations.keys() {
            self.validate_station(name).map_err(|error| error.concerning(format_args!("station {name}")))?;
        }
        if self.dates().is_empty() {
            return Err(Error::usage("--from is later than --to; swap them"));
        }
        if self.selected_stations.iter().any(|name| name.trim().is_empty()) {
            return Err(Error::usage("--station has an empty name; remove the spare comma"));
        }
        if self.satellite_clocks.is_some() && !self.network {
            return Err(Error::usage(
                "--satellite-clocks needs --network; a single station cannot do without precise clocks",
            ));
        }
        if self.network && self.traces() {
            return Err(Error::usage("--trace is for one station by itself; leave out --network"));
        }
        self.window_h.map_or(Ok(()), |hours| self.validate_window(hours))
    }

    fn validate_window(&self, hours: u32) -> Result<()> {
        require_within("--window", hours, WINDOWS_H, "hours")?;
        if self.from.or(self.to).is_some() {
            return Err(Error::usage(
                "--window takes the newest hours of the files; leave out --from and --to",
            ));
        }
        match self.traces() {
            true => Err(Error::usage("--trace is for one whole station-day; leave out --window")),
            false => Ok(()),
        }
    }

    /// Days that grow are read back. Only the CSV is sure to hold their flags, and only the others their gradients' sigmas.
    pub(super) fn with_needed_formats(&self) -> Cow<'_, Self> {
        let mut request = Cow::Borrowed(self);
        if self.window_h.is_some() {
            let has_sigmas = self.formats.iter().any(|format| *format != Format::Csv);
            request
                .to_mut()
                .formats
                .extend([Format::Csv].into_iter().chain((!has_sigmas).then_some(Format::Cost716)));
        }
        request
    }

    /// Checks the own settings of one of `stations`, and that no name before it is of the same station.
    pub(super) fn validate_station(&self, name: &str) -> Result<()> {
        self.stations[name].validate()?;
        match self
            .stations
            .keys()
            .take_while(|other| *other != name)
            .any(|other| is_same_station(other, name))
        {
            true => Err(Error::usage("another section is for the same station; join them")),
            false => Ok(()),
        }
    }

    /// `None` unless the stations are solved together.
    pub(super) fn network_clocks(&self) -> Option<SatelliteClocks> {
        self.network.then(|| self.satellite_clocks.unwrap_or(SatelliteClocks::Auto))
    }

    pub(super) fn dates(&self) -> RangeInclusive<Date> {
        self.from.unwrap_or(Date::from_mjd(i32::MIN))..=self.to.unwrap_or(Date::from_mjd(i32::MAX))
    }

    pub(super) fn traces(&self) -> bool {
        self.stations.values().chain([&self.settings]).any(|settings| settings.estimation.trace.is_some())
    }
}
