//! The stations of one day, which share its products.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::satellite::System;
use zenwet_core::solution::{StationDay, Summary};
use zenwet_core::time::GpsTime;
use zenwet_ingest::observations::DAMAGED;
use zenwet_output::{day_paths, read_summary, slants_path, summary_path};

use super::dates::wrong_date;
use super::freshness::{Freshness, Validity};
use super::observation_file::LEAST_SHARE_S;
use super::provider::ProductProvider;
use super::request::Request;
use super::stations::Stations;
use super::stored::StoredDay;
use super::task::Task;
use crate::{Error, ErrorKind, Monitor, Observations, Products, Result};

/// The code of the note by which even a rerun knows that a file holds more days than it announces.
const LATER_DAYS: &str = "later_days";

/// What the tasks of one pass over a batch share.
pub struct BatchPass<'a, 'm> {
    pub request: &'a Request,
    pub monitor: &'a dyn Monitor,
    pub stations: &'a Stations,
    pub provider: &'a ProductProvider<'m>,
    /// This is told of each task once, from any thread and in any order.
    pub finish: &'a (dyn Fn(&Task, Result<DayResult>) + Sync),
}

/// How a station-day came to be on disk.
pub enum DayResult {
    Written(Box<StationDay>),
    UpToDate(Box<Summary>),
}

impl DayResult {
    fn summary(&self) -> &Summary {
        match self {
            Self::Written(day) => &day.summary,
            Self::UpToDate(summary) => summary,
        }
    }
}

struct DayContext<'a, 'm> {
    pass: &'a BatchPass<'a, 'm>,
    freshness: Freshness,
    without_orbits: Vec<System>,
    /// What there is to say about the downloads.
    diagnostics: Vec<Diagnostic>,
}

/// Returns the tasks whose files run on into days that they did not announce.
pub fn run(pass: &BatchPass, tasks: &[Task]) -> Vec<Task> {
    let overrun = Mutex::new(Vec::new());
    run_each(pass, tasks, &|task, result| {
        if result
            .as_ref()
            .is_ok_and(|result| result.summary().notes.iter().any(|note| note.code == LATER_DAYS))
        {
            overrun.lock().unwrap_or_else(PoisonError::into_inner).push(task.clone());
        }
        let with_cause = |error: Error| match wrong_date(task, |date| pass.provider.has_given_orbits(date)) {
            Some(cause) if error.kind() != ErrorKind::Cancelled => error.caused_by(cause),
            _ => error,
        };
        pass.stations.release(task);
        (pass.finish)(task, result.map_err(with_cause));
    });
    overrun.into_inner().unwrap_or_else(PoisonError::into_inner)
}

fn run_each(pass: &BatchPass, tasks: &[Task], finish: &(dyn Fn(&Task, Result<DayResult>) + Sync)) {
    let overlapping = tasks
        .iter()
        .any(|task| !task.neighbours.is_empty() || task.files.iter().any(|file| file.span.days.len() > 1));
    let provided =
        match pass.monitor.check_cancelled().and_then(|()| pass.provider.day(tasks[0].date, overlapping)) {
            Ok(provided) => provided,
            Err(error) => return tasks.iter().for_each(|task| finish(task, Err(error.clone()))),
        };
    let day = DayContext {
        pass,
        freshness: Freshness::new(&provided.selection),
        without_orbits: provided.selection.absent_systems().to_vec(),
        diagnostics: provided.diagnostics,
    };
    let is_due = |task: &&Task| {
        contained(|| Ok(day.current_summary(task)))
            .ok()
            .flatten()
            .map(|summary| finish(task, Ok(DayResult::UpToDate(Box::new(summary)))))
            .is_none()
    };
    let due: Vec<&Task> = tasks.par_iter().filter(is_due).collect();
    let Some((first, others)) = due.split_first() else { return };
    let (products, first_read) = rayon::join(
        || contained(|| Products::read(provided.selection, &pass.provider.store)),
        || contained(|| day.read(first, &[])),
    );
    let products = match products {
        Ok(products) => products,
        Err(error) => return due.iter().for_each(|task| finish(task, Err(error.clone()))),
    };
    // Taken one at a time, so that a thread never holds two stations' observations.
    let work = [(first, Some(first_read))].into_iter().chain(others.iter().map(|task| (task, None)));
    work.par_bridge().for_each(|(task, read)| {
        finish(task, contained(|| day.make(task, &read.unwrap_or_else(|| day.read(task, &[]))?, &products)));
    });
}

/// Not even a fault of the program's own may cost the other station-days.
fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let crashed =
        |_| Err(Error::input("zenwet failed through a fault of its own; please report it with these files"));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(crashed)
}

