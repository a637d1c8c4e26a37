//! One consistent set of products for one day.

use std::cmp::Reverse;
use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::satellite::System;
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::Kind;

use super::catalogue::{Catalogue, Entry};
use super::names;
use crate::Error;

/// The pole moves by 0.003″ a day, which is 0.1 mm of tide.
const POLE_REACH_DAYS: i32 = 7;

/// Why a catalogue has no set for a day.
#[derive(Debug)]
pub(crate) enum Lack {
    /// No orbits cover the day.
    Orbits(Error),
    /// There is no antenna file. The orbits or clocks may name one (`igs14_2134`), or at least their frame.
    Antennas { model: Option<String>, frame: String, error: Error },
    /// The files contradict each other.
    Consistency(Error),
}

impl From<Lack> for Error {
    fn from(lack: Lack) -> Self {
        match lack {
            Lack::Orbits(error) | Lack::Antennas { error, .. } | Lack::Consistency(error) => error,
        }
    }
}

/// The files for one day. Those of one kind are in time order.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    pub date: Date,
    /// The day's own orbit file.
    pub(super) main: Entry,
    pub(super) files: Vec<Entry>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl Selection {
    /// Every file that may be read, those of the neighbouring days included.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|entry| entry.path.as_path())
    }

    /// The systems that the day's orbits do not have.
    pub fn absent_systems(&self) -> &[System] {
        &self.main.coverage.absent_systems
    }

    pub fn has_ocean_tides(&self) -> bool {
        self.of_kind(Kind::OceanTides).next().is_some()
    }

    pub fn has_gpt3(&self) -> bool {
        self.of_kind(Kind::WeatherModel).any(|entry| entry.coverage.centre == "GPT3")
    }

    pub(super) fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Entry> {
        self.files.iter().filter(move |entry| entry.kind == kind)
    }
}

impl Entry {
    /// The hours of a day that it covers. A clock file does not tell its end, and is taken to end at midnight.
    pub(super) fn hours_on(&self, date: Date) -> i64 {
        let Some(first) = self.coverage.first else { return 24 };
        let last =
            self.coverage.last.unwrap_or(GpsTime::start_of(first.plus_seconds(3600.0).date().plus_days(1)));
        let (start, end) = (GpsTime::start_of(date), GpsTime::start_of(date.plus_days(1)));
        (last.min(end).seconds_since(first.max(start)) / 3600.0).round().max(0.0) as i64
    }

    /// Weather models come every six hours, and an arc runs three hours into the neighbouring days.
    fn bears_on(&self, date: Date) -> bool {
        let hours = |time: GpsTime| time.seconds_since(GpsTime::start_of(date)) / 3600.0;
        self.coverage.first.is_none_or(|first| hours(first) < 33.0)
            && self.coverage.last.is_none_or(|last| hours(last) > -9.0)
    }

    fn centre(&self) -> String {
        names::centre(&self.coverage.centre)
    }

    fn shares_centre_with(&self, other: &Entry) -> bool {
        self.centre() == other.centre() || self.centre().is_empty() || other.centre().is_empty()
    }

    /// Short and long names cannot be compared.
    fn belongs_with(&self, other: &Entry) -> bool {
        let lines = names::line(&self.path).zip(names::line(&other.path));
        self.shares_centre_with(other)
            && lines.is_none_or(|(ours, theirs)| ours == theirs || ours.len() != theirs.len())
    }

    fn described(&self) -> String {
        let day = self
            .coverage
            .first
            .map_or("no date".to_owned(), |first| first.plus_seconds(3600.0).date().to_string());
        format!("{} ({} {day})", self.path.display(), self.coverage.centre)
    }
}

/// The greatest by `key`; of equals, the one listed first.
fn best<'a, K: Ord>(
    entries: impl Iterator<Item = &'a Entry>,
    key: impl Fn(&Entry) -> K,
) -> Option<&'a Entry> {
    entries.min_by_key(|entry| Reverse(key(entry)))
}

fn finest(entry: &Entry) -> Reverse<i64> {
    Reverse(entry.coverage.spacing_s.unwrap_or(1e9) as i64)
}

