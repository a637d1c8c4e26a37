//! One station-day to be made, and the files that it is made from.

use std::sync::Arc;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::frames::Ecef;
use zenwet_core::station::StationId;
use zenwet_core::time::Date;

use super::observation_file::ObservationFile;
use super::provider::ProductNeed;
use super::window::Window;
use crate::pipeline::Excerpt;
use crate::{Error, Result, StationSettings};

/// One station-day to be made.
#[derive(Clone, Debug)]
pub struct Task {
    pub station: String,
    pub date: Date,
    /// The day's own files; at least one.
    pub files: Vec<Arc<ObservationFile>>,
    /// The same station's files of the days before and after that reach into the overlap.
    pub neighbours: Vec<Arc<ObservationFile>>,
    /// Files of the day and the name that most of the day's files contradict, each with the reason.
    pub strays: Vec<Diagnostic>,
    /// The hours to solve, if not the whole day. All the files of these hours are then its own.
    pub window: Option<Window>,
}

impl Task {
    /// `files_on` gives the station's files that hold a day, in the order of their paths.
    pub fn new(date: Date, files_on: impl Fn(Date) -> Vec<Arc<ObservationFile>>) -> Self {
        let mut files = files_on(date);
        let is_margin = |file: &Arc<ObservationFile>| file.span.margins.contains(&date);
        if !files.iter().all(is_margin) {
            files.retain(|file| !is_margin(file));
        }
        let strays = remove_strays(&mut files);
        let own = files.iter().find(|file| file.is_placed()).unwrap_or(&files[0]);
        let neighbours_on = |step: i32| {
            let mut others = files_on(date.plus_days(step));
            others.retain(|file| {
                let is_own = files.iter().any(|own| Arc::ptr_eq(own, file));
                !is_own && file.span.reaches(date) && own.difference(file).is_none()
            });
            let is_one_station = pairs(&others).all(|(one, other)| one.difference(other).is_none());
            is_one_station.then_some(others)
        };
        let neighbours = [-1, 1].into_iter().filter_map(neighbours_on).flatten().collect();
        Self { station: files[0].station.clone(), date, files, neighbours, strays, window: None }
    }

    /// `files` are the station's files that reach into the window; at least one.
    pub fn in_window(date: Date, mut files: Vec<Arc<ObservationFile>>, window: Window) -> Self {
        let (strays, neighbours) = (remove_strays(&mut files), Vec::new());
        Self { station: files[0].station.clone(), date, files, neighbours, strays, window: Some(window) }
    }

    /// What it is solved from. A neighbouring day with another antenna or position is left out.
    pub fn excerpt(&self, settings: &StationSettings) -> Excerpt {
        let whole = match self.window {
            Some(window) => Excerpt::between(self.date, window.start(), window.end),
            None => Excerpt::of_day(self.date),
        };
        whole.without_neighbours(settings.changes_on(self.date), settings.changes_on(self.date.plus_days(1)))
    }

    /// Where its headers place the station.
    pub fn position_m(&self) -> Option<Ecef> {
        self.files.iter().find_map(|file| file.position_m)
    }

    /// The products that one or more tasks of a day need.
    pub fn need(tasks: &[Self]) -> ProductNeed {
        let predicted_span = tasks[0].window.map(|window| (window.start(), window.end));
        ProductNeed {
            predicted_span,
            ..ProductNeed::day(tasks[0].date, tasks.iter().any(Self::is_overlapping))
        }
    }

    /// Whether it needs the products of a neighbouring day.
    fn is_overlapping(&self) -> bool {
        match self.window {
            Some(window) => window.dates() != (self.date..=self.date),
            None => !self.neighbours.is_empty() || self.files.iter().any(|file| file.span.days.len() > 1),
        }
    }

    /// Whether a name, as of a section of the settings file, is that of its station.
    pub fn is_of(&self, name: &StationId) -> bool {
        self.files[0].is_of(name)
    }

    /// Whether its only data are the overlap of another day's file. Such a day is made if it can be, and is no
    /// failure otherwise.
    pub fn is_margin(&self) -> bool {
        self.files[0].span.margins.contains(&self.date)
    }

    /// Fails if the files are of two stations that share a name, and warns if that cannot be ruled out.
    pub fn check_one_station(&self) -> Result<Option<Diagnostic>> {
        let named = |(one, other): (&ObservationFile, &ObservationFile)| {
            format!("{} and {} are both named {}", one.path.display(), other.path.display(), self.station)
        };
        if let Some((pair, difference)) =
            pairs(&self.files).find_map(|pair| Some((pair, pair.0.difference(pair.1)?)))
        {
            let remedy = "correct a header, or process them with different --out folders";
            return Err(Error::input(format!("{} but {difference}; {remedy}", named(pair))));
        }
        Ok(pairs(&self.files).find(|(one, other)| one.begins_with(other)).map(|pair| {
            let message =
                format!("{} and begin together; where both have an epoch, the first is used", named(pair));
            Diagnostic::new(Bearing::Dropped, "files_overlap", message)
        }))
    }
}

fn pairs(files: &[Arc<ObservationFile>]) -> impl Iterator<Item = (&ObservationFile, &ObservationFile)> {
    files
        .iter()
        .enumerate()
        .flat_map(|(index, one)| files[index + 1..].iter().map(|other| (&**one, &**other)))
}

/// Takes out the files that differ from more than half of all, provided that others are left.
fn remove_strays(files: &mut Vec<Arc<ObservationFile>>) -> Vec<Diagnostic> {
    let objection = |file: &Arc<ObservationFile>| {
        let differences: Vec<_> = files.iter().filter_map(|other| file.difference(other)).collect();
        let difference = differences.first().filter(|_| 2 * differences.len() > files.len())?;
        let message = format!(
            "passed over {}: it and most files of {} on that day {difference}; correct its header, or move it away",
            file.path.display(),
            file.station
        );
        Some(Diagnostic::new(Bearing::BadInput, "file_of_other_station", message))
    };
    let objections: Vec<_> = files.iter().map(objection).collect();
    if objections.iter().all(Option::is_some) {
        return Vec::new();
    }
    let mut are_kept = objections.iter().map(Option::is_none);
    files.retain(|_| are_kept.next() == Some(true));
    objections.into_iter().flatten().collect()
}