impl DayContext<'_, '_> {
    /// The summary on disk, if its result is complete and is what this run would make.
    fn current_summary(&self, task: &Task) -> Option<Summary> {
        let (stations, Request { out: folder, formats, force, .. }) = (self.pass.stations, self.pass.request);
        let settings = stations.of(task);
        let mut paths = day_paths(folder, &task.station, task.date, formats);
        paths.extend(settings.estimation.slants.then(|| slants_path(folder, &task.station, task.date)));
        let is_complete = paths.iter().all(|path| path.metadata().is_ok_and(|file| file.len() > 0));
        if *force || self.pass.monitor.is_cancelled() || settings.estimation.trace.is_some() || !is_complete {
            return None;
        }
        let mut summary = read_summary(&summary_path(folder, &task.station, task.date)).ok()?;
        match self.freshness.judge(task, settings, &*stations.weather(task).ok()?, &summary) {
            Validity::Current => Some(summary),
            Validity::Outdated => None,
            Validity::CurrentIfObserved(digest) => {
                let observations =
                    self.read(task, &[]).ok().filter(|read| read.digest().to_string() == digest)?;
                // The damage to be told is that of the files as they are now.
                summary.warnings.retain(|warning| warning.code != DAMAGED);
                summary.warnings.extend(observations.damage().cloned());
                Some(summary)
            }
        }
    }

    fn read(&self, task: &Task, more: &[&Path]) -> Result<Observations> {
        self.pass.monitor.check_cancelled()?;
        task.check_one_station()?;
        let settings = &self.pass.stations.of(task).estimation;
        let own: Vec<&Path> = task.files.iter().map(|file| &*file.path).collect();
        let others: Vec<&Path> =
            task.neighbours.iter().map(|file| &*file.path).chain(more.iter().copied()).collect();
        let read = Observations::read_around(&own, &others, settings, Some(task.date), &self.without_orbits)?;
        Ok(read.named(&task.station))
    }

    fn make(&self, task: &Task, observations: &Observations, products: &Products) -> Result<DayResult> {
        let (stations, Request { out: folder, formats, force, .. }) = (self.pass.stations, self.pass.request);
        self.pass.monitor.check_cancelled()?;
        let (settings, weather) = (stations.of(task), stations.weather(task)?);
        let solve = |observations: &Observations| {
            crate::process(observations, products, &weather, &settings.estimation)
        };
        let mut day = solve(observations).map_err(|error| {
            observations.damage().take(3).fold(error, |error, damage| error.caused_by(damage))
        })?;
        let mut diagnostics: Vec<_> = self.diagnostics.iter().chain(&task.strays).cloned().collect();
        diagnostics.extend(
            [task.check_one_station()?, later_days(task, observations), settings.preset_warning()]
                .into_iter()
                .flatten(),
        );
        // Forcing one day's file is no wish to cut its neighbours down to its overlap.
        if let Some(stored) = (!force || task.is_margin()).then(|| StoredDay::read(folder, task)).flatten() {
            stored.check_same_station(task, &day)?;
            let earlier = stored.files_to_join(&day);
            if !earlier.is_empty() {
                day = solve(&self.read(task, &earlier)?)?;
                let files = listed(earlier.iter().map(|path| path.display()));
                let message = format!("the stored day's other hours were kept by reading {files} again");
                diagnostics.push(Diagnostic::new(Bearing::Note, "earlier_files_joined", message));
            }
            match stored.check_not_poorer(&day) {
                Err(_) if task.is_margin() => return Ok(DayResult::UpToDate(Box::new(stored.summary))),
                checked => checked?,
            }
            diagnostics.extend(lost_rows(&stored, &day));
        }
        let summary = &mut day.summary;
        summary.fingerprint = self.freshness.fingerprint(task, settings, &weather, summary, observations);
        for diagnostic in diagnostics {
            if diagnostic.is_warning() { &mut summary.warnings } else { &mut summary.notes }.push(diagnostic);
        }
        crate::write(&day, folder, formats)?;
        Ok(DayResult::Written(Box::new(day)))
    }
}

fn lost_rows(stored: &StoredDay, day: &StationDay) -> Option<Diagnostic> {
    let lost_h = stored.change_to(day).lost_s / 3600.0;
    let message = format!("{lost_h:.1} h that had delays in the replaced result have none now");
    (lost_h > 0.0).then(|| Diagnostic::new(Bearing::Dropped, "stored_rows_lost", message))
}

/// Says so if a file runs on into days that its header and name gave no sign of.
fn later_days(task: &Task, observations: &Observations) -> Option<Diagnostic> {
    let announced = task.files.iter().filter_map(|file| file.span.days.last()).max()?;
    let last = observations.last_epoch?;
    (last.seconds_since(GpsTime::start_of(announced.plus_days(1))) >= LEAST_SHARE_S).then(|| {
        let files = listed(task.files.iter().map(|file| file.path.display()));
        let message =
            format!("{files} runs on to {}, which neither its header nor its name tells", last.date());
        Diagnostic::new(Bearing::Note, LATER_DAYS, message)
    })
}
