//! The classic netCDF format, with 32-bit or 64-bit offsets.
//!
//! The `netcdf3` crate, which writes our files, allocates whatever a damaged header claims, and so cannot be
//! given a user's file.

use std::collections::BTreeMap;
use std::ops::Range;

/// A file whose header has been read.
pub(super) struct File<'a> {
    bytes: &'a [u8],
    /// As the header states it.
    pub record_count: usize,
    record_bytes: usize,
    variables: BTreeMap<&'a [u8], Variable<'a>>,
}

struct Variable<'a> {
    attributes: BTreeMap<&'a [u8], (u32, &'a [u8])>,
    kind: u32,
    /// The name and length of each of its dimensions.
    shape: Vec<(&'a [u8], usize)>,
    is_along_records: bool,
    size: usize,
    offset: usize,
}

struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    /// So many bytes, and the padding to a multiple of four.
    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        let (padded, rest) = self.0.split_at_checked(length.checked_next_multiple_of(4)?)?;
        self.0 = rest;
        Some(&padded[..length])
    }

    fn word(&mut self) -> Option<u32> {
        Some(u32::from_be_bytes(self.take(4)?.try_into().ok()?))
    }

    fn count(&mut self) -> Option<usize> {
        self.word()?.try_into().ok()
    }

    /// A tag, a count and that many named items.
    fn list<T, C: FromIterator<(&'a [u8], T)>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<C> {
        let (_tag, count) = (self.word()?, self.word()?);
        let named = |_| {
            let length = self.count()?;
            Some((self.take(length)?, item(self)?))
        };
        (0..count).map(named).collect()
    }

    fn attribute(&mut self) -> Option<(u32, &'a [u8])> {
        let (kind, count) = (self.word()?, self.count()?);
        Some((kind, self.take(count.checked_mul(width(kind)?)?)?))
    }
}

/// The bytes of a byte, letter, short, integer, float or double.
fn width(kind: u32) -> Option<usize> {
    [1, 1, 2, 4, 4, 8].get(usize::try_from(kind).ok()?.checked_sub(1)?).copied()
}

/// The first number in some bytes, unless they are letters.
fn number(kind: u32, bytes: &[u8]) -> Option<f64> {
    Some(match kind {
        1 => i8::from_be_bytes(*bytes.first_chunk()?).into(),
        3 => i16::from_be_bytes(*bytes.first_chunk()?).into(),
        4 => i32::from_be_bytes(*bytes.first_chunk()?).into(),
        5 => f32::from_be_bytes(*bytes.first_chunk()?).into(),
        6 => f64::from_be_bytes(*bytes.first_chunk()?),
        _ => return None,
    })
}

