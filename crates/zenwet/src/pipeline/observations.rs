//! One station's observation files, read and joined.

use std::fmt;
use std::path::Path;

use zenwet_core::observations::Observations as Records;
use zenwet_core::satellite::System;
use zenwet_core::signal::{Observable, Quantity};
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::{Source, observations};

use crate::products::Provenance;
use crate::{Error, Result, Settings};

/// One station's observations: a daily file, the pieces of a day, or a day with its neighbours.
pub struct Observations {
    pub(super) records: Records,
    pub(super) provenance: Provenance,
    station: String,
    date: Date,
    /// Of the files, before they were cut to the day.
    pub(crate) last_epoch: Option<GpsTime>,
}

impl fmt::Debug for Observations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Observations of {} on {}", self.station, self.date)
    }
}

impl Observations {
    /// Reads RINEX 2, 3 or 4, plain or Hatanaka, packed or not. Only the settings' systems are decoded.
    pub fn read(files: &[impl AsRef<Path>], settings: &Settings) -> Result<Self> {
        Self::read_around(files, settings, None, &[])
    }

    /// With a date, keeps only that day and the three hours either side of it. Of the systems
    /// `without_orbits` it decodes only enough to tell that they were observed.
    pub(crate) fn read_around(
        files: &[impl AsRef<Path>],
        settings: &Settings,
        date: Option<Date>,
        without_orbits: &[System],
    ) -> Result<Self> {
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
        let mut first: Option<(String, &Path)> = None;
        for path in files.iter().map(AsRef::as_ref) {
            let file =
                observations::read_sparing(&Source::file(path), &wanted, is_enough).map_err(Error::input)?;
            let name = station_name(&file.value.station.marker_name, path);
            let (station, first_path) = first.get_or_insert((name.clone(), path));
            if *station != name {
                return Err(Error::input(format!(
                    "{} is of station {station} and {} of {name}. Read each station's files apart",
                    first_path.display(),
                    path.display()
                )));
            }
            provenance.record("observations", &file);
            parts.push(file.value);
        }
        let (station, path) = first.ok_or_else(|| Error::usage("no observation file was given"))?;
        let span = date
            .map(GpsTime::start_of)
            .map(|start| start.plus_seconds(-10_801.0)..=start.plus_seconds(97_201.0));
        let last_epoch = parts.iter().filter_map(|part| part.epochs.last().copied()).max();
        let records = match parts.len() {
            1 => parts.remove(0),
            _ => observations::join(parts, span),
        };
        let middle = records.epochs.get(records.epochs.len() / 2).map(|time| time.date());
        let no_epochs =
            || Error::input(format!("{}: it has no epochs. Check that the file is complete", path.display()));
        Ok(Self { date: date.or(middle).ok_or_else(no_epochs)?, records, provenance, station, last_epoch })
    }

    /// The name that the results will have.
    pub fn station(&self) -> &str {
        &self.station
    }

    /// The day of the middle epoch.
    pub fn date(&self) -> Date {
        self.date
    }
}

/// The four-character code where the marker's name or the file's shows one; otherwise the marker's name.
pub(crate) fn station_name(marker_name: &str, file: &Path) -> String {
    let marker = marker_name.trim();
    let file_name = file.file_name().unwrap_or_default().to_string_lossy().to_ascii_uppercase();
    let are = |text: &str, range: std::ops::Range<usize>, test: fn(&u8) -> bool| {
        text.as_bytes().get(range).is_some_and(|bytes| bytes.iter().all(test))
    };
    let has_code = |text: &str| are(text, 0..4, u8::is_ascii_alphanumeric);
    let is_long = |text: &str| {
        has_code(text) && are(text, 4..6, u8::is_ascii_digit) && are(text, 6..9, u8::is_ascii_alphabetic)
    };
    let is_archive_name =
        is_long(&file_name) || (has_code(&file_name) && are(&file_name, 4..7, u8::is_ascii_digit));
    // A longer number, as GEONET's are, does not start with a code of its own.
    let extends_file_code = is_archive_name
        && marker.to_ascii_uppercase().starts_with(&file_name[..4])
        && !are(marker, 0..5, u8::is_ascii_digit);
    if has_code(marker) && (marker.len() == 4 || (marker.len() == 9 && is_long(marker)) || extends_file_code)
    {
        marker[..4].to_ascii_uppercase()
    } else if !marker.is_empty() {
        marker.to_owned()
    } else {
        file_name.chars().take(4).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stations_go_by_their_code_where_they_have_one() {
        for (marker, file, expected) in [
            ("abcd", "x.obs", "ABCD"),
            ("ABCD00NOR", "x.obs", "ABCD"),
            ("TOWNHALL-2", "town0010.21o", "TOWN"),
            ("TOWNHALL-2", "x.obs", "TOWNHALL-2"),
            ("940001", "94000010.21o", "940001"),
            (" ", "town0010.21o", "TOWN"),
            ("つくば", "つくば.obs", "つくば"),
        ] {
            assert_eq!(station_name(marker, Path::new(file)), expected);
        }
    }
}
