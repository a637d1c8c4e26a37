//! Series of delay and water vapour from files, one for each station.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_core::series::{MetSource, Series, Site};
use zenwet_core::solution::{InputFile, InputRole};
use zenwet_core::station::{ByStation, is_same_station};
use zenwet_core::weather::{Height, Place};
use zenwet_ingest::atmosphere::TableOptions;
use zenwet_ingest::delays::{DelayRecord, MergedFile, read_delays_with};
use zenwet_ingest::input::checksum_of;
use zenwet_ingest::{InputError, Kind, Loaded, Source};
use zenwet_output::{ResultNotes, StationDiagnostic};
use zenwet_vapour::geoid::site_at;
use zenwet_vapour::is_of_soundings;
use zenwet_vapour::series::checked_series;
use zenwet_vapour::sources::{GROUND_HEIGHTS_M, name_files};

use super::files::{FileSearch, WhyUnread};
use super::settings::{WeatherSettings, table_options};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::results::{is_named_as_a_day, repeats_days_beside};

/// Of one result in several formats, these have the most digits and columns.
const BEST_FORMATS: [&str; 2] = ["csv", "nc"];

/// Files of delay or water vapour, and what they may leave in doubt.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SeriesFiles {
    /// Files or folders: zenwet's results, SINEX_TRO, COST-716, Bernese TRP, SuomiNet or tables.
    pub paths: Vec<PathBuf>,
    /// Only these stations are used, if any are named.
    pub stations: Vec<String>,
    /// The only station's antenna, whatever the files say: degrees north, degrees east, metres above sea level.
    pub site: Option<[f64; 3]>,
    /// The columns of a table, such as `time=1,ztd=Delay:m`.
    pub columns: Option<String>,
    /// The zone of a table's times, if it states none: `UTC`, a name such as `Europe/Zurich`, or an offset such as `-07:00`.
    pub timezone: Option<String>,
}

impl SeriesFiles {
    pub(crate) fn new(paths: &[impl AsRef<Path>]) -> Self {
        Self { paths: paths.iter().map(|path| path.as_ref().to_owned()).collect(), ..Self::default() }
    }

    /// Checks the fields, and gives the site and the way to read tables.
    pub(crate) fn check(&self, weather: &WeatherSettings) -> Result<(Option<Site>, TableOptions)> {
        if self.paths.is_empty() {
            return Err(Error::usage("no series are given; name their files or folders"));
        }
        let site = self.site.map(checked_site).transpose();
        let site = site.map_err(|problem| Error::usage(format!("--site: {problem}")))?;
        Ok((site, table_options("--", &self.columns, &self.timezone, &weather.date_order)?))
    }

    pub(crate) fn load(&self, weather: &WeatherSettings, monitor: &dyn Monitor) -> Result<SeriesSet> {
        let (site, table) = self.check(weather)?;
        let mut set = SeriesSet::load(&self.paths, &self.stations, &table, monitor)?;
        set.place_at(site)?;
        Ok(set)
    }
}

/// Makes a site of degrees north, degrees east and metres above sea level, or says what is wrong with them.
pub(crate) fn checked_site(
    [latitude_deg, longitude_deg, height_m]: [f64; 3],
) -> std::result::Result<Site, String> {
    let place = Place::new(latitude_deg, longitude_deg)
        .ok_or("latitude comes first, from -90 to 90, then longitude")?;
    if !GROUND_HEIGHTS_M.contains(&height_m) {
        let (least, most) = GROUND_HEIGHTS_M.into_inner();
        return Err(format!("the height is in metres above sea level, from {least} to {most}"));
    }
    Ok(site_at(place, Height::SeaLevel(height_m)))
}

/// The series in some files and folders.
#[derive(Debug, Default)]
pub(crate) struct SeriesSet {
    /// They are in the order of the stations' names.
    pub series: Vec<Series>,
    pub inputs: Vec<InputFile>,
    pub diagnostics: Vec<StationDiagnostic>,
    /// The files that could not be read, while others could.
    pub failures: Vec<Error>,
    /// The stations whose PWV was made with soundings.
    pub with_soundings: BTreeSet<String>,
}

