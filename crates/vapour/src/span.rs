//! Stretches of time.

use std::ops::RangeInclusive;

use zenwet_core::time::{Date, UtcTime};

/// A stretch of time, with both of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// Its start.
    pub from: UtcTime,
    /// Its end.
    pub to: UtcTime,
}

impl Span {
    /// From the earliest to the latest; `None` without any.
    pub fn of(times: impl IntoIterator<Item = UtcTime>) -> Option<Self> {
        let spans = times.into_iter().map(|time| Self { from: time, to: time });
        spans.reduce(|one, other| Self { from: one.from.min(other.from), to: one.to.max(other.to) })
    }

    /// From the start of the first day to the end of the last.
    pub fn of_days(days: RangeInclusive<Date>) -> Self {
        Self {
            from: UtcTime::start_of(*days.start()),
            to: UtcTime::start_of(*days.end()).plus_seconds(86_400.0),
        }
    }

    /// The same times as a range.
    pub fn range(self) -> RangeInclusive<UtcTime> {
        self.from..=self.to
    }

    /// Adds so many hours at each end.
    pub fn widened(self, hours: f64) -> Self {
        Self { from: self.from.plus_seconds(-3600.0 * hours), to: self.to.plus_seconds(3600.0 * hours) }
    }

    pub(crate) fn contains(self, time: UtcTime) -> bool {
        self.range().contains(&time)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.from <= other.to && other.from <= self.to
    }

    pub(crate) fn hours(self) -> f64 {
        self.to.seconds_since(self.from) / 3600.0
    }
}

impl std::fmt::Display for Span {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} to {}", self.from, self.to)
    }
}
