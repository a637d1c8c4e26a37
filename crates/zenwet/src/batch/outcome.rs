//! What became of a batch.

use std::fmt::Display;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use zenwet_core::diagnostic::{Diagnostic, listed};
use zenwet_core::time::Date;

use crate::Error;

const MOST_NAMED: usize = 5;

/// What became of a batch. The results themselves stay on disk; [`open`](crate::open) reads one.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The station-days, in the order of date and station.
    pub days: Vec<DayOutcome>,
    /// The paths among the observations that could not be looked into.
    pub unread: Vec<UnreadPath>,
    /// What concerns the run as a whole. Each day's own diagnostics are in its summary.
    pub diagnostics: Vec<Diagnostic>,
    /// With a window, the COST-716 file of its newest hour, if any station has a delay in it.
    #[serde(default)]
    pub hour_file: Option<PathBuf>,
}

impl Outcome {
    /// Why paths and station-days failed; nothing if all were done.
    pub fn failures(&self) -> impl Iterator<Item = &Error> {
        let days = self.days.iter().filter_map(|day| match &day.status {
            Status::Failed(error) => Some(error),
            _ => None,
        });
        self.unread.iter().map(|unread| &unread.error).chain(days)
    }
}

/// What became of one station-day.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DayOutcome {
    /// The station's name, as in its results.
    pub station: String,
    /// The UTC day.
    pub date: Date,
    /// Whether it has a result.
    pub status: Status,
    /// Its rows in each format that was asked for, its JSON summary, and any slant delays that this run wrote.
    /// Empty without a result.
    pub files: Vec<PathBuf>,
    /// Whether it lies beyond what its file's header and name announce, and so was done in a second pass.
    pub is_unannounced: bool,
}

/// Whether a station-day has a result.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// It was processed and written.
    Written,
    /// The result on disk was kept.
    UpToDate,
    /// Its only data are the margin of another day's file, and they gave no result. That is no failure.
    LeftOut,
    /// It failed, and the other days went on.
    Failed(Error),
}

/// A file or folder that could not be looked into.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnreadPath {
    /// The path.
    pub path: PathBuf,
    /// What is wrong with it.
    pub error: Error,
}

/// The first few names, and a count of the others. `None` without any.
pub(super) fn some_of(names: &[impl Display]) -> Option<String> {
    let first = listed(names.iter().take(MOST_NAMED));
    match names.len() {
        0 => None,
        1..=MOST_NAMED => Some(first),
        count => Some(format!("{first} and {} more", count - MOST_NAMED)),
    }
}

/// A station-day's name in messages, which is that of its files.
pub(crate) fn label(station: &str, date: Date) -> String {
    let (year, day) = date.year_day();
    format!("{station} {year}-{day:03}")
}
