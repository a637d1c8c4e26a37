//! Where some weather came from, for the summary and for messages.

use std::path::Path;

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::solution::InputFile;

/// A file that was read.
#[derive(Debug)]
pub struct SourceFile {
    /// Its path and checksum.
    pub input: InputFile,
    /// What was wrong with it.
    pub diagnostics: Vec<Diagnostic>,
}

/// Names the first of some files for a message, and says how many follow.
pub fn name_files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> String {
    let mut names: Vec<String> = paths.into_iter().map(|path| path.as_ref().display().to_string()).collect();
    names.dedup();
    match &names[..] {
        [first, _, _, ..] => format!("{first} and {} more files", names.len() - 1),
        _ => names.join(" and "),
    }
}
