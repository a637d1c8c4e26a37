//! What a glance at an observation file tells: whose it is, and which days it holds.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use zenwet_core::frames::Ecef;
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::{InputError, Kind, Source, observations};

/// Up to three hours on a neighbouring day are the overlap of a 30-hour file, not a day of their own.
const OVERLAP_S: f64 = 3.0 * 3600.0 + 60.0;
/// A header that claims more is not believed.
const LONGEST_CLAIM_S: f64 = 366.0 * 86_400.0;
/// Receivers' own positions, which many headers hold, scatter by less than this.
const SAME_PLACE_M: f64 = 200.0;
/// The shortest pieces in use last 15 minutes.
const SAME_START_S: f64 = 300.0;

/// One observation file.
#[derive(Debug)]
pub struct Piece {
    pub path: PathBuf,
    pub station: String,
    pub days: RangeInclusive<Date>,
    pub antenna_model: String,
    position_m: Option<Ecef>,
    first_epoch: GpsTime,
    receiver: String,
}

impl Piece {
    /// `None` for a file that was found in a folder and is something other than observations.
    pub fn peek(path: &Path, is_named: bool) -> Result<Option<Self>, InputError> {
        let source = Source::file(path);
        let preview = match observations::peek(&source) {
            Ok(preview) => preview,
            Err(_) if !is_named && is_bystander(&source) => return Ok(None),
            Err(error) => return Err(error),
        };
        let (first, station) = (preview.first_epoch, &preview.station);
        let claimed =
            preview.last_epoch.filter(|last| (0.0..LONGEST_CLAIM_S).contains(&last.seconds_since(first)));
        // A file with a standard name ends on the day that it begins, unless it begins with an overlap.
        let is_late = first.second_of_day() > 86_400.0 - OVERLAP_S;
        let named = (has_name_of_one_day(path) && !is_late).then_some(first);
        let last = claimed.or(named).or_else(|| last_epoch(&source));
        Ok(Some(Self {
            path: path.to_owned(),
            station: crate::pipeline::station_name(&station.marker_name, path),
            days: days_of(first, last.unwrap_or(first)),
            position_m: station.approximate_position_m,
            first_epoch: first,
            antenna_model: station.antenna.name.model.clone(),
            receiver: station.receiver.to_uppercase(),
        }))
    }

    pub fn is_placed(&self) -> bool {
        self.position_m.is_some()
    }

    pub fn begins_with(&self, other: &Self) -> bool {
        self.first_epoch.seconds_since(other.first_epoch).abs() < SAME_START_S
    }

    /// Why two files of one name cannot be of one station.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let distance_m = self.position_m.zip(other.position_m).map(|(ours, theirs)| (ours - theirs).norm());
        if let Some(distance_m) = distance_m.filter(|distance_m| *distance_m > SAME_PLACE_M) {
            return Some(format!("lie {:.1} km apart", distance_m / 1000.0));
        }
        let equipment = |piece: &Self| format!("{} with {}", piece.receiver, piece.antenna_model);
        (self.begins_with(other) && equipment(self) != equipment(other))
            .then(|| format!("were recorded at once by {} and by {}", equipment(self), equipment(other)))
    }
}

/// The days on which a span has more than an overlap, or else the day on which it has most.
pub fn days_of(first: GpsTime, last: GpsTime) -> RangeInclusive<Date> {
    let days = first.plus_seconds(OVERLAP_S).date()..=last.plus_seconds(-OVERLAP_S).date();
    let middle = first.plus_seconds(last.seconds_since(first) / 2.0).date();
    if days.is_empty() { middle..=middle } else { days }
}

/// The file is read through only when neither its header nor its name tells where it ends.
fn last_epoch(source: &Source) -> Option<GpsTime> {
    observations::read(source, &|_, _| false).ok()?.value.epochs.last().copied()
}

/// A damaged or empty file under an observation file's name is a failure, not a bystander.
fn is_bystander(source: &Source) -> bool {
    match source.kind() {
        Ok(Kind::Observations) => false,
        Ok(Kind::Unknown | Kind::Empty | Kind::WebPage) | Err(_) => !has_observation_name(source.path()),
        Ok(_) => true,
    }
}

fn lower_case_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn has_observation_name(path: &Path) -> bool {
    lower_case_name(path).split('.').skip(1).any(|extension| {
        matches!(extension.as_bytes(), b"crx" | b"rnx" | b"obs" | [b'0'..=b'9', b'0'..=b'9', b'o' | b'd'])
    })
}

/// Whether the name is that of a daily or shorter file, in the long or the short standard form.
fn has_name_of_one_day(path: &Path) -> bool {
    let name = lower_case_name(path);
    let stem = name.split('.').next().unwrap_or_default().as_bytes();
    matches!(name.split('_').nth(3), Some("01d" | "01h" | "15m"))
        || matches!(stem, [_, _, _, _, b'0'..=b'3', b'0'..=b'9', b'0'..=b'9', b'0' | b'a'..=b'x'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlaps_make_no_days_of_their_own() {
        let day = Date::from_mjd(60_000);
        let at = |hours: f64| GpsTime::start_of(day).plus_seconds(hours * 3600.0);
        for (first_h, last_h, first_day, last_day) in [
            (0.0, 24.0, 0, 0),
            (-3.0, 27.0, 0, 0),
            (23.0, 24.0, 0, 0),
            (-0.01, 1.0, 0, 0),
            (23.0, 26.0, 1, 1),
            (12.0, 36.0, 0, 1),
            (0.0, 71.9, 0, 2),
        ] {
            assert_eq!(days_of(at(first_h), at(last_h)), day.plus_days(first_day)..=day.plus_days(last_day));
        }
    }
}
