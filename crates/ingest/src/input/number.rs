//! Numbers from bytes, with the spellings of Fortran and without allocation.

/// The powers of ten that an `f64` holds exactly.
pub(crate) const POWERS_OF_TEN: [f64; 23] = [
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
