//! One station's observation files, read and joined.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;

use zenwet_core::constants::OVERLAP_S;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::observations::Observations as Records;
use zenwet_core::satellite::System;
use zenwet_core::signal::{Observable, Quantity};
use zenwet_core::solution::InputRole;
use zenwet_core::station::{is_same_station, station_name};
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::{Source, observations};

use crate::products::Provenance;
use crate::{Error, Result, Settings};

/// A receiver's time tags stray from round times by less than this.
const CLOCK_MARGIN_S: f64 = 1.0;
/// So much of each neighbouring day is kept.
pub(crate) const KEPT_OVERLAP_S: f64 = OVERLAP_S + CLOCK_MARGIN_S;

/// The part of a station's files from which one day is solved.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Excerpt {
    date: Date,
    span: RangeInclusive<GpsTime>,
    overlap_s: f64,
}

impl Excerpt {
    /// A day and the three hours either side of it.
    pub fn of_day(date: Date) -> Self {
        let [start, end] = [date, date.plus_days(1)].map(GpsTime::start_of);
        Self {
            overlap_s: OVERLAP_S,
            ..Self::between(date, start.plus_seconds(-OVERLAP_S), end.plus_seconds(OVERLAP_S))
        }
    }

    /// Some hours, of which a part lies on the day.
    pub fn between(date: Date, start: GpsTime, end: GpsTime) -> Self {
        let span = start.plus_seconds(-CLOCK_MARGIN_S)..=end.plus_seconds(CLOCK_MARGIN_S);
        Self { date, span, overlap_s: end.seconds_since(start) }
    }

    /// Leaves out the day before, the day after, or both.
    pub fn without_neighbours(self, before: bool, after: bool) -> Self {
        let [start, end] = [self.date, self.date.plus_days(1)]
            .map(|date| GpsTime::start_of(date).plus_seconds(-CLOCK_MARGIN_S / 2.0));
        let (first, last) = self.span.into_inner();
        Self {
            span: if before { first.max(start) } else { first }..=if after { last.min(end) } else { last },
            ..self
        }
    }

    /// Its first and last instant.
    pub fn ends(&self) -> [GpsTime; 2] {
        [*self.span.start(), *self.span.end()]
    }
}

/// One station's observations: a daily file, the pieces of a day, or a day with its neighbours.
pub struct Observations {
    pub(super) records: Records,
    pub(super) provenance: Provenance,
    station: String,
    date: Date,
    /// The last epoch of the day's own files, before they were cut to the day.
    pub(crate) last_epoch: Option<GpsTime>,
    /// How much of the neighbouring days the estimator uses.
    pub(crate) overlap_s: f64,
}

impl fmt::Debug for Observations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Observations of {} on {}", self.station, self.date)
    }
}

impl Observations {
    /// Reads RINEX 2, 3 or 4, plain or Hatanaka, packed or not. Only the settings' systems are decoded.
    ///
    /// A damaged file gives what it holds, and one that cannot be read is passed over if another can. The result
    /// then has a warning whose bearing is [`Bearing::BadInput`].
    pub fn read(files: &[impl AsRef<Path>], settings: &Settings) -> Result<Self> {
        let files: Vec<&Path> = files.iter().map(AsRef::as_ref).collect();
        Self::read_around(&files, &[], settings, None, &[])
    }

