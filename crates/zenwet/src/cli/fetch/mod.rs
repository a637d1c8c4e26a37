//! `zenwet fetch`.

mod check;
mod downloads;

use std::fs;
use std::path::{Path, PathBuf};

use zenwet_archive::{BUILT_IN_TABLE, Missing};
use zenwet_core::time::Date;

use super::terminal;
use crate::batch::Supply;
use crate::products::{Catalogue, Store};
use crate::{Error, Result};
pub(super) use downloads::DownloadArguments;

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
    #[arg(long, value_name = "NAME", value_delimiter = ',', requires = "first", value_parser = name_of::<4, 9>)]
    station: Vec<String>,
    /// Also get these IGRA stations' soundings, by WMO numbers such as 47646 or names such as JAM00047646
    #[arg(long, value_name = "ID", value_delimiter = ',', value_parser = name_of::<5, 11>)]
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

/// A name becomes part of an address and of a path.
fn name_of<const SHORT: usize, const LONG: usize>(text: &str) -> std::result::Result<String, String> {
    let is_name =
        [SHORT, LONG].contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    is_name.then(|| text.to_owned()).ok_or(format!("give {SHORT} or {LONG} letters and digits"))
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { first, last, station, sonde, out, show_archives, downloads } = arguments;
    if show_archives {
        return terminal::say(BUILT_IN_TABLE.trim_end());
    }
    let days = first.map(|first| (first, last.unwrap_or(first)));
    if days.is_some_and(|(first, last)| first > last) {
        return Err(Error::usage("the first day is later than the last; swap them"));
    }
    let supply = Supply::new(Catalogue::default(), downloads.downloader(terminal::bars())?, Store::default());
    let (mut asked, mut failed) = (0, 0);
    let mut report = |outcome: Result<String>| {
        asked += 1;
        outcome.map(terminal::summarise).unwrap_or_else(|error| {
            failed += 1;
            terminal::fail(error);
            Ok(())
        })
    };
    for date in days.into_iter().flat_map(|(first, last)| first.mjd()..=last.mjd()).map(Date::from_mjd) {
        report(supply.day(date, days.is_some_and(|(first, last)| first < last)).map(|supplied| {
            terminal::tell_all(&supplied.diagnostics);
            format!("{date}: {} product files are in the cache", supplied.selection.paths().count())
        }))?;
        for name in &station {
            report(deliver(supply.downloader().observations(name, date), &out, Existing::Keep))?;
        }
    }
    for name in &sonde {
        report(deliver(supply.downloader().soundings(name, days), &out, Existing::Replace))?;
    }
    if failed > 0 {
        return Err(Error::input(format!("{failed} of {asked} could not be fetched")));
    }
    if !station.is_empty() {
        let soundings = if sonde.is_empty() { String::new() } else { format!(" --sonde {}", out.display()) };
        terminal::tell(format_args!("next: zenwet process {}{soundings} --out results", out.display()));
    }
    Ok(())
}

/// What to do about a file of the same name: observations are the user's, soundings grow daily.
#[derive(PartialEq)]
enum Existing {
    Keep,
    Replace,
}

/// Copies a file from the cache into the user's folder.
fn deliver(
    found: std::result::Result<PathBuf, Missing>,
    folder: &Path,
    existing: Existing,
) -> Result<String> {
    let entry = found.map_err(Error::input)?;
    let path = folder.join(entry.file_name().unwrap_or_default());
    let bytes = fs::read(&entry)
        .map_err(|cause| Error::input(format!("cannot read {}: {cause}", entry.display())))?;
    match fs::read(&path) {
        Ok(present) if present == bytes => {}
        Ok(_) if existing == Existing::Keep => {
            let path = path.display();
            return Err(Error::output(format!(
                "{path} differs from the archive's; move it, or choose another --out"
            )));
        }
        _ => zenwet_output::write_atomically(&path, &bytes).map_err(Error::output)?,
    }
    Ok(path.display().to_string())
}
