//! The CSV files: zenith rows and slant delays.

use std::path::Path;

use zenwet_core::series::{Row, Series};
use zenwet_core::solution::Slant;

use crate::atomic::write_atomically;
use crate::error::OutputError;
use crate::text::{decimal, text_cell};

/// The header of the CSV.
pub const CSV_COLUMNS: [&str; 16] = [
    "station",
    "time",
    "ztd_mm",
    "ztd_sigma_mm",
    "zhd_mm",
    "zwd_mm",
    "pwv_mm",
    "pwv_sigma_mm",
    "gradient_north_mm",
    "gradient_east_mm",
    "pressure_hpa",
    "temperature_k",
    "tm_k",
    "met_source",
    "satellites",
    "flag",
];

const SLANT_COLUMNS: [&str; 14] = [
    "station",
    "time",
    "satellite",
    "elevation_deg",
    "azimuth_deg",
    "total_mm",
    "total_sigma_mm",
    "hydrostatic_mm",
    "wet_mm",
    "gradient_mm",
    "residual_mm",
    "hydrostatic_factor",
    "wet_factor",
    "gradient_factor",
];

/// Writes some stations' rows, one station after another, under one header.
pub fn write_series_csv(path: &Path, series: &[Series]) -> Result<(), OutputError> {
    write_atomically(path, &series_csv(series))
}

pub(crate) fn series_csv(series: &[Series]) -> Vec<u8> {
    let rows = series.iter().flat_map(|series| series.rows.iter().map(|row| row_cells(&series.station, row)));
    table(CSV_COLUMNS, rows)
}

pub(crate) fn slants_csv(station: &str, slants: &[Slant]) -> Vec<u8> {
    table(SLANT_COLUMNS, slants.iter().map(|slant| slant_cells(station, slant)))
}

pub(crate) fn table<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Vec<u8> {
    let write = || -> csv::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(header)?;
        for row in rows {
            writer.write_record(row)?;
        }
        Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
    };
    write().expect("rows of one length can be written to memory")
}

fn cell(value: impl Into<Option<f64>>, decimals: usize) -> String {
    value.into().and_then(|value| decimal(value, decimals)).unwrap_or_default()
}

pub(crate) fn row_cells(station: &str, row: &Row) -> [String; CSV_COLUMNS.len()] {
    [
        text_cell(station).into(),
        row.time.to_string(),
        cell(row.ztd_mm, 2),
        cell(row.ztd_sigma_mm, 2),
        cell(row.zhd_mm, 2),
        cell(row.zwd_mm, 2),
        cell(row.pwv_mm, 2),
        cell(row.pwv_sigma_mm, 2),
        cell(row.gradient_north_mm, 3),
        cell(row.gradient_east_mm, 3),
        cell(row.pressure_hpa, 2),
        cell(row.temperature_k, 2),
        cell(row.tm_k, 2),
        row.met_source.map_or("", |source| source.name()).into(),
        cell(row.satellites.map(f64::from), 0),
        row.flags.iter().map(|flag| flag.name()).collect::<Vec<_>>().join("|"),
    ]
}

fn slant_cells(station: &str, slant: &Slant) -> [String; SLANT_COLUMNS.len()] {
    [
        text_cell(station).into(),
        slant.time.to_string(),
        slant.satellite.to_string(),
        cell(slant.elevation_deg, 3),
        cell(slant.azimuth_deg, 3),
        cell(slant.total_mm, 2),
        cell(slant.total_sigma_mm, 2),
        cell(slant.hydrostatic_mm, 2),
        cell(slant.wet_mm, 2),
        cell(slant.gradient_mm, 2),
        cell(slant.residual_mm, 2),
        cell(slant.hydrostatic_factor, 6),
        cell(slant.wet_factor, 6),
        cell(slant.gradient_factor, 6),
    ]
}
