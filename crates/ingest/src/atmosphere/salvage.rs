//! Reading what a cut or damaged file still holds, and saying what was lost.

use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic};

use crate::input::{Content, InputError, Line, Lines, Loaded, Result, Source, number};

/// The lines of one file that could not be read.
#[derive(Default)]
pub(crate) struct Damage {
    lines: Tally,
    /// Text since the last sound line: a trailer, unless more data follow.
    prose: Tally,
    cut: Option<InputError>,
    has_sound_line: bool,
    remarks: Vec<Diagnostic>,
}

#[derive(Default)]
struct Tally {
    first: Option<InputError>,
    count: usize,
}

impl Tally {
    fn add(&mut self, first: InputError, count: usize) {
        self.first.get_or_insert(first);
        self.count += count;
    }
}

impl Damage {
    /// A line of data was read. Text before the first such line is a banner.
    pub fn sound_line(&mut self) {
        let Tally { first, count } = std::mem::take(&mut self.prose);
        if let Some(first) = first.filter(|_| self.has_sound_line) {
            self.lines.add(first, count);
        }
        self.has_sound_line = true;
    }

    pub fn bad_line(&mut self, error: InputError) {
        self.lines.add(error, 1);
    }

    /// A line that is no attempt at data.
    pub fn prose_line(&mut self, error: InputError) {
        self.prose.add(error, 1);
    }

    /// Something to tell that is no line's fault.
    pub fn remark(&mut self, diagnostic: Diagnostic) {
        if !self.remarks.contains(&diagnostic) {
            self.remarks.push(diagnostic);
        }
    }

    /// The file ends too early.
    pub fn cut(&mut self, error: InputError) {
        self.cut.get_or_insert(error);
    }

    /// Notes how reading a line went, and gives its value if it has one.
    pub fn judge<T>(&mut self, line: &Line, outcome: Result<T>) -> Option<T> {
        match outcome {
            Ok(value) => {
                self.sound_line();
                return Some(value);
            }
            Err(error) if is_prose(line) => self.prose_line(error),
            Err(error) => self.bad_line(error),
        }
        None
    }

    /// What to tell the user; the first fault as an error if nothing was saved.
    pub fn conclude(self, has_data: bool) -> Result<Vec<Diagnostic>> {
        if !has_data {
            return self.lines.first.or(self.cut).or(self.prose.first).map_or(Ok(Vec::new()), Err);
        }
        let told = |code, error: InputError, loss: &str| {
            let problem = format!("{}, so {loss}", error.problem);
            Diagnostic::new(Bearing::BadInput, code, InputError { problem, ..error }.to_string())
        };
        let loss = match self.lines.count {
            0 | 1 => "the line is passed over".into(),
            count => format!("it and {} more like it are passed over", count - 1),
        };
        let trailer = self.prose.first.map(|error| {
            let from = error.line.map_or(String::new(), |line| format!(", from line {line},"));
            let message = format!("{}: the text after the data{from} is passed over", error.file.display());
            Diagnostic::new(Bearing::Note, "trailer_passed_over", message)
        });
        let lines = self.lines.first.map(|error| told("damaged_lines", error, &loss));
        let cut = self.cut.map(|error| told("file_cut_short", error, "the rest of it is lost"));
        Ok([lines, cut, trailer].into_iter().flatten().chain(self.remarks).collect())
    }
}

/// Whether a line is words or a rule, as in a banner, and not a row of numbers.
pub(crate) fn is_prose(line: &Line) -> bool {
    !line.bytes.trim_ascii_start().first().is_some_and(u8::is_ascii_digit)
        && line.words().filter(|word| number::decimal(word).is_some()).count() < 4
}

/// Hands over each line in bounded memory, with whether it has a line end. The value is why the file
/// broke off, if it did.
pub(crate) fn each_line(
    source: &Source,
    mut take: impl FnMut(Line, bool) -> Result<()>,
) -> Result<Loaded<Option<InputError>>> {
    let (file, mut stream, mut bytes) = (source.path(), source.stream()?, Vec::new());
    let is_old_macintosh = |head: Vec<u8>| !head.contains(&b'\n') && head.contains(&b'\r');
    if source.head().is_ok_and(is_old_macintosh) {
        let content = source.load()?;
        let mut lines = content.bytes.split(|&byte| byte == b'\r').zip(1..).peekable();
        while let Some((bytes, number)) = lines.next() {
            take(Line { file, number, bytes }, lines.peek().is_some())?;
        }
        return Ok(content.loaded(None, Vec::new()));
    }
    let fault = loop {
        match stream.next_line() {
            Ok(Some(line)) => line.bytes.clone_into(&mut bytes),
            Ok(None) => break None,
            Err(fault) if fault.is_cut_short() => break Some(fault),
            Err(fault) => return Err(fault),
        }
        take(Line { file, number: stream.line_number(), bytes: &bytes }, !stream.is_at_unended_line())?;
    };
    stream.finish(fault, Vec::new())
}

/// A file's text, as far as it unpacks.
pub(crate) fn load(source: &Source, damage: &mut Damage) -> Result<Content> {
    match source.load() {
        Err(fault) if fault.is_cut_short() => damage.cut(fault),
        whole => return whole,
    }
    let mut bytes = Vec::new();
    let read = each_line(source, |line, _| {
        bytes.extend(line.bytes.iter().chain(b"\n"));
        Ok(())
    })?;
    Ok(Content { path: read.path, bytes, checksum: read.checksum })
}

/// Takes off the last line of a file of fixed columns, if it has no line end and is shorter than those before it.
pub(crate) fn drop_cut_line(content: &mut Content, damage: &mut Damage) {
    let start = memchr::memrchr(b'\n', &content.bytes).map_or(0, |end| end + 1);
    let (before, last) = content.bytes.split_at(start);
    let lengths = before.rsplit(|&byte| byte == b'\n').map(|line| line.trim_ascii_end().len());
    let shortest = lengths.filter(|&length| length > 0).take(2).min().unwrap_or(0);
    let line =
        Line { file: &content.path, number: Lines::new(Path::new(""), before).count() + 1, bytes: last };
    // A row that begins with a station's name is indented, and a trailer seldom is.
    let is_row = !is_prose(&line) || (last.starts_with(b" ") && !line.is_blank());
    if is_row && last.trim_ascii_end().len() < shortest {
        damage.cut(line.damaged("the file ends in the middle of this line"));
        content.bytes.truncate(start);
    }
}

/// The first lines that are not blank, among which a format's first line may follow a banner.
pub(crate) fn opening_lines(head: &[u8]) -> impl Iterator<Item = Line<'_>> {
    Lines::new(Path::new(""), head).filter(|line| !line.is_blank()).take(30)
}
