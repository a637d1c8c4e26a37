//! Telling a half-written last row from a whole one that only lacks its line end.

use csv::StringRecord;

use super::cell::{cell, decimal};
use super::time_text::is_time;

/// How many of the rows before it show what a whole one looks like.
const MODELS: usize = 8;

pub(super) fn is_half_written(last: &StringRecord, earlier: &[StringRecord]) -> bool {
    let models = &earlier[earlier.len().saturating_sub(MODELS)..];
    let Some(previous) = models.last() else { return false };
    let starts_with_digit = |row| cell(row, 0).starts_with(|letter: char| letter.is_ascii_digit());
    let begins_alike = (starts_with_digit(last) && starts_with_digit(previous))
        || earlier.iter().any(|row| cell(row, 0).starts_with(cell(last, 0)));
    if !begins_alike || models.iter().all(|row| last.len() < row.len()) {
        return begins_alike;
    }
    let index = last.len().saturating_sub(1);
    let text = cell(last, index);
    let all = |test: &dyn Fn(&str) -> bool| models.iter().all(|row| test(cell(row, index)));
    match decimal(text) {
        Some(value) => {
            let has_lost_digits = decimals(text).is_none()
                && all(&|model| {
                    decimal(model).is_some_and(|usual| usual.abs() >= 10.0_f64.max(5.0 * value.abs()))
                });
            let usual = decimals(cell(previous, index));
            has_lost_digits
                || (models.len() > 1 && decimals(text) < usual && all(&|model| decimals(model) == usual))
        }
        None if ["", "-"].contains(&text) => models.len() > 1 && all(&|model| decimal(model).is_some()),
        None => all(&|model| model.len() > text.len() && (is_time(model) || model.starts_with(text))),
    }
}

/// The number of digits after the decimal mark, if there is one.
fn decimals(text: &str) -> Option<usize> {
    text.rfind(['.', ',']).map(|mark| text.len() - mark - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_is_half_written_if_it_falls_short_of_those_before() {
        let row = |text: &str| StringRecord::from(text.split(',').collect::<Vec<_>>());
        for (earlier, last, expected) in [
            (["1,1010.25", "2,1010.30"], "3,1010.35", false),
            (["1,1010.25", "2,1010.30"], "3,1010.3", true),
            (["1,1010.25", "2,1010.3"], "3,1010", false),
            (["1,1010.25", "2,1010.3"], "3,101", true),
            (["1,1010.25", "2,1010.3"], "3,", true),
            (["1,1010.25", "2,1010.3"], "3", true),
            (["1,10.1", "2,10.0"], "3,9.9", false),
            (["1,100", "2,100"], "3,99", false),
            (["1,5,", "2,5,"], "3,5,", false),
            (["1,5", "2,5"], "End of data", false),
        ] {
            assert_eq!(is_half_written(&row(last), &earlier.map(row)), expected, "{last}");
        }
    }
}
