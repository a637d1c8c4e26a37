//! Binary files that are too large to hold, and are read a part at a time.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use flate2::bufread::DeflateDecoder;
use hdf5_reader::storage::{BytesStorage, DynStorage, FileStorage};
use zip::ZipArchive;

use super::bytes::{read_fully, too_large, unsupported};
use super::{HEAD_BYTES, Source, limits};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// Unpacked content beyond this size goes into a temporary file.
const HELD_BYTES: u64 = 256 << 10;
/// So many of a zip archive's first files are looked at to tell its kind.
const MEMBERS_TRIED: usize = 8;

trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

/// Unpacked bytes that can be read in any order.
#[derive(Debug)]
pub(crate) enum Store {
    Memory(Arc<[u8]>),
    /// It is opened for each use, since a folder may hold more files than can be open at once.
    Disk(PathBuf, (u64, Option<SystemTime>)),
    /// It has no name, so it goes however the program ends.
    Temporary(File),
}

impl Store {
    pub fn open(&self) -> io::Result<DynStorage> {
        let file = match self {
            Self::Memory(bytes) => return Ok(Arc::new(BytesStorage::from_shared(Arc::clone(bytes)))),
            Self::Temporary(file) => file.try_clone()?,
            Self::Disk(path, known) => Some(File::open(path)?)
                .filter(|file| stamp(file).is_ok_and(|now| now == *known))
                .ok_or_else(|| io::Error::other("it changed while it was in use"))?,
        };
        Ok(Arc::new(FileStorage::from_file(file).map_err(io::Error::other)?))
    }

    /// `None` if the start of the content is not wanted.
    fn unpacked(mut content: impl Read, is_wanted: fn(&[u8]) -> bool) -> io::Result<Option<Self>> {
        let mut start = Vec::new();
        content.by_ref().take(HELD_BYTES).read_to_end(&mut start)?;
        if !is_wanted(&start[..start.len().min(HEAD_BYTES)]) {
            return Ok(None);
        }
        if (start.len() as u64) < HELD_BYTES {
            return Ok(Some(Self::Memory(start.into())));
        }
        let mut file = tempfile::tempfile().map_err(no_room)?;
        let (mut piece, mut count, mut total) = (start, HELD_BYTES as usize, 0);
        while count > 0 {
            total += count as u64;
            if total > limits::STREAMED_BYTES {
                return Err(too_large(limits::STREAMED_BYTES));
            }
            file.write_all(&piece[..count]).map_err(no_room)?;
            count = read_fully(&mut content, &mut piece)?;
        }
        Ok(Some(Self::Temporary(file)))
    }
}

fn no_room(cause: io::Error) -> io::Error {
    unsupported(format!("it cannot be unpacked into the folder for temporary files ({cause})"))
}

fn stamp(file: &File) -> io::Result<(u64, Option<SystemTime>)> {
    file.metadata().map(|entry| (entry.len(), entry.modified().ok()))
}

impl Source {
    /// The file's content, or that of each file in its zip archive, if it begins as wanted.
    pub(crate) fn stores(&self, is_wanted: fn(&[u8]) -> bool) -> io::Result<Vec<Store>> {
        let (mut stored, mut head) = (self.seekable()?, Vec::new());
        stored.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut head)?;
        if !head.starts_with(ZIP_MAGIC) {
            return Ok(Vec::from_iter(match &self.bytes {
                _ if !is_wanted(&head) => Store::unpacked(self.open(None)?, is_wanted)?,
                Some(bytes) => Some(Store::Memory(Arc::clone(bytes))),
                None => Some(Store::Disk(self.path().to_owned(), stamp(&File::open(self.path())?)?)),
            }));
        }
        let corrupt = |cause| io::Error::new(io::ErrorKind::InvalidData, cause);
        let mut archive = ZipArchive::new(BufReader::new(stored)).map_err(corrupt)?;
        if archive.len() > limits::ZIP_MEMBERS {
            return Err(unsupported(format!(
                "it holds more than the limit of {} files",
                limits::ZIP_MEMBERS
            )));
        }
        let (mut stores, mut total) = (Vec::new(), 0_u64);
        for index in 0..archive.len() {
            let member = archive.by_index(index).map_err(corrupt)?;
            let size = member.size();
            total = total.saturating_add(size);
            if total > limits::STREAMED_BYTES {
                return Err(too_large(limits::STREAMED_BYTES));
            }
            // Reading on to the end is what checks the member's CRC.
            stores.extend(Store::unpacked(member.take(size + 1), is_wanted)?);
        }
        Ok(stores)
    }

    /// Whether it is a zip archive, one of whose first files begins as wanted. The directory at the archive's end
    /// is not used, so this is as quick for one that is huge or cut short.
    pub(crate) fn is_zip_of(&self, is_wanted: fn(&[u8]) -> bool) -> bool {
        let search = || -> io::Result<bool> {
            let mut stored = self.seekable()?;
            for _ in 0..MEMBERS_TRIED {
                // The local file header of PKWARE's APPNOTE, section 4.3.7.
                let mut header = [0; 30];
                stored.read_exact(&mut header)?;
                if !header.starts_with(ZIP_MAGIC) {
                    break;
                }
                let number = |at: usize| i64::from(u16::from_le_bytes([header[at], header[at + 1]]));
                let start = stored.seek(SeekFrom::Current(number(26) + number(28)))?;
                let mut head = Vec::new();
                let packed = BufReader::new(&mut stored);
                let plain: Box<dyn Read> =
                    if number(8) == 8 { Box::new(DeflateDecoder::new(packed)) } else { Box::new(packed) };
                let _what_came_is_enough = plain.take(HEAD_BYTES as u64).read_to_end(&mut head);
                if is_wanted(&head) {
                    return Ok(true);
                }
                stored.seek(SeekFrom::Start(start + (number(18) + (number(20) << 16)) as u64))?;
            }
            Ok(false)
        };
        search().unwrap_or(false)
    }

    fn seekable(&self) -> io::Result<Box<dyn Seekable>> {
        Ok(match &self.bytes {
            Some(bytes) => Box::new(Cursor::new(Arc::clone(bytes))),
            None if !self.path().metadata()?.is_file() => return Err(io::ErrorKind::NotSeekable.into()),
            None => Box::new(File::open(self.path())?),
        })
    }
}
