//! The stations of one day, which share its products.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use zenwet_core::solution::{StationDay, Summary};

use super::dates::wrong_date;
use super::day_context::{DayContext, LATER_DAYS};
use super::network::{self, DayNetwork, Networks};
use super::provider::ProductProvider;
use super::request::Request;
use super::stations::Stations;
use super::task::Task;
use crate::{Error, ErrorKind, Monitor, Products, Result};

/// This is told of each task once, from any thread and in any order.
pub type Finish<'a> = &'a (dyn Fn(&Task, Result<DayResult>) + Sync);

/// What the tasks of one pass over a batch share.
pub struct BatchPass<'a, 'm> {
    pub request: &'a Request,
    pub monitor: &'a dyn Monitor,
    pub stations: &'a Stations,
    pub provider: &'a ProductProvider<'m>,
    /// Empty unless the stations are solved together.
    pub networks: &'a Networks,
    pub finish: Finish<'a>,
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

/// Returns the tasks whose files run on into days that they did not announce.
pub fn run(pass: &BatchPass, tasks: &[Task]) -> Vec<Task> {
    let overrun = Mutex::new(Vec::new());
    let network = pass.networks.get(&tasks[0].date);
    run_each(pass, tasks, network, &|task, result| {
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
    network.iter().flat_map(|network| &network.core).for_each(|task| pass.stations.release(task));
    overrun.into_inner().unwrap_or_else(PoisonError::into_inner)
}

fn run_each(pass: &BatchPass, tasks: &[Task], network: Option<&DayNetwork>, finish: Finish) {
    let need = network.map_or_else(|| Task::need(tasks), |network| network.need);
    let provided = match pass.monitor.check_cancelled().and_then(|()| pass.provider.provide(&need)) {
        Ok(provided) => provided,
        Err(error) => return tasks.iter().for_each(|task| finish(task, Err(error.clone()))),
    };
    let day = DayContext::new(pass, &provided, network);
    let is_due = |task: &&Task| {
        contained(|| Ok(day.current_summary(task)))
            .ok()
            .flatten()
            .map(|summary| finish(task, Ok(DayResult::UpToDate(Box::new(summary)))))
            .is_none()
    };
    let due: Vec<&Task> = tasks.par_iter().filter(is_due).collect();
    let Some((first, others)) = due.split_first() else { return };
    if let Some(network) = network {
        return network::run(&day, network, provided.selection, &due, finish);
    }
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
pub fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let crashed =
        |_| Err(Error::input("zenwet failed through a fault of its own; please report it with these files"));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(crashed)
}
