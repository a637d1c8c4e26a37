//! What is done for each station of a day: judging its stored result, reading its files, and storing a new result.

use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::satellite::System;
use zenwet_core::solution::{StationDay, Summary};
use zenwet_core::time::GpsTime;
use zenwet_ingest::observations::DAMAGED;
use zenwet_output::{day_paths, read_summary, slants_path, summary_path};

use super::day::{BatchPass, DayResult};
use super::freshness::{Freshness, Validity, core_digest};
use super::network::DayNetwork;
use super::observation_file::LEAST_SHARE_S;
use super::provider::ProvidedFiles;
use super::request::Request;
use super::stored::{StoredDay, check_same_station};
use super::task::Task;
use super::window::{GrowingDay, Window};
use crate::{Observations, Products, Result};

/// The code of the note by which even a rerun knows that a file holds more days than it announces.
pub const LATER_DAYS: &str = "later_days";

/// Solves a station-day again from other observations.
type Solve<'a> = &'a dyn Fn(&Observations) -> Result<StationDay>;

pub struct DayContext<'a, 'm> {
    pub pass: &'a BatchPass<'a, 'm>,
    freshness: Freshness,
    without_orbits: Vec<System>,
    /// What there is to say about the downloads.
    diagnostics: Vec<Diagnostic>,
}

impl<'a, 'm> DayContext<'a, 'm> {
    pub fn new(pass: &'a BatchPass<'a, 'm>, provided: &ProvidedFiles, network: Option<&DayNetwork>) -> Self {
        let core = network.map(|network| core_digest(network, pass.stations));
        Self {
            pass,
            freshness: Freshness::new(&provided.selection, &pass.request.producer, core),
            without_orbits: provided.selection.absent_systems().to_vec(),
            diagnostics: provided.diagnostics.clone(),
        }
    }

    /// The summary on disk, if its result is complete and is what this run would make, or better than a window's.
    pub fn current_summary(&self, task: &Task) -> Option<Summary> {
        let (stations, Request { out: folder, formats, force, .. }) = (self.pass.stations, self.pass.request);
        if let Some(window) = task.window
            && let Ok(stored) = GrowingDay::read(folder, task, false)
            && stored.is_final_for(task, window)
        {
            return stored.summary;
        }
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

    pub fn read(&self, task: &Task, more: &[&Path]) -> Result<Observations> {
        self.pass.monitor.check_cancelled()?;
        task.check_one_station()?;
        let settings = self.pass.stations.of(task);
        let own: Vec<&Path> = task.files.iter().map(|file| &*file.path).collect();
        let others: Vec<&Path> =
            task.neighbours.iter().map(|file| &*file.path).chain(more.iter().copied()).collect();
        let excerpt = Some(task.excerpt(settings));
        let read =
            Observations::read_around(&own, &others, &settings.estimation, excerpt, &self.without_orbits)?;
        Ok(read.named(&task.station))
    }

    /// Solves a station by itself, and stores it.
    pub fn make(&self, task: &Task, observations: &Observations, products: &Products) -> Result<DayResult> {
        let stations = self.pass.stations;
        self.pass.monitor.check_cancelled()?;
        let (settings, weather) = (stations.of(task).on(task.date), stations.weather(task)?);
        let solve = |observations: &Observations| crate::process(observations, products, &weather, &settings);
        self.store(task, observations, solve(observations), Some(&solve))
    }

    /// Writes a solution, unless the stored day is better. With `solve`, that day's other hours can be joined to it.
    pub fn store(
        &self,
        task: &Task,
        observations: &Observations,
        solved: Result<StationDay>,
        solve: Option<Solve>,
    ) -> Result<DayResult> {
        let Request { out: folder, formats, producer, .. } = self.pass.request;
        let (settings, weather) = (self.pass.stations.of(task), self.pass.stations.weather(task)?);
        let day = solved.map_err(|error| {
            observations.damage().take(3).fold(error, |error, damage| error.caused_by(damage))
        })?;
        let own = [task.check_one_station()?, later_days(task, observations), settings.preset_warning()];
        let diagnostics =
            self.diagnostics.iter().chain(&task.strays).cloned().chain(own.into_iter().flatten()).collect();
        let mut result = match task.window {
            Some(window) => self.added_to_stored(task, window, observations, with(day, diagnostics))?,
            None => self.in_place_of_stored(task, day, diagnostics, solve)?,
        };
        if let DayResult::Written(day) = &mut result {
            day.summary.fingerprint =
                self.freshness.fingerprint(task, settings, &weather, &day.summary, observations);
            producer.write(day, folder, formats)?;
        }
        Ok(result)
    }

    fn in_place_of_stored(
        &self,
        task: &Task,
        mut day: StationDay,
        mut diagnostics: Vec<Diagnostic>,
        solve: Option<Solve>,
    ) -> Result<DayResult> {
        let Request { out: folder, force, .. } = self.pass.request;
        // Forcing one day's file is no wish to cut its neighbours down to its overlap.
        if let Some(stored) = (!force || task.is_margin()).then(|| StoredDay::read(folder, task)).flatten() {
            check_same_station(folder, task, &stored.summary, &day)?;
            let earlier = stored.files_to_join(&day);
            if let Some(solve) = solve.filter(|_| !earlier.is_empty()) {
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
        Ok(DayResult::Written(Box::new(with(day, diagnostics))))
    }

    fn added_to_stored(
        &self,
        task: &Task,
        window: Window,
        observations: &Observations,
        day: StationDay,
    ) -> Result<DayResult> {
        let Request { out: folder, force, .. } = self.pass.request;
        let stored = GrowingDay::read(folder, task, *force)?;
        let summary = stored.summary.clone();
        if let Some(summary) = summary.as_ref().filter(|_| !force) {
            check_same_station(folder, task, summary, &day)?;
        }
        Ok(match stored.with(day, window, observations.end().unwrap_or(window.end), *force) {
            Some(day) => DayResult::Written(Box::new(day)),
            None => DayResult::UpToDate(Box::new(summary.unwrap_or_default())),
        })
    }
}

fn with(mut day: StationDay, diagnostics: Vec<Diagnostic>) -> StationDay {
    let summary = &mut day.summary;
    for diagnostic in diagnostics {
        if diagnostic.is_warning() { &mut summary.warnings } else { &mut summary.notes }.push(diagnostic);
    }
    day
}

fn lost_rows(stored: &StoredDay, day: &StationDay) -> Option<Diagnostic> {
    let lost_h = stored.change_to(day).lost_s / 3600.0;
    let message = format!("{lost_h:.1} h that had delays in the replaced result have none now");
    (lost_h > 0.0).then(|| Diagnostic::new(Bearing::Dropped, "stored_rows_lost", message))
}

/// Says so if a file runs on into days that its header and name gave no sign of.
fn later_days(task: &Task, observations: &Observations) -> Option<Diagnostic> {
    let announced = task.files.iter().filter_map(|file| file.span.days.last()).max()?;
    let last = observations.last_epoch.filter(|_| task.window.is_none())?;
    (last.seconds_since(GpsTime::start_of(announced.plus_days(1))) >= LEAST_SHARE_S).then(|| {
        let files = listed(task.files.iter().map(|file| file.path.display()));
        let message =
            format!("{files} runs on to {}, which neither its header nor its name tells", last.date());
        Diagnostic::new(Bearing::Note, LATER_DAYS, message)
    })
}