    /// With an excerpt, keeps only that. Of the systems
    /// `without_orbits` it decodes only enough to tell that they were observed.
    pub(crate) fn read_around(
        own_files: &[&Path],
        neighbours: &[&Path],
        settings: &Settings,
        excerpt: Option<Excerpt>,
        without_orbits: &[System],
    ) -> Result<Self> {
        let date = excerpt.as_ref().map(|excerpt| excerpt.date);
        let overlap_s = excerpt.as_ref().map_or(OVERLAP_S, |excerpt| excerpt.overlap_s);
        let wanted = |system, observable: Observable| {
            let is_first_code = observable.quantity == Quantity::Code && observable.band.0 <= 2;
            settings.systems.contains(&system)
                && zenwet_observables::is_usable(system, observable)
                && (is_first_code || !without_orbits.contains(&system))
        };
        // A file of the day before is never given up, which is why only its first codes are wanted.
        let is_enough = |system, time: GpsTime| {
            without_orbits.contains(&system) && date.is_none_or(|date| date <= time.date())
        };
        let (mut parts, mut provenance) = (Vec::new(), Provenance::default());
        let (mut first, mut first_error, mut last_epoch) = (None::<(String, &Path)>, None, None);
        for (index, &path) in own_files.iter().chain(neighbours).enumerate() {
            let is_own = index < own_files.len();
            if !is_own && first.is_none() {
                break;
            }
            let file = match observations::read_sparing(&Source::file(path), &wanted, is_enough) {
                Ok(file) => file,
                Err(error) if !path.exists() && is_own => return Err(Error::input(error)),
                Err(error) => {
                    provenance.say(Bearing::BadInput, observations::DAMAGED, format!("passed over {error}"));
                    first_error.get_or_insert(error);
                    continue;
                }
            };
            let name = station_name(&file.value.station.marker_name, path);
            let (station, first_path) = first.get_or_insert((name.clone(), path));
            if *station != name && !is_same_station(station, &name) {
                return Err(Error::input(format!(
                    "{} is of station {station} and {} of {name}. Read each station's files apart",
                    first_path.display(),
                    path.display()
                )));
            }
            last_epoch = last_epoch.max(file.value.epochs.last().copied().filter(|_| is_own));
            provenance.record(InputRole::Observations, &file);
            parts.push(file.value);
        }
        let (station, path) = first.ok_or_else(|| {
            first_error.map_or_else(|| Error::usage("no observation file was given"), Error::input)
        })?;
        let records = observations::join(parts, excerpt.map(|excerpt| excerpt.span));
        let middle = records.epochs.get(records.epochs.len() / 2).map(|time| time.date());
        let no_epochs = || {
            Error::input(format!("{}: it has no epochs. Check that the file is complete", path.display()))
                .in_file(path)
        };
        Ok(Self {
            date: date.or(middle).ok_or_else(no_epochs)?,
            records,
            provenance,
            station,
            last_epoch,
            overlap_s,
        })
    }

    /// The name that the results will have.
    pub fn station(&self) -> &str {
        &self.station
    }

    /// The day of the middle epoch.
    pub fn date(&self) -> Date {
        self.date
    }

    /// The same observations, under the spelling of the station's name that a batch has chosen.
    pub(crate) fn named(self, station: &str) -> Self {
        Self { station: station.to_owned(), ..self }
    }

    /// The time before which the next epoch of its own files could not have come.
    pub(crate) fn end(&self) -> Option<GpsTime> {
        Some(self.last_epoch?.plus_seconds(self.records.interval_s()? - CLOCK_MARGIN_S))
    }

    /// What was wrong with the files.
    pub(crate) fn damage(&self) -> impl Iterator<Item = &Diagnostic> {
        self.provenance.diagnostics.iter().filter(|diagnostic| diagnostic.code == observations::DAMAGED)
    }

    /// A digest of what was kept, whichever files it came from.
    pub(crate) fn digest(&self) -> blake3::Hash {
        let Records { station, antenna_changes, epochs, tracks } = &self.records;
        let mut digest = blake3::Hasher::new();
        let mut bytes = format!("{station:?}{antenna_changes:?}").into_bytes();
        bytes.extend(epochs.iter().flat_map(|time| time.nanoseconds().to_le_bytes()));
        for track in tracks {
            bytes.extend(track.epochs.iter().flat_map(|epoch| epoch.to_le_bytes()));
            for column in &track.columns {
                bytes.extend(
                    format!("{}{}{:?}", track.satellite, column.observable, column.lock_losses).bytes(),
                );
                bytes.extend(column.values.iter().flat_map(|value| value.to_le_bytes()));
            }
            digest.update(&bytes);
            bytes.clear();
        }
        digest.update(&bytes).finalize()
    }
}
