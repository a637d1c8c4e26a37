//! The fields of a Compact RINEX record, found and read eight or more bytes at a time.

use wide::u8x16;

use crate::input::number::{self, eight_digits, repeated};

const BLOCK_BYTES: usize = 64;

/// A line of Compact RINEX split at its blanks, and padded so that it can be read in whole words.
#[derive(Default)]
pub(super) struct PaddedLine {
    text: Vec<u8>,
    /// Where each field starts, and lastly the flags.
    starts: Vec<usize>,
}

impl PaddedLine {
    /// Takes a line of `field_count` fields and their flags; those that it lacks are empty.
    #[inline]
    pub(super) fn split(&mut self, line: &[u8], field_count: usize) -> &Self {
        self.text.clear();
        self.text.extend_from_slice(line);
        self.text.resize(line.len() + 3 * field_count + BLOCK_BYTES, b' ');
        self.starts.resize(field_count + 1, 0);
        let (mut block_start, mut blanks) = (0, blank_bits(line, 0));
        for start in &mut self.starts[1..] {
            while blanks == 0 {
                block_start += BLOCK_BYTES;
                blanks = blank_bits(line, block_start);
            }
            *start = block_start + blanks.trailing_zeros() as usize + 1;
            blanks &= blanks - 1;
        }
        self
    }

    #[inline]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.text
    }

    /// The start and end of a field.
    #[inline]
    pub(super) fn bounds(&self, index: usize) -> (usize, usize) {
        (self.starts[index], self.starts[index + 1] - 1)
    }

    /// The change in a field's loss-of-lock indicator.
    #[inline]
    pub(super) fn indicator(&self, index: usize) -> u8 {
        self.text[self.starts[self.starts.len() - 1] + 2 * index]
    }

    /// The whole number in `start..end`, which is not empty.
    #[inline(always)]
    pub(super) fn integer(&self, start: usize, end: usize) -> Option<i64> {
        let is_negative = self.text[start] == b'-';
        let first_digit = start + usize::from(is_negative);
        let count = end - first_digit;
        if !(1..=8).contains(&count) {
            return number::integer(&self.text[start..end]);
        }
        let word = u64::from_le_bytes(*self.text[first_digit..].first_chunk()?);
        let magnitude = eight_digits(((word ^ repeated(b'0')) << (64 - 8 * count)) ^ repeated(b'0'))? as i64;
        Some(if is_negative { -magnitude } else { magnitude })
    }
}

/// One bit for each blank in a block of the line, or place past its end. The line itself is read, since the
/// processor would have to wait for its fresh copy.
#[inline(always)]
fn blank_bits(line: &[u8], block_start: usize) -> u64 {
    let Some(last_start) = line.len().checked_sub(16) else {
        let marks = line.iter().skip(block_start).rev().map(|&byte| u64::from(byte == b' '));
        return marks.fold(u64::MAX, |bits, mark| bits << 1 | mark);
    };
    let mut bits = 0;
    for part in 0..BLOCK_BYTES / 16 {
        let wanted_start = block_start + 16 * part;
        let start = wanted_start.min(last_start);
        let bytes = u8x16::new(line[start..].first_chunk().copied().unwrap_or_default());
        let blanks = 0xffff_0000 | bytes.simd_eq(u8x16::splat(b' ')).to_bitmask();
        bits |= u64::from((blanks >> (wanted_start - start).min(16)) as u16) << (16 * part);
    }
    bits
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn compact_fields_equal_a_plain_split(line in "((-?[0-9]{1,13}|[0-9&:-]{0,3}) ){0,30}", count in 1..40usize) {
            let mut padded = PaddedLine::default();
            padded.split(line.as_bytes(), count);
            for (index, field) in line.split(' ').chain(std::iter::repeat("")).take(count).enumerate() {
                let (start, end) = padded.bounds(index);
                prop_assert_eq!(&padded.bytes()[start..end], field.as_bytes());
                if !field.is_empty() {
                    prop_assert_eq!(padded.integer(start, end), field.parse().ok());
                }
            }
        }
    }
}
