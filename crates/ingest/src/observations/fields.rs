//! The inner loops of observation reading, which take eight bytes at a time.

use crate::input::number::{self, eight_digits, repeated, right_aligned};

/// Width of a value in plain RINEX, without its two flags.
pub(super) const VALUE_BYTES: usize = 14;

/// The thousandths of a field in the format F14.3 with at least two digits before the point, or zero if
/// it is blank. `None` if it has another form.
#[inline]
pub(super) fn fixed_thousandths(field: &[u8; VALUE_BYTES]) -> Option<i64> {
    let (high, low) = (u64::from_le_bytes(*field.first_chunk()?), u64::from_le_bytes(*field.last_chunk()?));
    if field[10] != b'.' {
        return (high == repeated(b' ') && low == repeated(b' ')).then_some(0);
    }
    // The two places before the point and the three after it, moved together behind three zeros.
    let last_five = eight_digits(repeated(b'0') >> 40 | (low & 0xffff_0000) << 8 | low >> 40 << 40)?;
    let (is_negative, first_eight) = right_aligned(high)?;
    let magnitude = (first_eight * 100_000 + last_five) as i64;
    Some(if is_negative { -magnitude } else { magnitude })
}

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
        let (mut block_start, mut blanks) = (0, blank_bits(&self.text));
        for start in &mut self.starts[1..] {
            while blanks == 0 {
                block_start += BLOCK_BYTES;
                blanks = blank_bits(&self.text[block_start..]);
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

/// One bit for each blank in the first block of `text`.
#[inline]
fn blank_bits(text: &[u8]) -> u64 {
    let marks: [u8; BLOCK_BYTES] = {
        let block = &text[..BLOCK_BYTES];
        std::array::from_fn(|index| u8::from(block[index] == b' '))
    };
    // The product gathers the lowest bit of each byte in the top byte.
    let gathered = |word: &[u8; 8]| u64::from_le_bytes(*word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    marks.as_chunks().0.iter().rev().fold(0, |bits, word| bits << 8 | gathered(word))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn fixed_fields_equal_the_standard_parser(text in "-?[0-9]{2,9}\\.[0-9]{3}") {
            let field = format!("{text:>14}");
            let expected = (text.parse::<f64>().unwrap() * 1e3).round() as i64;
            prop_assert_eq!(fixed_thousandths(field.as_bytes().try_into().unwrap()), Some(expected));
        }

        #[test]
        fn no_other_field_is_misread(field in "[ 0-9:/-]{10}[. ][ 0-9-]{3}") {
            if let Some(thousandths) = fixed_thousandths(field.as_bytes().try_into().unwrap()) {
                let text = field.trim();
                prop_assert_eq!(if text.is_empty() { Ok(0.0) } else { text.parse() }, Ok(thousandths as f64 / 1e3));
            }
        }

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
