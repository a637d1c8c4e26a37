//! `zenwet fetch`.

use std::path::PathBuf;

use super::flags::DownloadArguments;
use super::monitor::TerminalMonitor;
use super::terminal;
use crate::fetch::{self, Outcome, Request, SONDE_LETTERS, STATION_LETTERS, checked_name};
use crate::{Date, Downloads, Error, Result};

const EXAMPLES: &str = "\
Examples:
  zenwet fetch 2024-01-01 2024-01-31
  zenwet fetch 2024-01-15 --station ZIMM --sonde 06610 --out data
  zenwet fetch --sonde JAM00047646
  zenwet fetch --show-archives > archives.toml";

/// Download products into the cache ahead of time, and stations' observations and soundings
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The first day, as 2020-06-25 or 2020-177
    #[arg(value_name = "DATE", required_unless_present_any = ["sonde", "show_archives"])]
    first: Option<Date>,
    /// The last day [default: the first]
    #[arg(value_name = "LAST")]
    last: Option<Date>,
    /// Also get these IGS stations' daily RINEX files, by names such as ZIMM or ZIMM00CHE
    #[arg(long, value_name = "NAME", value_delimiter = ',', requires = "first", value_parser = |text: &str| checked_name(text, STATION_LETTERS))]
    station: Vec<String>,
    /// Also get these IGRA stations' soundings, by WMO numbers such as 47646 or names such as JAM00047646
    #[arg(long, value_name = "ID", value_delimiter = ',', value_parser = |text: &str| checked_name(text, SONDE_LETTERS))]
    sonde: Vec<String>,
    /// The folder for the observations and soundings
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// Print the built-in table of addresses, to edit for --archives
    #[arg(long, exclusive = true)]
    show_archives: bool,
    #[command(flatten)]
    downloads: DownloadArguments,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { first, last, station, sonde, out, show_archives, downloads } = arguments;
    if show_archives {
        return terminal::say(Downloads::BUILT_IN_ARCHIVES.trim_end());
    }
    let downloads = downloads.downloads();
    let request =
        Request { first_day: first, last_day: last, stations: station, sondes: sonde, out, downloads };
    let Outcome { days, observations, soundings, failures, .. } =
        fetch::run(&request, &TerminalMonitor::default())?;
    for day in &days {
        terminal::summarise(format_args!(
            "{}: {} product files are in the cache",
            day.date,
            day.files.len()
        ))?;
    }
    observations.iter().chain(&soundings).try_for_each(|path| terminal::summarise(path.display()))?;
    if !failures.is_empty() {
        let asked = days.len() + observations.len() + soundings.len() + failures.len();
        return Err(Error::input(format!("{} of {asked} could not be fetched", failures.len())));
    }
    if !observations.is_empty() {
        let out = request.out.display();
        let sonde = if soundings.is_empty() { String::new() } else { format!(" --sonde {out}") };
        terminal::tell(format_args!("next: zenwet process {out}{sonde} --out results"));
    }
    Ok(())
}
