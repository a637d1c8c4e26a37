//! What a reader returns.

use std::path::PathBuf;

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::solution::{InputFile, InputRole};

/// What a reader made of one file.
#[derive(Clone, Debug)]
pub struct Loaded<T> {
    /// The records.
    pub value: T,
    /// What was dropped or assumed in reading them.
    pub diagnostics: Vec<Diagnostic>,
    /// The file.
    pub path: PathBuf,
    /// XXH3-128 of the file as stored, in hexadecimal.
    pub checksum: String,
}

impl<T> Loaded<T> {
    /// The file as a result lists it among its inputs.
    pub fn as_input(&self, role: InputRole) -> InputFile {
        InputFile {
            role: role.name().into(),
            path: self.path.display().to_string(),
            xxh128: self.checksum.clone(),
        }
    }

    /// The same file, with something made from its records.
    pub fn map<U>(self, make: impl FnOnce(T) -> U) -> Loaded<U> {
        Loaded {
            value: make(self.value),
            diagnostics: self.diagnostics,
            path: self.path,
            checksum: self.checksum,
        }
    }
}
