//! The pens and headings that all the figures of a report share.

use crate::report::content::Report;
use crate::report::draw::{INK, Pen};

/// Okabe and Ito's colours, which colour-blind readers can tell apart, with dashes for print in grey.
const SOLUTION_PENS: [Pen; 6] = [
    Pen::solid("#0072b2", 1.5),
    Pen { colour: "#d55e00", width: 1.4, dashes: "6 2.5" },
    Pen { colour: "#009e73", width: 1.4, dashes: "7 2 2 2" },
    Pen { colour: "#cc79a7", width: 1.4, dashes: "3 2" },
    Pen { colour: "#e69f00", width: 1.4, dashes: "11 3" },
    Pen { colour: "#56b4e9", width: 1.4, dashes: "7 2 2 2 2 2" },
];
pub const TRUTH_PEN: Pen = Pen::solid(INK, 0.9);

pub struct Style<'a> {
    pub labels: Vec<&'a str>,
    pub is_simulated: bool,
    /// Names the squares among the curves.
    pub marker: &'static str,
}

impl<'a> Style<'a> {
    pub fn of(report: &'a Report) -> Self {
        Self {
            labels: report.labels(),
            is_simulated: report.simulation_notice.is_some(),
            marker: report.reference.marker,
        }
    }

    pub fn place(&self, label: &str) -> usize {
        self.labels.iter().position(|known| *known == label).unwrap_or(0)
    }

    pub fn pen(&self, label: &str) -> Pen {
        SOLUTION_PENS[self.place(label) % SOLUTION_PENS.len()]
    }

    /// A figure is copied without its page, so its own headings must say that it is simulated.
    pub fn heading(&self, text: &str) -> String {
        if self.is_simulated { format!("{text} (simulated)") } else { text.into() }
    }
}
