//! Numbers from bytes, with the spellings of Fortran and without allocation.

/// The powers of ten that an `f64` holds exactly.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
    1e19, 1e20, 1e21, 1e22,
];
/// So many digits cannot overflow an `i64`.
const SAFE_DIGITS: usize = 18;

/// A whole number with an optional sign, between optional blanks. `None` for anything else.
#[inline]
pub fn integer(field: &[u8]) -> Option<i64> {
    let (is_negative, text) = split_sign(field.trim_ascii());
    let (magnitude, rest) = take_digits(0, text);
    let is_valid = rest.is_empty() && (1..=SAFE_DIGITS).contains(&text.len());
    is_valid.then(|| if is_negative { -(magnitude as i64) } else { magnitude as i64 })
}

/// A finite number such as `-.5`, `12` or `1.5D-03`, between optional blanks, correctly rounded.
/// `None` for anything else, which includes a blank field and `NaN`.
#[inline]
pub fn decimal(field: &[u8]) -> Option<f64> {
    let field = field.trim_ascii();
    let (is_negative, text) = split_sign(field);
    let (whole, rest) = take_digits(0, text);
    let fraction = rest.strip_prefix(b".").unwrap_or(rest);
    let (mantissa, tail) = take_digits(whole, fraction);
    let decimals = fraction.len() - tail.len();
    let digits = text.len() - rest.len() + decimals;
    let exponent = match tail {
        _ if digits == 0 => return None,
        [] => 0,
        [b'E' | b'e' | b'D' | b'd', power @ ..] if !power.first()?.is_ascii_whitespace() => integer(power)?,
        _ => return None,
    } - decimals as i64;
    // With both factors exact, one operation rounds correctly (Clinger 1990).
    match POWERS_OF_TEN.get(exponent.unsigned_abs() as usize) {
        Some(power) if digits <= SAFE_DIGITS && mantissa < 1 << 53 => {
            let magnitude = if exponent < 0 { mantissa as f64 / power } else { mantissa as f64 * power };
            Some(if is_negative { -magnitude } else { magnitude })
        }
        _ => plain_decimal(field),
    }
}

#[cold]
fn plain_decimal(field: &[u8]) -> Option<f64> {
    let text = str::from_utf8(field).ok()?;
    let value: f64 = text.parse().or_else(|_| text.replace(['D', 'd'], "e").parse()).ok()?;
    value.is_finite().then_some(value)
}

#[inline]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

/// Appends the leading digits of `text` to `value`, wrapping on overflow.
#[inline]
fn take_digits(mut value: u64, mut text: &[u8]) -> (u64, &[u8]) {
    if let Some((word, rest)) = text.split_first_chunk()
        && let Some(digits) = eight_digits(u64::from_le_bytes(*word))
    {
        value = value.wrapping_mul(100_000_000).wrapping_add(digits);
        text = rest;
    }
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        text = rest;
    }
    (value, text)
}

