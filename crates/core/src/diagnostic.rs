//! What a run dropped, assumed or left unmodelled, carried to the output.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

/// How a [`Diagnostic`] bears on the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Bearing {
    /// A choice that was made; nothing is wrong. The only kind that is not a warning.
    Note,
    /// Some input was not used.
    Dropped,
    /// Something unknown was given a value.
    Assumed,
    /// A physical effect was left out.
    Unmodelled,
    /// The result should not be trusted.
    Doubtful,
    /// An input is damaged, and part or all of it was passed over. The command then exits with status 1.
    BadInput,
}

/// One thing that the user should be told.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How it bears on the result.
    pub bearing: Bearing,
    /// A fixed name in snake case, for scripts.
    pub code: Cow<'static, str>,
    /// A sentence for people, with the remedy if there is one.
    pub message: String,
}

impl Diagnostic {
    /// A diagnostic.
    pub fn new(bearing: Bearing, code: &'static str, message: impl Into<String>) -> Self {
        Self { bearing, code: Cow::Borrowed(code), message: message.into() }
    }

    /// Whether it is more than a note.
    pub fn is_warning(&self) -> bool {
        self.bearing != Bearing::Note
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Items for a message, with commas between them.
pub fn listed(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