impl Catalogue {
    /// Prefers files that the user named, then orbits with a clock file, then final to rapid, then the finest.
    pub fn select(&self, date: Date) -> Result<Selection, Lack> {
        let covering =
            |kind: Kind, day: Date| self.of_kind(kind).filter(move |entry| entry.hours_on(day) > 0);
        let companion = |kind: Kind, day: Date, orbits: &Entry| {
            let fitting = covering(kind, day).filter(|entry| entry.belongs_with(orbits));
            best(fitting, |entry| (entry.is_named, entry.hours_on(day), finest(entry)))
        };
        let main = best(covering(Kind::Orbits, date), |orbits| {
            let clocks =
                companion(Kind::Clocks, date, orbits).map(|clocks| (clocks.is_named, finest(clocks)));
            (
                orbits.is_named,
                orbits.hours_on(date),
                clocks.is_some(),
                names::maturity(&orbits.path),
                clocks,
                finest(orbits),
            )
        })
        .ok_or_else(|| Lack::Orbits(self.no_orbits(date)))?;
        let clocks = companion(Kind::Clocks, date, main);
        if clocks.is_none() {
            self.require_no_named_clocks(date, main)?;
        }

        let mut files: Vec<&Entry> = Vec::new();
        for day in [-1, 0, 1].map(|days| date.plus_days(days)) {
            let is_covered = day == date || main.hours_on(day) >= 3;
            files.extend(if is_covered { Some(main) } else { companion(Kind::Orbits, day, main) });
            files.extend(
                [Kind::Clocks, Kind::Attitude].into_iter().filter_map(|kind| companion(kind, day, main)),
            );
            files.extend(companion(Kind::Biases, day, main).filter(|biases| !biases.centre().is_empty()));
        }
        // Differential code biases change slowly and are the same for all centres. Others' phase biases are not
        // read, since they belong to other clocks.
        let is_own = |biases: &Entry| files.iter().any(|file| file.path == biases.path);
        let other_biases: Vec<&Entry> =
            covering(Kind::Biases, date).filter(|biases| !is_own(biases)).collect();
        files.extend(other_biases);
        let near = |pole: &&Entry| {
            [-POLE_REACH_DAYS, 0, POLE_REACH_DAYS].iter().any(|&days| pole.hours_on(date.plus_days(days)) > 0)
        };
        files.extend(best(self.of_kind(Kind::Pole).filter(near), |pole| {
            (pole.hours_on(date) > 0, pole.is_named)
        }));
        files.extend(self.antennas_for(main, clocks)?);
        files.extend(
            self.of_kind(Kind::Loading).chain(best(self.of_kind(Kind::OceanTides), |tides| tides.is_named)),
        );
        files.extend(self.of_kind(Kind::WeatherModel).filter(|model| model.bears_on(date)));

        let mut selection =
            Selection { date, main: main.clone(), files: Vec::new(), diagnostics: self.unreadable.clone() };
        for file in files {
            if selection.paths().all(|path| path != file.path) {
                selection.files.push(file.clone());
            }
        }
        selection.diagnostics.extend(self.unused_named_files(&selection));
        Ok(selection)
    }

    fn no_orbits(&self, date: Date) -> Error {
        let mut others: Vec<&Entry> = self.of_kind(Kind::Orbits).collect();
        others.sort_by_key(|entry| entry.coverage.first.map(|first| (first.date().mjd() - date.mjd()).abs()));
        let found = match listed(others.iter().take(3).map(|entry| entry.described())) {
            none if none.is_empty() => none,
            nearest => format!("; the nearest given is of another day: {nearest}"),
        };
        Error::input(format!("no orbits cover {date}{found}. Give that day's SP3 file with --products"))
    }

    /// A clock file that the user named is never silently replaced by the orbit file's own clocks.
    fn require_no_named_clocks(&self, date: Date, orbits: &Entry) -> Result<(), Lack> {
        let Some(clocks) =
            best(self.of_kind(Kind::Clocks).filter(|clocks| clocks.is_named), |clocks| clocks.hours_on(date))
        else {
            return Ok(());
        };
        let fault = if clocks.hours_on(date) == 0 { "days" } else { "analysis centres or product lines" };
        Err(Lack::Consistency(Error::input(format!(
            "the orbits {} and the clocks {} are of different {fault}. Give the clock file that was published with \
             the orbits of {date}, or none",
            orbits.described(),
            clocks.described()
        ))))
    }

    /// Those that the user named, else the one whose name is most like the model that the products name.
    fn antennas_for(&self, orbits: &Entry, clocks: Option<&Entry>) -> Result<Vec<&Entry>, Lack> {
        let model = clocks
            .and_then(|clocks| clocks.coverage.antenna_model.clone())
            .or(orbits.coverage.antenna_model.clone());
        let frame = orbits.coverage.frame.clone();
        let wanted = model.as_deref().and_then(names::generation).or(names::generation(&frame));
        let likeness = |entry: &Entry| {
            let name = entry.path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
            let is_exact = model.as_ref().is_some_and(|model| name.starts_with(&model.to_ascii_lowercase()));
            let year = |generation: Option<&str>| {
                generation.and_then(|digits| digits.parse::<i32>().ok()).unwrap_or(17)
            };
            let distance = (year(names::generation(&name)) - year(wanted) - 2).abs();
            (names::generation(&name) == wanted, is_exact, Reverse(distance), name)
        };
        let mut named: Vec<&Entry> = self.of_kind(Kind::Antennas).filter(|entry| entry.is_named).collect();
        named.sort_by_key(|entry| Reverse(likeness(entry).0));
        let likest = best(self.of_kind(Kind::Antennas), likeness).filter(|likest| !likest.is_named);
        // A named file may hold only the user's own receiver antenna, and then the general one is needed too.
        let has_general = named.iter().any(|entry| names::generation(&likeness(entry).3).is_some());
        named.extend(likest.filter(|_| !has_general));
        if named.is_empty() {
            let example = wanted.map_or("igs20.atx".to_owned(), |generation| format!("igs{generation}.atx"));
            let error = Error::input(format!(
                "no antenna file goes with the orbits {}. Give an ANTEX file such as {example} with --products",
                orbits.path.display()
            ));
            return Err(Lack::Antennas { model, frame, error });
        }
        Ok(named)
    }

    /// Named files of a kind of which the day has none, or of which it has another for the same day.
    fn unused_named_files(&self, selection: &Selection) -> Option<Diagnostic> {
        let unused = self.entries.iter().filter(|entry| {
            entry.is_named
                && selection.paths().all(|path| path != entry.path)
                && (entry.hours_on(selection.date) > 0 || selection.of_kind(entry.kind).next().is_none())
        });
        let unused = listed(unused.map(Entry::described));
        let message =
            format!("not used, being of another day or centre than {}: {unused}", selection.main.described());
        (!unused.is_empty()).then(|| Diagnostic::new(Bearing::Dropped, "unused_products", message))
    }
}

impl Selection {
    /// Whether a bias file is the orbits' own, so that its phase biases go with the clocks.
    pub(super) fn owns(&self, biases: &Entry) -> bool {
        biases.belongs_with(&self.main)
    }
}
