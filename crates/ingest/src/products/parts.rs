//! Where a product starts within a file: behind a banner, or behind another that `cat` put before it.

use zenwet_core::diagnostic::{Bearing, Diagnostic};

use crate::input::{Kind, Line, LineStream, Lines, Result, Source, number};
use crate::records::{IdleLines, has_label};

/// The kinds whose first line can be told from all their others.
const KINDS: [Kind; 5] = [Kind::Orbits, Kind::Clocks, Kind::Antennas, Kind::Biases, Kind::Attitude];

/// The kind of a product whose first line comes after a banner, such as the header of a mail.
pub(crate) fn recognise(head: &[u8]) -> Option<Kind> {
    let mut lines = Lines::new("".as_ref(), head);
    lines.find_map(|line| KINDS.into_iter().find(|&kind| is_first_line(kind, &line)))
}

/// Whether a product of this kind starts with this line.
pub(super) fn is_first_line(kind: Kind, line: &Line) -> bool {
    match kind {
        Kind::Orbits => {
            let line = without_end_mark(line);
            matches!(line.bytes, [b'#', b' ' | b'a'..=b'z', b' ' | b'P' | b'V', ..])
                && [3..7, 8..10, 32..40]
                    .into_iter()
                    .all(|columns| number::integer(line.field(columns)).is_some())
        }
        Kind::Clocks => {
            has_label(line, "RINEX VERSION / TYPE")
                && line.words().nth(1).is_some_and(|word| word[0].eq_ignore_ascii_case(&b'C'))
        }
        Kind::Antennas => has_label(line, "ANTEX VERSION / SYST"),
        Kind::Biases => line.bytes.starts_with(b"%=BIA"),
        Kind::Attitude => line.bytes.starts_with(b"%=ORBEX"),
        _ => false,
    }
}

/// Some SP3 files lack their last line end, so that the next starts on the line of their `EOF`.
pub(super) fn without_end_mark<'a>(line: &Line<'a>) -> Line<'a> {
    Line { bytes: line.bytes.strip_prefix(b"EOF").map_or(line.bytes, <[u8]>::trim_ascii_start), ..*line }
}

/// The lines of a file from the first product that starts after `lines_before` lines.
pub(super) fn open(source: &Source, kind: Kind, lines_before: usize) -> Result<LineStream> {
    let mut stream = source.stream_as(kind)?;
    while stream.line_number() < lines_before {
        stream.line_within("the products that are joined in it")?;
    }
    match go_to_next(&mut stream, kind)? {
        true => Ok(stream),
        false => Err(stream.error("its first line is garbled", "download or copy it again").at_line(1)),
    }
}

/// Passes over a banner or a trailer, and tells whether a product follows. Its first line stays unread.
pub(super) fn go_to_next(stream: &mut LineStream, kind: Kind) -> Result<bool> {
    let mut idle = IdleLines::default();
    while let Some(line) = stream.next_line()? {
        if is_first_line(kind, &line) {
            stream.put_back();
            return Ok(true);
        }
        idle.count(&line)?;
    }
    Ok(false)
}

/// For a reader that was not told of several products, and stands at the end of the first.
pub(super) fn unread_rest(stream: &mut LineStream, kind: Kind) -> Option<Diagnostic> {
    go_to_next(stream, kind).ok()?.then(|| {
        let problem = "a second product starts here, and was not read";
        let remedy = "give a file that joins several a name that no single one has, such as `joined`";
        let error = stream.error(problem, remedy).at_line(stream.line_number() + 1);
        Diagnostic::new(Bearing::Dropped, "joined_products_unread", error.to_string())
    })
}
