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

use super::observation_file::ObservationFile;
use super::outcome::UnreadPath;
use super::shard::Shard;
use super::task::Task;
use crate::{Error, Monitor, Result};

/// The files that hold each day, by the key of the station's name.
#[derive(Default)]
struct Calendar(BTreeMap<String, BTreeMap<Date, Vec<Arc<ObservationFile>>>>);

impl Calendar {
    fn of(files: impl IntoIterator<Item = Arc<ObservationFile>>) -> Self {
        let mut calendar = Self::default();
        for file in files {
            let days = calendar.0.entry(key_of(&file.station)).or_default();
            file.span.days.iter().for_each(|date| days.entry(*date).or_default().push(Arc::clone(&file)));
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
pub struct BatchPlan {
    /// In the order of date and station, so that a day's products are needed only once.
    pub tasks: Vec<Task>,
    /// Paths that could not be looked into.
    pub unread: Vec<UnreadPath>,
    calendar: Calendar,
    dates: RangeInclusive<Date>,
}

impl BatchPlan {
    /// Days outside `dates` or the shard still serve as neighbours, so results do not depend on either.
    pub fn new(
        paths: &[PathBuf],
        dates: RangeInclusive<Date>,
        shard: Option<Shard>,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let (files, mut unread) = peek_all(paths, monitor)?;
        let calendar = Calendar::of(files);
        let mut tasks = calendar.tasks(&dates);
        if tasks.is_empty() && unread.is_empty() {
            let held = calendar.0.values().flat_map(BTreeMap::keys);
            return Err(Error::input(match held.clone().min().zip(held.max()) {
                Some((first, last)) => {
                    format!("the observations are of {first} to {last}, outside --from and --to")
                }
                None => format!("there are no RINEX observation files in {}; check the path", list(paths)),
            }));
        }
        if let Some(shard) = shard {
            (tasks, unread) = (shard.tasks(&tasks), shard.share(unread));
        }
        tasks.sort_by_key(|task| task.date);
        Ok(Self { tasks, unread, calendar, dates })
    }

    /// Whether any input is of this station, even if this run has no task for it.
    pub fn has_station(&self, name: &str) -> bool {
        let name = StationId::new(name);
        self.calendar
            .0
            .get(name.key())
            .is_some_and(|days| days.values().flatten().any(|file| file.is_of(&name)))
    }

    /// A trace is of one station-day, so it leaves out the margins of a 30-hour file and refuses other days.
    pub fn narrow_for_trace(&mut self) -> Result<()> {
        if !self.tasks.iter().all(Task::is_margin) {
            self.tasks.retain(|task| !task.is_margin());
        }
        if self.tasks.len() + self.unread.len() > 1 {
            return Err(Error::usage(
                "--trace is for one station-day; name one file, or narrow it with --from and --to",
            ));
        }
        Ok(())
    }

    /// The days that the files of these tasks run on into, and that no other file holds.
    pub fn unannounced(&self, overrun: &[Task]) -> Vec<Task> {
        let files = overrun.iter().flat_map(|task| &task.files).filter_map(|file| file.scanned());
        let mut tasks = Calendar::of(files.map(Arc::new)).tasks(&self.dates);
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

/// Both lists come in the order of their paths, whatever the order of the arguments.
fn peek_all(
    paths: &[PathBuf],
    monitor: &dyn Monitor,
) -> Result<(Vec<Arc<ObservationFile>>, Vec<UnreadPath>)> {
    let failure = |path: &Path, error: InputError| UnreadPath { path: path.to_owned(), error: error.into() };
    let mut unread = Vec::new();
    let mut is_named = BTreeMap::new();
    for path in paths {
        match list_files(path) {
            Ok(files) => {
                files.into_iter().for_each(|file| *is_named.entry(file.clone()).or_default() |= file == *path)
            }
            Err(error) => unread.push(failure(path, error)),
        }
    }
    let peek = |(path, is_named): (PathBuf, bool)| {
        monitor.check_cancelled()?;
        Ok(ObservationFile::peek(&path, is_named).map_err(|error| failure(&path, error)))
    };
    let peeked: Vec<_> = is_named.into_par_iter().map(peek).collect::<Result<_>>()?;
    let mut files = Vec::new();
    for outcome in peeked {
        match outcome {
            Ok(file) => files.extend(file.map(Arc::new)),
            Err(failure) => unread.push(failure),
        }
    }
    unread.sort_by(|one, other| one.path.as_os_str().cmp(other.path.as_os_str()));
    Ok((files, unread))
}
