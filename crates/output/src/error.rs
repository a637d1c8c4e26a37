//! The error of this crate.

use std::io;
use std::path::{Path, PathBuf};

/// Why a result could not be written or read back. Its text names the file and the remedy.
#[derive(Debug, thiserror::Error)]
#[error("cannot {action} {}: {reason}", path.display())]
pub struct OutputError {
    action: &'static str,
    path: PathBuf,
    reason: String,
}

impl OutputError {
    /// The file that could not be written or read.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn reading(path: &Path, reason: impl Into<String>) -> Self {
        Self { action: "read", path: path.into(), reason: reason.into() }
    }

    pub(crate) fn writing(path: &Path, reason: impl Into<String>) -> Self {
        Self { action: "write", path: path.into(), reason: reason.into() }
    }

    pub(crate) fn refused_write(path: &Path, cause: &io::Error) -> Self {
        use io::ErrorKind::{BrokenPipe, FileTooLarge, IsADirectory, QuotaExceeded, StorageFull};
        let remedy = match cause.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => "free some space, or write somewhere else",
            IsADirectory => "that is a folder, so move it or choose another name",
            BrokenPipe => "the program reading it has ended",
            _ => "choose a folder that you can write to",
        };
        Self::writing(path, format!("{cause}; {remedy}"))
    }
}
