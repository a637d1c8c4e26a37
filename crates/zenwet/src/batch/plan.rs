//! From files and folders to station-days.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::time::Date;
use zenwet_ingest::{InputError, list_files};

use super::piece::Piece;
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

    /// Fails if the files are of two stations that share a name, and warns if that cannot be ruled out.
    pub fn check_one_station(&self) -> Result<Option<Diagnostic>> {
        let named = |(one, other): (&Piece, &Piece)| {
            format!("{} and {} are both named {}", one.path.display(), other.path.display(), self.station)
        };
        if let Some((pair, difference)) =
            pairs(&self.pieces).find_map(|pair| Some((pair, pair.0.difference(pair.1)?)))
        {
            let remedy = "correct a header, or process them with different --out folders";
            return Err(Error::input(format!("{} but {difference}; {remedy}", named(pair))));
        }
        Ok(pairs(&self.pieces).find(|(one, other)| one.begins_with(other)).map(|pair| {
            let message =
                format!("{} and begin together; where both have an epoch, the first is used", named(pair));
            Diagnostic::new(Bearing::Dropped, "files_overlap", message)
        }))
    }
}

fn pairs(pieces: &[Arc<Piece>]) -> impl Iterator<Item = (&Piece, &Piece)> {
    pieces
        .iter()
        .enumerate()
        .flat_map(|(index, one)| pieces[index + 1..].iter().map(|other| (&**one, &**other)))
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
    listed(paths.iter().map(|path| path.display()))
}

fn task(days: &BTreeMap<(&str, Date), Vec<Arc<Piece>>>, station: &str, date: Date) -> Task {
    let pieces = days[&(station, date)].clone();
    let own = pieces.iter().find(|piece| piece.is_placed()).unwrap_or(&pieces[0]);
    let neighbours_on = |step: i32| {
        let mut files = days.get(&(station, date.plus_days(step))).cloned().unwrap_or_default();
        files.retain(|piece| !piece.days.contains(&date) && own.difference(piece).is_none());
        let is_one_station = pairs(&files).all(|(one, other)| one.difference(other).is_none());
        is_one_station.then_some(files)
    };
    let neighbours = [-1, 1].into_iter().filter_map(neighbours_on).flatten().collect();
    Task { station: station.to_owned(), date, pieces, neighbours }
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
