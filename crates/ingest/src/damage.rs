//! What is left of a product that is cut short or garbled, and how to say so.

use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic};

use crate::input::{InputError, LineStream, Loaded, Result, Source, checksum_of};

/// The warning for a file that serves as far as this fault.
pub(crate) fn cut_short(fault: InputError) -> Diagnostic {
    let fault =
        InputError { problem: format!("{}, so only what comes before is used", fault.problem), ..fault };
    Diagnostic::new(Bearing::BadInput, "product_cut_short", fault.to_string())
}

/// Lets a reader keep the records before a cut, if there are any. Nothing is kept of corrupt compressed data,
/// whose digits may be wrong anywhere.
pub(crate) fn survive_cut(reading: Result<()>, has_records: bool) -> Result<Option<InputError>> {
    match reading {
        Err(fault) if has_records && fault.is_cut_short() => Ok(Some(fault)),
        other => other.map(|()| None),
    }
}

/// What was read from a stream.
pub(crate) struct Read<T> {
    pub value: T,
    pub diagnostics: Vec<Diagnostic>,
    pub cut: Option<InputError>,
}

impl<T> Read<T> {
    /// [`LineStream::finish`], for a stream that may be cut short.
    pub(crate) fn finish(self, stream: LineStream) -> Result<Loaded<T>> {
        let (Self { value, mut diagnostics, cut }, path) = (self, stream.path().to_owned());
        let (checksum, cut) = match stream.finish((), Vec::new()) {
            Ok(file) => (file.checksum, cut),
            Err(fault) if cut.is_some() || fault.is_cut_short() => {
                (stored_checksum(&path), cut.or(Some(fault)))
            }
            Err(fault) => return Err(fault),
        };
        diagnostics.extend(cut.map(cut_short));
        Ok(Loaded { value, diagnostics, path, checksum })
    }
}

/// Empty for bytes in memory.
fn stored_checksum(path: &Path) -> String {
    checksum_of(path).unwrap_or_default()
}

/// Gives a reader of whole texts the lines before the cut, if the compressed data turn out to be cut short.
pub(crate) fn read_surviving<T>(
    source: &Source,
    read: impl Fn(&Source) -> Result<Loaded<T>>,
) -> Result<Loaded<T>> {
    let fault = match read(source) {
        Err(fault) if fault.is_cut_short() => fault,
        outcome => return outcome,
    };
    let (mut stream, mut text) = (source.stream()?, Vec::new());
    while let Ok(Some(line)) = stream.next_line() {
        text.extend_from_slice(line.bytes);
        text.push(b'\n');
    }
    let Ok(mut file) = read(&Source::bytes(source.path(), text)) else { return Err(fault) };
    let cut = cut_short(fault);
    file.diagnostics.retain(|diagnostic| diagnostic.code != cut.code);
    file.diagnostics.push(cut);
    Ok(Loaded { checksum: stored_checksum(source.path()), ..file })
}

/// The lines of a file that could not be read as records.
#[derive(Default)]
pub(crate) struct Garbled {
    /// The number of the first, and of the latest.
    span: Option<(usize, usize)>,
    count: usize,
    /// Lines that are no records at all. They are a trailer unless a record follows.
    strays: Vec<usize>,
}

impl Garbled {
    pub(crate) fn add(&mut self, line_number: usize) {
        self.add_stray(line_number);
        self.count_strays();
    }

    pub(crate) fn add_stray(&mut self, line_number: usize) {
        self.strays.push(line_number);
    }

    #[inline(always)]
    pub(crate) fn note_record(&mut self) {
        if !self.strays.is_empty() {
            self.count_strays();
        }
    }

    #[cold]
    fn count_strays(&mut self) {
        for line_number in self.strays.drain(..) {
            self.span = Some((self.span.map_or(line_number, |(first, _)| first), line_number));
            self.count += 1;
        }
    }

    /// For the last line, if it turns out to be cut and is told as that.
    pub(crate) fn forget_line(&mut self, line_number: usize) {
        self.count -= usize::from(self.span.is_some_and(|(_, latest)| latest == line_number));
    }

    pub(crate) fn report(&self, file: &Path, code: &'static str) -> Option<Diagnostic> {
        let (first, _) = self.span.filter(|_| self.count > 0)?;
        let more = if self.count > 1 { format!(" and {} more", self.count - 1) } else { String::new() };
        let message = format!(
            "{}, line {first}{more}: a garbled record was not used; download or copy the file again",
            file.display()
        );
        Some(Diagnostic::new(Bearing::BadInput, code, message))
    }
}
