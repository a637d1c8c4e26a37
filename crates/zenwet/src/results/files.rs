//! The files of results behind the user's paths.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::Date;
use zenwet_ingest::delays::MergedFile;
use zenwet_ingest::{Kind, Source, list_files};
use zenwet_output::Format;
use zenwet_output::merge::positions_path;

use super::ReadLog;
use crate::error::{Error, Result};
use crate::weather::kind_of;

/// Each result once, though it be named twice or lie there in several formats. Of those, the `best` are taken first.
///
/// The file `except` is passed over in folders.
pub(crate) fn files(
    paths: &[PathBuf],
    best: [Format; 2],
    except: Option<&Path>,
    log: &mut ReadLog,
) -> Vec<PathBuf> {
    let except = except.and_then(|file| file.canonicalize().ok());
    let mut files = Vec::new();
    for path in paths {
        let found = results_at(path, best, except.as_deref(), &mut log.diagnostics);
        files.extend(log.keep(found).into_iter().flatten());
    }
    files.sort_by_key(|file| best.map(|format| !has_ending(file, format.extension())));
    // A digest is a small part of a path, and there may be a million.
    let mut seen = HashSet::new();
    files.retain(|file| {
        let summary = file.with_extension("json").canonicalize();
        let name = summary.or_else(|_| file.canonicalize()).unwrap_or_else(|_| file.clone());
        seen.insert(blake3::hash(name.as_os_str().as_encoded_bytes()))
    });
    files
}

fn results_at(
    path: &Path,
    best: [Format; 2],
    except: Option<&Path>,
    told: &mut Vec<Diagnostic>,
) -> Result<Vec<PathBuf>> {
    let files = list_files(path).map_err(Error::input)?;
    let rows_of = |json: &Path| {
        let twins = best.iter().chain(Format::ALL).map(|format| json.with_extension(format.extension()));
        twins.into_iter().find(|rows| rows.exists())
    };
    // A pattern such as `results/*` also names the files that go with a result.
    let is_companion = |file: &Path| {
        ["_slants.csv", "_positions.csv"].iter().any(|end| file.to_string_lossy().ends_with(end))
    };
    if !path.is_dir() {
        let rows = has_ending(path, "json").then(|| rows_of(path)).flatten();
        return Ok(if is_companion(path) { Vec::new() } else { vec![rows.unwrap_or_else(|| path.into())] });
    }
    let is_result = |file: &PathBuf| {
        // A damaged result must be reported, not passed over.
        let has_summary = best.iter().any(|format| has_ending(file, format.extension()))
            && file.with_extension("json").exists();
        !is_companion(file)
            && !has_ending(file, "json")
            && (has_summary || kind_of(file) == Some(Kind::Delays))
    };
    let mut results: Vec<_> = files.into_par_iter().filter(is_result).collect();
    results.retain(|file| {
        if except.is_some_and(|except| {
            except.file_name() == file.file_name() && file.canonicalize().is_ok_and(|file| file == except)
        }) {
            return false;
        }
        repeats_days_beside(file).map(|warning| told.push(warning)).is_none()
    });
    if results.is_empty() {
        let path = path.display();
        return Err(Error::input(format!(
            "{path}: the folder holds no results; give the --out of `zenwet process`"
        )));
    }
    Ok(results)
}

fn has_ending(file: &Path, ending: &str) -> bool {
    file.extension().is_some_and(|end| end == ending)
}

/// Whether a file's name is as `ZIMM_2016-001.csv`.
pub(crate) fn is_named_as_a_day(file: &Path) -> bool {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    stem.rsplit_once('_').is_some_and(|(_, day)| day.len() == 8 && day.parse::<Date>().is_ok())
}

/// Whether `zenwet merge` wrote a file.
pub(crate) fn is_merged(file: &Path) -> bool {
    !is_named_as_a_day(file)
        && if has_ending(file, "csv") {
            positions_path(file).is_file()
        } else {
            MergedFile::is_at(&Source::file(file))
        }
}

/// Why a file is passed over in a folder of station-days: it would repeat their rows, or mix its means with them.
pub(crate) fn repeats_days_beside(file: &Path) -> Option<Diagnostic> {
    let hourly = file.parent().filter(|folder| folder.ends_with("hourly") && has_ending(file, "cost"));
    let above = hourly.and_then(|folder| folder.join("..").read_dir().ok());
    if above.is_some_and(|entries| entries.flatten().any(|entry| is_named_as_a_day(&entry.path()))) {
        let message = format!("{} repeats the rows of station-days, and is passed over", file.display());
        return Some(Diagnostic::new(Bearing::Note, "hourly_file_passed_over", message));
    }
    let has_days =
        |folder| list_files(folder).is_ok_and(|files| files.iter().any(|file| is_named_as_a_day(file)));
    (is_merged(file) && file.parent().is_some_and(has_days)).then(|| {
        let message = format!(
            "{} is a merged file among station-days, and is passed over; name it to use it",
            file.display()
        );
        Diagnostic::new(Bearing::Dropped, "merged_file_passed_over", message)
    })
}
