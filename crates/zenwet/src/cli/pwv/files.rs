//! The files that `pwv` writes, and the names that it must leave alone.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::Serialize;
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::{Series, Site};
use zenwet_core::solution::{FORMAT_VERSION, InputFile, Summary};

use crate::{Error, Result};

/// Endings that promise something other than CSV.
const OTHER_FORMATS: [&str; 25] = [
    "nc", "nc4", "cdf", "h5", "hdf", "hdf5", "grib", "grb", "tro", "zpd", "snx", "cost", "json", "html",
    "htm", "svg", "xml", "xls", "xlsx", "ods", "parquet", "gz", "bz2", "zip", "z",
];

/// The JSON file. Its keys are those of a station-day's summary, but for the two about stations.
#[derive(Serialize)]
struct Record<'a> {
    format_version: u32,
    software: &'static str,
    sites: BTreeMap<&'a str, Site>,
    /// Those whose PWV was made with soundings, now or in the series that was read.
    stations_with_soundings: &'a BTreeSet<String>,
    settings: serde_json::Value,
    inputs: &'a [InputFile],
    notes: Vec<&'a Diagnostic>,
    warnings: Vec<&'a Diagnostic>,
}

/// Refuses a name under which a CSV would be taken for something else.
pub(crate) fn check_names_csv(flag: &str, path: &Path) -> Result<()> {
    let is_other =
        |ending: &std::ffi::OsStr| OTHER_FORMATS.iter().any(|other| ending.eq_ignore_ascii_case(other));
    if path.is_dir() || path.extension().is_some_and(is_other) {
        let example = Path::new(path.file_stem().filter(|_| !path.is_dir()).unwrap_or("pwv".as_ref()));
        let example = example.with_extension("csv");
        return Err(Error::usage(format!(
            "{flag} {} must name a CSV file, such as {}",
            path.display(),
            example.display()
        )));
    }
    Ok(())
}

/// Refuses to replace any JSON file but the one that an earlier `pwv` wrote beside its CSV.
pub(super) fn check_json_is_free(out: &Path) -> Result<()> {
    let path = out.with_extension("json");
    let is_ours = |json: serde_json::Value| {
        json["software"].as_str().is_some_and(|name| name.starts_with("zenwet ")) && json["sites"].is_object()
    };
    let is_free = |bytes: Vec<u8>| bytes.is_empty() || serde_json::from_slice(&bytes).is_ok_and(is_ours);
    if is_stream(out) || !path.exists() || std::fs::read(&path).is_ok_and(is_free) {
        return Ok(());
    }
    Err(Error::usage(format!(
        "{} was not written by `zenwet pwv`, and would be overwritten; choose another name for --out",
        path.display()
    )))
}

/// Refuses to write over a file that was read.
pub(crate) fn check_is_no_input(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.into_iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == target)) {
        return Err(Error::usage(format!(
            "{} is an input, and would be overwritten; choose another name",
            output.display()
        )));
    }
    Ok(())
}

/// Whether `--out` is a pipe or device, such as `/dev/stdout`.
pub(super) fn is_stream(out: &Path) -> bool {
    ["/dev/stdout", "/dev/fd"].iter().any(|stream| out.starts_with(stream))
        || out.metadata().is_ok_and(|found| !found.is_file())
}

pub(super) fn write(
    out: &Path,
    series: &[Series],
    stations_with_soundings: &BTreeSet<String>,
    summary: &Summary,
    diagnostics: &[Diagnostic],
) -> Result<()> {
    check_is_no_input(out, summary.inputs.iter().map(|input| &input.path))?;
    zenwet_output::write_series_csv(out, series).map_err(Error::output)?;
    if is_stream(out) {
        return Ok(());
    }
    let (warnings, notes) = diagnostics.iter().partition(|diagnostic| diagnostic.is_warning());
    let record = Record {
        format_version: FORMAT_VERSION,
        software: concat!("zenwet ", env!("CARGO_PKG_VERSION")),
        sites: series.iter().filter_map(|series| Some((series.station.as_str(), series.site?))).collect(),
        stations_with_soundings,
        settings: serde_json::json!({
            "conversion": summary.settings.conversion,
            "refractivity": summary.settings.refractivity,
        }),
        inputs: &summary.inputs,
        notes,
        warnings,
    };
    let json = serde_json::to_string_pretty(&record).map_err(Error::output)? + "\n";
    zenwet_output::write_atomically(&out.with_extension("json"), json.as_bytes()).map_err(Error::output)
}
