//! Why the files at hand cannot serve a day.

use std::path::PathBuf;

/// A result with a [`ProductError`].
pub type Result<T> = std::result::Result<T, ProductError>;

/// Why the files at hand cannot serve a day. Its text names the cause and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct ProductError {
    message: String,
    /// What a download could supply.
    pub missing: Option<MissingProduct>,
    /// The file at fault, if there is a single one.
    pub file: Option<PathBuf>,
}

/// A product that a day cannot do without.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MissingProduct {
    /// No orbits cover the day.
    Orbits,
    /// No antenna file has satellites.
    Antennas {
        /// The model that the orbits or clocks name, such as `igs14_2134`, or else their frame.
        model: String,
    },
}

impl ProductError {
    pub(crate) fn new(message: String) -> Self {
        Self { message, missing: None, file: None }
    }

    pub(crate) fn for_want_of(self, missing: MissingProduct) -> Self {
        Self { missing: Some(missing), ..self }
    }

    pub(crate) fn in_file(self, file: impl Into<PathBuf>) -> Self {
        Self { file: Some(file.into()), ..self }
    }

    /// The same error, with further lines that may explain it.
    pub(crate) fn followed_by(self, lines: &str) -> Self {
        Self { message: self.message + lines, ..self }
    }
}
