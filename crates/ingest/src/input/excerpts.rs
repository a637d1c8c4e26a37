//! The wanted sections of a text that passes by once.

use std::ops::Range;

/// A section is stored as it comes, and given up at its end unless it is wanted. So the last one always stays.
#[derive(Debug)]
pub(super) struct Excerpts {
    bytes: Vec<u8>,
    /// Where each unbroken run starts, in the text and in `bytes`.
    runs: Vec<(usize, usize)>,
    /// Where the current section starts in `bytes`, if it is not wanted.
    unwanted_from: Option<usize>,
}

impl Excerpts {
    pub fn new() -> Self {
        Self { bytes: Vec::new(), runs: vec![(0, 0)], unwanted_from: None }
    }

    pub fn extend(&mut self, text: &[u8]) -> std::io::Result<()> {
        /// Growing would copy, and room that is never touched costs nothing.
        const FIRST_BYTES: usize = 8 << 20;
        self.bytes.try_reserve(if self.bytes.is_empty() { FIRST_BYTES } else { 0 } + text.len())?;
        self.bytes.extend_from_slice(text);
        Ok(())
    }

    /// `start` is the length of the text so far.
    pub fn start_section(&mut self, start: usize, is_wanted: bool) {
        if let Some(length) = self.unwanted_from {
            self.bytes.truncate(length);
            self.runs.push((start, length));
        }
        self.unwanted_from = (!is_wanted).then_some(self.bytes.len());
    }

    /// `None` unless all of it was kept.
    pub fn get(&self, part: Range<usize>) -> Option<&[u8]> {
        let next = self.runs.partition_point(|run| run.0 <= part.start);
        let ((text_start, start), end) =
            (self.runs[next - 1], self.runs.get(next).map_or(self.bytes.len(), |run| run.1));
        self.bytes[start..end].get(part.start - text_start..part.end - text_start)
    }
}
