//! What a network takes besides a lone station's files: the best ultra-rapid orbits for each hour, and navigation files.

use std::cmp::Reverse;
use std::path::Path;

use zenwet_core::diagnostic::Bearing;
use zenwet_core::time::GpsTime;
use zenwet_ingest::Kind;

use crate::entry::{CatalogueEntry, best};
use crate::provenance::Provenance;
use crate::reading::DailyProduct;
use crate::selection::Selection;

impl Selection {
    /// What [`Self::paths`] is to a lone station.
    pub fn network_paths(&self) -> impl Iterator<Item = &Path> {
        let issues = self.best_issues(&self.issues().collect::<Vec<_>>());
        self.paths().chain(issues.into_iter().chain(self.navigation()).map(|entry| entry.path.as_path()))
    }

    /// The navigation files of the day and the day before; failing those, of the day after.
    pub(crate) fn navigation(&self) -> Vec<&CatalogueEntry> {
        let is_earlier = |entry: &&CatalogueEntry| entry.days_after_navigation(self.date) >= 0;
        let (earlier, later): (Vec<_>, Vec<_>) =
            self.candidates.of_kind(Kind::Navigation).partition(is_earlier);
        if earlier.is_empty() { later } else { earlier }
    }

    /// Whether a file is of the same ultra-rapid product as the day's orbits, but maybe of another hour.
    pub(crate) fn is_issue(&self, entry: &CatalogueEntry) -> bool {
        entry.kind == Kind::Orbits
            && self.main.is_ultra_rapid()
            && entry.is_ultra_rapid()
            && entry.belongs_with(&self.main)
            && entry.is_named >= self.main.is_named
    }

    fn issues(&self) -> impl Iterator<Item = &CatalogueEntry> {
        self.candidates.entries.iter().filter(|entry| self.is_issue(entry))
    }

    /// The issues that serve the day and the one before, in time order; each holds from its first epoch on.
    ///
    /// The last is measured furthest into the day, or else the newest. Older ones serve before it starts, and as few as
    /// can be, since the orbits step by centimetres at each join.
    fn best_issues<'a>(&self, issues: &[&'a CatalogueEntry]) -> Vec<&'a CatalogueEntry> {
        let [start, end] = [-1, 1].map(|days| GpsTime::start_of(self.date.plus_days(days)));
        let (mut chosen, mut until) = (Vec::new(), end);
        while until > start {
            let earlier = issues
                .iter()
                .copied()
                .filter(|entry| entry.coverage.first.is_some_and(|first| first < until));
            let rank = |entry: &CatalogueEntry| {
                let [first, measured, last] = entry.halves()?;
                Some((last.min(until), measured.min(until), Reverse(first.max(start)), first))
            };
            let Some(next) = best(earlier, rank) else { break };
            until = next.coverage.first.unwrap_or(start);
            chosen.insert(0, next);
        }
        chosen
    }

    /// The selection with a network's issues in place of the lone station's orbits, and those issues as read. `None` if
    /// the orbits are not ultra-rapid. A damaged issue gives way to the next best.
    pub(crate) fn with_best_issues(&self, damage: &mut Provenance) -> Option<(Self, Vec<DailyProduct>)> {
        let mut issues: Vec<CatalogueEntry> = self.issues().cloned().collect();
        let read = loop {
            let chosen: Vec<CatalogueEntry> =
                self.best_issues(&issues.iter().collect::<Vec<_>>()).into_iter().cloned().collect();
            let (before, mut read) =
                (issues.iter().map(CatalogueEntry::halves).collect::<Vec<_>>(), Vec::new());
            for entry in chosen {
                match DailyProduct::read(&entry, self.date) {
                    Ok(daily) => {
                        for said in
                            daily.file.diagnostics.iter().filter(|said| said.bearing == Bearing::BadInput)
                        {
                            damage.record_damage(&entry.path, said.clone());
                        }
                        for issue in issues.iter_mut().filter(|issue| issue.is(&entry)) {
                            issue.coverage.last = daily.epochs().last().copied();
                        }
                        read.push(daily);
                    }
                    Err(fault) => {
                        damage.pass_over(&entry.path, fault);
                        issues.retain(|issue| !issue.is(&entry));
                    }
                }
            }
            if issues.iter().map(CatalogueEntry::halves).eq(before) {
                break read;
            }
        };
        let mut selection = self.clone();
        selection.main = read.last()?.entry.clone();
        // A clock file fits only the orbits of its own issue.
        selection.files.retain(|entry| match entry.kind {
            Kind::Orbits => false,
            Kind::Clocks => read.iter().any(|daily| daily.entry.coverage.first == entry.coverage.first),
            _ => true,
        });
        selection.files.extend(read.iter().map(|daily| daily.entry.clone()));
        Some((selection, read))
    }
}
