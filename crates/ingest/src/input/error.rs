//! The error of every reader.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

/// A result with an [`InputError`].
pub type Result<T> = std::result::Result<T, InputError>;

/// The remedy for a file that is cut short or garbled.
pub(crate) const FETCH_AGAIN: &str = "the file is damaged: download or copy it again";

/// Why a file cannot be used. Reads `FILE, line N: PROBLEM; REMEDY`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct InputError {
    /// The file.
    pub file: PathBuf,
    /// The line of the unpacked text, counted from 1.
    pub line: Option<usize>,
    /// What is wrong, in lower case and without a full stop.
    pub problem: String,
    /// What the user can do, in the same style.
    pub remedy: String,
    pub(crate) fault: Fault,
}

/// What kind of trouble an error is, which decides whether the text before it can be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The text is not what it should be.
    Content,
    /// The file ends too early. What came before is sound.
    Cut,
    /// The file cannot be read or held, or fails its checksum. Nothing of it can be used.
    Whole,
    /// The file is sound, but holds nothing in a form that is read.
    Unfit,
}

impl InputError {
    /// An error about a whole file.
    pub fn new(file: impl Into<PathBuf>, problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            file: file.into(),
            line: None,
            problem: problem.into(),
            remedy: remedy.into(),
            fault: Fault::Content,
        }
    }

    /// The same error, placed at a line.
    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Whether the file ends too early, so that what came before is sound.
    pub fn is_cut_short(&self) -> bool {
        self.fault == Fault::Cut
    }

    /// Whether the file is sound, and merely holds nothing in a form that is read.
    pub fn is_unfit(&self) -> bool {
        self.fault == Fault::Unfit
    }

    pub(crate) fn of_fault(self, fault: Fault) -> Self {
        Self { fault, ..self }
    }

    pub(crate) fn from_io(file: &Path, cause: &io::Error) -> Self {
        use io::ErrorKind::*;
        let (problem, remedy) = match cause.kind() {
            NotFound => ("there is no such file or folder".into(), "check the path"),
            PermissionDenied => ("it may not be read".into(), "check its permissions"),
            IsADirectory => ("it is a folder".into(), "name a file in it"),
            NotSeekable => ("it is a pipe or a device".into(), "give a file, which may be compressed"),
            FileTooLarge => (cause.to_string(), "split it into shorter files"),
            OutOfMemory => ("it does not fit in memory".into(), "split it, or allow more memory"),
            Unsupported => (cause.to_string(), "unpack it first"),
            UnexpectedEof => ("the compressed data is cut short".into(), FETCH_AGAIN),
            InvalidData | InvalidInput => (format!("the compressed data is corrupt ({cause})"), FETCH_AGAIN),
            _ => (format!("it cannot be read ({cause})"), "check the path and the disk"),
        };
        Self::new(file, problem, remedy).of_fault(if cause.kind() == UnexpectedEof {
            Fault::Cut
        } else {
            Fault::Whole
        })
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}; {}", self.problem, self.remedy)
    }
}
