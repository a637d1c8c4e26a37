//! Finding a table's separator, header and rows.

use std::path::Path;

use csv::StringRecord;

use super::cell::{cell, cells, decimal, is_missing, is_sentinel};
use super::lines::{self, Joiner, RawRow, Sample};
use super::{last_row, time_text};
use crate::atmosphere::salvage::each_line;
use crate::input::{Decoding, InputError, Loaded, Result, Source, excerpt};

/// The header is looked for among this many rows.
const TITLE_ROWS: usize = 200;
/// Rows of units and the like that may follow it.
const SUBHEADER_ROWS: usize = 3;
/// A header and a sample of the rows below it, from which the layout is judged. The rows themselves are
/// streamed, so that a table of any length fits in memory.
pub(crate) struct Table<'a> {
    file: &'a Path,
    decoding: Decoding,
    /// `None` for blanks.
    separator: Option<char>,
    /// The rows above the header.
    pub titles: Vec<StringRecord>,
    header: StringRecord,
    /// The header's cells; none if there is no header.
    pub names: Vec<String>,
    /// Each name with the cells beneath it that are not yet data, such as its unit.
    pub labels: Vec<String>,
    /// The sample, without empty rows and comments. It is the whole of a table of some thousand rows.
    pub rows: Vec<StringRecord>,
    /// The first and last line of the rows. A log may grow beyond them while it is read.
    lines: [usize; 2],
    /// The last line, if it breaks off.
    pub half_written_line: Option<usize>,
}

/// How much a row looks like a header. Under two, it is none.
type Likeness<'a> = &'a dyn Fn(&StringRecord) -> usize;

impl<'a> Table<'a> {
    /// Looks through a file.
    pub fn survey(source: &'a Source, likeness: Likeness) -> Result<Self> {
        let (mut sample, mut joiner, mut unended_line) = (Sample::default(), Joiner::default(), None);
        let mut take = |number, bytes: &[u8]| sample.add(number, bytes);
        let read = each_line(source, |line, is_ended| {
            joiner.add(line.number, line.bytes, &mut take);
            unended_line = (!is_ended).then_some(line.number);
            Ok(())
        })?;
        joiner.finish(&mut take);
        let mut table = Self::of(source.path(), &sample.into_rows(), likeness);
        if let Some((last, earlier)) = table.rows.split_last()
            && unended_line == Some(line_of(last))
            && last_row::is_half_written(last, earlier)
        {
            table.half_written_line = unended_line;
            table.lines[1] = line_of(last) - 1;
            table.rows.pop();
        }
        match (table.drop_misaligned(), read.value) {
            (_, Some(fault)) if table.rows.is_empty() => Err(fault),
            (outcome, _) => outcome.map(|()| table),
        }
    }

    /// The table that a file's first bytes show.
    pub fn of_head(head: &[u8], likeness: Likeness) -> Self {
        // The last line may be cut in the middle of a letter.
        let whole = &head[..memchr::memrchr2(b'\n', b'\r', head).unwrap_or(head.len())];
        let (mut rows, mut joiner) = (Vec::new(), Joiner::default());
        let mut take = |number, bytes: &[u8]| rows.push((number, bytes.to_vec()));
        for (bytes, number) in whole.split(|byte| b"\r\n".contains(byte)).zip(1..) {
            joiner.add(number, bytes, &mut take);
        }
        joiner.finish(&mut take);
        Self::of(Path::new(""), &rows, likeness)
    }

    fn of(file: &'a Path, raw: &[RawRow], likeness: Likeness) -> Self {
        let decoding = Decoding::of(&raw.iter().map(|row| &row.1[..]).collect::<Vec<_>>().join(&b'\n'));
        let texts: Vec<_> = raw.iter().map(|row| (row.0, decoding.decode(&row.1))).collect();
        let split = |separator, most: usize| -> Vec<StringRecord> {
            let row = |(number, text): &(usize, std::borrow::Cow<str>)| {
                let mut row = StringRecord::new();
                lines::split(text, separator, *number, &mut row);
                Some(row).filter(|row| !is_blank(row))
            };
            texts.iter().filter_map(row).take(most).collect()
        };
        // A name may hold another separator, but only the true one parts the header.
        let separator = match &separators(texts.iter().map(|text| &*text.1))[..] {
            [] => None,
            [only] => Some(*only),
            several => several.iter().rev().copied().max_by_key(|&mark| {
                find_header(&split(Some(mark), TITLE_ROWS), likeness).map(|(_, score)| score)
            }),
        };
        let mut rows = split(separator, usize::MAX);
        let header = find_header(&rows, likeness);
        let title_count =
            header.map_or_else(|| rows.iter().position(is_data).unwrap_or(rows.len()), |found| found.0);
        let mut table = Self {
            file,
            decoding,
            separator,
            titles: rows.drain(..title_count).collect(),
            header: StringRecord::new(),
            names: Vec::new(),
            labels: Vec::new(),
            rows,
            lines: [0; 2],
            half_written_line: None,
        };
        if header.is_some() {
            table.take_header();
        }
        table.rows.retain(|row| !is_comment(row) && *row != table.header);
        table.lines = [table.rows.first(), table.rows.last()].map(|row| row.map_or(0, line_of));
        table
    }

