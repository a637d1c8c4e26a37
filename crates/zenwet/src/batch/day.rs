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
use super::freshness::{Freshness, Verdict};
use super::piece::LEAST_SHARE_S;
use super::stored::Stored;
use super::{Batch, Outcome, Task};
use crate::{Error, Observations, Products, Result};

/// The code of the note by which even a rerun knows that a file holds more days than it announces.
const LATER_DAYS: &str = "later_days";

struct Day<'a, 'm> {
    batch: &'a Batch<'a, 'm>,
    freshness: Freshness,
    without_orbits: Vec<System>,
    /// About the downloads.
    diagnostics: Vec<Diagnostic>,
}

/// Returns the tasks whose files run on into days that they did not announce.
pub fn run(batch: &Batch, tasks: &[Task]) -> Vec<Task> {
    let overrun = Mutex::new(Vec::new());
    run_each(batch, tasks, &|task, outcome| {
        if outcome
            .as_ref()
            .is_ok_and(|outcome| outcome.summary().notes.iter().any(|note| note.code == LATER_DAYS))
        {
            overrun.lock().unwrap_or_else(PoisonError::into_inner).push(task.clone());
        }
        let with_cause = |error: Error| match wrong_date(task, |date| batch.supply.has_given_orbits(date)) {
            Some(cause) => error.caused_by(cause),
            None => error,
        };
        batch.recipes.release(task);
        (batch.report)(task, outcome.map_err(with_cause));
    });
    overrun.into_inner().unwrap_or_else(PoisonError::into_inner)
}

fn run_each(batch: &Batch, tasks: &[Task], finish: &(dyn Fn(&Task, Result<Outcome>) + Sync)) {
    let overlapping = tasks.iter().any(|task| {
        !task.neighbours.is_empty() || task.pieces.iter().any(|piece| piece.extent.days.len() > 1)
    });
    let supplied = match batch.supply.day(tasks[0].date, overlapping) {
        Ok(supplied) => supplied,
        Err(error) => return tasks.iter().for_each(|task| finish(task, Err(error.clone()))),
    };
    let day = Day {
        batch,
        freshness: Freshness::new(&supplied.selection),
        without_orbits: supplied.selection.absent_systems().to_vec(),
        diagnostics: supplied.diagnostics,
    };
    let is_due = |task: &&Task| {
        contained(|| Ok(day.current_summary(task)))
            .ok()
            .flatten()
            .map(|summary| finish(task, Ok(Outcome::UpToDate(Box::new(summary)))))
            .is_none()
    };
    let due: Vec<&Task> = tasks.par_iter().filter(is_due).collect();
    let Some((first, others)) = due.split_first() else { return };
    let (products, first_read) = rayon::join(
        || contained(|| Products::read(supplied.selection, &batch.supply.store)),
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

impl Day<'_, '_> {
    /// The summary on disk, if its result is complete and is what this run would make.
    fn current_summary(&self, task: &Task) -> Option<Summary> {
        let Batch { recipes, folder, formats, force, .. } = self.batch;
        let recipe = recipes.of(task);
        let mut paths = day_paths(folder, &task.station, task.date, formats);
        paths.extend(recipe.settings.slants.then(|| slants_path(folder, &task.station, task.date)));
        let is_complete = paths.iter().all(|path| path.metadata().is_ok_and(|file| file.len() > 0));
        if *force || recipe.settings.trace.is_some() || !is_complete {
            return None;
        }
        let mut summary = read_summary(&summary_path(folder, &task.station, task.date)).ok()?;
        match self.freshness.judge(task, recipe, &*recipes.weather(task).ok()?, &summary) {
            Verdict::Current => Some(summary),
            Verdict::Outdated => None,
            Verdict::CurrentIfObserved(digest) => {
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
        task.check_one_station()?;
        let settings = &self.batch.recipes.of(task).settings;
        let own: Vec<&Path> = task.pieces.iter().map(|piece| &*piece.path).collect();
        let others: Vec<&Path> =
            task.neighbours.iter().map(|piece| &*piece.path).chain(more.iter().copied()).collect();
        let read = Observations::read_around(&own, &others, settings, Some(task.date), &self.without_orbits)?;
        Ok(read.named(&task.station))
    }

    fn make(&self, task: &Task, observations: &Observations, products: &Products) -> Result<Outcome> {
        let Batch { recipes, folder, formats, force, .. } = self.batch;
        let (recipe, weather) = (recipes.of(task), recipes.weather(task)?);
        let solve =
            |observations: &Observations| crate::process(observations, products, &weather, &recipe.settings);
        let mut day = solve(observations).map_err(|error| {
            observations.damage().take(3).fold(error, |error, damage| error.caused_by(damage))
        })?;
        let mut diagnostics: Vec<_> = self.diagnostics.iter().chain(&task.strays).cloned().collect();
        diagnostics.extend(
            [task.check_one_station()?, later_days(task, observations), recipe.shortfall()]
                .into_iter()
                .flatten(),
        );
        // Forcing one day's file is no wish to cut its neighbours down to its overlap.
        if let Some(stored) = (!force || task.is_margin()).then(|| Stored::read(folder, task)).flatten() {
            stored.check_same_station(task, &day)?;
            let earlier = stored.files_to_join(&day);
            if !earlier.is_empty() {
                day = solve(&self.read(task, &earlier)?)?;
                let files = listed(earlier.iter().map(|path| path.display()));
                let message = format!("the stored day's other hours were kept by reading {files} again");
                diagnostics.push(Diagnostic::new(Bearing::Note, "earlier_files_joined", message));
            }
            match stored.check_not_poorer(&day) {
                Err(_) if task.is_margin() => return Ok(Outcome::UpToDate(Box::new(stored.summary))),
                checked => checked?,
            }
            diagnostics.extend(lost_rows(&stored, &day));
        }
        let summary = &mut day.summary;
        summary.fingerprint = self.freshness.fingerprint(task, recipe, &weather, summary, observations);
        for diagnostic in diagnostics {
            if diagnostic.is_warning() { &mut summary.warnings } else { &mut summary.notes }.push(diagnostic);
        }
        crate::write(&day, folder, formats)?;
        Ok(Outcome::Made(Box::new(day)))
    }
}

fn lost_rows(stored: &Stored, day: &StationDay) -> Option<Diagnostic> {
    let lost_h = stored.change_to(day).lost_s / 3600.0;
    let message = format!("{lost_h:.1} h that had delays in the replaced result have none now");
    (lost_h > 0.0).then(|| Diagnostic::new(Bearing::Dropped, "stored_rows_lost", message))
}

/// Says so if a file runs on into days that its header and name gave no sign of.
fn later_days(task: &Task, observations: &Observations) -> Option<Diagnostic> {
    let announced = task.pieces.iter().filter_map(|piece| piece.extent.days.last()).max()?;
    let last = observations.last_epoch?;
    (last.seconds_since(GpsTime::start_of(announced.plus_days(1))) >= LEAST_SHARE_S).then(|| {
        let files = listed(task.pieces.iter().map(|piece| piece.path.display()));
        let message =
            format!("{files} runs on to {}, which neither its header nor its name tells", last.date());
        Diagnostic::new(Bearing::Note, LATER_DAYS, message)
    })
}
