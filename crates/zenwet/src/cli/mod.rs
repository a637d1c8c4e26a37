//! The command line: one module for each command.

mod cache;
mod compare;
mod completions;
mod demo;
mod fetch;
mod flags;
mod inspect;
pub mod keywords;
mod manual;
mod merge;
mod monitor;
mod process;
mod pwv;
mod report;
mod simulate;
mod study;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{ErrorKind, Result};
use terminal::Verbosity;

const EXAMPLES: &str = "\
Examples:
  zenwet demo
  zenwet process zimm0010.16o.gz --out results
  zenwet compare results/ZIMM_2016-001.csv --sonde soundings/

Exit status: 0 all done; 1 some input failed, the rest was done; 2 wrong usage.";

/// Zenith total delay and precipitable water vapour from GNSS
#[derive(Parser)]
#[command(name = "zenwet", version, after_help = EXAMPLES)]
struct Program {
    #[command(subcommand)]
    command: Command,
    /// Also show notes, routine warnings and repeats
    #[arg(long, short, global = true, help_heading = "Messages")]
    verbose: bool,
    /// Show only errors and damaged inputs
    #[arg(long, short, global = true, help_heading = "Messages", conflicts_with = "verbose")]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Process(Box<process::Arguments>),
    Demo(Box<demo::Arguments>),
    Pwv(Box<pwv::Arguments>),
    Compare(Box<compare::Arguments>),
    Merge(Box<merge::Arguments>),
    Report(Box<report::Arguments>),
    Inspect(Box<inspect::Arguments>),
    Fetch(Box<fetch::Arguments>),
    Cache(Box<cache::Arguments>),
    Simulate(Box<simulate::Arguments>),
    Completions(Box<completions::Arguments>),
    Manual(Box<manual::Arguments>),
}

impl Program {
    fn verbosity(&self) -> Verbosity {
        match (self.verbose, self.quiet) {
            (true, _) => Verbosity::Verbose,
            (_, true) => Verbosity::Quiet,
            _ => Verbosity::Normal,
        }
    }
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Process(arguments) => process::run(*arguments),
            Self::Demo(arguments) => demo::run(*arguments),
            Self::Pwv(arguments) => pwv::run(*arguments),
            Self::Compare(arguments) => compare::run(*arguments),
            Self::Merge(arguments) => merge::run(*arguments),
            Self::Report(arguments) => report::run(*arguments),
            Self::Inspect(arguments) => inspect::run(*arguments),
            Self::Fetch(arguments) => fetch::run(*arguments),
            Self::Cache(arguments) => cache::run(*arguments),
            Self::Simulate(arguments) => simulate::run(*arguments),
            Self::Completions(arguments) => completions::run(*arguments),
            Self::Manual(arguments) => manual::run(*arguments),
        }
    }
}

/// The whole program, for its `main`. Not part of the library's interface.
pub fn run_command_line() -> ExitCode {
    run_words(std::env::args_os().collect()).into()
}

/// The same for the command that the Python package installs. The first word is the program's name.
pub fn run_words(words: Vec<OsString>) -> u8 {
    let program = Program::parse_from(words);
    terminal::open(program.verbosity());
    let outcome = program.command.run();
    let is_sound = terminal::close();
    match outcome {
        Ok(()) => u8::from(!is_sound),
        Err(error) => {
            terminal::fail_finally(&error);
            if error.kind() == ErrorKind::Usage { 2 } else { 1 }
        }
    }
}
