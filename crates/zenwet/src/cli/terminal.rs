//! Text for people. Nothing here panics on a closed pipe, and no input file can send the terminal commands.

use std::fmt::Display;
use std::io::{self, Write};

use zenwet_core::diagnostic::Diagnostic;

use crate::{Error, Result};

/// Writes a result and a line end to standard output.
pub fn say(text: impl Display) -> Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "{}", printable(&text))
        .and_then(|()| out.flush())
        .map_err(|cause| Error::output(format!("cannot write to standard output: {cause}")))
}

/// Writes progress or a warning to standard error. If that is closed, there is nobody to tell.
pub fn tell(text: impl Display) {
    let _ = writeln!(io::stderr().lock(), "{}", printable(&text));
}

/// Tells each diagnostic on a line of its own.
pub fn tell_all<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    for diagnostic in diagnostics {
        tell(format_args!("{}: {diagnostic}", if diagnostic.is_warning() { "warning" } else { "note" }));
    }
}

fn printable(text: &impl Display) -> String {
    text.to_string()
        .replace(|letter: char| letter.is_control() && letter != '\n' && letter != '\t', "\u{fffd}")
}
