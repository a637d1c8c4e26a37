//! The report's figures.

mod panels;
mod residuals;
mod scatter;
mod style;
mod water_vapour;

use serde::Serialize;

use super::content::{Report, SolutionLine, StationSection};
use crate::text::file_name_part;
pub use style::Style;

const PANELS_PER_FIGURE: usize = 8;

#[derive(Serialize)]
pub struct Figure {
    pub file_name: String,
    pub svg: String,
}

pub struct Figures {
    pub water_vapour: Vec<Figure>,
    pub scatter: Option<Figure>,
    /// By station, then by solution.
    pub residuals: Vec<Vec<Option<Figure>>>,
}

impl Figures {
    /// The panels of PWV and the residuals are drawn only if they are wanted.
    pub fn of(report: &Report, [has_panels, has_residuals]: [bool; 2]) -> Self {
        let style = Style::of(report);
        let panels = if has_panels { panels::of(&report.stations) } else { Vec::new() };
        let sheet = |(index, panels): (usize, &[panels::Panel])| Figure {
            file_name: numbered("pwv", index, "-"),
            svg: water_vapour::draw(panels, &style),
        };
        let residuals_at = |station: &StationSection| {
            let figure = |solution: &SolutionLine| {
                let stem = format!("residuals-{}", file_name_part(&station.name));
                Some(Figure {
                    svg: residuals::draw(&station.name, solution, &style)?,
                    // No encoded name has a dot, so that two stations cannot come to the same file.
                    file_name: numbered(&stem, style.place(&solution.label), "."),
                })
            };
            station.solutions.iter().map(figure).collect()
        };
        Self {
            water_vapour: panels.chunks(PANELS_PER_FIGURE).enumerate().map(sheet).collect(),
            scatter: (!report.comparisons.is_empty()).then(|| Figure {
                file_name: "scatter.svg".into(),
                svg: scatter::draw(&report.comparisons, report.reference, &style),
            }),
            residuals: report.stations.iter().filter(|_| has_residuals).map(residuals_at).collect(),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Figure> {
        self.water_vapour.iter().chain(&self.scatter).chain(self.residuals.iter().flatten().flatten())
    }
}

fn numbered(stem: &str, index: usize, separator: &str) -> String {
    if index == 0 { format!("{stem}.svg") } else { format!("{stem}{separator}{}.svg", index + 1) }
}
