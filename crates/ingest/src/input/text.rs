//! Text from bytes of unknown encoding.

use std::borrow::Cow;

use encoding_rs::{SHIFT_JIS, WINDOWS_1252};

const EXCERPT_LETTERS: usize = 40;

/// Reads UTF-8, else Shift_JIS if that gives Japanese, else Latin-1. (UTF-16 is converted on opening.)
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    SHIFT_JIS
        .decode_without_bom_handling_and_without_replacement(bytes)
        .filter(|text| is_japanese(text))
        .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

/// Latin-1 is often valid Shift_JIS too, but then yields lone kanji or half-width kana among ASCII.
fn is_japanese(text: &str) -> bool {
    let is_full_width = |letter: char| ('\u{3000}'..='\u{9fff}').contains(&letter);
    text.chars()
        .zip(text.chars().skip(1))
        .any(|(first, second)| is_full_width(first) && is_full_width(second))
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
