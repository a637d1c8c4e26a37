//! Where input comes from.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use zenwet_core::diagnostic::Diagnostic;

use super::bytes::{Reader, read_all, read_all_into};
use super::checksum::{Hasher, Hashing};
use super::unpack::unpack;
use super::{InputError, LineStream, Lines, Loaded, Result, decode_text, zip_members};

/// How much of a file's text its kind is told from.
pub(crate) const HEAD_BYTES: usize = 16 << 10;

/// A file on disk or in memory, in any supported compression. Nothing is read until asked for.
#[derive(Clone, Debug)]
pub struct Source {
    path: PathBuf,
    pub(super) bytes: Option<Arc<[u8]>>,
}

impl Source {
    /// A file on disk.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), bytes: None }
    }

    /// Bytes in memory, with the name that messages give them.
    pub fn bytes(name: impl Into<PathBuf>, bytes: impl AsRef<[u8]>) -> Self {
        Self { path: name.into(), bytes: Some(bytes.as_ref().into()) }
    }

    /// Its path or name.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The first 16 KiB of its text, or as much as an archive that is cut short holds.
    pub fn head(&self) -> Result<Vec<u8>> {
        let mut head = Vec::with_capacity(HEAD_BYTES);
        let read = self.open(None).and_then(|text| text.take(HEAD_BYTES as u64).read_to_end(&mut head));
        match read.map_err(|cause| InputError::from_io(&self.path, &cause)) {
            Err(error) if head.is_empty() || !error.is_cut_short() => Err(error),
            _ => Ok(head),
        }
    }

    /// Its whole text in memory.
    pub fn load(&self) -> Result<Content> {
        let (hasher, mut bytes) = (Hasher::default(), Vec::new());
        let stored_bytes = match &self.bytes {
            Some(stored) => stored.len(),
            None => self.path.metadata().map_or(0, |file| file.len() as usize),
        };
        match self.open(Some(&hasher)).and_then(|text| read_all_into(text, stored_bytes, &mut bytes)) {
            Ok(()) => Ok(Content { path: self.path.clone(), bytes, checksum: hasher.checksum() }),
            Err(cause) if bytes.is_empty() => Err(InputError::from_io(&self.path, &cause)),
            Err(cause) => Err(InputError::from_io(&self.path, &cause)
                .at_line(memchr::memchr_iter(b'\n', &bytes).count() + 1)),
        }
    }

    /// Its lines one at a time, in bounded memory.
    pub fn stream(&self) -> Result<LineStream> {
        let hasher = Hasher::default();
        let text = self.open(Some(&hasher)).map_err(|cause| InputError::from_io(&self.path, &cause))?;
        Ok(LineStream::new(self.path.clone(), text, hasher))
    }

    /// The file itself, if its bytes on disk are its text.
    pub(crate) fn plain_file(&self) -> Result<Option<File>> {
        let head = self.head()?;
        let file = self.bytes.is_none().then(|| File::open(&self.path).ok()).flatten();
        let mut stored = vec![0; head.len()];
        Ok(file.filter(|mut file| file.read_exact(&mut stored).is_ok() && stored == head))
    }

    pub(super) fn open(&self, hasher: Option<&Hasher>) -> io::Result<Reader> {
        let stored = self.stored()?;
        match hasher {
            Some(hasher) => unpack(Box::new(Hashing(stored, hasher.clone())), 0),
            None => unpack(stored, 0),
        }
    }

    /// Whether it is stored as a zip archive.
    pub(crate) fn is_zip(&self) -> bool {
        let mut magic = [0; 4];
        self.stored().and_then(|mut stored| stored.read_exact(&mut magic)).is_ok() && magic == *b"PK\x03\x04"
    }

    /// Hands over the text of each file in a zip archive, so that a damaged one costs no other.
    pub(crate) fn each_zipped_text(&self, mut take: impl FnMut(Result<Content>)) -> Result<Loaded<()>> {
        let hasher = Hasher::default();
        let archive = self.stored().and_then(|stored| read_all(Hashing(stored, hasher.clone()), 0));
        let each = |name: &str, text: io::Result<Vec<u8>>| {
            let path = PathBuf::from(format!("{}/{name}", self.path.display()));
            let text = text.map_err(|cause| InputError::from_io(&path, &cause));
            take(text.map(|bytes| Content { path, bytes, checksum: String::new() }));
        };
        (archive.and_then(|archive| zip_members::each_text(archive, unpack, each)))
            .map_err(|cause| InputError::from_io(&self.path, &cause))?;
        Ok(Loaded {
            value: (),
            diagnostics: Vec::new(),
            path: self.path.clone(),
            checksum: hasher.checksum(),
        })
    }

    fn stored(&self) -> io::Result<Reader> {
        Ok(match &self.bytes {
            Some(bytes) => Box::new(Cursor::new(bytes.clone())),
            // A file is opened more than once, which would lose the start of a pipe.
            None if self.path.metadata().is_ok_and(|entry| !entry.is_file() && !entry.is_dir()) => {
                return Err(io::ErrorKind::NotSeekable.into());
            }
            None => Box::new(File::open(&self.path)?),
        })
    }
}

/// A file's whole text: unpacked, without a byte-order mark, and converted if it was UTF-16.
#[derive(Clone, Debug)]
pub struct Content {
    /// The file.
    pub path: PathBuf,
    /// The text.
    pub bytes: Vec<u8>,
    /// XXH3-128 of the file as stored, in hexadecimal.
    pub checksum: String,
}

impl Content {
    /// Its numbered lines.
    pub fn lines(&self) -> Lines<'_> {
        Lines::new(&self.path, &self.bytes)
    }

    /// The text decoded from UTF-8 or a legacy encoding.
    pub fn text(&self) -> Cow<'_, str> {
        decode_text(&self.bytes)
    }

    /// An error about this file.
    pub fn error(&self, problem: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError::new(&self.path, problem, remedy)
    }

    /// What was read from this file, ready to return.
    pub fn loaded<T>(&self, value: T, diagnostics: Vec<Diagnostic>) -> Loaded<T> {
        Loaded { value, diagnostics, path: self.path.clone(), checksum: self.checksum.clone() }
    }
}
