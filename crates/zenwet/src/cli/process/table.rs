//! What the terminal shows at the end of a run with many station-days: each kind of warning once, and a table.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use super::network::NetworkDays;
use crate::batch::{DayOutcome, Status, UnreadPath, label};
use crate::cli::terminal;
use crate::{Bearing, Diagnostic, Error, Result, Summary};

/// A longer table leaves out the station-days that went well.
const LONGEST_FULL_TABLE: usize = 50;

#[derive(Default)]
pub struct RunSummary {
    /// By the station-day's label.
    remarks: HashMap<String, DayRemark>,
    /// By the diagnostic's code.
    warnings: BTreeMap<String, WarningCount>,
    networks: NetworkDays,
}

#[derive(Default)]
struct DayRemark {
    figures: String,
    doubts: Vec<String>,
}

/// One kind of diagnostic: how many station-days have it, and the first of them as its example.
struct WarningCount {
    count: usize,
    subject: String,
    example: Diagnostic,
}

impl RunSummary {
    pub fn enter(&mut self, summary: &Summary) {
        let subject = summary.date.map(|date| label(&summary.station, date)).unwrap_or_default();
        let mut counted = HashSet::new();
        let all = summary.warnings.iter().chain(&summary.notes);
        for said in all.filter(|said| said.bearing != Bearing::BadInput && counted.insert(&said.code)) {
            let example = |count| WarningCount { count, subject: subject.clone(), example: said.clone() };
            let kind = self.warnings.entry(said.code.to_string()).or_insert_with(|| example(0));
            if subject < kind.subject {
                *kind = example(kind.count);
            }
            kind.count += 1;
        }
        let doubts = summary.warnings.iter().filter(|warning| warning.bearing == Bearing::Doubtful);
        let doubts: Vec<_> = doubts.map(ToString::to_string).collect();
        self.networks.enter(summary, &doubts);
        self.remarks.insert(subject, DayRemark { figures: figures(summary), doubts });
    }

    /// Prints the warnings and the table. Fails if any station-day did.
    pub fn show(mut self, days: &[&DayOutcome], unread: &[UnreadPath], folder: &Path) -> Result<()> {
        for WarningCount { count, subject, mut example } in self.warnings.into_values() {
            let others =
                if count > 1 { format!(" (and the like for {} more)", count - 1) } else { String::new() };
            if !terminal::has_told(&example) {
                example.message = format!("{subject}{others}: {example}");
                terminal::tell_all([&example]);
            }
        }
        let (mut lines, mut failures) = (Vec::new(), Vec::new());
        failures.extend(unread.iter().map(|unread| (unread.path.display().to_string(), &unread.error)));
        let [mut done, mut current] = [0, 0];
        for day in days {
            let subject = label(&day.station, day.date);
            let (count, status) = match &day.status {
                Status::Written => (&mut done, "done"),
                Status::UpToDate => (&mut current, "up to date"),
                Status::LeftOut => continue,
                Status::Failed(error) => {
                    failures.push((subject, error));
                    continue;
                }
            };
            *count += 1;
            let DayRemark { figures, doubts } = self.remarks.remove(&subject).unwrap_or_default();
            match doubts.iter().find(|doubt| !self.networks.is_shared(day.date, doubt)) {
                Some(doubt) => lines.push((subject, status, format!("doubtful: {doubt}"))),
                None if days.len() > LONGEST_FULL_TABLE => {}
                None if doubts.is_empty() => lines.push((subject, status, figures)),
                None => lines.push((subject, status, "doubtful, like the whole network".into())),
            }
        }
        lines.sort();
        failures.sort_by(|one, other| one.0.cmp(&other.0));
        lines.extend(
            failures.iter().map(|(subject, error)| (subject.clone(), "failed", cause(subject, error))),
        );

        let width =
            lines.iter().map(|(subject, ..)| subject.chars().count()).max().unwrap_or_default().min(24);
        for (subject, status, remark) in lines {
            terminal::summarise(format_args!("{subject:width$}  {status:10}  {remark}"))?;
        }
        self.networks.lines().try_for_each(terminal::summarise)?;
        let failed = failures.len();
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

/// An error's first line, without the subject that stands before it in the table.
fn cause(subject: &str, error: &Error) -> String {
    let message = error.to_string();
    let line = message.lines().next().unwrap_or_default();
    line.strip_prefix(subject).unwrap_or(line).trim_start_matches([':', ',', ' ']).into()
}

fn figures(summary: &Summary) -> String {
    let count = summary.warnings.len();
    format!(
        "{:5}  {:5}  residuals {:4.1} mm, {count} warning{}",
        summary.settings.systems,
        if summary.ambiguities.fixed { "fixed" } else { "float" },
        summary.residuals.phase.rms_mm,
        if count == 1 { "" } else { "s" }
    )
}
