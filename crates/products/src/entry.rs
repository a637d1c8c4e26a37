//! One product at hand: when it is for, and which others it belongs with.

use std::path::PathBuf;

use zenwet_core::products::PoleSample;
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::products::{Coverage, read_pole};
use zenwet_ingest::{Kind, Loaded, Result, Source};

use crate::names;

/// An ultra-rapid product is measured for this long, and predicted from then on.
const MEASURED_S: f64 = 86_400.0;

/// A file, or one of several that were joined into one.
#[derive(Clone, Debug)]
pub(crate) struct CatalogueEntry {
    pub path: PathBuf,
    pub kind: Kind,
    pub coverage: Coverage,
    /// Whether the user named this very file, and not just its folder.
    pub is_named: bool,
    /// Whether reading it has shown damage.
    pub is_damaged: bool,
}

impl CatalogueEntry {
    pub fn source(&self) -> Source {
        Source::file(&self.path)
    }

    pub fn is(&self, other: &Self) -> bool {
        self.coverage.lines_before == other.coverage.lines_before && self.path == other.path
    }

    /// The day of its first hour.
    pub fn date(&self) -> Option<Date> {
        self.coverage.first.map(|first| first.plus_seconds(3600.0).date())
    }

    /// The hours of a day that it covers. A clock file that does not tell its end is taken to end at midnight.
    pub fn hours_on(&self, date: Date) -> i64 {
        let Some((first, day)) = self.coverage.first.zip(self.date()) else { return 24 };
        hours_within(first, self.coverage.last.unwrap_or(GpsTime::start_of(day.plus_days(1))), date)
    }

    /// Those of [`Self::hours_on`] that are not predicted.
    pub fn measured_hours_on(&self, date: Date) -> i64 {
        match self.coverage.first.filter(|_| names::latency_class(&self.path) == 0) {
            Some(first) => hours_within(first, first.plus_seconds(MEASURED_S), date).min(self.hours_on(date)),
            None => self.hours_on(date),
        }
    }

    /// As its name tells; or, unless it has a long archive name, which would tell, its span of two days.
    pub fn is_ultra_rapid(&self) -> bool {
        let span_s =
            self.coverage.last.zip(self.coverage.first).map(|(last, first)| last.seconds_since(first));
        match names::line(&self.path) {
            Some(_) if names::latency_class(&self.path) == 0 => true,
            Some(line) if line.len() > 3 => false,
            _ => span_s.is_some_and(|span_s| (span_s - 2.0 * MEASURED_S).abs() <= 1800.0),
        }
    }

    /// For ultra-rapid orbits: their first epoch, the end of their measured half, and their last epoch.
    pub fn halves(&self) -> Option<[GpsTime; 3]> {
        let (first, last) = self.coverage.first.zip(self.coverage.last)?;
        Some([first, first.plus_seconds(MEASURED_S).min(last), last])
    }

    /// How many days a date lies after that of a navigation file, which may start with the evening before. One that
    /// cannot be dated by its messages or its name counts for any day.
    pub fn days_after_navigation(&self, date: Date) -> i32 {
        let day = self.coverage.first.map(|first| first.plus_seconds(3.0 * 3600.0).date());
        day.or_else(|| names::date(&self.path)).map_or(0, |day| date.mjd() - day.mjd())
    }

    /// How far a day lies outside its span, which may be a single epoch.
    pub fn days_from(&self, date: Date) -> i32 {
        let [after_first, after_last] = [self.coverage.first, self.coverage.last]
            .map(|end| end.map_or(0, |time| date.mjd() - time.date().mjd()));
        after_last.max(-after_first).max(0)
    }

    /// Weather models come every six hours, and an arc runs three hours into the neighbouring days.
    pub fn bears_on(&self, date: Date) -> bool {
        let hours = |time: GpsTime| time.seconds_since(GpsTime::start_of(date)) / 3600.0;
        self.coverage.first.is_none_or(|first| hours(first) < 33.0)
            && self.coverage.last.is_none_or(|last| hours(last) > -9.0)
    }

    /// As the header tells, else as the archive name does; empty if neither does.
    pub fn centre(&self) -> String {
        match self.coverage.centre.as_str() {
            "" => names::centre(&names::line(&self.path).unwrap_or_default()),
            centre => names::centre(centre),
        }
    }

    /// Whether nothing speaks against their being of one product line. Short and long names cannot be compared.
    pub fn belongs_with(&self, other: &Self) -> bool {
        let centres = [self.centre(), other.centre()];
        let may_be_one_centre = centres[0] == centres[1] || centres.iter().any(String::is_empty);
        match names::line(&self.path).zip(names::line(&other.path)) {
            // The names settle it where a header spells its centre in an unforeseen way.
            Some((ours, theirs)) if ours == theirs => {
                may_be_one_centre || !centres.iter().all(|centre| names::is_known_centre(centre))
            }
            Some((ours, theirs)) if ours.len() == theirs.len() => false,
            _ => may_be_one_centre,
        }
    }

    /// For a file of the pole's positions, the one nearest to a day's noon.
    pub fn pole_at_noon(&self, date: Date) -> Result<Loaded<PoleSample>> {
        let distance_days = |sample: &PoleSample| (sample.mjd - f64::from(date.mjd()) - 0.5).abs();
        let nearest = |samples: Vec<_>| {
            samples.into_iter().min_by(|a, b| distance_days(a).total_cmp(&distance_days(b)))
        };
        let file = read_pole(&self.source())?;
        Ok(file.map(|samples| nearest(samples).expect("a file without positions is refused")))
    }

    pub fn described(&self) -> String {
        let day = self.date().map_or("no date".to_owned(), |date| date.to_string());
        format!("{} ({})", self.path.display(), format!("{} {day}", self.coverage.centre).trim_start())
    }
}

fn hours_within(first: GpsTime, last: GpsTime, date: Date) -> i64 {
    let (start, end) = (GpsTime::start_of(date), GpsTime::start_of(date.plus_days(1)));
    (last.min(end).seconds_since(first.max(start)) / 3600.0).round().max(0.0) as i64
}

/// The greatest by `key`; of equals, the one listed first.
pub(crate) fn best<'a, K: Ord>(
    entries: impl Iterator<Item = &'a CatalogueEntry>,
    key: impl Fn(&CatalogueEntry) -> K,
) -> Option<&'a CatalogueEntry> {
    entries.min_by_key(|entry| std::cmp::Reverse(key(entry)))
}
