//! The files behind the paths that the user gives.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_ingest::atmosphere::is_table;
use zenwet_ingest::{Kind, Loaded, Source, list_files};
use zenwet_vapour::sources::name_files;

use crate::error::{Error, Result};
use crate::monitor::{Monitor, Progress};

/// Files that belong beside a series or weather file without being one.
const COMPANIONS: [&str; 7] = [".json", ".html", ".svg", ".nc", ".md", ".toml", "_slants.csv"];

/// The files that one option is for.
pub(super) struct FileSearch<'a> {
    /// It completes a message such as "the folder holds no soundings".
    pub what: &'static str,
    pub is_kind: &'a (dyn Fn(Kind) -> bool + Sync),
    pub monitor: &'a dyn Monitor,
}

/// Why a path gave nothing.
pub(super) struct UnreadPath {
    pub error: Error,
    pub cause: WhyUnread,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum WhyUnread {
    /// It goes with a result, and was named by a pattern such as `results/*`.
    Companion,
    /// It is sound, but of another kind or not fit for use.
    Foreign,
    Damaged,
}

impl FileSearch<'_> {
    /// Reads every file that is named, and from folders those of the wanted kind. Each file is read once.
    pub fn read_all<T: Send>(
        &self,
        paths: &[PathBuf],
        read: impl Fn(&Source) -> zenwet_ingest::Result<Loaded<T>> + Sync,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(Vec<Loaded<T>>, Vec<UnreadPath>)> {
        let (mut files, mut failures, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for path in paths {
            match self.choose(path, diagnostics) {
                Ok(found) => files.extend(found.into_iter().filter(|file| seen.insert(file.clone()))),
                Err(failure) => failures.push(failure),
            }
        }
        if files.is_empty() {
            return Ok((Vec::new(), failures));
        }
        let progress = Progress::start(self.monitor, files.len(), "files");
        let read_file = |file: &PathBuf| {
            self.monitor.check_cancelled()?;
            let source = Source::file(file);
            let outcome = read(&source).map_err(|error| UnreadPath {
                cause: if error.is_unfit() {
                    WhyUnread::Foreign
                } else {
                    self.cause(&source, paths.contains(file))
                },
                error: Error::input(error),
            });
            progress.advance();
            Ok(outcome)
        };
        let outcomes = files.par_iter().map(read_file).collect::<Result<Vec<_>>>()?;
        let loaded =
            outcomes.into_iter().filter_map(|outcome| outcome.map_err(|why| failures.push(why)).ok());
        Ok((loaded.collect(), failures))
    }

    /// Reads files that the work can do without. Those that fail are told of, and cost only themselves.
    pub fn read_optional<T: Send>(
        &self,
        paths: &[PathBuf],
        read: impl Fn(&Source) -> zenwet_ingest::Result<Loaded<T>> + Sync,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Loaded<T>>> {
        let (loaded, failures) = self.read_all(paths, read, diagnostics)?;
        diagnostics.extend(failures.into_iter().map(|UnreadPath { error, cause }| {
            if cause == WhyUnread::Damaged || loaded.is_empty() {
                Diagnostic::new(Bearing::BadInput, "file_unreadable", error.to_string())
            } else {
                Diagnostic::new(Bearing::Dropped, "file_passed_over", error.to_string())
            }
        }));
        Ok(loaded)
    }

    fn cause(&self, source: &Source, is_named: bool) -> WhyUnread {
        let Ok(kind) = source.kind() else { return WhyUnread::Damaged };
        match kind {
            Kind::Weather | Kind::Soundings | Kind::Unknown
                if !is_named && source.head().is_ok_and(|head| is_table(&head)) =>
            {
                WhyUnread::Foreign
            }
            kind if (self.is_kind)(kind) && kind != Kind::Unknown => WhyUnread::Damaged,
            Kind::Own(_) => WhyUnread::Companion,
            _ if is_companion(source.path()) => WhyUnread::Companion,
            Kind::Unknown | Kind::WebPage | Kind::Empty => WhyUnread::Damaged,
            _ => WhyUnread::Foreign,
        }
    }

    fn choose(
        &self,
        path: &Path,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> std::result::Result<Vec<PathBuf>, UnreadPath> {
        let mut files = list_files(path)
            .map_err(|error| UnreadPath { error: Error::input(error), cause: WhyUnread::Damaged })?;
        if !path.is_dir() {
            return Ok(files);
        }
        let kinds: Vec<Option<Kind>> = files.par_iter().map(|file| kind_of(file)).collect();
        let (mut kinds, mut unknown, what) = (kinds.into_iter(), Vec::new(), self.what);
        files.retain(|file| match kinds.next().flatten() {
            // Wyoming's soundings are web pages, so a companion's content still has the last word.
            Some(Kind::Unknown | Kind::WebPage) if is_companion(file) => false,
            Some(kind) if (self.is_kind)(kind) => true,
            None | Some(Kind::Unknown | Kind::WebPage | Kind::Empty) => {
                unknown.push(file.clone());
                false
            }
            Some(_) => false,
        });
        if files.is_empty() {
            let error = Error::input(format!(
                "{}: the folder holds no {what}; name a file to learn why",
                path.display()
            ));
            return Err(UnreadPath { error: error.in_file(path), cause: WhyUnread::Foreign });
        }
        if !unknown.is_empty() {
            let message =
                format!("passed over as no {what}: {}; name a file to learn why", name_files(&unknown));
            diagnostics.push(Diagnostic::new(Bearing::Dropped, "file_passed_over", message));
        }
        Ok(files)
    }
}

/// What a file holds, if it can be opened.
pub(crate) fn kind_of(file: &Path) -> Option<Kind> {
    Source::file(file).kind().ok()
}

fn is_companion(file: &Path) -> bool {
    COMPANIONS.iter().any(|end| file.to_string_lossy().ends_with(end))
}
