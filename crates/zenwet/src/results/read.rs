//! A file's stations, each with the summaries of its days.

use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Series, Site};
use zenwet_core::solution::Summary;
use zenwet_core::station::ByStation;
use zenwet_ingest::Source;
use zenwet_ingest::atmosphere::TableOptions;
use zenwet_ingest::delays::{DelayRecord, MergedFile, read_delays_with, read_own_table};
use zenwet_output::merge::{positions_path, read_positions};
use zenwet_output::{ResultNotes, StationDiagnostic, read_summary};
use zenwet_vapour::geoid::site_at;
use zenwet_vapour::series::checked_series;

use super::{ReadLog, is_named_as_a_day};
use crate::error::{Error, Result};
use crate::weather::has_soundings;

/// One station's rows from one file.
pub(crate) struct StoredSeries {
    pub series: Series,
    /// Whether its PWV was made with soundings.
    pub has_soundings: bool,
    /// A merged file keeps only a part of each.
    pub days: Vec<Summary>,
}

/// The JSON beside a result. `None` if there is none, or it is another program's.
pub(crate) fn summary_beside(path: &Path) -> Result<Option<Summary>> {
    let json = path.with_extension("json");
    match read_summary(&json) {
        Err(error) if is_named_as_a_day(&json) && json.exists() => Err(Error::input(error)),
        summary => Ok(summary.ok()),
    }
}

impl ReadLog {
    /// Reads all the series in one file, and notes what is wrong with it.
    pub fn load(&mut self, path: &Path, table: &TableOptions) -> Vec<StoredSeries> {
        let Some(summary) = self.keep(summary_beside(path)) else { return Vec::new() };
        let day = summary.filter(|summary| summary.date.is_some());
        let Some(records) = self.records(path, day.as_ref(), table) else { return Vec::new() };
        let notes = day.as_ref().map_or_else(|| ResultNotes::beside(path), notes_of);
        let positions = Some(positions_path(path)).filter(|positions| day.is_none() && positions.is_file());
        let mut days = ByStation::<Vec<Summary>>::default();
        for day in positions
            .and_then(|path| self.keep(read_positions(&path).map_err(Error::input)))
            .into_iter()
            .flatten()
        {
            days.entry(&day.0.station.clone(), Vec::new).push(with_warnings(day));
        }
        let is_alone = records.len() == 1;
        let stored = |mut record: DelayRecord| {
            let has_soundings = has_soundings(&record, &notes);
            match day.as_ref().filter(|_| is_alone) {
                Some(day) => {
                    // The fixed-width formats cut a name.
                    record.station.clone_from(&day.station);
                    StoredSeries {
                        series: self.series(record, day.site),
                        has_soundings,
                        days: vec![day.clone()],
                    }
                }
                None => {
                    let days = std::mem::take(days.entry(&record.station, Vec::new));
                    StoredSeries { series: self.series(record, None), has_soundings, days }
                }
            }
        };
        records.into_iter().map(stored).collect()
    }

    fn records(
        &mut self,
        path: &Path,
        day: Option<&Summary>,
        table: &TableOptions,
    ) -> Option<Vec<DelayRecord>> {
        let source = Source::file(path);
        let as_written = day.and_then(|_| read_own_table(str::from_utf8(&source.load().ok()?.bytes).ok()?));
        if let Some(record) = as_written {
            return Some(vec![record]);
        }
        let file = self.keep(read_delays_with(&source, table))?;
        self.diagnostics.extend(file.diagnostics);
        Some(file.value)
    }

    /// Reads one station of a merged netCDF file.
    pub fn load_merged(&mut self, file: &MergedFile, index: usize) -> Option<StoredSeries> {
        let station = self.keep(file.read(index))?;
        Some(StoredSeries {
            series: self.series(station.record, None),
            has_soundings: station.has_soundings,
            days: station.days.into_iter().map(with_warnings).collect(),
        })
    }

    fn series(&mut self, record: DelayRecord, site: Option<Site>) -> Series {
        let site = site.or_else(|| record.position.map(|(place, height)| site_at(place, height)));
        let (series, found) = checked_series(record.station, site, record.rows);
        self.diagnostics.extend(found);
        series
    }
}

fn notes_of(day: &Summary) -> ResultNotes {
    let all = |told: &[Diagnostic]| told.iter().cloned().map(StationDiagnostic::from).collect();
    ResultNotes { stations_with_soundings: None, notes: all(&day.notes), warnings: all(&day.warnings) }
}

/// A merged file keeps only the codes of a day's warnings.
fn with_warnings((mut day, codes): (Summary, String)) -> Summary {
    let warning = |code: &str| {
        let mut warning = Diagnostic::new(Bearing::Assumed, "", "the day's own JSON file has the message");
        warning.code = code.to_owned().into();
        warning
    };
    day.warnings = codes.split_whitespace().map(warning).collect();
    day
}
