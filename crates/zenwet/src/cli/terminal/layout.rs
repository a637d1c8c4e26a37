//! Making text safe for a terminal, and fitting it to its width.

use std::env;
use std::fmt::Display;

use console::{Term, measure_text_width};

/// Longer lines are hard to follow, however wide the window.
const WIDEST: usize = 120;
const NARROWEST: usize = 40;
const HANGING_INDENT: usize = 2;

/// Without control characters and the marks that reverse the direction of the text after them.
pub fn printable(text: &impl Display) -> String {
    let is_command = |letter: char| {
        (letter.is_control() && letter != '\n' && letter != '\t')
            || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.to_string().replace(is_command, "\u{fffd}")
}

/// `None` for a file or a pipe, where a message stays on one line for `grep`, unless `COLUMNS` is set.
pub fn width_of(stream: &Term) -> Option<usize> {
    let asked = env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let measured = || stream.is_term().then(|| stream.size().1.into());
    asked.or_else(measured).map(|columns: usize| columns.clamp(NARROWEST, WIDEST))
}

/// Breaks lines at blanks only, so that paths and addresses can be copied. The rest of a line of a table hangs
/// under its last column.
pub fn wrapped(text: &str, width: Option<usize>) -> String {
    let Some(width) = width else { return text.to_owned() };
    let mut lines = Vec::new();
    for line in text.split('\n') {
        let last_column = line.rfind("  ").map(|gap| measure_text_width(&line[..gap + 2]));
        let indent = last_column.filter(|column| *column < width / 2).unwrap_or(HANGING_INDENT);
        let mut current = String::new();
        for word in line.split_inclusive(' ') {
            let filled = measure_text_width(&current);
            if filled > indent.max(NARROWEST / 4) && filled + measure_text_width(word.trim_end()) > width {
                lines.push(current.trim_end().to_owned());
                current = " ".repeat(indent);
            }
            current.push_str(word);
        }
        lines.push(current);
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_blanks_and_hang_under_their_column() {
        let text = "Title\n  Wrote   results/ZIMM_2016-001.csv, results/ZIMM_2016-001.json";
        assert_eq!(
            wrapped(text, Some(40)),
            "Title\n  Wrote   results/ZIMM_2016-001.csv,\n          results/ZIMM_2016-001.json"
        );
        assert_eq!(wrapped(text, None), text);
        let path = "x".repeat(50);
        assert_eq!(wrapped(&format!("error: {path} is cut"), Some(40)), format!("error: {path}\n  is cut"));
    }

    #[test]
    fn commands_to_the_terminal_are_blotted_out() {
        assert_eq!(printable(&"a\x1b[2J\u{9b}\r\u{202e}é\n"), "a\u{fffd}[2J\u{fffd}\u{fffd}\u{fffd}é\n");
    }
}
