//! Peeling compression and byte-order marks off a stream, told from its first bytes.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::bytes::{BUFFER_BYTES, Reader, read_all, read_fully, too_large, unsupported};
use super::lzw::LzwDecoder;
use super::{limits, zip_members};

const MAGIC_BYTES: usize = 6;
const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// The text inside `reader`, which `depth` layers already surround.
pub(super) fn unpack(mut reader: Reader, depth: usize) -> io::Result<Reader> {
    let mut magic = vec![0; MAGIC_BYTES];
    let length = read_fully(&mut reader, &mut magic)?;
    magic.truncate(length);
    let whole = Cursor::new(magic.strip_prefix(UTF8_MARK).unwrap_or(&magic).to_vec()).chain(reader);
    let buffered = |whole| BufReader::with_capacity(BUFFER_BYTES, whole);
    let inner: Reader = match magic[..] {
        [0x1f, 0x8b, ..] => Box::new(GzipMembers(Some(flate2::bufread::GzDecoder::new(buffered(whole))))),
        [0x1f, 0x9d, ..] => Box::new(LzwDecoder::new(buffered(whole))?),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(whole))),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
            check_depth(depth)?;
            let inner = zip_members::open(read_all(whole, 0)?, depth + 1, unpack)?;
            return Ok(Box::new(Limited { inner, left: limits::STREAMED_BYTES }));
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0] => return Err(unsupported("it is compressed with xz")),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err(unsupported("it is compressed with Zstandard")),
        [b'7', b'z', 0xbc, 0xaf, ..] => return Err(unsupported("it is a 7-Zip archive")),
        [b'R', b'a', b'r', b'!', 0x1a, ..] => return Err(unsupported("it is a RAR archive")),
        [0xff, 0xfe, ..] | [1..=126, 0, 1..=126, 0, 1..=126, 0] => return from_utf16(whole, UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=126, 0, 1..=126, 0, 1..=126] => return from_utf16(whole, UTF_16BE),
        _ => return Ok(Box::new(whole)),
    };
    check_depth(depth)?;
    unpack(Box::new(Limited { inner, left: limits::STREAMED_BYTES }), depth + 1)
}

fn check_depth(depth: usize) -> io::Result<()> {
    if depth < limits::NESTING {
        return Ok(());
    }
    Err(unsupported(format!("it has more than the limit of {} layers of compression", limits::NESTING)))
}

fn from_utf16(reader: impl Read, encoding: &'static Encoding) -> io::Result<Reader> {
    let text = encoding.decode_with_bom_removal(&read_all(reader, 0)?).0.into_owned();
    Ok(Box::new(Cursor::new(text.into_bytes())))
}

struct Limited {
    inner: Reader,
    left: u64,
}

impl Read for Limited {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.left = self.left.checked_sub(count as u64).ok_or_else(|| too_large(limits::STREAMED_BYTES))?;
        Ok(count)
    }
}

/// Gzip members one after another. As `gzip` does, it passes over padding behind the last.
struct GzipMembers<R>(Option<flate2::bufread::GzDecoder<R>>);

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Some(mut input) = self.0.take().map(flate2::bufread::GzDecoder::into_inner) else { break };
            if skip_padding(&mut input)? {
                self.0 = Some(flate2::bufread::GzDecoder::new(input));
            }
        }
        Ok(0)
    }
}

/// Skips zeros and line ends, and tells whether anything follows.
fn skip_padding(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let waiting = input.fill_buf()?;
        let padding = waiting.iter().take_while(|byte| matches!(byte, 0 | b'\r' | b'\n')).count();
        if padding == 0 {
            return Ok(!waiting.is_empty());
        }
        input.consume(padding);
    }
}
