//! `zenwet merge`.

use std::path::PathBuf;

use super::monitor::TerminalMonitor;
use super::pwv::{TableArguments, parse_site};
use super::terminal;
use crate::merge::{self, Mean, Request};
use crate::{Date, Result, Site};

const EXAMPLES: &str = "\
Examples:
  zenwet merge results/ --out network.nc
  zenwet merge results/ --mean hourly --from 2016-01-01 --to 2016-12-31 --out 2016.csv";

/// Join results into one netCDF file or one CSV
///
/// The netCDF file is of station by time, follows the CF conventions and holds each day's position and equipment. A
/// CSV gets those in a second file beside it. `zenwet compare`, `report` and `pwv` read both.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// What `zenwet process`, `pwv` or `merge` wrote, or any other series of delays; files or folders
    #[arg(value_name = "RESULTS", required = true)]
    results: Vec<PathBuf>,
    /// The file to write, ending in .nc or .csv
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Write means instead of the rows: hourly or daily
    #[arg(long, value_name = "PERIOD")]
    mean: Option<Mean>,
    /// Take only these stations
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    station: Vec<String>,
    /// The first day to take, as 2020-06-25 or 2020-177
    #[arg(long, value_name = "DATE")]
    from: Option<Date>,
    /// The last day to take
    #[arg(long, value_name = "DATE")]
    to: Option<Date>,
    /// The antenna: degrees north, degrees east, metres above sea level [default: as the results say]
    #[arg(long, value_name = "LAT,LON,HEIGHT", value_parser = parse_site, allow_hyphen_values = true)]
    site: Option<Site>,
    #[command(flatten)]
    table: TableArguments,
    /// Accepted as by the other commands; this one never uses the network
    #[arg(long, hide = true)]
    offline: bool,
}

impl Arguments {
    pub(super) fn request(self) -> Result<Request> {
        let Self { results, out, mean, station, from, to, site, table, offline: _ } = self;
        Ok(Request { results: table.files(results, station, site), out: Some(out), mean, from, to })
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    let request = arguments.request()?;
    let outcome = merge::run(&request, &TerminalMonitor::default())?;
    if request.out.as_deref().is_some_and(zenwet_output::is_stream) {
        return Ok(());
    }
    let files: Vec<_> = outcome.files.iter().map(|file| file.display().to_string()).collect();
    let stations = match &outcome.stations[..] {
        [only] => only.clone(),
        several => format!("{} stations", several.len()),
    };
    let rows = if request.mean.is_some() { "means" } else { "rows" };
    terminal::summarise(format!("Wrote {}: {} {rows} of {stations}", files.join(", "), outcome.rows))
}
