//! What a glance at an observation file tells: whose it is, and which days it holds.

use std::path::{Path, PathBuf};

use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::station::{StationId, station_name};
use zenwet_core::time::{Date, GpsTime};
use zenwet_core::weather::Place;
use zenwet_ingest::observations::{self, Preview};
use zenwet_ingest::{InputError, Kind, Source};

use super::names::{has_observation_name, named_duration_s};
use crate::pipeline::KEPT_OVERLAP_S;

/// Less than this on a neighbouring day would give it a single row, and is no reason to process it.
pub const LEAST_SHARE_S: f64 = 600.0;
/// Receivers' own positions, which many headers hold, scatter by less than this.
const SAME_PLACE_M: f64 = 200.0;
/// The shortest pieces in use last 15 minutes.
const SAME_START_S: f64 = 300.0;

/// One observation file.
#[derive(Clone, Debug)]
pub struct ObservationFile {
    pub path: PathBuf,
    pub station: String,
    pub antenna_model: String,
    pub span: DataSpan,
    /// The first epoch as the header states it.
    pub stated_first_epoch: Option<GpsTime>,
    /// When it ends: as reading it through has shown, else as its header or name promises.
    pub promised_last: Option<GpsTime>,
    /// Whether its header or name settles its days. Otherwise its span is only its first epoch until it is scanned.
    pub is_announced: bool,
    /// The position in its header.
    pub position_m: Option<Ecef>,
    marker: StationId,
    receiver: String,
}

/// When a file has data.
#[derive(Clone, Debug)]
pub struct DataSpan {
    pub first: GpsTime,
    pub last: GpsTime,
    /// The days with data, in ascending order.
    pub days: Vec<Date>,
    /// Those of the days that hold no more than the overlap of a 30-hour file.
    pub margins: Vec<Date>,
}

impl DataSpan {
    /// `None` without epochs. They must ascend.
    fn of(epochs: &[GpsTime]) -> Option<Self> {
        let share = |day: &[GpsTime]| (day[0].date(), day[day.len() - 1].seconds_since(day[0]));
        let shares: Vec<(Date, f64)> =
            epochs.chunk_by(|one, next| one.date() == next.date()).map(share).collect();
        let (main, _) = *shares.iter().max_by(|one, other| one.1.total_cmp(&other.1))?;
        let held = shares.iter().filter(|(date, span_s)| *date == main || *span_s >= LEAST_SHARE_S);
        let margins = held.clone().filter(|(date, span_s)| *date != main && *span_s <= KEPT_OVERLAP_S);
        Some(Self {
            first: *epochs.first()?,
            last: *epochs.last()?,
            margins: margins.map(|(date, _)| *date).collect(),
            days: held.map(|(date, _)| *date).collect(),
        })
    }

    /// Reading a file twice would cost a third of its processing, so a file is believed if its header or its name
    /// says that it ends on the day on which it begins.
    fn announced(preview: &Preview, path: &Path) -> Option<Self> {
        let first = preview.first_epoch;
        let midnight = GpsTime::start_of(first.date().plus_days(1));
        let is_within_day = |last: GpsTime| first <= last && last.seconds_since(midnight) < LEAST_SHARE_S;
        let last = match preview.last_epoch {
            Some(last) => is_within_day(last).then_some(last)?,
            None => is_within_day(first.plus_seconds(named_duration_s(path)?)).then_some(midnight)?,
        };
        let is_consistent = preview.stated_first_epoch?.date() == first.date();
        (is_consistent && midnight.seconds_since(first) >= LEAST_SHARE_S)
            .then(|| Self::of_one_day(first, last))
    }

    fn of_one_day(first: GpsTime, last: GpsTime) -> Self {
        Self { first, last, days: vec![first.date()], margins: Vec::new() }
    }

    fn scanned(source: &Source) -> Option<Self> {
        Self::of(&observations::read(source, &|_, _| false).ok()?.value.epochs)
    }

    /// Whether it has data that the solution of a day would use.
    pub fn reaches(&self, date: Date) -> bool {
        let start = GpsTime::start_of(date);
        self.last.seconds_since(start) >= -KEPT_OVERLAP_S
            && self.first.seconds_since(start) <= 86_400.0 + KEPT_OVERLAP_S
    }
}

impl ObservationFile {
    /// Where its header puts the station.
    pub fn place(&self) -> Option<Place> {
        let place = Geodetic::from_ecef(&self.position_m?);
        Place::new(place.latitude_rad.to_degrees(), place.longitude_rad.to_degrees())
    }

