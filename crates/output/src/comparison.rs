//! A comparison's figures as JSON, and its pairs as CSV.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::solution::FORMAT_VERSION;
use zenwet_vapour::comparison::{Comparison, Pair};
use zenwet_vapour::refractivity::Refractivity;

use crate::atomic::write_atomically;
use crate::error::OutputError;
use crate::table::table;
use crate::text::text_cell;

const PAIR_COLUMNS: [&str; 10] = [
    "station",
    "other",
    "time",
    "gnss_mm",
    "other_mm",
    "difference_mm",
    "other_uncorrected_mm",
    "sonde_pressure_hpa",
    "sonde_tm_k",
    "sonde_pi",
];

#[derive(Serialize)]
struct ComparisonJson<'a> {
    format_version: u32,
    #[serde(flatten)]
    comparison: &'a Comparison,
    warnings: Vec<&'a Diagnostic>,
}

/// What `zenwet compare --json` prints. Of the diagnostics, only the warnings go into it.
pub fn comparison_json(comparison: &Comparison, diagnostics: &[Diagnostic]) -> String {
    let warnings = diagnostics.iter().filter(|diagnostic| diagnostic.is_warning()).collect();
    serde_json::to_string_pretty(&ComparisonJson { format_version: FORMAT_VERSION, comparison, warnings })
        .expect("a comparison's keys are all text")
}

/// Writes the pairs of each station of a comparison. They are given by the station's name.
pub fn write_pairs_csv(
    path: &Path,
    comparison: &Comparison,
    pairs: &BTreeMap<String, Vec<Pair>>,
) -> Result<(), OutputError> {
    let rows = comparison.by_station.iter().flat_map(|(name, station)| {
        pairs.get(name).into_iter().flatten().map(|pair| pair_cells(name, &station.other, pair))
    });
    write_atomically(path, &table(PAIR_COLUMNS, rows))
}

fn pair_cells(station: &str, other: &str, pair: &Pair) -> [String; PAIR_COLUMNS.len()] {
    let sonde = pair.column.map(|column| {
        let pi = Refractivity::BEVIS.pi(column.tm_k);
        [format!("{:.2}", column.pressure_hpa), format!("{:.2}", column.tm_k), format!("{pi:.5}")]
    });
    let [pressure, tm, pi] = sonde.unwrap_or_default();
    [
        text_cell(station).into(),
        text_cell(other).into(),
        pair.time.to_string(),
        format!("{:.2}", pair.gnss_mm),
        format!("{:.2}", pair.other_mm),
        format!("{:.2}", pair.gnss_mm - pair.other_mm),
        format!("{:.2}", pair.other_uncorrected_mm),
        pressure,
        tm,
        pi,
    ]
}