impl<'a> File<'a> {
    /// `None` if the header is damaged.
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let mut cursor = Cursor(bytes);
        let has_long_offsets = cursor.take(4)?[3] == 2;
        let record_count = cursor.count()?;
        let dimensions: Vec<(&[u8], usize)> = cursor.list(Cursor::count)?;
        cursor.list::<_, Vec<_>>(Cursor::attribute)?;
        let variables: BTreeMap<_, _> = cursor.list(|cursor| {
            let rank = cursor.count()?;
            let shape =
                (0..rank).map(|_| dimensions.get(cursor.count()?).copied()).collect::<Option<Vec<_>>>()?;
            // The record dimension has the length zero.
            let is_along_records = shape.first().is_some_and(|first| first.1 == 0);
            let (attributes, kind, size) = (cursor.list(Cursor::attribute)?, cursor.word()?, cursor.count()?);
            let high = if has_long_offsets { cursor.word()? } else { 0 };
            let offset = (u64::from(high) << 32 | u64::from(cursor.word()?)).try_into().ok()?;
            Some(Variable { attributes, kind, shape, is_along_records, size, offset })
        })?;
        let mut along_records = variables.values().filter(|variable| variable.is_along_records);
        let record_bytes = along_records.try_fold(0_usize, |sum, variable| sum.checked_add(variable.size))?;
        Some(Self { bytes, record_count, record_bytes, variables })
    }

    /// How many of the records are all there.
    pub fn whole_records(&self) -> usize {
        let starts = self.variables.values().filter(|variable| variable.is_along_records);
        let length = starts
            .map(|variable| variable.offset)
            .min()
            .and_then(|start| self.bytes.len().checked_sub(start));
        length.and_then(|length| length.checked_div(self.record_bytes)).unwrap_or(0).min(self.record_count)
    }

    fn stored(&self, variable: &Variable, record: usize) -> Option<&'a [u8]> {
        let skipped = if variable.is_along_records { record.checked_mul(self.record_bytes)? } else { 0 };
        self.bytes.get(variable.offset.checked_add(skipped)?..)?.get(..variable.size)
    }

    /// A variable's value in a record; `None` for its fill value.
    pub fn number(&self, name: &str, record: usize) -> Option<f64> {
        let variable = self.variables.get(name.as_bytes())?;
        known(variable.kind, self.stored(variable, record)?, variable.fill())
    }

    /// Where all of a variable's values lie, if its first dimensions are these and none is the record dimension.
    pub fn block(&self, name: &str, along: &[&str]) -> Option<Block> {
        let variable = self.variables.get(name.as_bytes())?;
        let (kind, shape) = (variable.kind, &variable.shape);
        let is_text = kind == 2;
        let is_along = shape.iter().zip(along).all(|(found, wanted)| found.0 == wanted.as_bytes());
        let mut lengths = shape.iter().map(|&(_, length)| Some(length).filter(|&length| length > 0));
        let bytes = lengths.try_fold(width(kind)?, |bytes, length| bytes.checked_mul(length?))?;
        let fits = is_along && shape.len() == along.len() + usize::from(is_text);
        fits.then_some(Block {
            kind,
            fill: variable.fill(),
            item_bytes: if is_text { shape.last()?.1 } else { width(kind)? },
            first_length: shape.first()?.1,
            range: variable.offset..variable.offset.checked_add(bytes)?,
        })
    }

    /// Whether there is such a variable.
    pub fn has(&self, name: &str) -> bool {
        self.variables.contains_key(name.as_bytes())
    }

    /// A variable of letters.
    pub fn text(&self, name: &str) -> Option<String> {
        Some(text(self.stored(self.variables.get(name.as_bytes())?, 0)?))
    }

    /// A variable's attribute of letters.
    pub fn attribute(&self, name: &str, key: &str) -> Option<String> {
        Some(text(self.variables.get(name.as_bytes())?.attributes.get(key.as_bytes())?.1))
    }
}

impl Variable<'_> {
    fn fill(&self) -> Option<f64> {
        self.attributes.get(&b"_FillValue"[..]).and_then(|&(kind, bytes)| number(kind, bytes))
    }
}

/// The values of a variable with fixed dimensions, or a part of them.
pub(super) struct Block {
    kind: u32,
    fill: Option<f64>,
    /// The size of one number or one text.
    item_bytes: usize,
    first_length: usize,
    pub range: Range<usize>,
}

impl Block {
    /// The part at one place along the first dimension.
    pub fn at(self, index: usize) -> Option<Self> {
        let bytes = self.range.len() / self.first_length;
        let start = (index < self.first_length).then(|| self.range.start + index * bytes)?;
        Some(Self { range: start..start + bytes, first_length: 1, ..self })
    }

    pub fn numbers(&self, bytes: &[u8]) -> Vec<Option<f64>> {
        bytes.chunks(self.item_bytes).map(|item| known(self.kind, item, self.fill)).collect()
    }

    pub fn texts(&self, bytes: &[u8]) -> Vec<String> {
        bytes.chunks(self.item_bytes).map(text).collect()
    }
}

fn known(kind: u32, bytes: &[u8], fill: Option<f64>) -> Option<f64> {
    number(kind, bytes).filter(|&value| value.is_finite() && Some(value) != fill)
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim_end_matches('\0').to_owned()
}