    fn take_header(&mut self) {
        self.header = self.rows.remove(0);
        self.names = cells(&self.header).map(|cell| cell.trim_start_matches('#').trim().to_owned()).collect();
        if self.separator.is_none() {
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
    }

    /// Rows with more or fewer cells than the header leave the sample. If most have, the table is misread.
    fn drop_misaligned(&mut self) -> Result<()> {
        let (rows, misaligned): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.rows).into_iter().partition(|row| self.check_width(row).is_ok());
        self.rows = rows;
        let misaligned: Vec<_> = misaligned.into_iter().filter(is_data).collect();
        misaligned
            .first()
            .filter(|_| misaligned.len() >= self.rows.len())
            .map_or(Ok(()), |row| self.check_width(row))
    }

    pub(super) fn check_width(&self, row: &StringRecord) -> Result<()> {
        let width = self.names.len();
        let is_misaligned = cells(row).skip(width).any(|cell| !cell.is_empty())
            || (self.separator.is_none() && row.len() < width && is_data(row));
        if width == 0 || !is_misaligned {
            return Ok(());
        }
        Err(self.error_at(
            row,
            format!("the row has {} cells but the header has {width}", row.len()),
            "separate the cells with semicolons or tabs if they hold commas or blanks",
        ))
    }

    /// Hands over every row of the file. The value is why the file broke off, if it did.
    pub(super) fn each_row(
        &self,
        source: &Source,
        mut take: impl FnMut(&StringRecord),
    ) -> Result<Loaded<Option<InputError>>> {
        let (mut row, mut joiner) = (StringRecord::new(), Joiner::default());
        let mut take_text = |number, bytes: &[u8]| {
            if (self.lines[0]..=self.lines[1]).contains(&number) {
                lines::split(&self.decoding.decode(bytes), self.separator, number, &mut row);
                if !is_blank(&row) && !is_comment(&row) && row != self.header {
                    take(&row);
                }
            }
        };
        let mut read = each_line(source, |line, _| {
            joiner.add(line.number, line.bytes, &mut take_text);
            Ok(())
        })?;
        joiner.finish(&mut take_text);
        read.diagnostics.extend(self.decoding.doubt(self.file));
        Ok(read)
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
        self.error(problem, remedy).at_line(line_of(row))
    }
}

fn line_of(row: &StringRecord) -> usize {
    row.position().map_or(0, |at| at.line() as usize)
}

/// The place and likeness of the row that is most like a header. Of equals, it is the last before the data.
fn find_header(rows: &[StringRecord], likeness: Likeness) -> Option<(usize, usize)> {
    let (mut best, mut is_above_data) = (None, true);
    for (index, row) in rows.iter().take(TITLE_ROWS).enumerate() {
        if is_data(row) {
            is_above_data = false;
            continue;
        }
        let score = likeness(row);
        if score >= best.map_or(2, |(_, highest)| highest + usize::from(!is_above_data)) {
            (best, is_above_data) = (Some((index, score)), true);
        }
    }
    best
}

fn is_blank(row: &StringRecord) -> bool {
    cells(row).all(str::is_empty)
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

/// The marks that most of the early rows with digits hold. The comma comes last, since it may be the
/// decimal mark.
fn separators<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<char> {
    let lines = lines.filter(|line| line.contains(|letter: char| letter.is_ascii_digit()));
    let lines: Vec<&str> = lines.take(2 * TITLE_ROWS).collect();
    let later_lines = &lines[lines.len() / 2..];
    let is_common = |&mark: &char| {
        let is_unquoted = |line: &&&str| line.split('"').step_by(2).any(|part| part.contains(mark));
        2 * later_lines.iter().filter(is_unquoted).count() >= later_lines.len().max(1)
    };
    ['\t', ';', '|', ','].into_iter().filter(is_common).collect()
}
