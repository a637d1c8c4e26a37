//! Results on disk, as `merge` and `report` find and read them: a file or a station at a time.

mod files;
mod read;
mod scope;

use zenwet_core::diagnostic::Diagnostic;

use crate::error::Error;
pub(crate) use files::{files, is_merged, is_named_as_a_day, repeats_days_beside};
pub(crate) use read::{StoredSeries, summary_beside};
pub(crate) use scope::Scope;

/// What went wrong in reading. Each thread keeps its own, and they are joined in order, so that every run says the same.
#[derive(Default)]
pub(crate) struct ReadLog {
    pub diagnostics: Vec<Diagnostic>,
    pub failures: Vec<Error>,
}

impl ReadLog {
    pub fn add(&mut self, other: Self) {
        self.diagnostics.extend(other.diagnostics);
        self.failures.extend(other.failures);
    }

    /// The value, or `None` with the error among the failures.
    pub fn keep<T>(&mut self, outcome: Result<T, impl Into<Error>>) -> Option<T> {
        outcome.map_err(|error| self.failures.push(error.into())).ok()
    }
}
