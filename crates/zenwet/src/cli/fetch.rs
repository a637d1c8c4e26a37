//! `zenwet fetch`.

use std::path::PathBuf;

use super::flags::DownloadArguments;
use super::keywords::Call;
use super::monitor::TerminalMonitor;
use super::terminal;
use crate::fetch::{
    self, Answer, Extra, Outcome, Request, SONDE_LETTERS, STATION_LETTERS, WEATHER_STATION_LETTERS,
    checked_name,
};
use crate::{Date, Downloads, Error, Result};

const EXAMPLES: &str = "\
Examples:
  zenwet fetch 2024-01-01 2024-01-31
  zenwet fetch 2024-01-15 --station ZIMM --sonde 06610 --out data
  zenwet fetch 2024-01-15 --station ZIMM --with met,ngl-delays --out data
  zenwet fetch 2024-01-01 2024-12-31 --ghcnh USW00023160 --only
  zenwet fetch --sonde JAM00047646
  zenwet fetch --check
  zenwet fetch --show-archives > archives.toml";

/// Download products into the cache ahead of time, and stations' observations, weather, delays and soundings
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The first day, as 2020-06-25 or 2020-177
    #[arg(value_name = "DATE", required_unless_present_any = ["sonde", "show_archives", "check"])]
    first: Option<Date>,
    /// The last day [default: the first]
    #[arg(value_name = "LAST")]
    last: Option<Date>,
    /// Also get these IGS, EUREF or CORS stations' daily RINEX files, by names such as ZIMM or ZIMM00CHE
    #[arg(long, value_name = "NAME", value_delimiter = ',', requires = "first", value_parser = |text: &str| checked_name(text, &STATION_LETTERS))]
    station: Vec<String>,
    /// Also get these files of those stations
    #[arg(long, value_name = "KINDS", value_delimiter = ',', requires = "station", ignore_case = true)]
    with: Vec<Extra>,
    /// Also get these weather stations' hourly reports from NOAA's GHCNh, by identifiers such as USW00023160
    #[arg(long, value_name = "ID", value_delimiter = ',', requires = "first", value_parser = |text: &str| checked_name(text, &WEATHER_STATION_LETTERS))]
    ghcnh: Vec<String>,
    /// Also get these IGRA stations' soundings, by WMO numbers such as 47646 or names such as JAM00047646
    #[arg(long, value_name = "ID", value_delimiter = ',', value_parser = |text: &str| checked_name(text, &SONDE_LETTERS))]
    sonde: Vec<String>,
    /// Get only what --with, --ghcnh and --sonde name, and no products or observations
    #[arg(long)]
    only: bool,
    /// The folder for the stations' files
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// Ask each archive for one file that it should have, and print what answers
    #[arg(long, conflicts_with_all = ["first", "station", "with", "ghcnh", "sonde", "only", "out"])]
    check: bool,
    /// Print the built-in table of addresses, to edit for --archives
    #[arg(long, exclusive = true)]
    show_archives: bool,
    #[command(flatten)]
    downloads: DownloadArguments,
}

impl Arguments {
    pub(super) fn call(self) -> Result<Call> {
        Ok(match self {
            Self { show_archives: true, .. } => Call::ShowArchives,
            Self { check: true, downloads, .. } => Call::CheckArchives(downloads.downloads().into()),
            _ => Call::Fetch(self.request()?.into()),
        })
    }

    pub(super) fn request(self) -> Result<Request> {
        Ok(Request {
            first_day: self.first,
            last_day: self.last,
            stations: self.station,
            with: self.with,
            weather_stations: self.ghcnh,
            only_extras: self.only,
            sondes: self.sonde,
            out: self.out,
            downloads: self.downloads.downloads(),
        })
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    if arguments.show_archives {
        return terminal::say(Downloads::BUILT_IN_ARCHIVES.trim_end());
    }
    if arguments.check {
        return check(&arguments.downloads.downloads());
    }
    let request = arguments.request()?;
    let Outcome { days, observations, weather, delays, soundings, failures, .. } =
        fetch::run(&request, &TerminalMonitor::default())?;
    for day in &days {
        terminal::summarise(format_args!(
            "{}: {} product files are in the cache",
            day.date,
            day.files.len()
        ))?;
    }
    let files = || [&observations, &weather, &delays, &soundings].into_iter().flatten();
    files().try_for_each(|path| terminal::summarise(path.display()))?;
    if !failures.is_empty() {
        let asked = days.len() + files().count() + failures.len();
        return Err(Error::input(format!("{} of {asked} could not be fetched", failures.len())));
    }
    if !observations.is_empty() {
        let out = request.out.display();
        let flag = |name: &str, files: &[PathBuf]| {
            if files.is_empty() { String::new() } else { format!(" --{name} {out}") }
        };
        let (met, sonde) = (flag("met", &weather), flag("sonde", &soundings));
        terminal::tell(format_args!("next: zenwet process {out}{met}{sonde} --out results"));
        if let Some(path) = delays.last() {
            terminal::tell(format_args!("then: zenwet compare results --reference {}", path.display()));
        }
    }
    Ok(())
}

fn check(downloads: &Downloads) -> Result<()> {
    let checks = fetch::check(downloads, &TerminalMonitor::default())?;
    let width = checks.iter().map(|check| check.archive.len()).max().unwrap_or(0);
    for check in &checks {
        let (archive, address) = (&check.archive, check.address.as_deref().unwrap_or_default());
        terminal::say(
            format!("{archive:width$}  {:9}  {:4.1} s  {address}", check.answer, check.took_s).trim_end(),
        )?;
        check.reason.iter().try_for_each(|reason| terminal::say(format_args!("{:width$}  {reason}", "")))?;
    }
    let count = |answers: &[Answer]| checks.iter().filter(|check| answers.contains(&check.answer)).count();
    match (count(&[Answer::NotFound, Answer::Failed]), count(&[Answer::Delivered])) {
        (0, _) => Ok(()),
        (bad, good) => Err(Error::input(format!(
            "{bad} of {} archives did not deliver; one that has moved can be given its new address with --archives",
            bad + good
        ))),
    }
}
