//! The flags as keywords, for the Python package. Not part of the library's interface.
//!
//! Keywords are read by the command line's own definitions, so a new flag is a keyword at once.

mod keyword;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches};
pub use zenwet_output::{comparison_json, write_atomically};

pub use super::process::pool as thread_pool;
pub use super::terminal::{MessageFilter, Severity, Verbosity};
use super::{Command, Program};
use crate::{
    Downloads, Error, Result, Series, SeriesFiles, Summary, WeatherSettings, batch, compare, fetch, merge,
    pwv, report, simulate,
};
pub use keyword::{Given, Keyword, Takes};

/// What some keywords ask the library for.
pub enum Call {
    /// `zenwet process`.
    Process(Box<batch::Request>),
    /// `zenwet pwv`.
    Pwv(Box<pwv::Request>),
    /// `zenwet compare`.
    Compare(Box<compare::Request>),
    /// `zenwet report`.
    Report(Box<report::Request>),
    /// `zenwet merge`.
    Merge(Box<merge::Request>),
    /// `zenwet fetch`.
    Fetch(Box<fetch::Request>),
    /// `zenwet fetch --check`.
    CheckArchives(Box<Downloads>),
    /// `zenwet fetch --show-archives`.
    ShowArchives,
    /// `zenwet simulate`.
    Simulate(Box<simulate::Request>),
}

/// A command's arguments and flags, in the order of its help.
pub fn keywords(command: &str) -> Result<Vec<Keyword>> {
    let mut program = Program::command();
    program.build();
    let command = program.find_subcommand(command).ok_or_else(|| no_such_call(command))?;
    Ok(command.get_arguments().filter_map(Keyword::of).collect())
}

/// Reads keywords as the command line would read the flags of the same names.
pub fn read(command: &str, given: &[(String, Given)]) -> Result<(Call, Verbosity)> {
    let words = words(command, given)?;
    let matches = Program::command().term_width(0).try_get_matches_from(words).map_err(refusal)?;
    let program = Program::from_arg_matches(&matches).map_err(refusal)?;
    let verbosity = program.verbosity();
    let call = match program.command {
        Command::Process(arguments) => Call::Process(arguments.request()?.into()),
        Command::Pwv(arguments) => Call::Pwv(arguments.request()?.into()),
        Command::Compare(arguments) => Call::Compare(arguments.request()?.into()),
        Command::Report(arguments) => Call::Report(arguments.request()?.into()),
        Command::Merge(arguments) => Call::Merge(arguments.request()?.into()),
        Command::Fetch(arguments) => arguments.call()?,
        Command::Simulate(arguments) => Call::Simulate(arguments.request()?.into()),
        _ => return Err(no_such_call(command)),
    };
    Ok((call, verbosity))
}

/// A station-day's name in messages.
pub fn label(summary: &Summary) -> String {
    summary.date.map_or_else(|| summary.station.clone(), |date| batch::label(&summary.station, date))
}

/// The true atmosphere of each simulated station, with its site.
pub fn true_series(simulation: &simulate::Outcome) -> Result<Vec<Series>> {
    let mut all = Vec::new();
    for station in &simulation.stations {
        let read = SeriesFiles::new(&[&station.file]).load(&WeatherSettings::default(), &())?;
        all.extend(
            read.series.into_iter().map(|one| Series::new(&one.station, Some(station.site), one.rows)),
        );
    }
    Ok(all)
}

/// An outcome could not be handed over.
pub fn output_error(cause: serde_json::Error) -> Error {
    Error::output(format!("the outcome cannot be returned ({cause}); rename that file"))
}

/// Each value is joined to its flag and the arguments follow `--`, so that no value can pass for a flag.
fn words(command: &str, given: &[(String, Given)]) -> Result<Vec<OsString>> {
    let keywords = keywords(command)?;
    if let Some((name, _)) = given.iter().find(|(name, _)| keywords.iter().all(|known| known.name != *name)) {
        return Err(Error::usage(format!("{command} has no keyword `{name}`")));
    }
    let (mut flags, mut arguments) = (vec!["zenwet".into(), command.into()], vec!["--".into()]);
    let mut skipped: Option<&str> = None;
    for keyword in &keywords {
        let value = given.iter().find(|(name, _)| *name == keyword.name);
        let words = value.map(|(_, value)| keyword.words(value)).transpose()?.unwrap_or_default();
        match (&keyword.flag, skipped) {
            (Some(_), _) => flags.extend(words),
            (None, _) if words.is_empty() => skipped = Some(&keyword.name),
            (None, Some(earlier)) => {
                return Err(Error::usage(format!("`{}` needs `{earlier}`", keyword.name)));
            }
            (None, None) => arguments.extend(words),
        }
    }
    Ok([flags, arguments].concat())
}

/// Only the first paragraph says what is wrong; the others are about the command line.
fn refusal(cause: clap::Error) -> Error {
    let text = cause.to_string();
    let problem = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    Error::usage(problem.lines().map(str::trim).collect::<Vec<_>>().join(" "))
}

fn no_such_call(command: &str) -> Error {
    Error::usage(format!("`{command}` cannot be called with keywords"))
}
