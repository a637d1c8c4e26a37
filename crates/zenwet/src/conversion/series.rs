//! Series of delay and water vapour from files, one for each station.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{MetSource, Row, Series, Site};
use zenwet_core::solution::InputFile;
use zenwet_core::station::{ByStation, is_same_station};
use zenwet_ingest::atmosphere::TableOptions;
use zenwet_ingest::delays::{DelayRecord, POSSIBLE_ZTD_MM, read_delays_with};
use zenwet_ingest::{Kind, Source};
use zenwet_vapour::geoid::site_at;

use super::files::{Cause, Progress, Wanted, input_file, list};
use super::site_weather::{SONDE_PRESSURE, SONDE_TM};
use crate::{Error, Result};

/// Of one result in several formats, these have the most digits and columns.
const BEST_FORMATS: [&str; 2] = ["csv", "nc"];

/// The series in some files and folders.
#[derive(Debug, Default)]
pub(crate) struct SeriesSet {
    /// In the order of the stations' names.
    pub series: Vec<Series>,
    pub inputs: Vec<InputFile>,
    pub diagnostics: Vec<Diagnostic>,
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
        progress: Progress,
    ) -> Result<Self> {
        let mut set = Self::default();
        let is_kind = &|kind| kind == Kind::Delays || (kind == Kind::Unknown && table.names_columns());
        let read = |source: &Source| {
            Ok(read_delays_with(source, table)?.map(|records| (records, Origins::beside(source.path()))))
        };
        let (files, mut failures) = Wanted { what: "series of delays", is_kind, progress }.read_all(
            paths,
            read,
            &mut set.diagnostics,
        );
        failures.retain(|failure| failure.cause != Cause::Companion || files.is_empty());
        set.failures = failures.into_iter().map(|failure| failure.error).collect();
        let all_paths: BTreeSet<PathBuf> = files.iter().map(|file| file.path.clone()).collect();
        let mut by_station = ByStation::<(Vec<DelayRecord>, bool)>::default();
        for file in files {
            let mut twins = BEST_FORMATS.iter().map(|format| file.path.with_extension(format));
            if twins.find(|twin| all_paths.contains(twin)).is_some_and(|best| best != file.path) {
                continue;
            }
            set.inputs.push(input_file("delays", &file));
            set.diagnostics.extend(file.diagnostics);
            let (records, origins) = file.value;
            for record in records {
                let (records, has_soundings) = by_station.entry(&record.station, Default::default);
                *has_soundings |= origins.has_soundings(&record);
                records.push(record);
            }
        }
        let mut records = by_station.into_values();
        if records.is_empty() {
            let all = set.failures.iter().map(Error::to_string).collect::<Vec<_>>().join("\nerror: ");
            return Err(Error::input(all));
        }
        let is_asked = |asked: &String, records: &[DelayRecord]| is_same_station(asked, &records[0].station);
        if let Some(absent) = stations.iter().find(|asked| !records.iter().any(|one| is_asked(asked, &one.0)))
        {
            let files = list(set.inputs.iter().map(|input| &input.path));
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
        let files = list(self.inputs.iter().map(|input| &input.path));
        let (stations, choice) = match unplaced.len() + self.series.len() {
            1 => (first.station.clone(), String::new()),
            _ => (format!("{} of the stations", unplaced.len()), format!("--station {} ", first.station)),
        };
        self.failures.push(Error::input(format!(
            "{files}: there is no position for {stations}; give it with {choice}--site LAT,LON,HEIGHT"
        )));
    }

    /// Puts the only station at the site that the user gives.
    pub fn place_at(&mut self, site: Option<Site>) -> Result<()> {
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

/// Whether a diagnostic of a conversion says that soundings went into it.
pub(crate) fn is_of_soundings(diagnostic: &Diagnostic) -> bool {
    [SONDE_PRESSURE, SONDE_TM].contains(&&*diagnostic.code)
}

/// What the JSON beside a result says about the weather behind it.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Origins {
    stations_with_soundings: Option<Vec<String>>,
    notes: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Origins {
    fn beside(result: &Path) -> Self {
        let json = std::fs::read(result.with_extension("json")).unwrap_or_default();
        serde_json::from_slice(&json).unwrap_or_default()
    }

    fn has_soundings(&self, record: &DelayRecord) -> bool {
        let is_said = match &self.stations_with_soundings {
            Some(names) => names.iter().any(|name| is_same_station(name, &record.station)),
            None => self.notes.iter().chain(&self.warnings).any(is_of_soundings),
        };
        is_said || record.rows.iter().any(|row| row.met_source == Some(MetSource::Sonde))
    }
}

/// One station's series, under its first name.
fn join(mut records: Vec<DelayRecord>, diagnostics: &mut Vec<Diagnostic>) -> Series {
    let (station, mut rows) = (records[0].station.clone(), std::mem::take(&mut records[0].rows));
    let site =
        records.iter().find_map(|record| record.position).map(|(place, height)| site_at(place, height));
    rows.extend(records.into_iter().flat_map(|record| record.rows));
    let order = |row: &Row| (row.time, row.ztd_mm.or(row.pwv_mm).is_none());
    if !rows.is_sorted_by_key(order) {
        rows.sort_by_key(order);
    }
    let mut conflicts = 0;
    rows.dedup_by(|later, kept| {
        let is_repeat = later.time == kept.time;
        conflicts += usize::from(is_repeat && later.ztd_mm.is_some() && later.ztd_mm != kept.ztd_mm);
        is_repeat
    });
    if conflicts > 0 {
        let message =
            format!("{station} has a second, different value at {conflicts} epochs; the first is used");
        diagnostics.push(Diagnostic::new(Bearing::Dropped, "repeated_epochs", message));
    }
    let mut impossible = 0;
    for row in &mut rows {
        impossible += usize::from(row.ztd_mm.take_if(|ztd_mm| !POSSIBLE_ZTD_MM.contains(ztd_mm)).is_some());
    }
    if impossible > 0 {
        let (least, most) = POSSIBLE_ZTD_MM.into_inner();
        let message = format!(
            "{station} has {impossible} total delays outside {least} to {most} mm, which are not used"
        );
        diagnostics.push(Diagnostic::new(Bearing::Dropped, "impossible_delay", message));
    }
    Series::new(station, site, rows)
}
