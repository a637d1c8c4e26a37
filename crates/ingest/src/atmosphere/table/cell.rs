//! The text and numbers in cells.

use csv::StringRecord;

use crate::input::number;

/// What is written in place of a value, in lower case. `×` and `///` are JMA's.
const MISSING: [&str; 16] = [
    "", "na", "n/a", "#n/a", "nan", "m", "null", "none", "nil", "-", "--", "---", "///", "×", "x", "missing",
];

/// A cell without the blanks around it; empty if the row is too short.
pub(crate) fn cell(row: &StringRecord, index: usize) -> &str {
    row.get(index).map_or("", trim)
}

pub(crate) fn cells(row: &StringRecord) -> impl Iterator<Item = &str> {
    row.iter().map(trim)
}

fn trim(cell: &str) -> &str {
    cell.trim().trim_matches('"')
}

/// A number with a decimal point or comma. Beside the other mark, or blanks, either may group thousands.
pub(crate) fn decimal(text: &str) -> Option<f64> {
    if let Some(value) = number::decimal(text.as_bytes()) {
        return Some(value);
    }
    let mark = text.rfind([',', '.']).unwrap_or(text.len());
    let (whole, fraction) = text.split_at(mark);
    let mut groups = whole.split([',', '.', ' ', '\'', '\u{a0}', '\u{202f}']);
    let mut digits = groups.next()?.replace('\u{2212}', "-");
    for group in groups {
        digits.push_str(Some(group).filter(|group| group.len() == 3)?);
    }
    number::decimal((digits + &fraction.replace(',', ".")).as_bytes())
}

pub(super) fn is_missing(text: &str) -> bool {
    MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

pub(super) fn is_sentinel(value: f64) -> bool {
    [-99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -99_999.0, -8888.0, 9999.9, 999_999.0]
        .contains(&value)
}

#[cfg(test)]
mod tests {
    use super::decimal;

    #[test]
    fn numbers_in_the_spellings_of_several_countries() {
        for text in ["1013.25", "1013,25", "1,013.25", "1.013,25", "1 013,25", "1'013.25", "1.01325E+03"] {
            assert_eq!(decimal(text), Some(1013.25), "{text}");
        }
        assert_eq!(decimal("\u{2212}3,5"), Some(-3.5));
        for text in ["23.08.2015", "1,2,3", "12 30", "", "ten"] {
            assert_eq!(decimal(text), None, "{text}");
        }
    }
}
