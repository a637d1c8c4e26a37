//! What a report shows.

use zenwet_core::series::{Series, Site};
use zenwet_core::solution::Summary;
use zenwet_core::time::UtcTime;
use zenwet_vapour::comparison::Agreement;

use super::curve::Curve;
use super::pooled::PooledSummary;

/// Everything that a report shows.
#[derive(Default)]
pub struct Report {
    /// The stations, in the order to show them.
    pub stations: Vec<StationSection>,
    /// Each solution against the soundings or the truth.
    pub comparisons: Vec<LineComparison>,
    /// What went wrong in gathering the inputs.
    pub warnings: Vec<String>,
}

/// One station's results.
#[derive(Default)]
pub struct StationSection {
    /// Its name.
    pub name: String,
    /// Its place, if known.
    pub site: Option<Site>,
    /// One line each.
    pub solutions: Vec<SolutionLine>,
    /// What was simulated. With it, the page and every figure say that the data are simulated.
    pub truth: Option<SolutionLine>,
    /// The time and PWV in mm of each sounding, at the antenna's height.
    pub soundings: Vec<(UtcTime, f64)>,
    /// What went wrong in reading and comparing its results.
    pub warnings: Vec<String>,
}

/// One way of processing a station, over any number of days.
pub struct SolutionLine {
    pub(super) label: String,
    pub(super) curve: Curve,
    pub(super) pooled: PooledSummary,
}

impl SolutionLine {
    /// Keeps what the report shows of these rows, which are in time order, and of their days' summaries.
    pub fn new(label: &str, series: &Series, summaries: &[Summary]) -> Self {
        Self { label: label.into(), curve: Curve::new(series), pooled: PooledSummary::new(series, summaries) }
    }
}

/// The solutions of one label against the truth if it is known, else against the soundings.
pub struct LineComparison {
    /// The solutions' label.
    pub label: String,
    /// The reference's PWV and that of GNSS, for each pair.
    pub pairs_mm: Vec<[f64; 2]>,
    /// Over all stations.
    pub overall: Agreement,
    /// For each station with a pair.
    pub by_station: Vec<(String, Agreement)>,
}

impl Report {
    pub(super) fn is_simulated(&self) -> bool {
        self.stations.iter().any(|station| station.truth.is_some())
    }

    /// The solutions' labels, each once, in the order that gives them their colours.
    pub(super) fn labels(&self) -> Vec<&str> {
        let mut labels = Vec::new();
        for solution in self.stations.iter().flat_map(|station| &station.solutions) {
            if !labels.contains(&solution.label.as_str()) {
                labels.push(&solution.label);
            }
        }
        labels
    }
}
