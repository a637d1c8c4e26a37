//! Delimited text as loggers, services and spreadsheets write it.

mod columns;
mod label;
mod options;
mod time_text;
mod times;
mod unit;

use std::borrow::Cow;
use std::path::Path;

pub(crate) use columns::{Column, Columns};
use csv::{ReaderBuilder, StringRecord};
pub(crate) use label::{Label, Role};
pub(crate) use options::Purpose;
pub use options::TableOptions;
pub(crate) use time_text::time_with_month_name;
pub(crate) use times::Clock;
pub(crate) use unit::Unit;

use crate::input::{InputError, Result, decode_text, excerpt, number};

/// The header is looked for among this many rows.
const TITLE_ROWS: usize = 200;
/// Rows of units and the like that may follow it.
const SUBHEADER_ROWS: usize = 3;
/// What is written in place of a value, in lower case. `×` and `///` are JMA's.
const MISSING: [&str; 16] = [
    "", "na", "n/a", "#n/a", "nan", "m", "null", "none", "nil", "-", "--", "---", "///", "×", "x", "missing",
];

/// A header and the rows below it. Empty rows and comments are gone.
pub(crate) struct Table<'a> {
    file: &'a Path,
    text: Cow<'a, str>,
    /// The rows above the header.
    pub titles: Vec<StringRecord>,
    /// The header's cells; none if there is no header.
    pub names: Vec<String>,
    /// Each name with the cells beneath it that are not yet data, such as its unit.
    pub labels: Vec<String>,
    pub rows: Vec<StringRecord>,
}

impl<'a> Table<'a> {
    /// The header is the first row with the highest `likeness`, if that is at least two.
    pub fn parse(file: &'a Path, bytes: &'a [u8], likeness: impl Fn(&StringRecord) -> usize) -> Result<Self> {
        let mut text = decode_text(bytes);
        let separator = separator(&text);
        if separator.is_none() {
            let tabbed = |line: &str| line.split_whitespace().collect::<Vec<_>>().join("\t") + "\n";
            text = Cow::Owned(text.lines().map(tabbed).collect());
        }
        let mut reader = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator.unwrap_or(b'\t'))
            .from_reader(text.as_bytes());
        let mut rows: Vec<StringRecord> =
            (reader.records().collect::<csv::Result<_>>()).map_err(|cause| {
                InputError::new(file, format!("it is not a table ({cause})"), "save it as CSV")
            })?;
        rows.retain(|row| cells(row).any(|cell| !cell.is_empty()));