    /// `None` for a file that was found in a folder and is something other than observations.
    pub fn peek(path: &Path, is_named: bool) -> Result<Option<Self>, InputError> {
        let source = Source::file(path);
        let preview = match observations::peek(&source) {
            Ok(preview) => preview,
            Err(_) if !is_named && is_bystander(&source) => return Ok(None),
            Err(error) => return Err(error),
        };
        let (first, station) = (preview.first_epoch, &preview.station);
        let span = DataSpan::announced(&preview, path);
        let named_last = || Some(first.plus_seconds(named_duration_s(path)?));
        Ok(Some(Self {
            path: path.to_owned(),
            station: station_name(&station.marker_name, path),
            promised_last: preview.last_epoch.filter(|last| *last >= first).or_else(named_last),
            is_announced: span.is_some(),
            span: span.unwrap_or_else(|| DataSpan::of_one_day(first, first)),
            stated_first_epoch: preview.stated_first_epoch,
            marker: StationId::new(&station.marker_name),
            position_m: station.approximate_position_m,
            antenna_model: station.antenna.name.model.clone(),
            receiver: station.receiver.to_uppercase(),
        }))
    }

    /// Takes the span that reading it through shows. What stops that is told when the day is processed.
    pub fn scan(&mut self) {
        if let Some(span) = DataSpan::scanned(&Source::file(&self.path)) {
            (self.promised_last, self.span) = (Some(span.last), span);
        }
    }

    /// The span of an hourly file that is believed by its name runs on to midnight; this does not.
    pub fn likely_last(&self) -> GpsTime {
        self.promised_last.map_or(self.span.last, |last| last.min(self.span.last))
    }

    /// The same file, taken to have data on every day until some time.
    pub fn lasting_to(&self, last: GpsTime) -> Self {
        let first = self.span.first;
        let days = (first.date().mjd()..=last.date().mjd()).map(Date::from_mjd).collect();
        Self {
            span: DataSpan { first, last, days, margins: Vec::new() },
            promised_last: Some(last),
            ..self.clone()
        }
    }

    /// Whether a name is that of its station. The marker's name tells ZIMM00CHE from ZIMM01CHE.
    pub fn is_of(&self, name: &StationId) -> bool {
        StationId::new(&self.station).is_same_as(name) && !is_namesake(&self.marker, name)
    }

    pub fn is_placed(&self) -> bool {
        self.position_m.is_some()
    }

    pub fn begins_with(&self, other: &Self) -> bool {
        self.span.first.seconds_since(other.span.first).abs() < SAME_START_S
    }

    /// Why two files of one name cannot be of one station.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let distance_m = self.position_m.zip(other.position_m).map(|(ours, theirs)| (ours - theirs).norm());
        if let Some(distance_m) = distance_m.filter(|distance_m| *distance_m > SAME_PLACE_M) {
            return Some(format!("lie {:.1} km apart", distance_m / 1000.0));
        }
        if is_namesake(&self.marker, &other.marker) {
            return Some(format!("are of the markers {} and {}", self.marker, other.marker));
        }
        let equipment = |file: &Self| format!("{} with {}", file.receiver, file.antenna_model);
        (self.begins_with(other) && equipment(self) != equipment(other))
            .then(|| format!("were recorded at once by {} and by {}", equipment(self), equipment(other)))
    }
}

/// Whether two long names share only their code.
fn is_namesake(one: &StationId, other: &StationId) -> bool {
    !one.key().is_empty() && one.key() == other.key() && !one.is_same_as(other)
}

/// A damaged or empty file under an observation file's name is a failure, not a bystander.
pub(super) fn is_bystander(source: &Source) -> bool {
    match source.kind() {
        Ok(Kind::Observations) => false,
        Ok(Kind::Unknown | Kind::Empty | Kind::WebPage) | Err(_) => !has_observation_name(source.path()),
        Ok(_) => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_day_with_data_counts_and_overlaps_are_its_margins() {
        let day = Date::from_mjd(60_000);
        let at = |minutes: i32| GpsTime::start_of(day).plus_seconds(f64::from(minutes) * 60.0);
        for (minutes, days, margins) in [
            (0..=1440, &[0][..], &[][..]),
            (-180..=1620, &[-1, 0, 1], &[-1, 1]),
            (1435..=1439, &[0], &[]),
            (-1..=60, &[0], &[]),
            (1380..=1560, &[0, 1], &[0]),
            (720..=2160, &[0, 1], &[]),
        ] {
            let span = DataSpan::of(&minutes.map(at).collect::<Vec<_>>()).unwrap();
            let dates = |steps: &[i32]| steps.iter().map(|step| day.plus_days(*step)).collect::<Vec<_>>();
            assert_eq!((span.days, span.margins), (dates(days), dates(margins)));
        }
    }
}
