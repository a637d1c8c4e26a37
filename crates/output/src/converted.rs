//! The two files of `zenwet pwv`: the CSV of all its stations, and the JSON record beside it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::{Series, Site};
use zenwet_core::solution::{FORMAT_VERSION, InputFile, Summary, UsedSettings};

use crate::atomic::write_atomically;
use crate::error::OutputError;
use crate::table::write_series_csv;

/// A diagnostic in a result that may hold several stations.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StationDiagnostic {
    /// What is told.
    #[serde(flatten)]
    pub diagnostic: Diagnostic,
    /// The one station that it concerns; `None` if it is of a file or of several stations.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub station: Option<String>,
}

impl StationDiagnostic {
    /// Says that a diagnostic concerns this station.
    pub fn of(station: &str, diagnostic: Diagnostic) -> Self {
        Self { diagnostic, station: Some(station.into()) }
    }
}

impl From<Diagnostic> for StationDiagnostic {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, station: None }
    }
}

/// Some stations' series after their conversion to water vapour.
pub struct ConvertedSeries<'a> {
    /// One for each station.
    pub series: &'a [Series],
    /// The stations whose PWV was made with soundings, now or in the series that was read.
    pub stations_with_soundings: &'a BTreeSet<String>,
    /// Only its inputs and the settings of the conversion are written.
    pub summary: &'a Summary,
    /// The settings of the stations that had their own, by name.
    pub station_settings: &'a BTreeMap<String, UsedSettings>,
    /// The notes and warnings.
    pub diagnostics: &'a [StationDiagnostic],
}

/// Its keys are those of a station-day's summary, but for the three about stations.
#[derive(Serialize)]
struct ConversionRecord<'a> {
    format_version: u32,
    software: &'static str,
    sites: BTreeMap<&'a str, Site>,
    stations_with_soundings: &'a BTreeSet<String>,
    settings: serde_json::Value,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    station_settings: BTreeMap<&'a String, serde_json::Value>,
    inputs: &'a [InputFile],
    notes: Vec<&'a StationDiagnostic>,
    warnings: Vec<&'a StationDiagnostic>,
}

impl ConvertedSeries<'_> {
    /// Writes the CSV and, unless that is a stream, the record beside it.
    pub fn write(&self, csv: &Path) -> Result<(), OutputError> {
        write_series_csv(csv, self.series)?;
        if is_stream(csv) {
            return Ok(());
        }
        let (warnings, notes) = self.diagnostics.iter().partition(|told| told.diagnostic.is_warning());
        let sites = self.series.iter().filter_map(|series| Some((series.station.as_str(), series.site?)));
        let record = ConversionRecord {
            format_version: FORMAT_VERSION,
            software: concat!("zenwet ", env!("CARGO_PKG_VERSION")),
            sites: sites.collect(),
            stations_with_soundings: self.stations_with_soundings,
            settings: of_conversion(&self.summary.settings),
            station_settings: self
                .station_settings
                .iter()
                .map(|(name, own)| (name, of_conversion(own)))
                .collect(),
            inputs: &self.summary.inputs,
            notes,
            warnings,
        };
        let json = serde_json::to_string_pretty(&record).expect("a record's keys are all text") + "\n";
        write_atomically(&csv.with_extension("json"), json.as_bytes())
    }
}

fn of_conversion(settings: &UsedSettings) -> serde_json::Value {
    serde_json::json!({ "conversion": settings.conversion, "refractivity": settings.refractivity })
}

/// Whether a path is a pipe or device, such as `/dev/stdout`.
pub fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/fd"].iter().any(|stream| path.starts_with(stream))
        || path.metadata().is_ok_and(|found| !found.is_file())
}

/// Whether the name of a CSV's record is free, or holds only the record of an earlier conversion.
pub fn may_replace_record(csv: &Path) -> bool {
    let path = csv.with_extension("json");
    let is_ours = |json: serde_json::Value| {
        json["software"].as_str().is_some_and(|name| name.starts_with("zenwet ")) && json["sites"].is_object()
    };
    let is_free = |bytes: Vec<u8>| bytes.is_empty() || serde_json::from_slice(&bytes).is_ok_and(is_ours);
    is_stream(csv) || !path.exists() || fs::read(&path).is_ok_and(is_free)
}

/// What the JSON beside a result, be it a conversion's record or a station-day's summary, says of its making.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ResultNotes {
    /// It is `None` in a station-day's summary, and in the records of release 0.1.1.
    pub stations_with_soundings: Option<Vec<String>>,
    /// Choices that were made.
    pub notes: Vec<StationDiagnostic>,
    /// What was dropped, assumed or in doubt.
    pub warnings: Vec<StationDiagnostic>,
}

impl ResultNotes {
    /// They are empty if there is no such JSON, as beside other programs' series.
    pub fn beside(result: &Path) -> Self {
        let json = fs::read(result.with_extension("json")).unwrap_or_default();
        serde_json::from_slice(&json).unwrap_or_default()
    }
}
