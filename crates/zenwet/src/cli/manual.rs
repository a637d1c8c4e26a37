//! `zenwet manual`.

use std::io;
use std::path::PathBuf;

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::{Program, terminal};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  zenwet manual process | man -l -
  zenwet manual --out ~/.local/share/man/man1";

/// Print a man page, or write them all into a folder
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The command whose page to print [default: the page of zenwet itself]
    #[arg(value_name = "COMMAND")]
    topic: Option<String>,
    /// Write zenwet.1 and a page for each command into this folder
    #[arg(long, value_name = "DIR", conflicts_with = "topic")]
    out: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let mut program = Program::command().disable_help_subcommand(true);
    program.build();
    if let Some(folder) = arguments.out {
        for command in [&program].into_iter().chain(program.get_subcommands()) {
            let (file_name, text) = page(command)?;
            zenwet_output::write_atomically(&folder.join(file_name), text.as_bytes())
                .map_err(Error::output)?;
        }
        return terminal::say(format_args!("Wrote the man pages to {}", folder.display()));
    }
    let command = match &arguments.topic {
        None => &program,
        Some(name) => program.find_subcommand(name).ok_or_else(|| {
            let names: Vec<_> = program.get_subcommands().map(clap::Command::get_name).collect();
            Error::usage(format!("`{name}` is not a command; choose from {}", names.join(", ")))
        })?,
    };
    terminal::say(page(command)?.1.trim_end())
}

/// A page's file name and text.
fn page(command: &clap::Command) -> Result<(String, String)> {
    // The generator would run the examples' lines together, under the heading EXTRA.
    let bare = command.clone().after_help(None::<&str>).after_long_help(None::<&str>);
    let man = Man::new(bare).source(concat!("zenwet ", env!("CARGO_PKG_VERSION")));
    let render = || -> io::Result<Vec<u8>> {
        let mut text = Vec::new();
        man.render(&mut text)?;
        examples(command).to_writer(&mut text)?;
        Ok(text)
    };
    let text = render().map_err(Error::output)?;
    Ok((man.get_filename(), String::from_utf8_lossy(&text).into()))
}

fn examples(command: &clap::Command) -> Roff {
    let mut roff = Roff::new();
    if let Some(help) = command.get_after_long_help().or(command.get_after_help()) {
        roff.control("SH", ["EXAMPLES"]).control("nf", []);
        for line in help.to_string().lines().filter(|line| *line != "Examples:") {
            roff.text([roman(line.strip_prefix("  ").unwrap_or(line))]);
        }
        roff.control("fi", []);
    }
    roff
}
