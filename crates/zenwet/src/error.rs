//! The one error type of the library.

use std::fmt;

/// A result with zenwet's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting is out of range or contradicts another.
    Usage,
    /// An input is missing, unreadable or unfit.
    Input,
    /// A result could not be written.
    Output,
}

/// Why something failed. Its text names the file, the line where there is one, and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The same error, said to be about some file.
    pub(crate) fn concerning(self, subject: impl fmt::Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// The same error, under a line that names its likely cause.
    pub(crate) fn caused_by(self, cause: impl fmt::Display) -> Self {
        Self { message: format!("{cause}\n{}", self.message), ..self }
    }

    pub(crate) fn usage(message: impl fmt::Display) -> Self {
        Self { kind: ErrorKind::Usage, message: message.to_string() }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self { kind: ErrorKind::Input, message: message.to_string() }
    }

    pub(crate) fn output(message: impl fmt::Display) -> Self {
        Self { kind: ErrorKind::Output, message: message.to_string() }
    }
}
