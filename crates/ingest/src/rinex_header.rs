//! Handing header lines to the `rinex` crate as they stand in the file.
//!
//! The crate refuses a whole header for one letter outside ASCII, and panics on some malformed lines that zenwet has
//! no use for. It is therefore given only the lines that a reader asks it about.

use std::io::BufReader;

use rinex::prelude::Header;

use crate::input::Line;
use crate::records::{LABEL_COLUMN, is_printable};

pub(crate) const VERSION_LABEL: &str = "RINEX VERSION / TYPE";

/// Some lines of one header.
#[derive(Default)]
pub(crate) struct HeaderLines(Vec<u8>);

impl HeaderLines {
    /// Keeps a line if it is printable ASCII and has just this label in its proper columns. Tells whether it did.
    pub(crate) fn offer(&mut self, line: &Line, label: &str) -> bool {
        let is_kept = is_printable(line.bytes)
            && line.field(LABEL_COLUMN..usize::MAX).trim_ascii_end() == label.as_bytes();
        if is_kept {
            self.0.extend(line.bytes.iter().chain(b"\n"));
        }
        is_kept
    }

    /// What the crate makes of the lines kept since the last call; `None` if there are none or it refuses them.
    pub(crate) fn parse(&mut self) -> Option<Header> {
        let text = Some(std::mem::take(&mut self.0)).filter(|text| !text.is_empty())?;
        Header::parse(&mut BufReader::with_capacity(text.len(), &text[..])).ok()
    }
}
