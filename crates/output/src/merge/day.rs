//! What a merged file keeps of each day's summary, and the CSV of those records.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_core::solution::Summary;
use zenwet_core::time::Date;

use crate::error::OutputError;
use crate::text::text_cell;

/// A row of the CSV of positions.
#[derive(Clone, Serialize, Deserialize)]
pub struct DayRecord {
    pub station: String,
    pub date: Date,
    pub marker_x_m: f64,
    pub marker_y_m: f64,
    pub marker_z_m: f64,
    pub marker_x_sigma_m: f64,
    pub marker_y_sigma_m: f64,
    pub marker_z_sigma_m: f64,
    pub eccentricity_east_m: f64,
    pub eccentricity_north_m: f64,
    pub eccentricity_up_m: f64,
    pub phase_rms_mm: Option<f64>,
    pub receiver: String,
    pub antenna: String,
    pub reference_frame: String,
    /// Their codes, with blanks between them.
    pub warnings: String,
}

impl DayRecord {
    /// `None` for a summary that is of no day, or whose position is no number.
    pub fn of(summary: &Summary) -> Option<Self> {
        let numbers = [summary.marker_xyz_m, summary.marker_sigma_xyz_m, summary.eccentricity_enu_m];
        let date = summary.date.filter(|_| numbers.as_flattened().iter().all(|number| number.is_finite()))?;
        let [[marker_x_m, marker_y_m, marker_z_m], sigma_m, eccentricity_m] = numbers;
        let codes: BTreeSet<&str> = summary.warnings.iter().map(|warning| &*warning.code).collect();
        let phase = summary.residuals.phase;
        Some(Self {
            station: summary.station.clone(),
            date,
            marker_x_m,
            marker_y_m,
            marker_z_m,
            marker_x_sigma_m: sigma_m[0],
            marker_y_sigma_m: sigma_m[1],
            marker_z_sigma_m: sigma_m[2],
            eccentricity_east_m: eccentricity_m[0],
            eccentricity_north_m: eccentricity_m[1],
            eccentricity_up_m: eccentricity_m[2],
            phase_rms_mm: (phase.n > 0).then_some(phase.rms_mm),
            receiver: summary.receiver.clone(),
            antenna: summary.antenna.clone(),
            reference_frame: summary.frame.clone(),
            warnings: Vec::from_iter(codes).join(" "),
        })
    }

    /// The same under the merged station's name, with its text safe for a spreadsheet.
    pub fn as_cells(&self, station: &str) -> Self {
        let mut cells = Self { station: station.into(), ..self.clone() };
        cells.texts().into_iter().for_each(|text| *text = text_cell(text).into());
        cells
    }

    fn texts(&mut self) -> [&mut String; 5] {
        [
            &mut self.station,
            &mut self.receiver,
            &mut self.antenna,
            &mut self.reference_frame,
            &mut self.warnings,
        ]
    }

    fn into_summary(mut self) -> Summary {
        self.texts().into_iter().filter(|text| text.starts_with('\'')).for_each(|text| drop(text.drain(..1)));
        let mut summary = Summary::default();
        summary.marker_xyz_m = [self.marker_x_m, self.marker_y_m, self.marker_z_m];
        summary.marker_sigma_xyz_m = [self.marker_x_sigma_m, self.marker_y_sigma_m, self.marker_z_sigma_m];
        summary.eccentricity_enu_m =
            [self.eccentricity_east_m, self.eccentricity_north_m, self.eccentricity_up_m];
        if let Some(rms_mm) = self.phase_rms_mm {
            (summary.residuals.phase.n, summary.residuals.phase.rms_mm) = (1, rms_mm);
        }
        (summary.station, summary.date) = (self.station, Some(self.date));
        (summary.receiver, summary.antenna, summary.frame) =
            (self.receiver, self.antenna, self.reference_frame);
        summary
    }
}

/// Where the daily positions go that belong to a merged CSV.
pub fn positions_path(csv: &Path) -> PathBuf {
    let mut name = csv.file_stem().unwrap_or_default().to_owned();
    name.push("_positions.csv");
    csv.with_file_name(name)
}

/// The days in a CSV of positions: each as a summary that has those fields alone, and the codes of its warnings.
pub fn read_positions(path: &Path) -> Result<Vec<(Summary, String)>, OutputError> {
    let day = |mut day: DayRecord| {
        let codes = std::mem::take(&mut day.warnings);
        (day.into_summary(), codes)
    };
    let read = || csv::Reader::from_path(path)?.deserialize().map(|record| record.map(day)).collect();
    let days: csv::Result<_> = read();
    days.map_err(|cause| OutputError::reading(path, format!("{cause}; merge the results again")))
}
