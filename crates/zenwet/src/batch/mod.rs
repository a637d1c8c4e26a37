//! Many station-days in one run.
//!
//! Days run side by side, and so do the stations of a day. No thread takes a second day before its first is
//! done, so at most one day's products for each thread are in memory.

mod day;
mod freshness;
mod piece;
mod plan;
mod recipes;
mod shard;
mod supply;

use std::path::Path;

use rayon::prelude::*;
use zenwet_core::solution::{StationDay, Summary};
use zenwet_output::Format;

use crate::{Error, Result};
pub(crate) use plan::{Plan, Task};
pub(crate) use recipes::{Recipe, Recipes};
pub(crate) use shard::Shard;
pub(crate) use supply::Supply;

/// A path that could not be looked into.
pub(crate) struct Failure {
    pub subject: String,
    pub error: Error,
}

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
pub(crate) struct Batch<'a> {
    pub recipes: &'a Recipes,
    pub supply: &'a Supply,
    pub folder: &'a Path,
    pub formats: &'a [Format],
    /// Redo what is up to date, and replace another station's results.
    pub force: bool,
    /// Told of each task once, from any thread and in any order.
    pub report: &'a (dyn Fn(&Task, Result<Outcome>) + Sync),
}

impl Batch<'_> {
    /// Runs tasks that are in the order of their dates, on the current thread pool.
    pub fn run(&self, tasks: &[Task]) {
        tasks
            .chunk_by(|one, other| one.date == other.date)
            .par_bridge()
            .for_each(|tasks| day::run(self, tasks));
    }
}
