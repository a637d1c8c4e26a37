//! The `.Z` format of Unix `compress`: LZW with codes of 9 to 16 bits, lowest bit first.
//!
//! The LZW crates read the GIF and TIFF dialects, which lack this one's padding when the width changes.

use std::io::{self, BufRead, Read};

const FIRST_WIDTH: usize = 9;
const CLEAR: usize = 256;
/// Codes are written eight at a time, so a group has as many bytes as a code has bits.
const GROUP_CODES: usize = 8;
/// Strings are stored in pieces of this many bytes, so that a long one takes few steps to spell.
const PIECE: usize = 8;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// The string's last 1 to 8 bytes, after a whole number of pieces, lowest first.
    tail: u64,
    /// The code of those pieces.
    prefix: u16,
    length: u16,
}

pub(super) struct LzwDecoder<R> {
    input: R,
    widest: usize,
    has_clear_code: bool,
    width: usize,
    table: Vec<Entry>,
    previous: Option<usize>,
    output: Vec<u8>,
    handed_out: usize,
}

impl<R: BufRead> LzwDecoder<R> {
    pub(super) fn new(mut input: R) -> io::Result<Self> {
        let mut header = [0; 3];
        input.read_exact(&mut header)?;
        let (widest, has_clear_code) = (usize::from(header[2] & 0x1f), header[2] & 0x80 != 0);
        if !(FIRST_WIDTH..=16).contains(&widest) {
            return Err(corrupt());
        }
        let literal = |byte: u8| Entry { tail: byte.into(), prefix: 0, length: 1 };
        let mut table: Vec<Entry> = (0..=u8::MAX).map(literal).collect();
        table.extend(has_clear_code.then(Entry::default));
        let output = Vec::new();
        Ok(Self {
            input,
            widest,
            has_clear_code,
            width: FIRST_WIDTH,
            table,
            previous: None,
            output,
            handed_out: 0,
        })
    }

    /// Decodes one group into `output`; `false` at the end of the input.
    fn decode_group(&mut self) -> io::Result<bool> {
        let mut group = [0; 16];
        let bytes = super::bytes::read_fully(&mut self.input, &mut group[..self.width])?;
        let mut bits = u128::from_le_bytes(group);
        for _ in 0..bytes * GROUP_CODES / self.width {
            let code = bits as usize & ((1 << self.width) - 1);
            bits >>= self.width;
            if code == CLEAR && self.has_clear_code {
                self.table.truncate(CLEAR + 1);
                (self.width, self.previous) = (FIRST_WIDTH, None);
                break;
            }
            self.decode(code)?;
            if self.table.len() >= 1 << self.width && self.width < self.widest {
                self.width += 1;
                break;
            }
        }
        Ok(bytes > 0)
    }

    fn decode(&mut self, code: usize) -> io::Result<()> {
        let start = self.output.len();
        match self.previous {
            _ if code < self.table.len() => self.spell(code),
            // The code being defined right now: the last string and its own first byte.
            Some(previous) if code == self.table.len() => {
                self.spell(previous);
                self.output.push(self.output[start]);
            }
            _ => return Err(corrupt()),
        }
        if let Some(previous) = self.previous.replace(code).filter(|_| self.table.len() < 1 << self.widest) {
            let Entry { tail, prefix, length } = self.table[previous];
            let used = usize::from(length) % PIECE;
            let (tail, prefix) = if used == 0 { (0, previous as u16) } else { (tail, prefix) };
            let tail = tail | u64::from(self.output[start]) << (8 * used);
            self.table.push(Entry { tail, prefix, length: length + 1 });
        }
        Ok(())
    }

    #[inline(always)]
    fn spell(&mut self, code: usize) {
        let mut entry = self.table[code];
        let (start, length) = (self.output.len(), usize::from(entry.length));
        if length <= PIECE {
            self.output.extend_from_slice(&entry.tail.to_le_bytes());
        } else {
            self.output.resize(start + length.next_multiple_of(PIECE), 0);
            for piece in self.output[start..].chunks_exact_mut(PIECE).rev() {
                piece.copy_from_slice(&entry.tail.to_le_bytes());
                entry = self.table[usize::from(entry.prefix)];
            }
        }
        self.output.truncate(start + length);
    }
}

impl<R: BufRead> Read for LzwDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.handed_out == self.output.len() {
            self.output.clear();
            self.handed_out = 0;
            while self.output.len() < buffer.len().min(1 << 16) && self.decode_group()? {}
        }
        let count = (&self.output[self.handed_out..]).read(buffer)?;
        self.handed_out += count;
        Ok(count)
    }
}

fn corrupt() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "impossible LZW code")
}
