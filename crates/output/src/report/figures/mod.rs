//! The report's figures.

mod panels;
mod residuals;
mod scatter;
mod water_vapour;

use serde::Serialize;

use super::Report;
use super::draw::{INK, Pen};
use crate::text::file_name_part;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, with dashes for print in grey.
const SOLUTION_PENS: [Pen; 6] = [
    Pen::solid("#0072b2", 1.5),
    Pen { colour: "#d55e00", width: 1.4, dashes: "6 2.5" },
    Pen { colour: "#009e73", width: 1.4, dashes: "7 2 2 2" },
    Pen { colour: "#cc79a7", width: 1.4, dashes: "3 2" },
    Pen { colour: "#e69f00", width: 1.4, dashes: "11 3" },
    Pen { colour: "#56b4e9", width: 1.4, dashes: "7 2 2 2 2 2" },
];
const TRUTH_PEN: Pen = Pen::solid(INK, 0.9);
const PANELS_PER_FIGURE: usize = 8;

#[derive(Serialize)]
pub struct Figure {
    pub file_name: String,
    pub svg: String,
    /// The stations in it, by their place in the report.
    pub stations: Vec<usize>,
}

pub struct Figures {
    pub water_vapour: Vec<Figure>,
    pub scatter: Option<Figure>,
    /// By station, then by solution.
    pub residuals: Vec<Vec<Option<Figure>>>,
}

/// What all the figures of a report share.
struct Style<'a> {
    labels: Vec<&'a str>,
    is_simulated: bool,
}

impl Style<'_> {
    fn place(&self, label: &str) -> usize {
        self.labels.iter().position(|known| *known == label).unwrap_or(0)
    }

    fn pen(&self, label: &str) -> Pen {
        SOLUTION_PENS[self.place(label) % SOLUTION_PENS.len()]
    }

    /// A figure is copied without its page, so its own headings must say that it is simulated.
    fn heading(&self, text: &str) -> String {
        if self.is_simulated { format!("{text} (simulated)") } else { text.into() }
    }
}

impl Figures {
    pub fn of(report: &Report) -> Self {
        let style = Style { labels: report.labels(), is_simulated: report.is_simulated() };
        let panels = panels::of(&report.stations);
        let sheet = |(index, panels): (usize, &[panels::Panel])| Figure {
            file_name: numbered("pwv", index, "-"),
            svg: water_vapour::draw(panels, &style),
            stations: panels.iter().map(|panel| panel.station_index).collect(),
        };
        let residuals_at = |(index, station): (usize, &super::Station)| {
            let figure = |solution: &super::Solution| {
                let stem = format!("residuals-{}", file_name_part(&station.name));
                Some(Figure {
                    svg: residuals::draw(&station.name, solution, &style)?,
                    // No encoded name has a dot, so that two stations cannot come to the same file.
                    file_name: numbered(&stem, style.place(&solution.label), "."),
                    stations: vec![index],
                })
            };
            station.solutions.iter().map(figure).collect()
        };
        Self {
            water_vapour: panels.chunks(PANELS_PER_FIGURE).enumerate().map(sheet).collect(),
            scatter: (!report.comparisons.is_empty()).then(|| Figure {
                file_name: "scatter.svg".into(),
                svg: scatter::draw(&report.comparisons, &style),
                stations: Vec::new(),
            }),
            residuals: report.stations.iter().enumerate().map(residuals_at).collect(),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Figure> {
        self.water_vapour.iter().chain(&self.scatter).chain(self.residuals.iter().flatten().flatten())
    }
}

fn numbered(stem: &str, index: usize, separator: &str) -> String {
    if index == 0 { format!("{stem}.svg") } else { format!("{stem}{separator}{}.svg", index + 1) }
}

/// The least and the greatest; zeros if there are no values.
fn bounds(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let ranges = values.into_iter().filter(|value| value.is_finite()).map(|value| [value; 2]);
    ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
}
