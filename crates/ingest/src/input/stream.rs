//! The lines of a file, one at a time in bounded memory.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use zenwet_core::diagnostic::Diagnostic;

use super::bytes::Reader;
use super::checksum::Hasher;
use super::error::{FETCH_AGAIN, Fault};
use super::line::without_returns;
use super::{InputError, Line, Loaded, Result, limits};

const FIRST_BYTES: usize = 8 << 10;
const BUFFER_BYTES: usize = limits::LINE_BYTES + (128 << 10);

/// A file being read line by line. Lines end in LF or CRLF.
pub struct LineStream {
    path: PathBuf,
    text: Reader,
    hasher: Hasher,
    buffer: Vec<u8>,
    /// The part of `buffer` not yet handed out.
    start: usize,
    end: usize,
    /// Where the latest line began.
    latest: usize,
    number: usize,
    is_exhausted: bool,
    /// Whether the compressed data has run out early.
    is_cut: bool,
    unended_line: Option<Vec<u8>>,
}

impl LineStream {
    pub(super) fn new(path: PathBuf, text: Reader, hasher: Hasher) -> Self {
        let buffer = Vec::with_capacity(BUFFER_BYTES);
        let (is_exhausted, unended_line) = (false, None);
        Self {
            path,
            text,
            hasher,
            buffer,
            start: 0,
            end: 0,
            latest: 0,
            number: 0,
            is_exhausted,
            is_cut: false,
            unended_line,
        }
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The number of the latest line.
    pub fn line_number(&self) -> usize {
        self.number
    }

    /// The next line; `None` at the end.
    // Returned through memory, a line stalls the processor for longer than it takes to find.
    #[inline(always)]
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>> {
        Ok(self.next_length()?.map(|length| self.hand_out(length)))
    }

    /// The next line, which must exist because the file is in the middle of `what`.
    #[inline(always)]
    pub fn line_within(&mut self, what: &str) -> Result<Line<'_>> {
        match self.next_length()? {
            Some(length) => Ok(self.hand_out(length)),
            None => Err(self.cut_short(what)),
        }
    }

    #[inline(always)]
    fn next_length(&mut self) -> Result<Option<usize>> {
        match memchr::memchr(b'\n', &self.buffer[self.start..self.end]) {
            Some(length) if length <= limits::LINE_BYTES => Ok(Some(length)),
            _ => self.refill(),
        }
    }

    #[inline(always)]
    fn hand_out(&mut self, length: usize) -> Line<'_> {
        self.latest = self.start;
        self.start += length + 1;
        self.number += 1;
        let bytes = without_returns(&self.buffer[self.latest..self.latest + length]);
        Line { file: &self.path, number: self.number, bytes }
    }

    /// Makes the line just read the next one again.
    pub fn put_back(&mut self) {
        if self.start != self.latest {
            self.start = self.latest;
            self.number -= 1;
        }
    }

    /// Once the end is reached: the last line if it has no line end, as in a file that was cut.
    pub fn unended_line(&self) -> Option<&[u8]> {
        self.unended_line.as_deref()
    }

    /// Whether the latest line is the last, and has no line end.
    pub fn is_at_unended_line(&self) -> bool {
        self.unended_line.is_some() && self.start == self.end
    }

    /// An error at the latest line.
    #[cold]
    pub fn error(&self, problem: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError {
            line: (self.number > 0).then_some(self.number),
            ..InputError::new(&self.path, problem, remedy)
        }
    }

    /// The error for a file that ends in the middle of `what`.
    #[cold]
    pub fn cut_short(&self, what: &str) -> InputError {
        self.error(format!("the file is cut short within {what}"), FETCH_AGAIN).of_fault(Fault::Cut)
    }

    /// Reads what is left, so that the checksums cover the whole file, and wraps up the result.
    /// A cut that has been reported already is no error again.
    pub fn finish<T>(mut self, value: T, diagnostics: Vec<Diagnostic>) -> Result<Loaded<T>> {
        if !self.is_cut {
            io::copy(&mut self.text, &mut io::sink()).map_err(|cause| self.failed(&cause))?;
        }
        Ok(Loaded { value, diagnostics, path: self.path, checksum: self.hasher.checksum() })
    }

    /// Whether nothing but white space is left.
    pub fn is_at_end(&mut self) -> Result<bool> {
        while self.buffer[self.start..self.end].trim_ascii_start().is_empty() {
            if self.is_exhausted || self.end - self.start > limits::LINE_BYTES {
                return Ok(self.is_exhausted);
            }
            self.read_more()?;
        }
        Ok(false)
    }

    /// After [`Self::is_at_end`] said no: what is at hand of the next line that is not blank, from its first letter.
    pub(crate) fn next_filled_line(&self) -> Line<'_> {
        let rest = self.buffer[self.start..self.end].trim_ascii_start();
        let bytes = without_returns(&rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())]);
        Line { file: &self.path, number: self.number + 1, bytes }
    }

    /// Reads on until a whole line is waiting, and returns its length.
    #[cold]
    fn refill(&mut self) -> Result<Option<usize>> {
        loop {
            let length = memchr::memchr(b'\n', &self.buffer[self.start..self.end]);
            if length.unwrap_or(self.end - self.start) > limits::LINE_BYTES {
                let problem = format!("the line is longer than the limit of {} bytes", limits::LINE_BYTES);
                return Err(self
                    .error(problem, "check that this is the right file")
                    .at_line(self.number + 1));
            }
            if length.is_some() || self.is_exhausted {
                return Ok(length);
            }
            self.read_more()?;
        }
    }

    fn read_more(&mut self) -> Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.latest, self.start, self.end) = (0, 0, self.end - self.start);
        // Most files are first opened only for a look at their first lines.
        self.buffer.resize((2 * self.buffer.len()).clamp(FIRST_BYTES, BUFFER_BYTES), 0);
        match self.text.read(&mut self.buffer[self.end..]) {
            Ok(0) => self.close_last_line(),
            Ok(count) => self.end += count,
            Err(cause) => {
                self.is_cut = cause.kind() == io::ErrorKind::UnexpectedEof;
                return Err(self.failed(&cause));
            }
        }
        Ok(())
    }

    fn close_last_line(&mut self) {
        self.is_exhausted = true;
        let start = memchr::memrchr(b'\n', &self.buffer[..self.end]).map_or(0, |end| end + 1);
        // DOS marks the end of a file with Ctrl-Z.
        if self.buffer[start..self.end].iter().all(|&byte| byte == 0x1a) {
            self.end = start;
        } else {
            self.unended_line = Some(self.buffer[start..self.end].to_vec());
            self.buffer[self.end] = b'\n';
            self.end += 1;
        }
    }

    fn failed(&self, cause: &io::Error) -> InputError {
        InputError::from_io(&self.path, cause).at_line(self.number + 1)
    }
}
