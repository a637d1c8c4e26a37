//! Numbers as text, and users' text made harmless for the place it goes to.

use std::borrow::Cow;

/// Leaves room for the date and an ending in the 255 bytes that file systems allow.
const LONGEST_NAME_BYTES: usize = 200;

/// Text for a CSV cell, with an apostrophe before whatever a spreadsheet would take for a formula.
///
/// An apostrophe gets one too, so that removing one leading apostrophe always gives the text back.
pub fn text_cell(text: &str) -> Cow<'_, str> {
    if text.starts_with(['\'', '\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// Text as part of one file name. It is percent-encoded, so that different names stay different.
pub(crate) fn file_name_part(text: &str) -> String {
    let mut name = String::new();
    for letter in text.chars() {
        if name.len() >= LONGEST_NAME_BYTES {
            break;
        } else if letter.is_alphanumeric() || letter == '_' || (letter == '-' && !name.is_empty()) {
            name.push(letter);
        } else {
            name.extend(letter.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    name
}

/// Exactly `width` printable ASCII characters, left-aligned.
pub(crate) fn field(text: &str, width: usize) -> String {
    let printable = |letter: char| if letter == ' ' || letter.is_ascii_graphic() { letter } else { '?' };
    text.chars().map(printable).chain(std::iter::repeat(' ')).take(width).collect()
}

/// The value with so many decimals and never as `-0.0`, or `None` if it is not a number.
pub(crate) fn decimal(value: f64, decimals: usize) -> Option<String> {
    let mut text = value.is_finite().then(|| format!("{value:.decimals$}"))?;
    if text.starts_with('-') && text.bytes().all(|byte| b"-0.".contains(&byte)) {
        text.remove(0);
    }
    Some(text)
}

/// Exactly `width` characters, right-aligned; `missing` if there is no value or it would not fit.
pub(crate) fn number_field(value: Option<f64>, width: usize, decimals: usize, missing: &str) -> String {
    let text = value.and_then(|value| decimal(value, decimals)).filter(|text| text.len() <= width);
    format!("{:>width$}", text.as_deref().unwrap_or(missing))
}

/// The short English name of month 1 to 12.
pub(crate) fn month_name(month: u8) -> &'static str {
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
        [usize::from(month) - 1]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_become_text() {
        let cells = ["=1+1", " @x", "-1", "'a", "\tx", "ZIMM", "a=b"].map(text_cell);
        assert_eq!(cells, ["'=1+1", "' @x", "'-1", "''a", "'\tx", "ZIMM", "a=b"]);
    }

    #[test]
    fn names_cannot_leave_their_folder_hide_or_look_like_options() {
        let names = ["../x", "-rf", "A-1_b", "a%2F", "c:\\", "稚内"].map(file_name_part);
        assert_eq!(names, ["%2E%2E%2Fx", "%2Drf", "A-1_b", "a%252F", "c%3A%5C", "稚内"]);
        assert!(file_name_part(&"/".repeat(500)).len() < 220);
    }

    #[test]
    fn fields_keep_their_width() {
        assert_eq!([field("Zü\nrich", 5), field("a", 3)], ["Z??ri", "a  "]);
        let numbers = [Some(-0.04), Some(-0.06), Some(1e9), Some(f64::NAN), None];
        let fields = numbers.map(|value| number_field(value, 5, 1, "-9.9"));
        assert_eq!(fields, ["  0.0", " -0.1", " -9.9", " -9.9", " -9.9"]);
    }
}
