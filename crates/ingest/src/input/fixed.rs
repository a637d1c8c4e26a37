//! Numbers in Fortran's fixed formats, sixteen bytes at a time. What has another form is left to [`super::number`].

use bytemuck::cast;
use wide::{i16x8, i32x4, u8x16, u16x8};

pub(crate) const WINDOW_BYTES: usize = 16;

/// Where the digits and the point stand in a window, and the factors that merge the digits.
pub(crate) struct Format {
    point: usize,
    /// One bit for each byte.
    digit_places: u32,
    places_before: u32,
    /// Neighbours merge four times: into pairs, fours, eights and the whole.
    digit_bytes: [u8; WINDOW_BYTES],
    to_pairs: [u16; 8],
    to_fours: [i16; 8],
    to_eights: [i16; 8],
    to_whole: i64,
}

impl Format {
    /// In the picture `#` is a digit's place, `.` the point, and `_` no part of the number.
    pub(crate) const fn new(picture: &[u8; WINDOW_BYTES]) -> Self {
        /// Ten for each digit in the second half of a group of bytes.
        const fn shift(picture: &[u8; WINDOW_BYTES], group: usize, group_bytes: usize) -> i64 {
            let (mut place, mut factor) = (group * group_bytes + group_bytes / 2, 1);
            while place < (group + 1) * group_bytes {
                factor *= if picture[place] == b'#' { 10 } else { 1 };
                place += 1;
            }
            factor
        }
        let mut format = Self {
            point: 0,
            digit_places: 0,
            places_before: 0,
            digit_bytes: [0; _],
            to_pairs: [0; _],
            to_fours: [1; _],
            to_eights: [1; _],
            to_whole: shift(picture, 0, 16),
        };
        let mut place = 0;
        while place < WINDOW_BYTES {
            match picture[place] {
                b'#' => {
                    format.digit_places |= 1 << place;
                    format.digit_bytes[place] = u8::MAX;
                }
                b'.' => format.point = place,
                _ if format.digit_places == 0 => format.places_before |= 1 << place,
                _ => {}
            }
            format.to_pairs[place / 2] = 1 + 256 * shift(picture, place / 2, 2) as u16;
            format.to_fours[place / 4 * 2] = shift(picture, place / 4, 4) as i16;
            format.to_eights[place / 8 * 2] = shift(picture, place / 8, 8) as i16;
            place += 1;
        }
        format
    }

    /// The number in units of its last place, if it is blanks, perhaps a minus, and digits around the point.
    #[inline(always)]
    pub(crate) fn read(&self, window: &[u8; WINDOW_BYTES]) -> Option<i64> {
        let bytes = u8x16::new(*window);
        let places_of = |byte: u8| bytes.simd_eq(u8x16::splat(byte)).to_bitmask();
        let blanks = places_of(b' ') | self.places_before;
        let first = (blanks + 1) & !blanks;
        let minus = first & places_of(b'-');
        let digits = bytes - u8x16::splat(b'0');
        let is_digit = digits.min(u8x16::splat(9)).simd_eq(digits);
        let needed = self.digit_places & (first + minus).wrapping_neg();
        // The merging below takes a lane's first byte for its lowest.
        if cfg!(target_endian = "big") || window[self.point] != b'.' || needed & !is_digit.to_bitmask() != 0 {
            return None;
        }
        let digits: u16x8 = cast(digits & is_digit & u8x16::new(self.digit_bytes));
        let pairs: i16x8 = cast((digits * u16x8::new(self.to_pairs)) >> 8_u32);
        let fours = pairs.dot(i16x8::new(self.to_fours));
        let eights =
            i16x8::from_i32x8_saturate(cast::<[i32x4; 2], _>([fours; 2])).dot(i16x8::new(self.to_eights));
        let [both, _]: [u64; 2] = cast(eights);
        let [high, low]: [u32; 2] = cast(both);
        let magnitude = i64::from(high) * self.to_whole + i64::from(low);
        Some(std::hint::select_unpredictable(minus == 0, magnitude, -magnitude))
    }
}

/// The window that ends before a column, if the text has it.
#[inline(always)]
pub(crate) fn window_before(text: &[u8], end: usize) -> Option<&[u8; WINDOW_BYTES]> {
    text.get(..end)?.last_chunk()
}

/// `whole as f64`, for up to 15 digits. The x86 instruction for that waits for whatever its register held before,
/// which chains the divisions of a loop together.
#[inline(always)]
pub(crate) fn to_float(whole: i64) -> f64 {
    // Its neighbours are one apart, for 2⁵¹ either way.
    const ANCHOR: f64 = (3_u64 << 51) as f64;
    f64::from_bits(ANCHOR.to_bits().wrapping_add_signed(whole)) - ANCHOR
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const PICTURES: [&str; 4] =
        ["##########.###__", "__#######.######", "________#####.##", "###.############"];

    /// The field, and the window around it.
    fn filled(picture: &str, text: &str, beside: u8) -> (String, [u8; WINDOW_BYTES]) {
        let width = picture.trim_matches('_').len();
        let padded = format!("{text:>width$}");
        let (field, mut window) = (&padded[padded.len() - width..], [beside; WINDOW_BYTES]);
        window[picture.find('#').unwrap()..][..width].copy_from_slice(field.as_bytes());
        (field.to_owned(), window)
    }

    fn read(picture: &str, window: &[u8; WINDOW_BYTES]) -> Option<f64> {
        let whole = Format::new(picture.as_bytes().try_into().unwrap()).read(window)?;
        Some(to_float(whole) / 10_f64.powi(decimals(picture) as i32))
    }

    fn decimals(picture: &str) -> usize {
        picture.split_once('.').unwrap().1.matches('#').count()
    }

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn sound_fields_equal_the_standard_parser(whole in "-?[0-9]{0,10}", fraction in "[0-9]{12}", beside: u8) {
            for picture in PICTURES {
                let (field, window) = filled(picture, &format!("{whole}.{}", &fraction[..decimals(picture)]), beside);
                prop_assert_eq!(read(picture, &window), Some(field.trim().parse().unwrap()));
            }
        }

        #[test]
        fn no_other_field_is_misread(whole in "[ 0-9:/+-]{0,4}", point in "[. 0]", fraction in "[ 0-9:-]{2}[0-9]{10}") {
            for picture in PICTURES {
                let (field, window) = filled(picture, &format!("{whole}{point}{}", &fraction[..decimals(picture)]), b'-');
                prop_assert!(read(picture, &window).is_none_or(|value| field.trim().parse() == Ok(value)), "{}", field);
            }
        }

        #[test]
        fn the_conversion_to_float_equals_the_cast(whole in -999_999_999_999_999..=999_999_999_999_999_i64, shift in 0..52) {
            prop_assert_eq!(to_float(whole >> shift), (whole >> shift) as f64);
        }
    }
}
