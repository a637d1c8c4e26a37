//! The report: one HTML page that needs nothing else, and its figures as SVG.
//!
//! The caller loads and compares; this module only draws.

mod curve;
mod draw;
mod figures;
mod page;
mod record;

use std::path::{Path, PathBuf};

use zenwet_core::series::{Series, Site};
use zenwet_core::solution::Summary;
use zenwet_core::time::UtcTime;

use crate::{OutputError, write_atomically};
use curve::Curve;
use figures::Figures;
use record::Record;

/// Everything that a report shows.
#[derive(Default)]
pub struct Report {
    /// The stations, in the order to show them.
    pub stations: Vec<Station>,
    /// Each solution against the soundings or the truth.
    pub comparisons: Vec<Comparison>,
    /// What went wrong in gathering the inputs.
    pub warnings: Vec<String>,
}

/// One station's results.
#[derive(Default)]
pub struct Station {
    /// Its name.
    pub name: String,
    /// Its place, if known.
    pub site: Option<Site>,
    /// One line each.
    pub solutions: Vec<Solution>,
    /// What was simulated. With it, the page and every figure say that the data are simulated.
    pub truth: Option<Solution>,
    /// The time and PWV in mm of each sounding, at the antenna's height.
    pub soundings: Vec<(UtcTime, f64)>,
    /// What went wrong in reading and comparing its results.
    pub warnings: Vec<String>,
}

/// One way of processing a station, over any number of days.
pub struct Solution {
    label: String,
    curve: Curve,
    record: Record,
}

impl Solution {
    /// Keeps what the report shows of these rows, which are in time order, and of their days' summaries.
    pub fn new(label: &str, series: &Series, summaries: &[Summary]) -> Self {
        Self { label: label.into(), curve: Curve::new(series), record: Record::new(series, summaries) }
    }
}

/// The solutions of one label against the truth if it is known, else against the soundings.
pub struct Comparison {
    /// The solutions' label.
    pub label: String,

    /// The reference's PWV and that of GNSS, for each pair.
    pub pairs_mm: Vec<[f64; 2]>,
    /// Over all stations.
    pub overall: Agreement,
    /// For each station with a pair.
    pub by_station: Vec<(String, Agreement)>,
}

/// Statistics of GNSS minus a reference.
#[derive(Clone, Copy)]
pub struct Agreement {
    /// Pairs.
    pub n: usize,
    /// Mean difference.
    pub bias_mm: f64,
    /// Standard deviation of the differences.
    pub sd_mm: f64,
    /// Their root mean square.
    pub rms_mm: f64,
    /// Pearson's correlation.
    pub correlation: Option<f64>,
    /// Slope of GNSS on the reference.
    pub slope: Option<f64>,
    /// Bias and RMS without the correction for the vapour between the two heights, if one was made.
    pub uncorrected_mm: Option<[f64; 2]>,
}

impl Report {
    /// Writes the page, and each figure into `svg_folder` if there is one. Gives the figures' paths.
    pub fn write(&self, page_path: &Path, svg_folder: Option<&Path>) -> Result<Vec<PathBuf>, OutputError> {
        let figures = Figures::of(self);
        let page = page::render(self, &figures)
            .map_err(|cause| OutputError::writing(page_path, cause.to_string()))?;
        write_atomically(page_path, page.as_bytes())?;
        let Some(folder) = svg_folder else { return Ok(Vec::new()) };
        let write = |figure: &figures::Figure| {
            let path = folder.join(&figure.file_name);
            write_atomically(&path, figure.svg.as_bytes()).map(|()| path)
        };
        figures.all().map(write).collect()
    }

    fn is_simulated(&self) -> bool {
        self.stations.iter().any(|station| station.truth.is_some())
    }

    /// The solutions' labels, each once, in the order that gives them their colours.
    fn labels(&self) -> Vec<&str> {
        let mut labels = Vec::new();
        for solution in self.stations.iter().flat_map(|station| &station.solutions) {
            if !labels.contains(&solution.label.as_str()) {
                labels.push(&solution.label);
            }
        }
        labels
    }
}
