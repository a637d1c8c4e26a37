//! The JSON summary of a station-day.

use std::fs;
use std::path::Path;

use serde::Deserialize;
use zenwet_core::solution::{FORMAT_VERSION, Summary};

use crate::error::OutputError;

#[derive(Deserialize)]
struct Versioned {
    format_version: Option<u32>,
}

pub(crate) fn summary_json(summary: &Summary) -> Vec<u8> {
    let mut summary = summary.clone();
    summary.format_version = FORMAT_VERSION;
    let mut json = serde_json::to_vec_pretty(&summary).expect("a summary's keys are all text");
    json.push(b'\n');
    json
}

/// Reads a summary that this or an earlier version wrote.
pub fn read_summary(path: &Path) -> Result<Summary, OutputError> {
    let unfit = |reason: String| OutputError::reading(path, format!("{reason}; process that day again"));
    let json = fs::read(path).map_err(|cause| unfit(cause.to_string()))?;
    let damaged = |cause| unfit(format!("the summary is damaged ({cause})"));
    // The version comes first, since a later layout may not parse as ours.
    let version = serde_json::from_slice::<Versioned>(&json).map_err(damaged)?.format_version;
    match version {
        None | Some(0) => Err(unfit("it has no `format_version`, so it is not a summary by zenwet".into())),
        Some(version) if version > FORMAT_VERSION => Err(OutputError::reading(
            path,
            format!(
                "it has format_version {version}, and this zenwet reads up to {FORMAT_VERSION}; update zenwet"
            ),
        )),
        Some(_) => serde_json::from_slice(&json).map_err(damaged),
    }
}