/// A word with `byte` in each of its eight places.
pub(crate) const fn repeated(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// The value of eight ASCII digits loaded lowest byte first; `None` unless all are digits.
#[inline(always)]
pub(crate) fn eight_digits(word: u64) -> Option<u64> {
    let digits = word ^ repeated(b'0');
    if (digits | digits.wrapping_add(repeated(6))) & repeated(0xf0) != 0 {
        return None;
    }
    // Neighbours merge three times: into pairs, fours and the eight.
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((fours & 0xffff) * 10_000 + (fours >> 32))
}

/// The sign and magnitude of eight bytes that are blanks, then perhaps a minus, then digits to the end.
#[inline(always)]
pub(crate) fn right_aligned(word: u64) -> Option<(bool, u64)> {
    let blank_bits = (word ^ repeated(b' ')).trailing_zeros() & !7;
    let is_negative = word.unbounded_shr(blank_bits) as u8 == b'-';
    let digits = u64::MAX.unbounded_shl(blank_bits + 8 * u32::from(is_negative));
    Some((is_negative, eight_digits((word & digits) | (repeated(b'0') & !digits))?))
}

/// A field in the format F8.2, several times faster than [`decimal`]. `None` if it has another form.
#[inline(always)]
pub(crate) fn hundredths(field: &[u8]) -> Option<f64> {
    let field @ [.., b'.', b'0'..=b'9', _]: [u8; 8] = field.try_into().ok()? else { return None };
    let word = u64::from_le_bytes(field);
    let (is_negative, magnitude) =
        right_aligned(u64::from(b' ') | (word & 0xff_ffff_ffff) << 8 | word >> 48 << 48)?;
    Some(signed(is_negative, to_float(magnitude as i64) / 100.0))
}

/// Likewise a field in the format F14.6.
#[inline(always)]
pub(crate) fn millionths(field: &[u8]) -> Option<f64> {
    let field @ [_, _, _, _, _, _, _, b'.', ..]: [u8; 14] = field.try_into().ok()? else { return None };
    let (is_negative, whole) =
        right_aligned(u64::from(b' ') | u64::from_le_bytes(*field.first_chunk()?) << 8)?;
    let fraction = eight_digits(repeated(b'0') >> 48 | u64::from_le_bytes(*field.last_chunk()?) >> 16 << 16)?;
    Some(signed(is_negative, to_float((whole * 1_000_000 + fraction) as i64) / 1e6))
}

/// `whole as f64`, for up to 15 digits. The x86 instruction for that waits for whatever its register held before,
/// which chains the divisions of a loop together and makes it half as fast.
#[inline(always)]
pub(crate) fn to_float(whole: i64) -> f64 {
    // Its neighbours are one apart, for 2⁵¹ either way.
    const ANCHOR: f64 = (3_u64 << 51) as f64;
    f64::from_bits(ANCHOR.to_bits().wrapping_add_signed(whole)) - ANCHOR
}

/// Without a branch, which no processor could predict.
#[inline(always)]
fn signed(is_negative: bool, magnitude: f64) -> f64 {
    f64::from_bits(magnitude.to_bits() | u64::from(is_negative) << 63)
}

/// A number in Fortran's E19.12 as clock files have it, such as `-0.123456789012E-03`, or `None` if it is not
/// of just that form.
#[inline(always)]
pub(crate) fn twelve_decimals(field: &[u8]) -> Option<f64> {
    let (blanks, field) = field.split_last_chunk::<19>()?;
    let &[sign, whole @ b'0'..=b'9', b'.', .., b'E' | b'e', b'-', tens @ b'0'..=b'9', units @ b'0'..=b'9'] =
        field
    else {
        return None;
    };
    let first_eight = eight_digits(u64::from_le_bytes(*field[3..].first_chunk()?))?;
    let last_four =
        eight_digits(repeated(b'0') >> 32 | u64::from_le_bytes(*field[7..].first_chunk()?) >> 32 << 32)?;
    let mantissa = u64::from(whole - b'0') * 1_000_000_000_000 + first_eight * 10_000 + last_four;
    let power = POWERS_OF_TEN.get(12 + usize::from(10 * (tens - b'0') + (units - b'0')))?;
    let is_negative = sign == b'-';
    let is_well_formed =
        sign == [b' ', b'-'][usize::from(is_negative)] && blanks.iter().all(|&byte| byte == b' ');
    is_well_formed.then_some(signed(is_negative, to_float(mantissa as i64) / power))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn twelve_decimals_equal_the_standard_parser(
            sound in " {0,3}[ -][0-9]\\.[0-9]{12}[Ee]-0[0-9]",
            any in "[ 1]?[ 0+-][0-9 ]\\.[0-9]{6}[0-9 :][0-9]{5}E[+-][0-2][0-9]",
        ) {
            prop_assert_eq!(super::twelve_decimals(sound.as_bytes()), sound.trim().parse().ok());
            prop_assert!(super::twelve_decimals(any.as_bytes()).is_none_or(|value| any.trim().parse() == Ok(value)));
        }

        #[test]
        fn the_conversion_to_float_equals_the_cast(whole in -999_999_999_999_999..=999_999_999_999_999_i64, shift in 0..52) {
            prop_assert_eq!(super::to_float(whole >> shift), (whole >> shift) as f64);
        }

        #[test]
        fn millionths_equal_the_standard_parser(sound in "-?[0-9]{0,6}\\.[0-9]{6}", any in " {3}[ 0-9:-]{4}\\.[ 0-9-]{2}[0-9]{4}") {
            prop_assert_eq!(super::millionths(format!("{sound:>14}").as_bytes()), sound.parse().ok());
            prop_assert!(super::millionths(any.as_bytes()).is_none_or(|value| any.trim().parse() == Ok(value)));
        }

        #[test]
        fn hundredths_equal_the_standard_parser(sound in "-?[0-9]{0,4}\\.[0-9]{2}", any in "[ 0-9:-]{5}\\.[ 0-9-]{2}") {
            prop_assert_eq!(super::hundredths(format!("{sound:>8}").as_bytes()), sound.parse().ok());
            prop_assert!(super::hundredths(any.as_bytes()).is_none_or(|value| any.trim().parse() == Ok(value)));
        }
    }
}
