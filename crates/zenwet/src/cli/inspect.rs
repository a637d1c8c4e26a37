//! `zenwet inspect`.

use std::path::PathBuf;

use super::monitor::TerminalMonitor;
use super::terminal;
use crate::inspect::{self, Outcome, Request};
use crate::{Error, Result, WeatherSettings};

const EXAMPLES: &str = "\
Examples:
  zenwet inspect zimm0010.16o.gz
  zenwet inspect products/ weather.csv

Each file is read to its end. The exit status is 1 if one of them is damaged or cannot be read.";

/// Say what a file is, what it holds, and what else is needed to use it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files or folders, of any supported kind and compression
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The columns of a weather table, as for `zenwet process`
    #[arg(long, value_name = "LIST", help_heading = "Tables")]
    met_columns: Option<String>,
    /// The zone of its times: UTC, a name such as Europe/Zurich, or an offset
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, help_heading = "Tables")]
    met_timezone: Option<String>,
    /// The columns of a table of soundings
    #[arg(long, value_name = "LIST", help_heading = "Tables")]
    sonde_columns: Option<String>,
    /// The zone of its times
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, help_heading = "Tables")]
    sonde_timezone: Option<String>,
    /// Order of dates such as 03/04/2019
    #[arg(long, value_name = "ORDER", value_parser = ["dmy", "mdy", "ymd"], ignore_case = true, help_heading = "Tables")]
    date_order: Option<String>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { paths, met_columns, met_timezone, sonde_columns, sonde_timezone, date_order } = arguments;
    let tables = WeatherSettings {
        met_columns,
        met_timezone,
        sonde_columns,
        sonde_timezone,
        date_order,
        ..Default::default()
    };
    let Outcome { descriptions, failures } =
        inspect::run(&Request { paths, tables }, &TerminalMonitor::default())?;
    descriptions.iter().try_for_each(terminal::describe)?;
    match failures.len() {
        0 => Ok(()),
        count => {
            Err(Error::input(format!("{count} of {} files could not be read", count + descriptions.len())))
        }
    }
}
