//! `zenwet inspect`.

mod observations;
mod own_files;
mod products;

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_ingest::{InputError, Kind, Loaded, Source, list_files};

use super::terminal;
use crate::conversion::describe_with_diagnostics;
use crate::{Error, ErrorKind, Result, WeatherSettings};

const EXAMPLES: &str = "\
Examples:
  zenwet inspect zimm0010.16o.gz
  zenwet inspect products/ weather.csv

Each file is read to its end. The exit status is 1 if one of them is damaged or cannot be read.";

/// So many names are shown of a long list.
const NAMES_SHOWN: usize = 6;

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
    /// The zone of its times: UTC, JST or an offset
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
    let mut files = Vec::new();
    for path in &paths {
        files.extend(list_files(path).map_err(Error::input)?);
    }
    let mut failures = 0;
    for file in &files {
        match describe(file, &tables) {
            Ok(description) => {
                terminal::describe(&description)?;
                terminal::tell_all(
                    description.diagnostics.iter().filter(|said| said.bearing == Bearing::BadInput),
                );
            }
            Err(error) if files.len() == 1 || error.kind() == ErrorKind::Usage => return Err(error),
            Err(error) => {
                terminal::fail(error);
                failures += 1;
            }
        }
    }
    match (files.len(), failures) {
        (0, _) => Err(Error::input(format!(
            "there are no files in {}",
            listed(paths.iter().map(|path| path.display()))
        ))),
        (_, 0) => Ok(()),
        (count, _) => Err(Error::input(format!("{failures} of {count} files could not be read"))),
    }
}

fn describe(path: &Path, tables: &WeatherSettings) -> Result<Description> {
    let source = Source::file(path);
    let kind = source.kind().map_err(Error::input)?;
    let mut description = Description {
        title: format!("{}: {kind}", path.display()),
        facts: Vec::new(),
        diagnostics: Vec::new(),
    };
    let add_facts = match kind {
        Kind::Observations => observations::describe,
        Kind::Navigation => products::navigation,
        Kind::Orbits => products::orbits,
        Kind::Clocks => products::clocks,
        Kind::Antennas => products::antennas,
        Kind::Loading => products::loading,
        Kind::OceanTides => products::ocean_tides,
        Kind::Pole => products::pole,
        Kind::Biases => products::biases,
        Kind::Attitude => products::attitude,
        Kind::WeatherModel => products::weather_model,
        Kind::Unknown if tables.met_columns.is_none() && tables.sonde_columns.is_none() => {
            let remedy = "if it is a weather table without titles, name its columns with --met-columns";
            return Err(Error::input(InputError::new(path, "it is of no kind that zenwet knows", remedy)));
        }
        Kind::Weather | Kind::Soundings | Kind::Delays | Kind::Unknown => {
            let (facts, diagnostics) = describe_with_diagnostics(&source, kind, tables)?;
            description.diagnostics = diagnostics;
            for (label, text) in facts {
                description.add(label.to_lowercase(), text);
            }
            return Ok(description);
        }
        Kind::Own(file) => {
            own_files::describe(&source, file, &mut description)?;
            return Ok(description);
        }
        Kind::WebPage | Kind::Empty => return Err(Error::input(kind.mismatch(path, "data"))),
    };
    add_facts(&source, &mut description).map_err(Error::input)?;
    Ok(description)
}

/// What is said of one file.
struct Description {
    title: String,
    facts: Vec<(String, String)>,
    diagnostics: Vec<Diagnostic>,
}

impl Description {
    /// Adds a line, unless there is nothing to say.
    fn add(&mut self, label: impl Display, text: impl Display) {
        let text = text.to_string();
        if !text.trim().is_empty() {
            self.facts.push((label.to_string(), text.trim().to_owned()));
        }
    }

    /// Keeps a reader's diagnostics and hands on its records.
    fn take<T>(&mut self, loaded: Loaded<T>) -> T {
        self.diagnostics.extend(loaded.diagnostics);
        loaded.value
    }

    fn add_span<T: Display + Ord + Copy>(
        &mut self,
        times: impl IntoIterator<Item = T>,
        what: &str,
        spacing_s: Option<f64>,
    ) {
        let times: Vec<T> = times.into_iter().collect();
        if let Some((first, last)) = times.iter().min().zip(times.iter().max()) {
            let spacing = spacing_s
                .map_or(String::new(), |seconds| format!(", {} s apart", (seconds * 1e3).round() / 1e3));
            self.add("span", format_args!("{first} to {last}, {}{spacing}", counted(times.len(), what)));
        }
    }
}

impl Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.title)?;
        for (label, text) in &self.facts {
            write!(f, "\n  {label:11} {text}")?;
        }
        // Damage is told on standard error.
        for diagnostic in self.diagnostics.iter().filter(|said| said.bearing != Bearing::BadInput) {
            write!(f, "\n  {:11} {diagnostic}", if diagnostic.is_warning() { "warning" } else { "note" })?;
        }
        Ok(())
    }
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// The first few of a list, and how many more there are.
fn first_few(names: impl IntoIterator<Item = impl Display>) -> String {
    let mut names = names.into_iter();
    let shown = listed(names.by_ref().take(NAMES_SHOWN));
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
