//! A large text of which only a few parts will be wanted.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock, PoisonError};

use memchr::memmem::Finder;

use super::bytes::{Reader, read_fully, too_large};
use super::checksum::Hasher;
use super::excerpts::Excerpts;
use super::{Content, InputError, Lines, Loaded, Result, Source, limits};

const PIECE_BYTES: usize = 128 << 10;

#[derive(Debug)]
enum Text {
    /// What was expected to be wanted, and all of it once something else is.
    Packed(Excerpts, OnceLock<Result<Content>>),
    /// Filling fresh memory costs several times as much as reading a part again.
    OnDisk(Mutex<File>),
}

/// A text that has been searched once, and whose parts are parsed on demand.
#[derive(Debug)]
pub(crate) struct Document {
    pub path: PathBuf,
    pub length: usize,
    source: Source,
    checksum: String,
    text: Text,
}

impl Document {
    /// Reads a source through. `found` gets each line that has `label`, as its parts before and after the label,
    /// and where it starts. It tells whether the text from there to the next such line is likely to be wanted.
    pub fn search(
        source: &Source,
        label: &[u8],
        found: impl FnMut([&[u8]; 2], usize) -> bool,
    ) -> Result<Loaded<Self>> {
        let (path, hasher, file) = (source.path().to_owned(), Hasher::default(), source.plain_file()?);
        let mut excerpts = Excerpts::new();
        let kept = file.is_none().then_some(&mut excerpts);
        // Loading meets the same fault, and tells its line.
        let length = (source.open(Some(&hasher)).and_then(|reader| scan(reader, label, kept, found)))
            .map_err(|cause| source.load().err().unwrap_or_else(|| InputError::from_io(&path, &cause)))?;
        let text = file.map_or(Text::Packed(excerpts, OnceLock::new()), |file| Text::OnDisk(file.into()));
        let checksum = hasher.checksum();
        let value =
            Self { path: path.clone(), length, source: source.clone(), checksum: checksum.clone(), text };
        Ok(Loaded { value, diagnostics: Vec::new(), path, checksum })
    }

    /// A part of the text.
    pub fn part(&self, part: Range<usize>) -> Result<Cow<'_, [u8]>> {
        let changed = || InputError::new(&self.path, "it changed while it was in use", "run again");
        let file = match &self.text {
            Text::OnDisk(file) => &mut *file.lock().unwrap_or_else(PoisonError::into_inner),
            Text::Packed(excerpts, _) if let Some(bytes) = excerpts.get(part.clone()) => {
                return Ok(bytes.into());
            }
            Text::Packed(_, whole) => {
                let whole = whole.get_or_init(|| self.source.load()).as_ref().map_err(InputError::clone)?;
                return (whole.checksum == self.checksum)
                    .then(|| whole.bytes[part].into())
                    .ok_or_else(changed);
            }
        };
        let mut bytes = vec![0; part.len()];
        let read = file.seek(SeekFrom::Start(part.start as u64)).and_then(|_| file.read_exact(&mut bytes));
        if read.is_err() || !file.metadata().is_ok_and(|now| now.len() == self.length as u64) {
            return Err(changed());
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
    mut excerpts: Option<&mut Excerpts>,
    mut found: impl FnMut([&[u8]; 2], usize) -> bool,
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
        let is_last = seen.len() < PIECE_BYTES;
        let line_start = |end: usize| memchr::memrchr(b'\n', &seen[..end]).map(|end| end + 1);
        let whole = line_start(seen.len()).filter(|_| !is_last).unwrap_or(seen.len());
        let (mut from, mut stored) = (0, 0);
        while let Some(at) = finder.find(&seen[from..whole]).map(|at| from + at) {
            let (start, after) = (line_start(at).unwrap_or(0), at + label.len());
            from = memchr::memchr(b'\n', &seen[after..whole]).map_or(whole, |end| after + end);
            let is_wanted = found([&seen[start..at], &seen[after..from]], length - kept + start);
            if let Some(excerpts) = &mut excerpts {
                excerpts.extend(&seen[std::mem::replace(&mut stored, start)..start])?;
                excerpts.start_section(length - kept + start, is_wanted);
            }
        }
        excerpts.as_mut().map_or(Ok(()), |excerpts| excerpts.extend(&seen[stored..whole]))?;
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
    fn a_packed_file_is_read_again_only_for_what_was_not_expected() {
        let folder = tempfile::tempdir().unwrap();
        let (path, text) = (folder.path().join("text"), "keep LABEL\ndrop LABEL\nkeep LABEL\ndrop LABEL\n");
        // The byte-order mark makes the text differ from what is stored.
        std::fs::write(&path, format!("\u{feff}{text}")).unwrap();
        let document =
            Document::search(&Source::file(&path), b"LABEL", |[word, _], _| word == b"keep ").unwrap().value;
        std::fs::write(&path, text.replace("drop", "DROP")).unwrap();
        for part in [0..11, 22..44] {
            assert_eq!(document.part(part.clone()).unwrap(), &text.as_bytes()[part]);
        }
        assert!(document.part(11..22).unwrap_err().to_string().contains("changed while it was in use"));
    }

    #[test]
    fn labels_are_found_once_wherever_the_pieces_end_on_disk_and_in_memory() {
        let folder = tempfile::tempdir().unwrap();
        for padding in PIECE_BYTES - 24..PIECE_BYTES + 2 {
            let text = format!("{}\nfirst LABEL, LABEL\nother\nsecond LABEL", "x".repeat(padding));
            std::fs::write(folder.path().join("text"), &text).unwrap();
            for source in [Source::bytes("text", &text), Source::file(folder.path().join("text"))] {
                let mut found = Vec::new();
                let document = Document::search(&source, b"LABEL", |line, start| {
                    found.push((line.concat(), start));
                    padding % 2 == 0
                })
                .unwrap()
                .value;
                let second = text.find("second").unwrap();
                assert_eq!(found, [(b"first , LABEL".to_vec(), padding + 1), (b"second ".to_vec(), second)]);
                for part in [second..text.len(), 0..padding + 1, padding + 1..second, 5..second + 5] {
                    assert_eq!(document.part(part.clone()).unwrap(), &text.as_bytes()[part]);
                }
                let refuse = |mut lines: Lines| Err::<(), _>(lines.next().unwrap().error("no", "none"));
                assert_eq!(document.parse_part(second..document.length, refuse).unwrap_err().line, Some(4));
            }
        }
    }
}
