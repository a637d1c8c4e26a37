//! A large text of which only a few parts will be wanted.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use memchr::memmem::Finder;

use super::source::Hasher;
use super::unpack::{Reader, read_fully, too_large};
use super::{InputError, Lines, Loaded, Result, Source, limits};

const PIECE_BYTES: usize = 128 << 10;

#[derive(Debug)]
enum Text {
    Unpacked(Vec<u8>),
    /// Filling fresh memory costs several times as much as reading a part again.
    OnDisk(Mutex<File>),
}

/// A text that has been searched once, and whose parts are parsed on demand.
#[derive(Debug)]
pub(crate) struct Document {
    pub path: PathBuf,
    pub length: usize,
    text: Text,
}

impl Document {
    /// Reads a source through. `found` gets each line that has `label`, as its parts before and after
    /// the label, and where it starts.
    pub fn search(
        source: &Source,
        label: &[u8],
        found: impl FnMut([&[u8]; 2], usize),
    ) -> Result<Loaded<Self>> {
        let (path, hasher) = (source.path().to_owned(), Hasher::default());
        let mut text =
            source.plain_file()?.map_or(Text::Unpacked(Vec::new()), |file| Text::OnDisk(file.into()));
        match source.open(Some(&hasher)).and_then(|reader| scan(reader, label, &mut text, found)) {
            Ok(length) => {
                let value = Self { path: path.clone(), length, text };
                Ok(Loaded { value, diagnostics: Vec::new(), path, checksum: hasher.checksum() })
            }
            Err(cause) => Err(match &text {
                Text::Unpacked(bytes) if !bytes.is_empty() => {
                    InputError::from_io(&path, &cause).at_line(line_ends(bytes) + 1)
                }
                _ => InputError::from_io(&path, &cause),
            }),
        }
    }

    /// A part of the text.
    pub fn part(&self, part: Range<usize>) -> Result<Cow<'_, [u8]>> {
        let file = match &self.text {
            Text::Unpacked(bytes) => return Ok(Cow::Borrowed(&bytes[part])),
            Text::OnDisk(file) => &mut *file.lock().unwrap_or_else(PoisonError::into_inner),
        };
        let mut bytes = vec![0; part.len()];
        let read = file.seek(SeekFrom::Start(part.start as u64)).and_then(|_| file.read_exact(&mut bytes));
        if read.is_err() || !file.metadata().is_ok_and(|now| now.len() == self.length as u64) {
            return Err(InputError::new(&self.path, "it changed while it was in use", "run again"));
        }
        Ok(Cow::Owned(bytes))
    }

    /// Parses the lines in a part of the text. The lines before it are counted only for an error.
    pub fn parse_part<T>(&self, part: Range<usize>, parse: impl FnOnce(Lines) -> Result<T>) -> Result<T> {
        parse(Lines::new(&self.path, &self.part(part.clone())?)).or_else(|error| {
            let before = line_ends(&self.part(0..part.start)?);
            Err(InputError { line: error.line.map(|line| before + line), ..error })
        })
    }
}

fn line_ends(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

/// Returns the length of the text.
fn scan(
    mut reader: Reader,
    label: &[u8],
    text: &mut Text,
    mut found: impl FnMut([&[u8]; 2], usize),
) -> io::Result<usize> {
    let finder = Finder::new(label);
    // Each window starts with the unfinished last line of the one before.
    let (mut window, mut kept, mut length) = (vec![0; PIECE_BYTES], 0, 0);
    loop {
        let count = read_fully(&mut reader, &mut window[kept..])?;
        if (length + count) as u64 > limits::LOADED_BYTES {
            return Err(too_large(limits::LOADED_BYTES));
        }
        let seen = &window[..kept + count];
        if let Text::Unpacked(bytes) = text {
            bytes.try_reserve(count)?;
            bytes.extend_from_slice(&seen[kept..]);
        }
        let is_last = seen.len() < PIECE_BYTES;
        let line_start = |end: usize| memchr::memrchr(b'\n', &seen[..end]).map(|end| end + 1);
        let whole = line_start(seen.len()).filter(|_| !is_last).unwrap_or(seen.len());
        let mut from = 0;
        while let Some(at) = finder.find(&seen[from..whole]).map(|at| from + at) {
            let (start, after) = (line_start(at).unwrap_or(0), at + label.len());
            from = memchr::memchr(b'\n', &seen[after..whole]).map_or(whole, |end| after + end);
            found([&seen[start..at], &seen[after..from]], length - kept + start);
        }
        (length, kept) = (length + count, seen.len() - whole);
        if is_last {
            return Ok(length);
        }
        window.copy_within(whole.., 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_found_once_wherever_the_pieces_end_on_disk_and_in_memory() {
        let folder = tempfile::tempdir().unwrap();
        for padding in PIECE_BYTES - 24..PIECE_BYTES + 2 {
            let text = format!("{}\nfirst LABEL, LABEL\nother\nsecond LABEL", "x".repeat(padding));
            std::fs::write(folder.path().join("text"), &text).unwrap();
            for source in [Source::bytes("text", &text), Source::file(folder.path().join("text"))] {
                let mut found = Vec::new();
                let document =
                    Document::search(&source, b"LABEL", |line, start| found.push((line.concat(), start)))
                        .unwrap()
                        .value;
                let second = text.find("second").unwrap();
                assert_eq!(found, [(b"first , LABEL".to_vec(), padding + 1), (b"second ".to_vec(), second)]);
                let refuse = |mut lines: Lines| Err::<(), _>(lines.next().unwrap().error("no", "none"));
                assert_eq!(document.parse_part(second..document.length, refuse).unwrap_err().line, Some(4));
            }
        }
    }
}
