//! A table's text as rows of cells, and a sample of it from which its layout is judged.

use std::collections::VecDeque;

use csv::{Position, StringRecord};

/// The lines at the start of a file that are all in the sample.
const HEAD_LINES: usize = 600;
const BODY_LINES: usize = 4096;
const TAIL_LINES: usize = 16;
/// Lines with letters beyond ASCII that are kept wherever they are, since they tell the encoding.
const FOREIGN_LINES: usize = 200;
/// A quoted cell may run over this many lines. Beyond them, its quote is taken as a stray one.
const QUOTED_LINES: usize = 6;

/// The text of a row, and the number of its first line.
pub(super) type RawRow = (usize, Vec<u8>);

/// Joins the lines that a quoted cell runs over.
#[derive(Default)]
pub(super) struct Joiner {
    pending: Vec<RawRow>,
}

impl Joiner {
    pub fn add(&mut self, number: usize, bytes: &[u8], take: &mut impl FnMut(usize, &[u8])) {
        if self.pending.is_empty() && !ends_in_quotes(bytes) {
            return take(number, bytes);
        }
        self.pending.push((number, bytes.to_vec()));
        let joined = self.pending.iter().map(|line| &line.1[..]).collect::<Vec<_>>().join(&b' ');
        // A row that opens with a quote of its own shows that the one before was cut.
        let is_fresh = self.pending.len() > 1 && bytes.starts_with(b"\"") && !ends_in_quotes(bytes);
        if is_fresh || self.pending.len() > QUOTED_LINES {
            self.finish(take);
        } else if !ends_in_quotes(&joined) {
            take(self.pending[0].0, &joined);
            self.pending.clear();
        }
    }

    pub fn finish(&mut self, take: &mut impl FnMut(usize, &[u8])) {
        self.pending.drain(..).for_each(|(number, bytes)| take(number, &bytes));
    }
}

fn ends_in_quotes(bytes: &[u8]) -> bool {
    let (mut is_inside, mut closed_at) = (false, None);
    for at in memchr::memchr_iter(b'"', bytes) {
        if is_inside {
            (is_inside, closed_at) = (false, Some(at));
        } else {
            is_inside = at == 0 || b",;\t|".contains(&bytes[at - 1]) || closed_at == Some(at - 1);
        }
    }
    is_inside
}

/// Splits a row at a separator, or at blanks if there is none. Quotes are as in RFC 4180, whose readers
/// would let one stray quote swallow the rest of a log.
pub(super) fn split(text: &str, separator: Option<char>, number: usize, row: &mut StringRecord) {
    row.clear();
    let mut position = Position::new();
    position.set_line(number as u64);
    row.set_position(Some(position));
    let is_separator = |letter: char| separator.map_or(letter.is_whitespace(), |mark| mark == letter);
    let mut rest = Some(text);
    while let Some(text) = rest {
        let text = if separator.is_none() { text.trim_start() } else { text.trim_start_matches(' ') };
        if separator.is_none() && text.is_empty() {
            break;
        }
        let quoted_length = text.strip_prefix('"').and_then(closing_quote).map_or(0, |at| at + 2);
        let (more, after) = match text[quoted_length..].split_once(is_separator) {
            Some((more, after)) => (more, Some(after)),
            None => (&text[quoted_length..], None),
        };
        match quoted_length {
            0 => row.push_field(more),
            _ => row.push_field(&(text[1..quoted_length - 1].replace("\"\"", "\"") + more)),
        }
        rest = after;
    }
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + text[from..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        from = at + 2;
    }
}

/// The first and last rows of a file, and some thousands from all over the rest.
#[derive(Default)]
pub(super) struct Sample {
    kept: Vec<RawRow>,
    body: Vec<RawRow>,
    tail: VecDeque<RawRow>,
    /// One in two to this power is kept of the body.
    thinning: u32,
}

impl Sample {
    pub fn add(&mut self, number: usize, bytes: &[u8]) {
        if bytes.trim_ascii().is_empty() {
            return;
        }
        if self.kept.len() < HEAD_LINES + if bytes.is_ascii() { 0 } else { FOREIGN_LINES } {
            return self.kept.push((number, bytes.to_vec()));
        }
        // A scattered choice cannot fall into step with stations or sensors that take turns.
        let is_chosen = |number: usize, thinning| {
            (number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).leading_zeros() >= thinning
        };
        let mut spare = Vec::new();
        if self.tail.len() == TAIL_LINES
            && let Some(oldest) = self.tail.pop_front()
        {
            if is_chosen(oldest.0, self.thinning) { self.body.push(oldest) } else { spare = oldest.1 }
        }
        bytes.clone_into(&mut spare);
        self.tail.push_back((number, spare));
        if self.body.len() > BODY_LINES {
            self.thinning += 1;
            self.body.retain(|row| is_chosen(row.0, self.thinning));
        }
    }

    /// In the file's order.
    pub fn into_rows(self) -> Vec<RawRow> {
        let mut rows: Vec<RawRow> = self.kept.into_iter().chain(self.body).chain(self.tail).collect();
        rows.sort_by_key(|row| row.0);
        rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows_of(lines: &[&str]) -> Vec<Vec<String>> {
        let (mut joiner, mut rows, mut row) = (Joiner::default(), Vec::new(), StringRecord::new());
        let mut take = |number, bytes: &[u8]| {
            split(str::from_utf8(bytes).unwrap(), Some(','), number, &mut row);
            rows.push(row.iter().map(str::to_owned).collect());
        };
        (1..).zip(lines).for_each(|(number, line)| joiner.add(number, line.as_bytes(), &mut take));
        joiner.finish(&mut take);
        rows
    }

    #[test]
    fn quoted_cells_hold_separators_quotes_and_line_ends() {
        assert_eq!(rows_of(&[r#""a,b","say ""c""","d"#, r#"(e)","#]), [["a,b", "say \"c\"", "d (e)", ""]]);
    }

    #[test]
    fn a_stray_quote_costs_no_other_row() {
        assert_eq!(rows_of(&["1,\"2", "3,4", "5,6"]), [["1", "\"2"], ["3", "4"], ["5", "6"]]);
        assert_eq!(rows_of(&["1,\"2", "\"3\",4"]), [["1", "\"2"], ["3", "4"]]);
    }

    #[test]
    fn the_sample_of_a_long_file_is_small_and_reaches_all_over_it() {
        let mut sample = Sample::default();
        (1..=200_000).for_each(|number| sample.add(number, b"1"));
        let numbers: Vec<usize> = sample.into_rows().iter().map(|row| row.0).collect();
        assert!(numbers.len() < 5000 && numbers.last() == Some(&200_000));
        assert!(numbers.windows(2).all(|pair| (1..500).contains(&(pair[1] - pair[0]))));
    }
}
