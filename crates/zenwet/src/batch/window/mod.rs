//! Hourly operation: the newest hours are solved, added to the stored days, and the last of them is delivered.

mod hour_file;
mod merge;
mod newest;
mod rounding;

use std::ops::{Range, RangeInclusive};

use zenwet_core::time::{Date, GpsTime, UtcTime};

pub use hour_file::deliver;
pub use merge::{GrowingDay, is_from_windows};
pub use newest::newest;

const HOUR_S: f64 = 3600.0;

/// The hours that a run solves. Like hourly files, they begin and end on whole hours of GPS time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub end: GpsTime,
    pub hours: u32,
}

impl Window {
    pub fn length_s(self) -> f64 {
        f64::from(self.hours) * HOUR_S
    }

    pub fn start(self) -> GpsTime {
        self.end.plus_seconds(-self.length_s())
    }

    /// Its first and its last day, which may be the same.
    pub fn dates(self) -> RangeInclusive<Date> {
        self.start().date()..=self.newest_hour().start.date()
    }

    /// The times of its rows.
    fn rows(self) -> Range<UtcTime> {
        same_reading(self.start())..same_reading(self.end)
    }

    fn newest_hour(self) -> Range<UtcTime> {
        same_reading(self.end.plus_seconds(-HOUR_S))..same_reading(self.end)
    }
}

/// Rows lie on round times of UTC, so an hour of files gives the rows of the hour with the same name.
fn same_reading(time: GpsTime) -> UtcTime {
    UtcTime::from_nanoseconds(time.nanoseconds())
}
