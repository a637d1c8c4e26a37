//! From files and folders to station-days.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use zenwet_core::time::Date;
use zenwet_ingest::{InputError, list_files};

use super::piece::{Piece, distance_apart_m};
use super::{Failure, Shard};
use crate::{Error, Result};

/// One station-day to be made.
#[derive(Clone, Debug)]
pub struct Task {
    pub station: String,
    pub date: Date,
    /// The day's own files.
    pub pieces: Vec<Arc<Piece>>,
    /// The same station's files of the days before and after.
    pub neighbours: Vec<Arc<Piece>>,
}

impl Task {
    /// As in the result's file name.
    pub fn label(&self) -> String {
        let (year, day) = self.date.year_day();
        format!("{} {year}-{day:03}", self.station)
    }

    /// Fails if the files are of two stations that share a name, whose results would share a file.
    pub fn check_one_station(&self) -> Result<()> {
        let Some(placed) = self.placed_piece() else { return Ok(()) };
        for other in &self.pieces {
            if let Some(distance_m) = distance_apart_m(placed.position_m, other.position_m) {
                return Err(Error::input(format!(
                    "{} and {} are both named {} but lie {:.1} km apart; correct a header, or process them with \
                     different --out folders",
                    placed.path.display(),
                    other.path.display(),
                    self.station,
                    distance_m / 1000.0
                )));
            }
        }
        Ok(())
    }

    fn placed_piece(&self) -> Option<&Arc<Piece>> {
        self.pieces.iter().find(|piece| piece.position_m.is_some())
    }
}

/// The work of a run.
pub struct Plan {
    /// In the order of date and station, so that a day's products are needed only once.
    pub tasks: Vec<Task>,
    /// Paths that could not be looked into.
    pub failures: Vec<Failure>,
    /// Every station among the inputs in upper case, whether or not this run has a task for it.
    pub stations: HashSet<String>,
}

impl Plan {
    /// Days outside `dates` or the shard still serve as neighbours, so results do not depend on either.
    pub fn new(paths: &[PathBuf], dates: &RangeInclusive<Date>, shard: Option<Shard>) -> Result<Self> {
        let (pieces, mut failures) = peek_all(paths);
        let mut days: BTreeMap<(&str, Date), Vec<Arc<Piece>>> = BTreeMap::new();
        for piece in &pieces {
            for date in (piece.days.start().mjd()..=piece.days.end().mjd()).map(Date::from_mjd) {
                days.entry((&piece.station, date)).or_default().push(Arc::clone(piece));
            }
        }
        let wanted = days.keys().filter(|(_, date)| dates.contains(date));
        let mut tasks: Vec<_> = wanted.map(|&(station, date)| task(&days, station, date)).collect();
        if tasks.is_empty() && failures.is_empty() {
            let held = days.keys().map(|(_, date)| *date);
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
        Ok(Self {
            tasks,
            failures,
            stations: pieces.iter().map(|piece| piece.station.to_uppercase()).collect(),
        })
    }
}

fn list(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ")
}

fn task(days: &BTreeMap<(&str, Date), Vec<Arc<Piece>>>, station: &str, date: Date) -> Task {
    let pieces = days[&(station, date)].clone();
    let mut task = Task { station: station.to_owned(), date, pieces, neighbours: Vec::new() };
    let position_m = task.placed_piece().and_then(|piece| piece.position_m);
    let adjacent =
        [-1, 1].into_iter().filter_map(|step| days.get(&(station, date.plus_days(step)))).flatten();
    task.neighbours = adjacent
        .filter(|piece| {
            !piece.days.contains(&date) && distance_apart_m(position_m, piece.position_m).is_none()
        })
        .cloned()
        .collect();
    task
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
