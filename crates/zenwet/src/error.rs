//! The one error type of the library.

use std::any::TypeId;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use zenwet_ingest::InputError;
use zenwet_output::OutputError;

/// A result with zenwet's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

type AnyError = dyn std::error::Error + Send + Sync;

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting is out of range or contradicts another.
    Usage,
    /// An input is missing, unreadable or unfit.
    Input,
    /// A result could not be written.
    Output,
    /// The caller's [`Monitor`](crate::Monitor) asked to stop. The files that were written are complete.
    Cancelled,
}

/// Why something failed. Its text names the file, the line where there is one, and the remedy.
///
/// The text is complete without [`source`](std::error::Error::source), which is not serialised.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<PathBuf>,
    line: Option<usize>,
    /// A cause is only ever read, so a panic cannot leave it half changed.
    #[serde(skip)]
    cause: Option<Arc<AssertUnwindSafe<Box<AnyError>>>>,
}

impl Error {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, if there is a single one.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line of that file's unpacked text, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// Records the file that the text names.
    pub(crate) fn in_file(mut self, file: impl Into<PathBuf>) -> Self {
        self.0.file = Some(file.into());
        self
    }

    /// Records the line that the text names.
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    /// The same error in other words.
    pub(crate) fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.0.message = reword(&self.0.message);
        self
    }

    /// The same error, said to be about some subject.
    pub(crate) fn concerning(self, subject: impl fmt::Display) -> Self {
        self.reworded(|message| format!("{subject}: {message}"))
    }

    /// The same error, under a line that names its likely cause.
    pub(crate) fn caused_by(self, cause: impl fmt::Display) -> Self {
        self.reworded(|message| format!("{cause}\n{message}"))
    }

    pub(crate) fn usage(cause: impl Into<Box<AnyError>> + 'static) -> Self {
        Self::new(ErrorKind::Usage, cause)
    }

    pub(crate) fn input(cause: impl Into<Box<AnyError>> + 'static) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    pub(crate) fn output(cause: impl Into<Box<AnyError>> + 'static) -> Self {
        Self::new(ErrorKind::Output, cause)
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "the run was cancelled")
    }

    /// Takes a text, or an error that it keeps as the cause, with the file and line that a reader found.
    fn new<C: Into<Box<AnyError>> + 'static>(kind: ErrorKind, cause: C) -> Self {
        let is_text = [TypeId::of::<String>(), TypeId::of::<&str>()].contains(&TypeId::of::<C>());
        let cause = cause.into();
        let (file, line) = match cause.downcast_ref::<InputError>() {
            Some(input) => (Some(input.file.clone()), input.line),
            None => (cause.downcast_ref::<OutputError>().map(|output| output.path().to_owned()), None),
        };
        let message = cause.to_string();
        let cause = (!is_text).then(|| Arc::new(AssertUnwindSafe(cause)));
        Self(Box::new(Details { kind, message, file, line, cause }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.0.cause.as_ref()?.0)
    }
}

#[doc(hidden)]
impl From<InputError> for Error {
    fn from(cause: InputError) -> Self {
        Self::input(cause)
    }
}

#[doc(hidden)]
impl From<OutputError> for Error {
    fn from(cause: OutputError) -> Self {
        Self::output(cause)
    }
}

#[cfg(test)]
mod tests {
    use std::error::Error as _;

    use super::*;

    #[test]
    fn the_file_line_and_cause_outlast_rewording() {
        let error = Error::from(InputError::new("day.rnx", "it is cut", "copy it again").at_line(7));
        let error = error.concerning("ZIMM");
        assert_eq!(error.source().unwrap().to_string(), "day.rnx, line 7: it is cut; copy it again");
        let stored: Error = serde_json::from_str(&serde_json::to_string(&error).unwrap()).unwrap();
        assert_eq!((stored.file(), stored.line()), (Some(Path::new("day.rnx")), Some(7)));
        assert_eq!(stored.to_string(), "ZIMM: day.rnx, line 7: it is cut; copy it again");
        assert!(Error::usage("only words").source().is_none());
    }
}