impl SeriesSet {
    /// Joins each station's rows from all the files. Only `stations` are kept, if any are named.
    pub fn load(
        paths: &[PathBuf],
        stations: &[String],
        table: &TableOptions,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let mut set = Self::default();
        let is_kind = &|kind| kind == Kind::Delays || (kind == Kind::Unknown && table.names_columns());
        let read = |source: &Source| {
            let path = source.path();
            let repeats = repeats_days_beside(path).filter(|_| !paths.iter().any(|named| named == path));
            if let Some(told) = repeats {
                let value = Default::default();
                return Ok(Loaded {
                    value,
                    diagnostics: vec![told],
                    path: path.into(),
                    checksum: String::new(),
                });
            }
            if !is_named_as_a_day(path) && MergedFile::is_at(source) {
                return read_merged(source, stations);
            }
            Ok(read_delays_with(source, table)?.map(|records| (records, ResultNotes::beside(path))))
        };
        let (search, mut passed_over) =
            (FileSearch { what: "series of delays", is_kind, monitor }, Vec::new());
        let (files, mut failures) = search.read_all(paths, read, &mut passed_over)?;
        set.diagnostics.extend(passed_over.into_iter().map(StationDiagnostic::from));
        failures.retain(|failure| failure.cause != WhyUnread::Companion || files.is_empty());
        set.failures = failures.into_iter().map(|failure| failure.error).collect();
        let all_paths: BTreeSet<PathBuf> = files.iter().map(|file| file.path.clone()).collect();
        let mut by_station = ByStation::<(Vec<DelayRecord>, bool)>::default();
        for file in files {
            let mut twins = BEST_FORMATS.iter().map(|format| file.path.with_extension(format));
            if twins.find(|twin| all_paths.contains(twin)).is_some_and(|best| best != file.path) {
                continue;
            }
            set.inputs.extend((!file.checksum.is_empty()).then(|| file.as_input(InputRole::Delays)));
            set.diagnostics.extend(file.diagnostics.into_iter().map(StationDiagnostic::from));
            let (records, beside) = file.value;
            for record in records {
                let (records, is_with_soundings) = by_station.entry(&record.station, Default::default);
                *is_with_soundings |= has_soundings(&record, &beside);
                records.push(record);
            }
        }
        let mut records = by_station.into_values();
        if set.inputs.is_empty() {
            let all = set.failures.iter().map(Error::to_string).collect::<Vec<_>>().join("\nerror: ");
            return Err(match set.failures.pop().filter(|_| set.failures.is_empty()) {
                Some(only) => only,
                None => Error::input(all),
            });
        }
        let is_asked = |asked: &String, records: &[DelayRecord]| is_same_station(asked, &records[0].station);
        if let Some(absent) = stations.iter().find(|asked| !records.iter().any(|one| is_asked(asked, &one.0)))
        {
            let files = name_files(set.inputs.iter().map(|input| &input.path));
            return Err(Error::input(format!(
                "{files}: there is no station `{absent}`; `zenwet inspect` lists those there are"
            )));
        }
        records.retain(|one| stations.is_empty() || stations.iter().any(|asked| is_asked(asked, &one.0)));
        for (records, has_soundings) in records {
            let series = join(records, &mut set.diagnostics);
            set.with_soundings.extend(has_soundings.then(|| series.station.clone()));
            set.series.push(series);
        }
        set.series.sort_by(|one, other| one.station.cmp(&other.station));
        Ok(set)
    }

    /// Moves the stations with no site to the failures.
    pub fn fail_unplaced(&mut self) {
        let unplaced: Vec<Series> = self.series.extract_if(.., |series| series.site.is_none()).collect();
        let Some(first) = unplaced.first() else { return };
        let files = name_files(self.inputs.iter().map(|input| &input.path));
        let (stations, choice) = match unplaced.len() + self.series.len() {
            1 => (first.station.clone(), String::new()),
            _ => (format!("{} of the stations", unplaced.len()), format!("--station {} ", first.station)),
        };
        self.failures.push(Error::input(format!(
            "{files}: there is no position for {stations}; give it with {choice}--site LAT,LON,HEIGHT"
        )));
    }

    /// Puts the only station at the site that the user gives.
    fn place_at(&mut self, site: Option<Site>) -> Result<()> {
        match (&mut self.series[..], site) {
            (_, None) => {}
            ([only], site) => only.site = site,
            (several, _) => {
                let (count, first) = (several.len(), &several[0].station);
                return Err(Error::usage(format!(
                    "--site is one place, but there are {count} stations; choose one, as with --station {first}"
                )));
            }
        }
        Ok(())
    }
}

/// The stations of a merged file that are asked for, since all of them may not fit in memory.
fn read_merged(
    source: &Source,
    stations: &[String],
) -> zenwet_ingest::Result<Loaded<(Vec<DelayRecord>, ResultNotes)>> {
    let (file, path) = (MergedFile::open(source)?, source.path());
    let (mut records, mut with_soundings) = (Vec::new(), Vec::new());
    for (index, name) in file.stations().iter().enumerate() {
        if stations.is_empty() || stations.iter().any(|asked| is_same_station(asked, name)) {
            let station = file.read(index)?;
            with_soundings.extend(station.has_soundings.then(|| name.clone()));
            records.push(station.record);
        }
    }
    let notes = ResultNotes { stations_with_soundings: Some(with_soundings), ..ResultNotes::default() };
    let unreadable = |cause| InputError::new(path, format!("it cannot be read ({cause})"), "copy it again");
    let checksum = checksum_of(path).map_err(unreadable)?;
    Ok(Loaded { value: (records, notes), diagnostics: Vec::new(), path: path.into(), checksum })
}

/// Whether soundings went into a record's PWV, by its rows or by the JSON beside its file.
pub(crate) fn has_soundings(record: &DelayRecord, beside: &ResultNotes) -> bool {
    let is_said = match &beside.stations_with_soundings {
        Some(names) => names.iter().any(|name| is_same_station(name, &record.station)),
        None => beside.notes.iter().chain(&beside.warnings).any(|told| is_of_soundings(&told.diagnostic)),
    };
    is_said || record.rows.iter().any(|row| row.met_source == Some(MetSource::Sonde))
}

/// Makes one station's series, under its first name.
fn join(mut records: Vec<DelayRecord>, diagnostics: &mut Vec<StationDiagnostic>) -> Series {
    let (station, mut rows) = (records[0].station.clone(), std::mem::take(&mut records[0].rows));
    let site =
        records.iter().find_map(|record| record.position).map(|(place, height)| site_at(place, height));
    rows.extend(records.into_iter().flat_map(|record| record.rows));
    let (series, found) = checked_series(station, site, rows);
    diagnostics.extend(found.into_iter().map(|told| StationDiagnostic::of(&series.station, told)));
    series
}
