//! One numbered line, and the lines of a text in memory.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use super::error::FETCH_AGAIN;
use super::{InputError, Result, decode_text, excerpt, number};

/// A line without its line end. Columns count from 0; those beyond the end are blank.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// The file it is from.
    pub file: &'a Path,
    /// Counted from 1.
    pub number: usize,
    /// Its text.
    pub bytes: &'a [u8],
}

impl<'a> Line<'a> {
    /// Whether it holds only white space.
    pub fn is_blank(&self) -> bool {
        self.bytes.iter().all(u8::is_ascii_whitespace)
    }

    /// The byte in one column.
    #[inline]
    pub fn byte(&self, column: usize) -> u8 {
        self.bytes.get(column).copied().unwrap_or(b' ')
    }

    /// As much of these columns as the line has.
    #[inline]
    pub fn field(&self, columns: Range<usize>) -> &'a [u8] {
        self.bytes.get(columns.start..columns.end.min(self.bytes.len())).unwrap_or_default()
    }

    /// These columns as text, without the blanks around it.
    pub fn text(&self, columns: Range<usize>) -> Cow<'a, str> {
        decode_text(self.field(columns).trim_ascii())
    }

    /// The runs between white space.
    pub fn words(&self) -> impl Iterator<Item = &'a [u8]> + Clone + use<'a> {
        self.bytes.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
    }

    /// The number in these columns; `what` names it in the error, as in "the latitude".
    #[inline]
    pub fn decimal(&self, columns: Range<usize>, what: &str) -> Result<f64> {
        let field = self.field(columns);
        number::decimal(field).ok_or_else(|| self.unreadable(what, field))
    }

    /// The whole number in these columns, which must fit `T`.
    #[inline]
    pub fn integer<T: TryFrom<i64>>(&self, columns: Range<usize>, what: &str) -> Result<T> {
        let field = self.field(columns);
        number::integer(field)
            .and_then(|value| value.try_into().ok())
            .ok_or_else(|| self.unreadable(what, field))
    }

    /// An error at this line.
    #[cold]
    pub fn error(&self, problem: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError::new(self.file, problem, remedy).at_line(self.number)
    }

    /// An error at this line, which no sound file would have.
    #[cold]
    pub fn damaged(&self, problem: impl Into<String>) -> InputError {
        self.error(problem, FETCH_AGAIN)
    }

    /// The error for finding `found` in place of `what`.
    #[cold]
    pub fn unreadable(&self, what: &str, found: &[u8]) -> InputError {
        self.error(
            format!("expected {what} but found {}", excerpt(found)),
            "correct the line, or download or copy the file again",
        )
    }
}

/// The lines of a text in memory, ended by LF or CRLF.
#[derive(Clone, Debug)]
pub struct Lines<'a> {
    file: &'a Path,
    number: usize,
    rest: &'a [u8],
}

impl<'a> Lines<'a> {
    /// The lines of `text`, the first being line 1 of `file`.
    pub fn new(file: &'a Path, text: &'a [u8]) -> Self {
        Self { file, number: 0, rest: text }
    }

    /// The text not yet read.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let end = memchr::memchr(b'\n', self.rest).unwrap_or(self.rest.len());
        let bytes = without_returns(&self.rest[..end]);
        self.rest = self.rest.get(end + 1..).unwrap_or_default();
        self.number += 1;
        Some(Line { file: self.file, number: self.number, bytes })
    }
}

/// Drops every final CR: a file converted twice has two.
#[inline]
pub(super) fn without_returns(mut line: &[u8]) -> &[u8] {
    while let [rest @ .., b'\r'] = line {
        line = rest;
    }
    line
}