        let scores = rows.iter().take(TITLE_ROWS).map(|row| if is_data(row) { 0 } else { likeness(row) });
        let header = scores.enumerate().filter(|&(_, score)| score >= 2).min_by_key(|&(_, score)| !score);
        let title_count =
            header.map_or_else(|| rows.iter().position(is_data).unwrap_or(rows.len()), |found| found.0);
        let titles = rows.drain(..title_count).collect();
        let mut table = Self { file, text, titles, names: Vec::new(), labels: Vec::new(), rows };
        if header.is_some() {
            table.take_header(separator.is_none())?;
        }
        Ok(table)
    }

    fn take_header(&mut self, is_spaced: bool) -> Result<()> {
        let header = self.rows.remove(0);
        self.names = cells(&header).map(|cell| cell.trim_start_matches('#').trim().to_owned()).collect();
        if is_spaced {
            self.names.retain(|name| !name.is_empty());
        }
        self.labels = self.names.clone();
        let is_text = |cell: &&str| !cell.is_empty() && !time_text::is_time(cell);
        let is_subheader = |row: &&StringRecord| cells(row).all(|cell| decimal(cell).is_none());
        let subheader_count = self.rows.iter().take(SUBHEADER_ROWS).take_while(is_subheader).count();
        for row in self.rows.drain(..subheader_count).filter(|row| !is_comment(row) && !is_empty_reading(row))
        {
            for (label, cell) in self.labels.iter_mut().zip(cells(&row)).filter(|(_, cell)| is_text(cell)) {
                *label = format!("{label} {cell}");
            }
        }
        self.rows.retain(|row| !is_comment(row) && *row != header);
        let width = self.names.len();
        let is_misaligned = |row: &&StringRecord| {
            cells(row).skip(width).any(|cell| !cell.is_empty())
                || (is_spaced && row.len() < width && is_data(row))
        };
        match self.rows.iter().find(is_misaligned) {
            Some(row) => Err(self.error_at(
                row,
                format!("the row has {} cells but the header has {width}", row.len()),
                "separate the cells with semicolons or tabs if they hold commas or blanks",
            )),
            None => Ok(()),
        }
    }

    pub fn require_rows(&self) -> Result<()> {
        match self.rows[..] {
            [] => Err(self.error(
                "it has no rows of numbers",
                "check that this is the right file, and that it is whole",
            )),
            _ => Ok(()),
        }
    }

    /// The column with this name, in any letter case.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|found| found.to_lowercase() == name.to_lowercase())
    }

    /// How messages call a column.
    pub fn title_of(&self, index: usize) -> String {
        self.names
            .get(index)
            .map_or(format!("column {}", index + 1), |name| format!("column {}", excerpt(name.as_bytes())))
    }

    /// The number in a cell; `None` for the marks and sentinels of a missing value.
    pub fn value(&self, row: &StringRecord, index: usize) -> Result<Option<f64>> {
        let text = cell(row, index);
        // JMA marks a usable value with `)`, and an incomplete or doubtful one with `]` or `#`.
        match decimal(text.trim_end_matches([')', '%', ' '])) {
            Some(value) => Ok(Some(value).filter(|&value| !is_sentinel(value))),
            None if is_missing(text) || text.ends_with([']', '#']) => Ok(None),
            None => Err(self.error_at(
                row,
                format!(
                    "expected a number in {} but found {}",
                    self.title_of(index),
                    excerpt(text.as_bytes())
                ),
                "correct the cell, or leave it empty",
            )),
        }
    }

    pub fn error(&self, problem: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError::new(self.file, problem, remedy)
    }

    pub fn error_at(
        &self,
        row: &StringRecord,
        problem: impl Into<String>,
        remedy: impl Into<String>,
    ) -> InputError {
        // A record's position lies before any empty lines that precede it.
        let (before, after) =
            self.text.as_bytes().split_at(row.position().map_or(0, |at| at.byte() as usize));
        let skipped = after.iter().take_while(|byte| b"\r\n".contains(byte));
        self.error(problem, remedy)
            .at_line(before.iter().chain(skipped).filter(|&&byte| byte == b'\n').count() + 1)
    }
}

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

fn is_missing(text: &str) -> bool {
    MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

fn is_sentinel(value: f64) -> bool {
    [-99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -99_999.0, -8888.0, 9999.9, 999_999.0]
        .contains(&value)
}

fn is_comment(row: &StringRecord) -> bool {
    cell(row, 0).starts_with('#')
}

/// A row of data in which every value is missing.
fn is_empty_reading(row: &StringRecord) -> bool {
    cells(row).any(time_text::is_time)
        && 2 * cells(row).filter(|cell| is_missing(cell)).count() >= row.len() - 1
}

/// Whether most of a row's filled cells, and at least two, are numbers or times.
fn is_data(row: &StringRecord) -> bool {
    let filled = cells(row).filter(|cell| !is_missing(cell)).count();
    let values = cells(row).filter(|cell| decimal(cell).is_some() || time_text::is_time(cell)).count();
    values >= 2 && 2 * values > filled
}

/// The mark that most of the early rows with digits hold; `None` for blanks. The comma comes last, since it
/// may be the decimal mark.
fn separator(text: &str) -> Option<u8> {
    let lines = text.split(['\n', '\r']).filter(|line| line.contains(|letter: char| letter.is_ascii_digit()));
    let lines: Vec<&str> = lines.take(2 * TITLE_ROWS).collect();
    let later_lines = &lines[lines.len() / 2..];
    b"\t;|,".iter().copied().find(|&mark| {
        let is_unquoted =
            |line: &&&str| line.split('"').step_by(2).any(|part| part.contains(char::from(mark)));
        2 * later_lines.iter().filter(is_unquoted).count() >= later_lines.len().max(1)
    })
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
