//! A result that is on disk already, and what replacing it would lose.

use std::path::{Path, PathBuf};

use zenwet_core::frames::Ecef;
use zenwet_core::series::{MetSource, Row};
use zenwet_core::solution::{InputFile, InputRole, StationDay, Summary};
use zenwet_core::time::UtcTime;
use zenwet_ingest::Source;
use zenwet_ingest::delays::read_delays;
use zenwet_ingest::input::checksum_of;
use zenwet_output::{Format, day_paths, read_summary, summary_path};

use super::task::Task;
use super::window::is_from_windows;
use crate::{Error, Result};

/// Even solutions from a few minutes of data agree better than this.
const SAME_MARKER_M: f64 = 10.0;
/// Other settings may empty a few rows of the same observations.
pub const SLACK_S: f64 = 1800.0;

pub struct StoredDay {
    pub summary: Summary,
    path: PathBuf,
    rows: Vec<Row>,
}

/// The time that one result covers and the other does not.
pub struct CoverageChange {
    pub lost_s: f64,
    gained_s: f64,
}

impl StoredDay {
    pub fn read(folder: &Path, task: &Task) -> Option<Self> {
        let path = summary_path(folder, &task.station, task.date);
        let summary = read_summary(&path).ok()?;
        let series = day_paths(folder, &task.station, task.date, Format::ALL);
        let records = series.into_iter().find_map(|path| read_delays(&Source::file(path)).ok());
        let rows = records.into_iter().flat_map(|file| file.value).flat_map(|record| record.rows).collect();
        Some(Self { summary, path, rows })
    }

    pub fn change_to(&self, day: &StationDay) -> CoverageChange {
        let (old, new) = (
            CoveredTimes::of(&self.rows, &self.summary, |_| true),
            CoveredTimes::of(&day.series.rows, &day.summary, |_| true),
        );
        CoverageChange { lost_s: old.beyond_s(&new), gained_s: new.beyond_s(&old) }
    }

    /// Its observation files that a new day lacks and should be joined with, as when a station's files run from
    /// noon to noon and are processed one by one. Only those that are unchanged count.
    pub fn files_to_join(&self, day: &StationDay) -> Vec<&Path> {
        let CoverageChange { lost_s, gained_s } = self.change_to(day);
        let was_part = observations(&day.summary).all(|input| has_input(&self.summary, input));
        if is_from_windows(&self.summary) || lost_s == 0.0 || (gained_s == 0.0 && !was_part) {
            return Vec::new();
        }
        let absent = observations(&self.summary).filter(|input| !has_input(&day.summary, input));
        let is_unchanged =
            |input: &&InputFile| checksum_of(input.path.as_ref()).is_ok_and(|now| now == input.xxh128);
        absent.filter(is_unchanged).map(|input| Path::new(&input.path)).collect()
    }

    /// Fails if a new day has fewer hours of delays, or a climatology where this has a barometer or a weather model.
    pub fn check_not_poorer(&self, day: &StationDay) -> Result<()> {
        let CoverageChange { lost_s, gained_s } = self.change_to(day);
        // The summary of a day of windows lists only the files of the last.
        let has_same_files =
            is_from_windows(&self.summary) || observations(&self.summary).eq(observations(&day.summary));
        let is_measured =
            |row: &Row| matches!(row.met_source, Some(MetSource::Measured | MetSource::Bridged));
        let is_informed = |row: &Row| row.met_source.is_some_and(|source| source != MetSource::Climatology);
        let is_modelled = |row: &Row| row.met_source == Some(MetSource::WeatherModel);
        let informed = CoveredTimes::of(&day.series.rows, &day.summary, is_informed);
        let pressure_lost_s = CoveredTimes::of(&self.rows, &self.summary, is_measured).beyond_s(&informed);
        let model_lost_s = CoveredTimes::of(&self.rows, &self.summary, is_modelled).beyond_s(&informed);
        let (what, lost_s) = if lost_s > gained_s + if has_same_files { SLACK_S } else { 0.0 } {
            ("delays", lost_s)
        } else if pressure_lost_s > gained_s + SLACK_S {
            ("measured pressure", pressure_lost_s)
        } else if model_lost_s > gained_s + SLACK_S {
            ("weather model's pressure", model_lost_s)
        } else {
            return Ok(());
        };
        Err(Error::output(format!(
            "{} was kept, since this run would lose {:.1} h of its {what}; give all of the day's files, choose another \
             --out folder, or replace it with --force",
            self.path.display(),
            lost_s / 3600.0
        ))
        .in_file(&self.path))
    }
}

/// Fails if a stored day lies elsewhere than a new one.
pub fn check_same_station(folder: &Path, task: &Task, stored: &Summary, day: &StationDay) -> Result<()> {
    let distance_m = (Ecef::from(stored.marker_xyz_m) - Ecef::from(day.summary.marker_xyz_m)).norm();
    if distance_m < SAME_MARKER_M {
        return Ok(());
    }
    let path = summary_path(folder, &task.station, task.date);
    Err(Error::output(format!(
        "{} is of another station named {}, {distance_m:.0} m from that of {}; choose another --out folder, or replace \
         it with --force",
        path.display(),
        task.station,
        task.files[0].path.display()
    ))
    .in_file(&path))
}

fn observations(summary: &Summary) -> impl Iterator<Item = &InputFile> {
    summary.inputs.iter().filter(|input| InputRole::Observations.is_of(input))
}

fn has_input(summary: &Summary, wanted: &InputFile) -> bool {
    observations(summary).any(|input| input.xxh128 == wanted.xxh128)
}

/// The times of some rows that have a delay. Two results may differ in the spacing of their rows.
struct CoveredTimes {
    times: Vec<UtcTime>,
    interval_s: f64,
}

impl CoveredTimes {
    fn of(rows: &[Row], summary: &Summary, counts: impl Fn(&Row) -> bool) -> Self {
        let mut times: Vec<_> =
            rows.iter().filter(|row| row.ztd_mm.is_some() && counts(row)).map(|row| row.time).collect();
        times.sort();
        Self { times, interval_s: summary.settings.interval_s }
    }

    fn beyond_s(&self, other: &Self) -> f64 {
        let is_beyond = |time: &&UtcTime| {
            let next =
                other.times.partition_point(|theirs| theirs.seconds_since(**time) <= -other.interval_s);
            other.times.get(next).is_none_or(|theirs| theirs.seconds_since(**time) >= other.interval_s)
        };
        self.times.iter().filter(is_beyond).count() as f64 * self.interval_s
    }
}
