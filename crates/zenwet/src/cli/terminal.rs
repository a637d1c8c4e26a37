//! Text for people. Nothing here panics on a closed pipe, and no input file can send the terminal commands.
//!
//! A process has one terminal, so what has been told is kept here and not handed from command to command.

mod folding;
mod layout;

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use console::{Style, Term};
use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use zenwet_core::diagnostic::Diagnostic;

use crate::{Error, Result};
pub use folding::Verbosity;
use folding::{Folder, Label};
use layout::{printable, width_of, wrapped};

static FOLDER: LazyLock<Mutex<Folder>> = LazyLock::new(Mutex::default);
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

fn folder() -> MutexGuard<'static, Folder> {
    FOLDER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// To be called before anything is told.
pub fn open(verbosity: Verbosity) {
    folder().verbosity = verbosity;
    if verbosity == Verbosity::Quiet {
        BARS.set_draw_target(ProgressDrawTarget::hidden());
    }
}

/// Tells how much was held back, and returns whether every input was sound.
pub fn close() -> bool {
    let (lines, is_sound) = folder().close();
    lines.into_iter().for_each(|(label, text)| tell_labelled(label, &text));
    is_sound
}

pub fn verbosity() -> Verbosity {
    folder().verbosity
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
        let label = folder().admit(diagnostic);
        label.into_iter().for_each(|label| tell_labelled(label, &diagnostic.message));
    }
}

/// Whether the same words have been told already.
pub fn has_told(diagnostic: &Diagnostic) -> bool {
    folder().has_seen(&diagnostic.message)
}

/// Tells of a failure after which the command goes on, and makes the exit status 1.
pub fn fail(error: impl Display) {
    let message = error.to_string();
    if folder().admit_error(&message) {
        tell_labelled(Label::Error, &message);
    }
}

/// Tells of the failure that ends the command.
pub fn fail_finally(error: &Error) {
    tell_labelled(Label::Error, &error.to_string());
}

/// The bars on standard error, which show only on a terminal.
pub fn bars() -> &'static MultiProgress {
    &BARS
}

/// A bar over so many `things`, such as "files". It goes when it is dropped.
pub fn progress(count: usize, things: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left");
    let bar = ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.set_length(count as u64);
    BARS.add(bar.with_message(things).with_finish(ProgressFinish::AndClear))
}

fn tell_labelled(label: Label, message: &str) {
    let (word, style) = match label {
        Label::Note => ("note:", Style::new().cyan()),
        Label::Warning => ("warning:", Style::new().yellow().bold()),
        Label::Error => ("error:", Style::new().red().bold()),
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
