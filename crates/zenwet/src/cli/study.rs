//! `zenwet demo --study`.

use super::monitor::TerminalMonitor;
use super::terminal;
use crate::Result;
use crate::demo::study::{self, Findings, Outcome, Request};

pub(super) fn run(request: &Request) -> Result<()> {
    let outcome = study::run(request, &TerminalMonitor::default())?;
    terminal::tell_all(&outcome.warnings);
    terminal::say(
        "SIMULATED data: the study of Ohtani et al. (1997) at its eight sites, 30 April to 5 May 1995.\n\
         The satellites, the weather and the soundings are made up; nothing here is the paper's data.\n\
         The GPS clocks are dithered and tabulated every 15 minutes. Both estimators solve networks.\n",
    )?;
    terminal::say(table(&outcome))?;
    terminal::say(format_args!(
        "\nThe simulated soundings and barometers have no errors, so the paper's RMS is larger.\n\
         Figures: {}\nReport:  {}",
        request.out.join(study::FIGURES_FOLDER).display(),
        outcome.report.display()
    ))
}

/// The paper's table, with each site's share and the truth.
fn table(Outcome { kalman, piecewise, simulated, .. }: &Outcome) -> String {
    let row = |name: &str, figure: &dyn Fn(&Findings) -> Option<f64>, decimals: usize| {
        let cells = [kalman, piecewise].map(|findings| match figure(findings) {
            Some(rms_mm) => format!("{rms_mm:11.decimals$}"),
            None => format!("{:>11}", "-"),
        });
        format!("  {name:<46}{}", cells.concat())
    };
    let mut lines = vec![
        format!("{:<48}{:>11}{:>11}", "RMS of PWV, mm", "Kalman", "Piecewise"),
        format!("Against {} simulated soundings", kalman.against_soundings.overall.corrected.n),
        row("as measured", &|found| Some(found.against_soundings.overall.uncorrected.rms_mm), 2),
        row(
            "with the vapour between the sites' heights",
            &|found| Some(found.against_soundings.overall.corrected.rms_mm),
            2,
        ),
    ];
    lines.extend(simulated.stations.iter().map(|station| {
        let at_site = |found: &Findings| {
            Some(found.against_soundings.by_station.get(&station.name)?.agreement.corrected.rms_mm)
        };
        row(&format!("  at {}", station.name), &at_site, 2)
    }));
    lines.extend([
        "Against the simulated truth".to_owned(),
        row("every 10 minutes", &|found| Some(found.against_truth.overall.corrected.rms_mm), 2),
        format!("{:<48}{:>11}{:>11}", "The paper, against real soundings", "GIPSY", "GAMIT"),
        row("as measured", &|found| Some(found.published_uncorrected_rms_mm), 1),
        row("with the vapour between the sites' heights", &|found| Some(found.published_rms_mm), 1),
    ]);
    lines.join("\n")
}
