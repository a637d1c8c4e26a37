//! Series of delay and water vapour from files, one for each station.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Series, Site};
use zenwet_core::solution::InputFile;
use zenwet_ingest::Kind;
use zenwet_ingest::delays::{DelayRecord, read_delays};
use zenwet_vapour::geoid::site_at;

use super::files::{input_file, is_same_marker, list, read_all};
use crate::{Error, Result};

/// The series in some files and folders.
#[derive(Debug, Default)]
pub(crate) struct SeriesSet {
    /// In the order of the stations' names.
    pub series: Vec<Series>,
    pub inputs: Vec<InputFile>,
    pub diagnostics: Vec<Diagnostic>,
    /// The files that could not be read, while others could.
    pub failures: Vec<Error>,
}

impl SeriesSet {
    /// Joins each station's rows from all the files. Only `stations` are kept, if any are named.
    pub fn load(paths: &[PathBuf], stations: &[String]) -> Result<Self> {
        let mut set = Self::default();
        let mut records: BTreeMap<String, Vec<DelayRecord>> = BTreeMap::new();
        let files = read_all(
            paths,
            "series of delays",
            |kind| kind == Kind::Delays,
            read_delays,
            &mut set.diagnostics,
        );
        let files: Vec<_> = files
            .into_iter()
            .filter_map(|file| file.map_err(|error| set.failures.push(error)).ok())
            .collect();
        // Of one result in several formats, the CSV has the most digits and columns.
        let all_paths: BTreeSet<PathBuf> = files.iter().map(|file| file.path.clone()).collect();
        for file in files {
            let twin = file.path.with_extension("csv");
            if twin != file.path && all_paths.contains(&twin) {
                continue;
            }
            set.inputs.push(input_file("delays", &file));
            set.diagnostics.extend(file.diagnostics);
            for record in file.value {
                records.entry(record.station.clone()).or_default().push(record);
            }
        }
        if records.is_empty() {
            let all = set.failures.iter().map(Error::to_string).collect::<Vec<_>>().join("\nerror: ");
            return Err(Error::input(all));
        }
        let is_asked = |asked: &String, name: &String| {
            asked.eq_ignore_ascii_case(name) || (asked.len() == 4 && is_same_marker(asked, name))
        };
        if let Some(absent) = stations.iter().find(|asked| !records.keys().any(|name| is_asked(asked, name)))
        {
            let files = list(set.inputs.iter().map(|input| &input.path));
            return Err(Error::input(format!(
                "{files}: there is no station `{absent}`; `zenwet inspect` lists those there are"
            )));
        }
        records.retain(|name, _| stations.is_empty() || stations.iter().any(|asked| is_asked(asked, name)));
        set.series = records
            .into_iter()
            .map(|(station, records)| join(station, records, &mut set.diagnostics))
            .collect();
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

fn join(station: String, records: Vec<DelayRecord>, diagnostics: &mut Vec<Diagnostic>) -> Series {
    let site =
        records.iter().find_map(|record| record.position).map(|(place, height)| site_at(place, height));
    let mut rows: Vec<_> = records.into_iter().flat_map(|record| record.rows).collect();
    rows.sort_by_key(|row| (row.time, row.ztd_mm.or(row.pwv_mm).is_none()));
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
        impossible += usize::from(row.ztd_mm.take_if(|ztd_mm| !(500.0..=3500.0).contains(ztd_mm)).is_some());
    }
    if impossible > 0 {
        let message =
            format!("{station} has {impossible} total delays outside 500 to 3500 mm, which are not used");
        diagnostics.push(Diagnostic::new(Bearing::Dropped, "impossible_delay", message));
    }
    Series::new(station, site, rows)
}
