//! The files behind the paths that the user gives.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::solution::InputFile;
use zenwet_core::time::UtcTime;
use zenwet_ingest::{Kind, Loaded, Source, list_files};

use crate::{Error, Result};

/// Files that belong beside a series or weather file without being one.
const COMPANIONS: [&str; 7] = [".json", ".html", ".svg", ".nc", ".md", ".toml", "_slants.csv"];

/// Reads every file that is named, and from folders those of a wanted kind. Each file is read once.
pub(super) fn read_all<T: Send>(
    paths: &[PathBuf],
    what: &str,
    is_wanted: impl Fn(Kind) -> bool + Sync,
    read: impl Fn(&Source) -> zenwet_ingest::Result<Loaded<T>> + Sync,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Result<Loaded<T>>> {
    let (mut sources, mut seen) = (Vec::new(), HashSet::new());
    for path in paths {
        match choose(path, what, &is_wanted, diagnostics) {
            Ok(files) => sources.extend(files.into_iter().filter(|file| seen.insert(file.clone())).map(Ok)),
            Err(error) => sources.push(Err(error)),
        }
    }
    sources.into_par_iter().map(|file| read(&Source::file(file?)).map_err(Error::input)).collect()
}

fn choose(
    path: &Path,
    what: &str,
    is_wanted: &(impl Fn(Kind) -> bool + Sync),
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<PathBuf>> {
    let mut files = list_files(path).map_err(Error::input)?;
    if !path.is_dir() {
        return Ok(files);
    }
    // Wyoming's soundings are web pages, so a companion's content still has the last word.
    let is_companion = |file: &Path| COMPANIONS.iter().any(|end| file.to_string_lossy().ends_with(end));
    let kinds: Vec<Option<Kind>> = files.par_iter().map(|file| Source::file(file).kind().ok()).collect();
    let (mut kinds, mut unknown) = (kinds.into_iter(), Vec::new());
    files.retain(|file| match kinds.next().flatten() {
        Some(Kind::Unknown | Kind::WebPage) if is_companion(file) => false,
        Some(kind) if is_wanted(kind) => true,
        None | Some(Kind::Unknown | Kind::WebPage | Kind::Empty) => {
            unknown.push(file.clone());
            false
        }
        Some(_) => false,
    });
    if files.is_empty() {
        return Err(Error::input(format!(
            "{}: the folder holds no {what}; name a file to learn why",
            path.display()
        )));
    }
    if !unknown.is_empty() {
        let message = format!("passed over as no {what}: {}; name a file to learn why", list(&unknown));
        diagnostics.push(Diagnostic::new(Bearing::Dropped, "file_passed_over", message));
    }
    Ok(files)
}

/// The first of some paths, and how many follow.
pub(super) fn list(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> String {
    let mut names: Vec<String> = paths.into_iter().map(|path| path.as_ref().display().to_string()).collect();
    names.dedup();
    match &names[..] {
        [first, _, _, ..] => format!("{first} and {} more files", names.len() - 1),
        _ => names.join(" and "),
    }
}

pub(crate) fn input_file<T>(role: &str, file: &Loaded<T>) -> InputFile {
    InputFile { role: role.into(), path: file.path.display().to_string(), xxh128: file.checksum.clone() }
}

/// A stretch of time, with both of its ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub from: UtcTime,
    pub to: UtcTime,
}

impl Span {
    /// From the earliest to the latest; `None` without any.
    pub fn of(times: impl IntoIterator<Item = UtcTime>) -> Option<Self> {
        let spans = times.into_iter().map(|time| Self { from: time, to: time });
        spans.reduce(|one, other| Self { from: one.from.min(other.from), to: one.to.max(other.to) })
    }

    pub fn widened(self, hours: f64) -> Self {
        Self { from: self.from.plus_seconds(-3600.0 * hours), to: self.to.plus_seconds(3600.0 * hours) }
    }

    pub fn contains(self, time: UtcTime) -> bool {
        (self.from..=self.to).contains(&time)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.from <= other.to && other.from <= self.to
    }

    pub fn hours(self) -> f64 {
        self.to.seconds_since(self.from) / 3600.0
    }
}

impl std::fmt::Display for Span {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} to {}", self.from, self.to)
    }
}

/// Whether two names are of one GNSS marker: `zimm`, `ZIMM00CHE` and `ZIMMERWALD` are.
pub(crate) fn is_same_marker(one: &str, other: &str) -> bool {
    let code = |name: &str| {
        name.chars().filter(|letter| !letter.is_whitespace()).take(4).collect::<String>().to_uppercase()
    };
    !one.is_empty() && code(one) == code(other)
}
