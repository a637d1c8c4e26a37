//! From files and folders to station-days.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use zenwet_core::diagnostic::listed;
use zenwet_core::station::StationId;
use zenwet_core::time::Date;
use zenwet_ingest::{InputError, list_files};

use super::piece::Piece;
use super::shard::Shard;
use super::task::Task;
use crate::{Error, Result};

/// A path that could not be looked into.
pub struct Failure {
    pub subject: String,
    pub error: Error,
}

/// The files that hold each day, by the key of the station's name.
#[derive(Default)]
struct Calendar(BTreeMap<String, BTreeMap<Date, Vec<Arc<Piece>>>>);

impl Calendar {
    fn of(pieces: impl IntoIterator<Item = Arc<Piece>>) -> Self {
        let mut calendar = Self::default();
        for piece in pieces {
            let days = calendar.0.entry(key_of(&piece.station)).or_default();
            piece.extent.days.iter().for_each(|date| days.entry(*date).or_default().push(Arc::clone(&piece)));
        }
        calendar
    }

    /// In the order of station and date.
    fn tasks(&self, dates: &RangeInclusive<Date>) -> Vec<Task> {
        let mut tasks = Vec::new();
        for days in self.0.values() {
            let files_on = |date| days.get(&date).cloned().unwrap_or_default();
            tasks.extend(
                days.keys().filter(|date| dates.contains(date)).map(|date| Task::new(*date, files_on)),
            );
        }
        tasks
    }
}

fn key_of(station: &str) -> String {
    StationId::new(station).key().to_owned()
}

/// The work of a run.
pub struct Plan {
    /// In the order of date and station, so that a day's products are needed only once.
    pub tasks: Vec<Task>,
    /// Paths that could not be looked into.
    pub failures: Vec<Failure>,
    calendar: Calendar,
    dates: RangeInclusive<Date>,
}

impl Plan {
    /// Days outside `dates` or the shard still serve as neighbours, so results do not depend on either.
    pub fn new(paths: &[PathBuf], dates: RangeInclusive<Date>, shard: Option<Shard>) -> Result<Self> {
        let (pieces, mut failures) = peek_all(paths);
        let calendar = Calendar::of(pieces);
        let mut tasks = calendar.tasks(&dates);
        if tasks.is_empty() && failures.is_empty() {
            let held = calendar.0.values().flat_map(BTreeMap::keys);
            return Err(Error::input(match held.clone().min().zip(held.max()) {
                Some((first, last)) => {
                    format!("the observations are of {first} to {last}, outside --from and --to")
                }
                None => format!("there are no RINEX observation files in {}; check the path", list(paths)),
            }));
        }
        if let Some(shard) = shard {
            (tasks, failures) = (shard.tasks(&tasks), shard.share(failures));
        }
        tasks.sort_by_key(|task| task.date);
        Ok(Self { tasks, failures, calendar, dates })
    }

    /// Whether any input is of this station, even if this run has no task for it.
    pub fn has_station(&self, name: &str) -> bool {
        let name = StationId::new(name);
        self.calendar
            .0
            .get(name.key())
            .is_some_and(|days| days.values().flatten().any(|piece| piece.is_of(&name)))
    }

    /// The days that the files of these tasks run on into, and that no other file holds.
    pub fn unannounced(&self, overrun: &[Task]) -> Vec<Task> {
        let pieces = overrun.iter().flat_map(|task| &task.pieces).filter_map(|piece| piece.scanned());
        let mut tasks = Calendar::of(pieces.map(Arc::new)).tasks(&self.dates);
        tasks.retain(|task| {
            self.calendar.0.get(&key_of(&task.station)).is_none_or(|days| !days.contains_key(&task.date))
        });
        tasks.sort_by_key(|task| task.date);
        tasks
    }
}

fn list(paths: &[PathBuf]) -> String {
    listed(paths.iter().map(|path| path.display()))
}

/// Pieces and failures come in the order of their paths, whatever the order of the arguments.
fn peek_all(paths: &[PathBuf]) -> (Vec<Arc<Piece>>, Vec<Failure>) {
    let failure = |path: &Path, error: InputError| Failure {
        subject: path.display().to_string(),
        error: Error::input(error),
    };
    let mut failures = Vec::new();
    let mut is_named = BTreeMap::new();
    for path in paths {
        match list_files(path) {
            Ok(files) => {
                files.into_iter().for_each(|file| *is_named.entry(file.clone()).or_default() |= file == *path)
            }
            Err(error) => failures.push(failure(path, error)),
        }
    }
    let files: Vec<(PathBuf, bool)> = is_named.into_iter().collect();
    let peeked: Vec<_> = files
        .par_iter()
        .map(|(path, is_named)| Piece::peek(path, *is_named).map_err(|error| failure(path, error)))
        .collect();
    let mut pieces = Vec::new();
    for outcome in peeked {
        match outcome {
            Ok(piece) => pieces.extend(piece.map(Arc::new)),
            Err(failure) => failures.push(failure),
        }
    }
    failures.sort_by(|one, other| one.subject.cmp(&other.subject));
    (pieces, failures)
}
