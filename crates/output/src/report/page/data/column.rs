//! Lists of numbers as short text, which `script/data.js` reads and `scripts/make_coastlines.py` also writes.
//!
//! The text starts with the count of decimals. Then each number is its difference from the one before: zigzag coded,
//! five bits to a letter, lowest first, with 32 added if more follow. `.` and a count stand for so many missing values,
//! and `~` and a count for so many repeats. A list with no value at all is empty.

use zenwet_core::time::UtcTime;

use crate::exchange::UNIX_EPOCH;

const LETTERS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
/// JavaScript's numbers are exact well beyond this.
const GREATEST: f64 = 1e14;

pub fn column(decimals: u8, values: impl IntoIterator<Item = Option<f64>>) -> String {
    let scale = 10f64.powi(decimals.into());
    let whole = |value: Option<f64>| {
        value.map(|value| (value * scale).round()).filter(|value| value.abs() < GREATEST)
    };
    let numbers: Vec<Option<i64>> =
        values.into_iter().map(|value| whole(value).map(|value| value as i64)).collect();
    if numbers.iter().all(Option::is_none) {
        return String::new();
    }
    let (mut text, mut latest) = (decimals.to_string(), 0);
    for run in numbers.chunk_by(PartialEq::eq) {
        let Some(number) = run[0] else {
            text.push('.');
            push(&mut text, run.len() as u64);
            continue;
        };
        let difference = number - std::mem::replace(&mut latest, number);
        push(&mut text, ((difference << 1) ^ (difference >> 63)) as u64);
        match run.len() - 1 {
            repeats @ ..3 => (0..repeats).for_each(|_| push(&mut text, 0)),
            repeats => {
                text.push('~');
                push(&mut text, repeats as u64);
            }
        }
    }
    text
}

/// The seconds from each time's forerunner, and for the first from 1970, so that even steps are repeats.
pub fn times(times: impl IntoIterator<Item = UtcTime>) -> String {
    let mut latest_s = 0.0;
    let step = |time: UtcTime| {
        let seconds = time.seconds_since(UNIX_EPOCH).round();
        Some(seconds - std::mem::replace(&mut latest_s, seconds))
    };
    column(0, times.into_iter().map(step))
}

fn push(text: &mut String, mut number: u64) {
    while number >= 32 {
        text.push(LETTERS[32 + number as usize % 32].into());
        number /= 32;
    }
    text.push(LETTERS[number as usize].into());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differences_gaps_and_repeats_are_written_as_described() {
        let values = [Some(1.7), Some(1.6), None, Some(f64::NAN), Some(1.6), Some(1.6), Some(1.6), Some(1.6)];
        assert_eq!(column(1, values), "1iBB.CA~D");
        assert_eq!(column(1, [None, Some(1e30)]), "");
    }
}
