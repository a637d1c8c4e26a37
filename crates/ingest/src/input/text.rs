//! Text from bytes of unknown encoding.

use std::borrow::Cow;
use std::path::Path;

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1252};
use zenwet_core::diagnostic::{Bearing, Diagnostic};

const EXCERPT_LETTERS: usize = 40;
/// Western words have at most two accented letters in a row; words of other scripts have more such bytes.
const FOREIGN_RUN_BYTES: usize = 3;
/// The detector is slow, and gains nothing from more.
const SAMPLE_BYTES: usize = 16 << 10;

/// How the bytes of a text become letters. (UTF-16 is converted on opening.)
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Decoding {
    /// `None` for UTF-8.
    legacy: Option<&'static Encoding>,
    is_guess: bool,
}

impl Decoding {
    /// UTF-8, else Shift_JIS if that gives Japanese, else a guess such as GBK, CP1251 or CP949 if the script is
    /// not Latin, else Latin-1. A sample of several lines may end in the middle of one.
    pub fn of(sample: &[u8]) -> Self {
        let Err(fault) = str::from_utf8(sample) else { return Self::default() };
        let whole_lines = memchr::memrchr(b'\n', sample).map_or(0, |end| end + 1);
        if whole_lines > 0 && fault.error_len().is_none() {
            return Self::default();
        }
        let sample = if fault.valid_up_to() < whole_lines { &sample[..whole_lines] } else { sample };
        if is_japanese(sample) {
            return Self { legacy: Some(SHIFT_JIS), is_guess: false };
        }
        let is_word = |run: &[u8]| run.len() >= FOREIGN_RUN_BYTES && run.iter().any(|byte| *byte != run[0]);
        if !sample.split(u8::is_ascii).any(is_word) {
            return Self { legacy: Some(WINDOWS_1252), is_guess: false };
        }
        let (mut detector, mut fed) = (EncodingDetector::new(), 0);
        for line in sample.split_inclusive(|byte| *byte == b'\n').filter(|line| !line.is_ascii()) {
            detector.feed(&line[..line.len().min(SAMPLE_BYTES)], false);
            // Without an end, half a letter would not count against an encoding.
            detector.feed(if line.len() < SAMPLE_BYTES { b"\n" } else { b"" }, false);
            fed += line.len();
            if fed > SAMPLE_BYTES {
                break;
            }
        }
        Self { legacy: Some(detector.guess(None, false)), is_guess: true }
    }

    /// Bytes that are not UTF-8 although the sample was are judged by themselves.
    pub fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        if let (None, Ok(text)) = (self.legacy, str::from_utf8(bytes)) {
            return Cow::Borrowed(text);
        }
        match self.legacy.or_else(|| Self::of(bytes).legacy) {
            Some(encoding) => encoding.decode_without_bom_handling(bytes).0,
            None => String::from_utf8_lossy(bytes),
        }
    }

    /// Says so if the encoding is a guess.
    pub fn doubt(&self, file: &Path) -> Option<Diagnostic> {
        let encoding = self.legacy.filter(|_| self.is_guess)?.name();
        let message = format!(
            "{}: its text is not UTF-8, and was taken to be {encoding}; if names come out wrong, save it as UTF-8",
            file.display()
        );
        Some(Diagnostic::new(Bearing::Assumed, "encoding_guessed", message))
    }
}

/// Decodes a text as [`Decoding::of`] judges it.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    Decoding::default().decode(bytes)
}

/// Other encodings are often valid Shift_JIS too, but then yield lone kanji, half-width kana, or only the rare
/// kanji whose first byte is above 0x9f.
fn is_japanese(bytes: &[u8]) -> bool {
    let is_full_width = |letter: char| ('\u{3000}'..='\u{9fff}').contains(&letter);
    let has_word = |text: Cow<str>| {
        text.chars()
            .zip(text.chars().skip(1))
            .any(|(first, second)| is_full_width(first) && is_full_width(second))
    };
    bytes.iter().any(|byte| (0x81..=0x9f).contains(byte))
        && SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_some_and(has_word)
}

/// A short, printable quotation of input, for a message.
pub fn excerpt(bytes: &[u8]) -> String {
    let bytes = bytes.trim_ascii();
    if bytes.is_empty() {
        return "nothing".into();
    }
    let text = decode_text(&bytes[..bytes.len().min(4 * EXCERPT_LETTERS)]);
    let mut letters = text.chars().map(|letter| if letter.is_control() { '\u{fffd}' } else { letter });
    let start: String = letters.by_ref().take(EXCERPT_LETTERS).collect();
    format!("`{start}{}`", if letters.next().is_some() { "…" } else { "" })
}
