//! `zenwet inspect`.

mod observations;
mod own_files;
mod products;

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use zenwet_core::diagnostic::{Diagnostic, listed};
use zenwet_ingest::{InputError, Kind, Loaded, Source, list_files};

use super::terminal;
use crate::conversion::describe_file;
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  zenwet inspect zimm0010.16o.gz
  zenwet inspect products/ weather.csv

Each file is read to its end. The exit status is 1 if one of them cannot be read.";

/// So many names are shown of a long list.
const NAMES_SHOWN: usize = 6;

/// Say what a file is, what it holds, and what else is needed to use it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files or folders, of any supported kind and compression
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let mut files = Vec::new();
    for path in &arguments.paths {
        files.extend(list_files(path).map_err(Error::input)?);
    }
    let mut failures = 0;
    for file in &files {
        match describe(file) {
            Ok(description) => terminal::describe(description)?,
            Err(error) if files.len() == 1 => return Err(error),
            Err(error) => {
                terminal::fail(error);
                failures += 1;
            }
        }
    }
    match (files.len(), failures) {
        (0, _) => Err(Error::input(format!(
            "there are no files in {}",
            listed(arguments.paths.iter().map(|path| path.display()))
        ))),
        (_, 0) => Ok(()),
        (count, _) => Err(Error::input(format!("{failures} of {count} files could not be read"))),
    }
}

fn describe(path: &Path) -> Result<Description> {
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
        Kind::Weather | Kind::Soundings | Kind::Delays => {
            for (label, text) in describe_file(&source, kind)? {
                description.add(label.to_lowercase(), text);
            }
            return Ok(description);
        }
        Kind::Own(file) => {
            own_files::describe(&source, file, &mut description)?;
            return Ok(description);
        }
        Kind::WebPage | Kind::Empty => return Err(Error::input(kind.mismatch(path, "data"))),
        Kind::Unknown => {
            let remedy = "if it is a weather table without titles, name its columns with --met-columns";
            return Err(Error::input(InputError::new(path, "it is of no kind that zenwet knows", remedy)));
        }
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
        for diagnostic in &self.diagnostics {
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
