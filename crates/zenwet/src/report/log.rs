//! What went wrong in reading a report's results.

use std::path::Path;

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::Series;
use zenwet_ingest::atmosphere::TableOptions;

use crate::error::Error;
use crate::weather::SeriesSet;

/// Each thread keeps its own, and they are joined in order, so that the page is the same on every run.
#[derive(Default)]
pub struct ReadLog {
    pub diagnostics: Vec<Diagnostic>,
    pub failures: Vec<Error>,
}

/// One station's rows from one file.
pub struct StoredSeries {
    pub series: Series,
    /// Whether its PWV was made with soundings.
    pub has_soundings: bool,
}

impl ReadLog {
    pub fn add(&mut self, other: Self) {
        self.diagnostics.extend(other.diagnostics);
        self.failures.extend(other.failures);
    }

    /// Reads the series in one file, and notes what is wrong with it.
    pub fn load(&mut self, path: &Path, table: &TableOptions) -> Vec<StoredSeries> {
        let set = SeriesSet::load(&[path.into()], &[], table, &()).unwrap_or_else(|error| {
            self.failures.push(error);
            SeriesSet::default()
        });
        self.diagnostics.extend(set.diagnostics.into_iter().map(|told| told.diagnostic));
        let stored = |series: Series| StoredSeries {
            has_soundings: set.with_soundings.contains(&series.station),
            series,
        };
        set.series.into_iter().map(stored).collect()
    }
}
