//! Text for people. Nothing here panics on a closed pipe, and no input file can send the terminal commands.
//!
//! A process has one terminal, so what has been told is kept here and not handed from command to command.

mod folding;
mod layout;

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use console::{Style, Term};
use indicatif::{MultiProgress, ProgressDrawTarget};
use zenwet_core::diagnostic::Diagnostic;

use crate::{Error, Result};
pub use folding::{MessageFilter, Severity, Verbosity};
use layout::{printable, width_of, wrapped};

static FILTER: LazyLock<Mutex<MessageFilter>> = LazyLock::new(Mutex::default);
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

fn filter() -> MutexGuard<'static, MessageFilter> {
    FILTER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// This must be called before anything is told.
pub fn open(verbosity: Verbosity) {
    filter().verbosity = verbosity;
    if verbosity == Verbosity::Quiet {
        BARS.set_draw_target(ProgressDrawTarget::hidden());
    }
}

/// Tells how much was held back, and returns whether every input was sound.
pub fn close() -> bool {
    let (lines, is_sound) = filter().close();
    lines.into_iter().for_each(|(label, text)| tell_labelled(label, &text));
    is_sound
}

pub fn verbosity() -> Verbosity {
    filter().verbosity
}

/// Writes what the command was asked for to standard output, as it is and even with `--quiet`.
pub fn say(text: impl Display) -> Result<()> {
    write_out(&printable(&text))
}

/// Writes a description that the command was asked for to standard output, wrapped.
pub fn describe(text: impl Display) -> Result<()> {
    let (text, width) = (printable(&text), width_of(&Term::stdout()));
    match text.split_once('\n') {
        Some((title, rest)) => write_out(&format!(
            "{}\n{}",
            Style::new().bold().apply_to(wrapped(title, width)),
            wrapped(rest, width)
        )),
        None => write_out(&wrapped(&text, width)),
    }
}

/// Like [`describe`] for the account of what was written to files, which `--quiet` leaves out.
pub fn summarise(text: impl Display) -> Result<()> {
    if verbosity() == Verbosity::Quiet { Ok(()) } else { describe(text) }
}

/// Writes progress or advice to standard error, unless `--quiet`.
pub fn tell(text: impl Display) {
    if verbosity() != Verbosity::Quiet {
        write_error(&wrapped(&printable(&text), width_of(&Term::stderr())));
    }
}

/// Tells those diagnostics that the verbosity asks for. A bad input makes the exit status 1.
pub fn tell_all<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    for diagnostic in diagnostics {
        let label = filter().admit(diagnostic);
        label.into_iter().for_each(|label| tell_labelled(label, &diagnostic.message));
    }
}

/// Whether the same words have been told already.
pub fn has_told(diagnostic: &Diagnostic) -> bool {
    filter().has_seen(&diagnostic.message)
}

/// Tells of a failure after which the command goes on, and makes the exit status 1.
pub fn fail(error: impl Display) {
    let message = error.to_string();
    if filter().admit_error(&message) {
        tell_labelled(Severity::Error, &message);
    }
}

/// Tells of the failure that ends the command.
pub fn fail_finally(error: &Error) {
    tell_labelled(Severity::Error, &error.to_string());
}

/// The bars on standard error, which show only on a terminal.
pub fn bars() -> &'static MultiProgress {
    &BARS
}

fn tell_labelled(label: Severity, message: &str) {
    let (word, style) = match label {
        Severity::Note => ("note:", Style::new().cyan()),
        Severity::Warning => ("warning:", Style::new().yellow().bold()),
        Severity::Error => ("error:", Style::new().red().bold()),
    };
    let text = wrapped(&printable(&format_args!("{word} {message}")), width_of(&Term::stderr()));
    write_error(&format!("{}{}", style.for_stderr().apply_to(word), &text[word.len()..]));
}

fn write_out(text: &str) -> Result<()> {
    BARS.suspend(|| {
        let mut out = io::stdout().lock();
        writeln!(out, "{text}").and_then(|()| out.flush())
    })
    .map_err(|cause| Error::output(format!("cannot write to standard output: {cause}")))
}

/// If standard error is closed, there is nobody to tell.
fn write_error(text: &str) {
    _ = BARS.suspend(|| writeln!(io::stderr().lock(), "{text}"));
}
