//! What is said of one file.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_ingest::{Kind, Loaded};

/// So many names are shown of a long list.
pub(super) const NAMES_SHOWN: usize = 6;

/// What a file is and holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Description {
    /// The file.
    pub path: PathBuf,
    /// What it is.
    pub kind: FileKind,
    /// Its path and kind, in words.
    pub title: String,
    /// What it holds, whether it can be used and what else is needed.
    pub facts: Vec<Fact>,
    /// What was dropped or assumed in reading it.
    pub diagnostics: Vec<Diagnostic>,
}

/// One line of a description. It is meant for people, and its wording may change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fact {
    /// Its subject, such as `antenna` or `span`.
    pub label: String,
    /// What is said of that.
    pub text: String,
}

/// What a file holds, as told from its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FileKind {
    /// RINEX observations.
    Observations,
    /// RINEX navigation messages.
    Navigation,
    /// SP3 orbits.
    Orbits,
    /// RINEX clocks.
    Clocks,
    /// ANTEX calibrations.
    Antennas,
    /// BLQ ocean loading.
    Loading,
    /// The FES2004 harmonics.
    OceanTides,
    /// Earth rotation parameters.
    Pole,
    /// Code and phase biases.
    Biases,
    /// ORBEX attitude.
    Attitude,
    /// Surface weather.
    Weather,
    /// Radiosonde profiles.
    Soundings,
    /// A series of zenith delays or water vapour.
    Delays,
    /// A weather model's fields, or a grid or site file made from them.
    WeatherModel,
    /// An output of zenwet that is no series.
    Output,
    /// A table that is read only by the columns that the request names.
    Table,
}

impl FileKind {
    fn of(kind: Kind) -> Self {
        match kind {
            Kind::Observations => Self::Observations,
            Kind::Navigation => Self::Navigation,
            Kind::Orbits => Self::Orbits,
            Kind::Clocks => Self::Clocks,
            Kind::Antennas => Self::Antennas,
            Kind::Loading => Self::Loading,
            Kind::OceanTides => Self::OceanTides,
            Kind::Pole => Self::Pole,
            Kind::Biases => Self::Biases,
            Kind::Attitude => Self::Attitude,
            Kind::Weather => Self::Weather,
            Kind::Soundings => Self::Soundings,
            Kind::Delays => Self::Delays,
            Kind::WeatherModel | Kind::ModelFields => Self::WeatherModel,
            Kind::Own(_) => Self::Output,
            // A web page or an empty file is an error, and gets no description.
            Kind::Unknown | Kind::WebPage | Kind::Empty => Self::Table,
        }
    }
}

impl Description {
    pub(super) fn new(path: &Path, kind: Kind) -> Self {
        Self {
            path: path.to_owned(),
            kind: FileKind::of(kind),
            title: format!("{}: {kind}", path.display()),
            facts: Vec::new(),
            diagnostics: Vec::new(),
        }
    }

    /// Whether the file is cut short or garbled, and was described as far as it could be read.
    pub fn is_damaged(&self) -> bool {
        self.damage().next().is_some()
    }

    pub(super) fn damage(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|said| said.bearing == Bearing::BadInput)
    }

    /// Adds a line, unless there is nothing to say.
    pub(super) fn add(&mut self, label: impl Display, text: impl Display) {
        let text = text.to_string();
        if !text.trim().is_empty() {
            self.facts.push(Fact { label: label.to_string(), text: text.trim().to_owned() });
        }
    }

    /// Keeps a reader's diagnostics and hands on its records.
    pub(super) fn take<T>(&mut self, loaded: Loaded<T>) -> T {
        self.diagnostics.extend(loaded.diagnostics);
        loaded.value
    }

    pub(super) fn add_span<T: Display + Ord + Copy>(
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

/// As `zenwet inspect` prints it. Damage is left out, since the monitor has been told of it.
impl Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.title)?;
        for Fact { label, text } in &self.facts {
            write!(f, "\n  {label:11} {text}")?;
        }
        for diagnostic in self.diagnostics.iter().filter(|said| said.bearing != Bearing::BadInput) {
            write!(f, "\n  {:11} {diagnostic}", if diagnostic.is_warning() { "warning" } else { "note" })?;
        }
        Ok(())
    }
}

pub(super) fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// The first few of a list, and how many more there are.
pub(super) fn first_few(names: impl IntoIterator<Item = impl Display>) -> String {
    let mut names = names.into_iter();
    let shown = listed(names.by_ref().take(NAMES_SHOWN));
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
