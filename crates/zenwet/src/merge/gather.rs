//! Reads the results a few at a time, and hands their rows to the merger.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rayon::prelude::*;
use zenwet_ingest::Source;
use zenwet_ingest::delays::MergedFile;
use zenwet_output::merge::{Merged, Merger};

use crate::error::{Error, Result};
use crate::monitor::{Monitor, Progress};
use crate::results::{ReadLog, Scope, StoredSeries, is_named_as_a_day};

/// Files are read side by side until they come to this size.
const BATCH_BYTES: u64 = 4 << 20;

pub fn gather(
    files: &[PathBuf],
    scope: &Scope,
    merger: Merger,
    monitor: &dyn Monitor,
    log: &mut ReadLog,
) -> Result<Merged> {
    let mut gathered = Gathered { merger, scope, names: BTreeSet::new() };
    let progress = Progress::start(monitor, files.len(), "files");
    let mut rest = files;
    while !rest.is_empty() {
        monitor.check_cancelled()?;
        let mut bytes = 0;
        let fits = |file: &&PathBuf| {
            bytes += file.metadata().map_or(0, |file| file.len());
            bytes < BATCH_BYTES
        };
        let batch;
        (batch, rest) = rest.split_at(rest.iter().take_while(fits).count().max(1));
        let read = |path: &PathBuf| {
            let (mut log, source) = (ReadLog::default(), Source::file(path));
            let (merged, stations) = match !is_named_as_a_day(path) && MergedFile::is_at(&source) {
                true => (log.keep(MergedFile::open(&source)), Vec::new()),
                false => (None, log.load(path, &scope.table)),
            };
            progress.advance();
            (merged, stations, log)
        };
        for (merged, stations, more) in batch.par_iter().map(read).collect::<Vec<_>>() {
            log.add(more);
            stations.into_iter().try_for_each(|stored| gathered.add(stored))?;
            merged.map_or(Ok(()), |file| gathered.add_merged(&file, monitor, log))?;
        }
    }
    let Gathered { merger, names, .. } = gathered;
    if names.is_empty() {
        return Err(log.failures.pop().unwrap_or_else(|| Error::input("there are no rows to merge")));
    }
    scope.check_stations(&names.iter().map(String::as_str).collect())?;
    let merged = merger
        .finish()
        .ok_or_else(|| Error::input("no result lies between --from and --to; choose other days"))?;
    scope.check_site(merged.stations().len())?;
    Ok(merged)
}

struct Gathered<'a> {
    merger: Merger,
    scope: &'a Scope<'a>,
    /// Of all the stations that were met.
    names: BTreeSet<String>,
}

impl Gathered<'_> {
    fn add(&mut self, StoredSeries { mut series, has_soundings, mut days }: StoredSeries) -> Result<()> {
        self.names.insert(series.station.clone());
        if self.scope.has_station(&series.station) {
            series.site = self.scope.site.or(series.site);
            series.rows.retain(|row| self.scope.has_day(row.time.date()));
            days.retain(|day| day.date.is_some_and(|date| self.scope.has_day(date)));
            self.merger.add(&series, &days, has_soundings)?;
        }
        Ok(())
    }

    fn add_merged(&mut self, file: &MergedFile, monitor: &dyn Monitor, log: &mut ReadLog) -> Result<()> {
        for (index, name) in file.stations().iter().enumerate() {
            monitor.check_cancelled()?;
            if !self.scope.has_station(name) {
                self.names.insert(name.clone());
                continue;
            }
            // Damage is the whole file's, so it is told once.
            let Some(stored) = log.load_merged(file, index) else { break };
            self.add(stored)?;
        }
        Ok(())
    }
}
