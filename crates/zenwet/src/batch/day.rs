//! The stations of one day, which share its products.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::frames::Ecef;
use zenwet_core::satellite::System;
use zenwet_core::solution::Summary;
use zenwet_core::time::GpsTime;
use zenwet_output::{day_paths, read_summary, slants_path, summary_path};

use super::freshness::Freshness;
use super::piece::days_of;
use super::{Batch, Outcome, Task};
use crate::{Error, Observations, Products, Result};

/// Even solutions from a few minutes of data agree better than this.
const SAME_MARKER_M: f64 = 10.0;

struct Day<'a> {
    batch: &'a Batch<'a>,
    freshness: Freshness,
    without_orbits: Vec<System>,
    /// About the downloads.
    diagnostics: Vec<Diagnostic>,
}

/// A task's observations, and what was left out of them.
type Read = (Observations, Vec<Diagnostic>);

pub fn run(batch: &Batch, tasks: &[Task]) {
    let finish = |task: &Task, outcome: Result<Outcome>| {
        batch.recipes.release(task);
        (batch.report)(task, outcome);
    };
    let overlapping = tasks.iter().any(|task| !task.neighbours.is_empty());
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
        day.current_summary(task)
            .map(|summary| finish(task, Ok(Outcome::UpToDate(Box::new(summary)))))
            .is_none()
    };
    let due: Vec<&Task> = tasks.par_iter().filter(is_due).collect();
    let Some((first, others)) = due.split_first() else { return };
    let (products, first_read) = rayon::join(
        || contained(|| Products::read(supplied.selection, &batch.supply.store)),
        || contained(|| day.read(first)),
    );
    let products = match products {
        Ok(products) => products,
        Err(error) => return due.iter().for_each(|task| finish(task, Err(error.clone()))),
    };
    // Taken one at a time, so that a thread never holds two stations' observations.
    let work = [(first, Some(first_read))].into_iter().chain(others.iter().map(|task| (task, None)));
    work.par_bridge().for_each(|(task, read)| {
        finish(task, contained(|| day.make(task, read.unwrap_or_else(|| day.read(task))?, &products)));
    });
}

/// Not even a fault of the program's own may cost the other station-days.
fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let crashed =
        |_| Err(Error::input("zenwet failed through a fault of its own; please report it with these files"));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(crashed)
}

impl Day<'_> {
    fn earlier_summary(&self, task: &Task) -> Option<Summary> {
        let path = summary_path(self.batch.folder, &task.station, task.date);
        (!self.batch.force).then(|| read_summary(&path).ok())?
    }

    /// The summary on disk, if its result is complete and is what this run would make.
    fn current_summary(&self, task: &Task) -> Option<Summary> {
        let Batch { recipes, folder, formats, .. } = self.batch;
        let (summary, recipe) = (self.earlier_summary(task)?, recipes.of(task));
        let mut paths = day_paths(folder, &task.station, task.date, formats);
        paths.extend(recipe.settings.slants.then(|| slants_path(folder, &task.station, task.date)));
        let is_current = recipe.settings.trace.is_none()
            && paths.iter().all(|path| path.metadata().is_ok_and(|file| file.len() > 0))
            && summary.fingerprint == self.freshness.fingerprint(task, recipe, &*recipes.weather(task).ok()?)
            && self.freshness.inputs_are_unchanged(&summary);
        is_current.then_some(summary)
    }

    /// A neighbouring day's damaged file costs only the overlap.
    fn read(&self, task: &Task) -> Result<Read> {
        let mut diagnostics = Vec::from_iter(task.check_one_station()?);
        let settings = &self.batch.recipes.of(task).settings;
        let paths: Vec<&Path> =
            task.pieces.iter().chain(&task.neighbours).map(|piece| &*piece.path).collect();
        let read = |paths: &[&Path]| {
            Observations::read_around(paths, settings, Some(task.date), &self.without_orbits)
        };

        let observations = read(&paths).or_else(|error| {
            if task.neighbours.is_empty() {
                return Err(error);
            }
            let message = format!("the neighbouring days were left out: {error}");
            diagnostics.push(Diagnostic::new(Bearing::Dropped, "neighbour_unreadable", message));
            read(&paths[..task.pieces.len()])
        })?;
        diagnostics.extend(unannounced_days(task, &observations));
        Ok((observations, diagnostics))
    }

    fn make(&self, task: &Task, (observations, diagnostics): Read, products: &Products) -> Result<Outcome> {
        let Batch { recipes, folder, formats, .. } = self.batch;
        let (recipe, weather) = (recipes.of(task), recipes.weather(task)?);
        let mut day = crate::process(&observations, products, &weather, &recipe.settings)?;
        let summary = &mut day.summary;
        summary.fingerprint = self.freshness.fingerprint(task, recipe, &weather);
        for diagnostic in self.diagnostics.iter().cloned().chain(diagnostics).chain(recipe.shortfall()) {
            if diagnostic.is_warning() { &mut summary.warnings } else { &mut summary.notes }.push(diagnostic);
        }
        self.check_same_station(task, summary)?;
        crate::write(&day, folder, formats)?;
        Ok(Outcome::Made(Box::new(day)))
    }

    fn check_same_station(&self, task: &Task, summary: &Summary) -> Result<()> {
        let Some(earlier) = self.earlier_summary(task) else { return Ok(()) };
        let distance_m = (Ecef::from(earlier.marker_xyz_m) - Ecef::from(summary.marker_xyz_m)).norm();
        if distance_m < SAME_MARKER_M {
            return Ok(());
        }
        Err(Error::output(format!(
            "{} is of another station named {}, {distance_m:.0} m from that of {}; choose another --out folder, or replace \
             it with --force",
            summary_path(self.batch.folder, &task.station, task.date).display(),
            task.station,
            task.pieces[0].path.display()
        )))
    }
}

/// Says so if a file runs on into days that its header and name gave no sign of.
fn unannounced_days(task: &Task, observations: &Observations) -> Option<Diagnostic> {
    let announced = task.pieces.iter().chain(&task.neighbours).map(|piece| *piece.days.end()).max()?;
    let last = *days_of(GpsTime::start_of(task.date), observations.last_epoch?).end();
    (last > announced).then(|| {
        let message = format!(
            "{} runs on to {last}, but was taken to end on {announced}; give it a true TIME OF LAST OBS to have \
             the later days processed",
            listed(task.pieces.iter().map(|piece| piece.path.display()))
        );
        Diagnostic::new(Bearing::Dropped, "later_days_left_out", message)
    })
}
