//! The report: one HTML page that needs nothing else, and its figures as SVG.
//!
//! The caller loads and compares; this module only draws.

mod allowance;
mod climate;
mod content;
mod coordinates;
mod curve;
mod draw;
mod figures;
mod page;
mod paths;
mod pooled;
mod remarks;

use std::path::{Path, PathBuf};

use crate::atomic::write_atomically;
use crate::error::OutputError;
pub use allowance::Allowance;
pub use content::{LineComparison, OtherStation, Reference, Report, SolutionLine, StationSection};
use figures::Figures;

impl Report {
    /// Writes the page, and each figure into `svg_folder` if there is one. Gives the figures' paths.
    pub fn write(&self, page_path: &Path, svg_folder: Option<&Path>) -> Result<Vec<PathBuf>, OutputError> {
        let figures = Figures::of(self, page::shows(self).map(|is_shown| is_shown || svg_folder.is_some()));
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
}
