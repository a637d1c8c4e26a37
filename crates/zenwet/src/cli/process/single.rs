//! What the terminal shows of a run with one station-day.

use zenwet_core::diagnostic::listed;

use super::network;
use crate::batch::{DayOutcome, label};
use crate::cli::terminal::{self, Verbosity};
use crate::{Diagnostic, Result, Row, StationDay, Summary};

/// What there is to show of a station-day, should it prove to be the only one.
pub struct FirstDay {
    diagnostics: Vec<Diagnostic>,
    /// A day that was up to date has none.
    description: Option<String>,
    trace: Option<String>,
}

impl FirstDay {
    pub fn kept(summary: &Summary) -> Self {
        Self { diagnostics: [&summary.notes[..], &summary.warnings].concat(), description: None, trace: None }
    }

    pub fn written(day: &StationDay) -> Self {
        Self { description: Some(describe(day)), trace: day.trace.clone(), ..Self::kept(&day.summary) }
    }

    pub fn show(self, day: &DayOutcome) -> Result<()> {
        terminal::tell_all(&self.diagnostics);
        let (label, files) =
            (label(&day.station, day.date), listed(day.files.iter().map(|path| path.display())));
        let text = match self.description {
            Some(description) => format!("{label} ({}): {description}\n  Wrote      {files}", day.date),
            None => format!("{label} is up to date (--force redoes it): {files}"),
        };
        match self.trace {
            // Standard output is then the trace alone, fit to be redirected.
            Some(trace) => {
                terminal::tell(text);
                terminal::say(trace.trim_end())
            }
            None => terminal::summarise(text),
        }
    }
}

fn describe(day: &StationDay) -> String {
    let (summary, rows) = (&day.summary, &day.series.rows);
    let solved = rows.iter().filter(|row| row.ztd_mm.is_some()).count();
    let mut sources: Vec<_> = rows.iter().filter_map(|row| row.met_source).collect();
    let mut flags: Vec<_> = rows.iter().flat_map(|row| row.flags.iter().copied()).collect();
    sources.sort();
    sources.dedup();
    flags.sort();
    let mut lines = vec![
        format!("{solved} of {} epochs", rows.len()),
        format!("  ZTD        {}", span(rows, |row| row.ztd_mm.zip(row.ztd_sigma_mm))),
        format!(
            "  PWV        {}, pressure: {}",
            span(rows, |row| row.pwv_mm.zip(row.pwv_sigma_mm)),
            listed(sources.iter().map(|source| source.name()))
        ),
        format!(
            "  Solution   systems {}, {} orbits, ambiguities {}, phase residuals {:.1} mm RMS",
            summary.settings.systems,
            summary.centre,
            if summary.ambiguities.fixed { "fixed" } else { "float" },
            summary.residuals.phase.rms_mm
        ),
    ];
    lines
        .extend(summary.network.iter().map(|network| format!("  Network    {}", network::describe(network))));
    for (system, rate) in
        summary.ambiguities.by_system.iter().filter(|_| terminal::verbosity() == Verbosity::Verbose)
    {
        lines.push(format!(
            "  {system:<10} {} of {} arcs fixed; fractions {:.2} (wide lane) and {:.2} (narrow lane) cycles RMS",
            rate.fixed_arcs, rate.usable_arcs, rate.wide_lane_spread_cycles, rate.narrow_lane_spread_cycles
        ));
    }
    if !flags.is_empty() {
        let counts =
            flags.chunk_by(PartialEq::eq).map(|same| format!("{} on {} rows", same[0].name(), same.len()));
        lines.push(format!("  Flags      {}", listed(counts)));
    }
    lines.join("\n")
}

/// The range of a quantity, and its mean error.
fn span(rows: &[Row], value_and_sigma_mm: impl Fn(&Row) -> Option<(f64, f64)>) -> String {
    let (values, sigmas): (Vec<f64>, Vec<f64>) = rows.iter().filter_map(value_and_sigma_mm).unzip();
    match values.iter().copied().reduce(f64::min).zip(values.iter().copied().reduce(f64::max)) {
        Some((least, most)) => {
            format!("{least:.1} to {most:.1} mm, ± {:.1}", sigmas.iter().sum::<f64>() / sigmas.len() as f64)
        }
        None => "none".into(),
    }
}
