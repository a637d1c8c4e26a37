//! What the terminal shows while a batch runs, and what it remembers for the end.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::single::FirstDay;
use super::table::RunSummary;
use crate::cli::monitor::TerminalMonitor;
use crate::{Bearing, Diagnostic, Error, Monitor, StationDay, Summary};

#[derive(Default)]
pub struct BatchMonitor {
    terminal: TerminalMonitor,
    passes: Mutex<Vec<Seen>>,
}

/// What one pass over the batch has done. One station-day is described in full, and more in a table.
#[derive(Default)]
pub struct Seen {
    pub first: Option<FirstDay>,
    pub table: RunSummary,
}

impl BatchMonitor {
    /// Removes the bars.
    pub fn close(self) -> Vec<Seen> {
        self.passes.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each damaged file is named at once, since each needs repair.
    fn enter(&self, summary: &Summary, as_first: impl FnOnce() -> FirstDay) {
        let damage = summary.warnings.iter().filter(|warning| warning.bearing == Bearing::BadInput);
        damage.for_each(|damage| self.diagnostic(damage));
        if let Some(seen) = self.passes().last_mut() {
            seen.table.enter(summary);
            seen.first.get_or_insert_with(as_first);
        }
    }

    fn passes(&self) -> MutexGuard<'_, Vec<Seen>> {
        self.passes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Monitor for BatchMonitor {
    fn progress(&self, done: usize, total: usize, things: &str) {
        self.passes().extend((done == 0).then(Seen::default));
        self.terminal.progress(done, total, things);
    }

    fn download_progress(&self, name: &str, bytes: u64, total_bytes: Option<u64>) {
        self.terminal.download_progress(name, bytes, total_bytes);
    }

    fn download_finished(&self, address: Option<&str>) {
        self.terminal.download_finished(address);
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) {
        self.terminal.diagnostic(diagnostic);
    }

    fn failure(&self, error: &Error) {
        self.terminal.failure(error);
    }

    fn day_written(&self, day: &StationDay) {
        self.enter(&day.summary, || FirstDay::written(day));
    }

    fn day_kept(&self, summary: &Summary) {
        self.enter(summary, || FirstDay::kept(summary));
    }
}
