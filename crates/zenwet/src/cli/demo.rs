//! `zenwet demo`.

use std::path::PathBuf;

use super::monitor::TerminalMonitor;
use super::{study, terminal};
use crate::demo::study::Study;
use crate::demo::{self, Outcome, Request, ScoredDay};
use crate::{Result, Row, simulate};

const EXAMPLES: &str = "\
Examples:
  zenwet demo
  zenwet demo --out /tmp/front
  zenwet demo --study ohtani1997";

/// Simulate a day with a passing front, process it, and compare with the truth
///
/// Needs no network and no data. The simulated files are processed just as real ones are.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Folder for the simulated files, the results and the report
    #[arg(long, value_name = "DIR", default_value = "zenwet-demo")]
    out: PathBuf,
    /// Redo a published study on simulated data instead
    #[arg(long, value_enum, value_name = "NAME")]
    study: Option<Study>,
}

pub fn run(Arguments { out, study }: Arguments) -> Result<()> {
    if let Some(name) = study {
        return study::run(&demo::study::Request::new(name, out));
    }
    let outcome = demo::run(&Request::new(&out), &TerminalMonitor::default())?;
    let (Outcome { kalman, piecewise, elapsed_s, report, .. }, scenario) =
        (&outcome, simulate::Request::new(out));
    terminal::tell_all(kalman.day.summary.warnings.iter().chain(&piecewise.day.summary.warnings));
    terminal::say(format_args!(
        "SIMULATED data: a cold front passes station {} at 13:00 UTC on {}.\n\
         A day of GPS, GLONASS and Galileo at {} s was read and processed in {elapsed_s:.2} s.\n",
        scenario.station, scenario.date, scenario.interval_s
    ))?;
    terminal::say(course(&outcome))?;
    terminal::say(format_args!(
        "\n{:<28}{:>8}{:>8}{:>10}",
        "Error against the truth, mm", "PWV RMS", "ZTD RMS", "marker"
    ))?;
    terminal::say(errors("Kalman smoother (default)", kalman))?;
    terminal::say(errors("Piecewise linear, 3 h", piecewise))?;
    terminal::say(format_args!(
        "\nThe simulation has only the errors that zenwet models; real days are less accurate.\n\
         Results: {}\nReport:  {}",
        kalman.file.display(),
        report.display()
    ))
}

/// Every second hour: the estimate, the truth and a bar.
fn course(outcome: &Outcome) -> String {
    let line = |row: &Row| {
        let (pwv_mm, sigma_mm, true_mm) =
            (row.pwv_mm?, row.pwv_sigma_mm?, outcome.simulated.truth_at(row.time)?.pwv_mm?);
        let bar = "#".repeat(pwv_mm.round() as usize);
        Some(format!("\n{:02}:00 {pwv_mm:6.1} ± {sigma_mm:.1} {true_mm:6.1}  {bar}", row.time.hms().0))
    };
    let rows = outcome.kalman.day.series.rows.iter().filter(|row| row.time.second_of_day() % 7200.0 == 0.0);
    format!("UTC        PWV, mm  truth{}", rows.filter_map(line).collect::<String>())
}

fn errors(name: &str, day: &ScoredDay) -> String {
    format!("{name:<28}{:8.2}{:8.1}{:10.1}", day.pwv_rms_mm, day.ztd_rms_mm, day.marker_error_mm)
}
