//! Each day's core. It is chosen from the headers of all that day's stations, so every shard of a run has the same.

use std::collections::BTreeMap;

use zenwet_core::time::{Date, GpsTime};

use crate::SatelliteClocks;
use crate::batch::provider::ProductNeed;
use crate::batch::task::Task;
use crate::pipeline::core_candidates;

/// The shortest pieces in use last 15 minutes.
const SLOT_S: f64 = 900.0;

pub type Networks = BTreeMap<Date, DayNetwork>;

/// What all the stations of a day have in common.
pub struct DayNetwork {
    /// The stations that are offered to the core, in the order of their names.
    pub core: Vec<Task>,
    pub clocks: SatelliteClocks,
    pub need: ProductNeed,
}

impl DayNetwork {
    /// The network of one day's tasks, of which there must be one or more.
    pub fn of(tasks: &[Task], clocks: SatelliteClocks) -> Self {
        let spread = |tasks: &[&Task]| -> Vec<Task> {
            let positions_m: Vec<_> = tasks.iter().map(|task| task.position_m()).collect();
            core_candidates(&positions_m).into_iter().map(|index| tasks[index].clone()).collect()
        };
        let all: Vec<&Task> = tasks.iter().collect();
        let size = spread(&all).len();
        // The others get clocks only for the hours that the core has observed, so the fullest stations make it.
        let mut coverages: Vec<_> = tasks.iter().map(coverage).collect();
        let ranked: Vec<_> = all.into_iter().zip(coverages.clone()).collect();
        coverages.sort();
        let least = coverages[tasks.len() - size];
        let fullest: Vec<_> =
            ranked.into_iter().filter(|(_, own)| *own >= least).map(|(task, _)| task).collect();

        let mut need = Task::need(tasks);
        need.predicted_span = need.predicted_span.or_else(|| Some(observed_span(tasks)));
        Self { core: spread(&fullest), clocks, need }
    }
}

/// Whether a station has the last quarter of an hour of a window, and how many quarters it has of the window or day.
fn coverage(task: &Task) -> (bool, usize) {
    let (start, length_s) = match task.window {
        Some(window) => (window.start(), window.length_s()),
        None => (GpsTime::start_of(task.date), 86_400.0),
    };
    let is_covered = |slot: &usize| {
        let middle = start.plus_seconds((*slot as f64 + 0.5) * SLOT_S);
        task.files.iter().any(|file| file.span.first <= middle && middle <= file.likely_last())
    };
    let slots = (length_s / SLOT_S) as usize;
    (task.window.is_some() && is_covered(&(slots - 1)), (0..slots).filter(is_covered).count())
}

/// The part of the day from the first epoch to the last.
fn observed_span(tasks: &[Task]) -> (GpsTime, GpsTime) {
    let [start, end] = [0, 1].map(|days| GpsTime::start_of(tasks[0].date.plus_days(days)));
    let files = tasks.iter().flat_map(|task| &task.files);
    let (first, last) = files
        .fold((end, start), |(first, last), file| (first.min(file.span.first), last.max(file.likely_last())));
    (first.max(start), last.min(end))
}
