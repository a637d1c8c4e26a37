//! What the terminal shows of a run with many station-days: progress, failures at once, and a closing table.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use indicatif::ProgressBar;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::solution::Summary;

use crate::batch::{Failure, Outcome, Task};
use crate::cli::terminal;
use crate::{Error, Result};

/// A longer table leaves out the station-days that went well.
const LONGEST_FULL_TABLE: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done,
    UpToDate,
    Failed,
}

struct Line {
    subject: String,
    status: Status,
    remark: String,
}

/// One kind of diagnostic: how many station-days have it, and the first of them as its example.
struct Tally {
    count: usize,
    subject: String,
    example: Diagnostic,
}

#[derive(Default)]
struct Entries {
    lines: Vec<Line>,
    counts: BTreeMap<Status, usize>,
    warnings: BTreeMap<String, Tally>,
}

pub struct Ledger {
    bar: ProgressBar,
    lists_all: bool,
    entries: Mutex<Entries>,
}

impl Ledger {
    pub fn new(tasks: usize, failures: Vec<Failure>) -> Self {
        let ledger = Self {
            bar: terminal::progress(tasks, "station-days"),
            lists_all: tasks <= LONGEST_FULL_TABLE,
            entries: Mutex::default(),
        };
        failures.into_iter().for_each(|failure| ledger.enter(failure.subject, Err(failure.error)));
        ledger
    }

    pub fn record(&self, task: &Task, outcome: Result<Outcome>) {
        match outcome {
            Err(error) if task.is_margin() => {
                let cause = error.to_string();
                let message = format!(
                    "{}: the hours that {} has of this day got no rows: {}",
                    task.label(),
                    task.pieces[0].path.display(),
                    cause.lines().next().unwrap_or_default()
                );
                terminal::tell_all([&Diagnostic::new(Bearing::Dropped, "margin_left_out", message)]);
            }
            _ => self.enter(task.label(), outcome),
        }
        self.bar.inc(1);
    }

    fn enter(&self, subject: String, outcome: Result<Outcome>) {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let (status, remark, needs_attention) = match outcome {
            Ok(outcome) => {
                let Summary { warnings, notes, .. } = outcome.summary();
                // Each damaged file is named, since each needs mending.
                let (damage, others): (Vec<_>, Vec<_>) =
                    warnings.iter().chain(notes).partition(|said| said.bearing == Bearing::BadInput);
                terminal::tell_all(damage);
                entries.tally(&subject, &others);
                let doubt = warnings.iter().find(|warning| warning.bearing == Bearing::Doubtful);
                let remark = doubt.map_or_else(|| figures(&outcome), |doubt| format!("doubtful: {doubt}"));
                let status =
                    if matches!(outcome, Outcome::Made(_)) { Status::Done } else { Status::UpToDate };
                (status, remark, doubt.is_some())
            }
            Err(error) => {
                let message = error.to_string();
                terminal::fail(&message);
                let cause = message.lines().next().unwrap_or_default();
                (
                    Status::Failed,
                    cause.strip_prefix(&subject).unwrap_or(cause).trim_start_matches([':', ',', ' ']).into(),
                    true,
                )
            }
        };
        *entries.counts.entry(status).or_default() += 1;
        if self.lists_all || needs_attention {
            entries.lines.push(Line { subject, status, remark });
        }
    }

    /// Prints the warnings and the table. Fails if any station-day did.
    pub fn close(self, folder: &Path) -> Result<()> {
        self.bar.finish_and_clear();
        let Entries { mut lines, counts, warnings, .. } =
            self.entries.into_inner().unwrap_or_else(PoisonError::into_inner);
        for Tally { count, subject, mut example } in warnings.into_values() {
            let others =
                if count > 1 { format!(" (and the like for {} more)", count - 1) } else { String::new() };
            if !terminal::has_told(&example) {
                example.message = format!("{subject}{others}: {example}");
                terminal::tell_all([&example]);
            }
        }
        lines.sort_by(|one, other| {
            (one.status == Status::Failed, &one.subject)
                .cmp(&(other.status == Status::Failed, &other.subject))
        });
        let width = lines.iter().map(|line| line.subject.chars().count()).max().unwrap_or_default().min(24);
        for Line { subject, status, remark } in lines {
            let status = ["done", "up to date", "failed"][status as usize];
            terminal::summarise(format_args!("{subject:width$}  {status:10}  {remark}"))?;
        }
        let [done, current, failed] = [Status::Done, Status::UpToDate, Status::Failed]
            .map(|status| counts.get(&status).copied().unwrap_or(0));
        terminal::summarise(format_args!(
            "{done} done, {current} up to date, {failed} failed; results are in {}",
            folder.display()
        ))?;
        match failed {
            0 => Ok(()),
            _ => Err(Error::input(format!("{failed} of {} failed", done + current + failed))),
        }
    }
}

impl Entries {
    fn tally(&mut self, subject: &str, warnings: &[&Diagnostic]) {
        let mut counted = HashSet::new();
        for warning in warnings.iter().copied().filter(|warning| counted.insert(&warning.code)) {
            let example = |count| Tally { count, subject: subject.to_owned(), example: warning.clone() };
            let tally = self.warnings.entry(warning.code.to_string()).or_insert_with(|| example(0));
            if subject < tally.subject.as_str() {
                *tally = example(tally.count);
            }
            tally.count += 1;
        }
    }
}

fn figures(outcome: &Outcome) -> String {
    let summary = outcome.summary();
    let count = summary.warnings.len();
    format!(
        "{:5}  {:5}  residuals {:4.1} mm, {count} warning{}",
        summary.settings.systems,
        if summary.ambiguities.fixed { "fixed" } else { "float" },
        summary.residuals.phase.rms_mm,
        if count == 1 { "" } else { "s" }
    )
}
