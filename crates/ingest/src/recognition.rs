//! Telling what a file holds from its first lines. This is the one file that knows every format.

use crate::input::kind::{behind_banner, by_content, by_first_line, web_page};
use crate::input::{Content, HEAD_BYTES, Kind, LineStream, OwnFile, Result, Source};

type Recogniser = fn(&[u8]) -> Option<Kind>;

/// Tried in order. Formats with a fixed first line come before those that are guessed.
const RECOGNISERS: &[Recogniser] = &[
    |head| crate::fields::is_start(head).then_some(Kind::ModelFields),
    by_first_line,
    |head| OwnFile::of(head).map(Kind::Own),
    behind_banner,
    crate::products::recognise,
    crate::grids::recognise,
    by_content,
    crate::delays::recognise,
    crate::atmosphere::recognise,
    web_page,
];

impl Kind {
    /// The kind of the file whose unpacked text starts with `head`.
    pub fn of(head: &[u8]) -> Self {
        if head.trim_ascii().is_empty() {
            return Self::Empty;
        }
        RECOGNISERS.iter().find_map(|recognise| recognise(head)).unwrap_or(Self::Unknown)
    }
}

impl Source {
    /// What it holds, judged by its first lines.
    pub fn kind(&self) -> Result<Kind> {
        // Such an archive may be far larger than the memory in which others are unpacked.
        if self.is_zip_of(crate::fields::is_start) {
            return Ok(Kind::ModelFields);
        }
        Ok(Kind::of(&self.head()?))
    }

    /// Its lines, if it is of the `wanted` kind.
    pub(crate) fn stream_as(&self, wanted: Kind) -> Result<LineStream> {
        self.kind()?.require(wanted, self.path())?;
        self.stream()
    }

    /// Its whole text, if it is of the `wanted` kind.
    pub(crate) fn load_as(&self, wanted: Kind) -> Result<Content> {
        self.kind()?.require(wanted, self.path())?;
        self.load()
    }
}

impl Content {
    /// What it holds, judged by its first lines.
    pub fn kind(&self) -> Kind {
        Kind::of(&self.bytes[..self.bytes.len().min(HEAD_BYTES)])
    }
}
