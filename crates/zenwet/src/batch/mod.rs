//! Many station-days in one run.
//!
//! Days run side by side, and so do the stations of a day. No thread takes a second day before its first is
//! done, so at most one day's products for each thread are in memory.

mod dates;
mod day;
mod freshness;
mod names;
mod piece;
mod plan;
mod recipes;
mod shard;
mod stored;
mod strays;
mod supply;
mod task;

use std::path::Path;

use rayon::prelude::*;
use zenwet_core::solution::{StationDay, Summary};
use zenwet_output::Format;

use crate::Result;
pub(crate) use plan::{Failure, Plan};
pub(crate) use recipes::{Recipe, Recipes};
pub(crate) use shard::Shard;
pub(crate) use strays::observations_among;
pub(crate) use supply::Supply;
pub(crate) use task::Task;

/// How a station-day came to be on disk.
pub(crate) enum Outcome {
    Made(Box<StationDay>),
    UpToDate(Box<Summary>),
}

impl Outcome {
    pub fn summary(&self) -> &Summary {
        match self {
            Self::Made(day) => &day.summary,
            Self::UpToDate(summary) => summary,
        }
    }
}

/// What the tasks of a run share.
pub(crate) struct Batch<'a, 'm> {
    pub recipes: &'a Recipes,
    pub supply: &'a Supply<'m>,
    pub folder: &'a Path,
    pub formats: &'a [Format],
    /// Redo what is up to date, and replace a fuller day or another station's.
    pub force: bool,
    /// Told of each task once, from any thread and in any order.
    pub report: &'a (dyn Fn(&Task, Result<Outcome>) + Sync),
}

impl Batch<'_, '_> {
    /// Runs tasks that are in the order of their dates, on the current thread pool. Returns those whose files
    /// proved to run on into later days.
    pub fn run(&self, tasks: &[Task]) -> Vec<Task> {
        let days = tasks.chunk_by(|one, other| one.date == other.date).par_bridge();
        let mut overrun: Vec<Task> = days.flat_map_iter(|tasks| day::run(self, tasks)).collect();
        overrun.sort_by(|one, other| one.pieces[0].path.cmp(&other.pieces[0].path));
        overrun
    }
}
