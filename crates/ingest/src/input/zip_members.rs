//! Choosing and streaming the members of a zip archive.

use std::io::{self, Cursor, Read};
use std::sync::Arc;

use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;
use zip::{CompressionMethod, ZipArchive};

use super::bytes::{Reader, read_all_into, read_fully, too_large, unsupported};
use super::kind::{behind_banner, by_first_line};
use super::{HEAD_BYTES, Kind, limits};

/// Takes further compression off a member, which so many layers already surround.
type Unpack = fn(Reader, usize) -> io::Result<Reader>;

/// A zip of troposphere files has a sound one among so many.
const DAYS_SEARCHED: usize = 32;

#[derive(Clone)]
struct Member {
    name: String,
    archive: Arc<[u8]>,
    start: u64,
    packed_bytes: u64,
    is_deflated: bool,
    crc: u32,
    depth: usize,
    unpack: Unpack,
}

/// The text of the archive's only file or, as data centres pack a day with its notes and navigation
/// files, of all its observation files in turn. A year of troposphere files is known by the first of them.
pub(super) fn open(archive: Vec<u8>, depth: usize, unpack: Unpack) -> io::Result<Reader> {
    let mut members = list(&archive.into(), depth, unpack)?;
    if let [only] = &members[..] {
        return only.open();
    }
    let count = members.len();
    // Searching archives within archives would multiply the work at each layer.
    if depth > 1 {
        return Err(unsupported(format!("a zip archive of {count} files lies inside another archive")));
    }
    let mut chosen = Vec::new();
    if let Some(first) = members.iter().take(DAYS_SEARCHED).find(|member| member.holds_troposphere())
        && depth == 1
        && !members.iter().any(|member| member.holds_observations().unwrap_or(false))
    {
        return first.open();
    }
    for member in members.drain(..) {
        if member.holds_observations()? {
            chosen.push(member);
        }
    }
    if chosen.is_empty() {
        return Err(unsupported(format!("the zip archive holds {count} files, and none has observations")));
    }
    Ok(Box::new(InTurn { current: Box::new(io::empty()), waiting: chosen.into_iter() }))
}

/// Unpacks each file in turn. The limit for a file in memory holds for them all together.
pub(super) fn each_text(
    archive: Vec<u8>,
    unpack: Unpack,
    mut take: impl FnMut(&str, io::Result<Vec<u8>>),
) -> io::Result<()> {
    let mut left = limits::LOADED_BYTES;
    for member in list(&archive.into(), 1, unpack)? {
        let mut text = Vec::new();
        let read = member.open().and_then(|reader| read_all_into(reader, 0, &mut text));
        left = left.checked_sub(text.len() as u64).ok_or_else(|| too_large(limits::LOADED_BYTES))?;
        take(&member.name, read.map(|()| text));
    }
    Ok(())
}

fn list(archive: &Arc<[u8]>, depth: usize, unpack: Unpack) -> io::Result<Vec<Member>> {
    let corrupt = |cause| io::Error::new(io::ErrorKind::InvalidData, cause);
    let mut directory = ZipArchive::new(Cursor::new(&archive[..])).map_err(corrupt)?;
    if directory.len() > limits::ZIP_MEMBERS {
        return Err(unsupported(format!("it holds more than the limit of {} files", limits::ZIP_MEMBERS)));
    }
    let mut members = Vec::new();
    for index in 0..directory.len() {
        let file = directory.by_index_raw(index).map_err(corrupt)?;
        if file.is_dir() || file.name_raw().starts_with(b"__MACOSX/") {
            continue;
        }
        let is_deflated = file.compression() == CompressionMethod::Deflated;
        if file.encrypted() || !(is_deflated || file.compression() == CompressionMethod::Stored) {
            return Err(unsupported("the zip archive is encrypted or uses a method other than deflate"));
        }
        let start = file.data_start().ok_or(io::ErrorKind::InvalidData)?;
        let (packed_bytes, crc) = (file.compressed_size(), file.crc32());
        members.push(Member {
            name: String::from_utf8_lossy(file.name_raw()).into_owned(),
            archive: archive.clone(),
            start,
            packed_bytes,
            is_deflated,
            crc,
            depth,
            unpack,
        });
    }
    Ok(members)
}

impl Member {
    /// The `zip` crate's own reader borrows the archive, so it cannot be handed on as a stream.
    fn open(&self) -> io::Result<Reader> {
        let mut archive = Cursor::new(self.archive.clone());
        archive.set_position(self.start);
        let packed = archive.take(self.packed_bytes);
        let plain: Reader =
            if self.is_deflated { Box::new(DeflateDecoder::new(packed)) } else { Box::new(packed) };
        (self.unpack)(Box::new(Checked { inner: CrcReader::new(plain), crc: self.crc }), self.depth)
    }

    fn holds_troposphere(&self) -> bool {
        let mut head = Vec::new();
        self.open().and_then(|text| text.take(HEAD_BYTES as u64).read_to_end(&mut head)).is_ok()
            && head.starts_with(b"%=TRO")
    }

    fn holds_observations(&self) -> io::Result<bool> {
        let mut head = [0; 256];
        match self.open().and_then(|mut text| read_fully(&mut text, &mut head)) {
            Ok(count) => {
                let head = &head[..count];
                Ok(by_first_line(head).or_else(|| behind_banner(head)) == Some(Kind::Observations))
            }
            Err(cause) if cause.kind() == io::ErrorKind::Unsupported => Ok(false),
            Err(cause) => Err(cause),
        }
    }
}

struct Checked {
    inner: CrcReader<Reader>,
    crc: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.inner.crc().sum() != self.crc {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "wrong checksum"));
        }
        Ok(count)
    }
}

struct InTurn {
    current: Reader,
    waiting: std::vec::IntoIter<Member>,
}

impl Read for InTurn {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.current.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Some(next) = self.waiting.next() else { return Ok(0) };
            self.current = next.open()?;
        }
    }
}
