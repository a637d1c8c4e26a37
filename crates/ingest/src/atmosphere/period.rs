//! The times that a reader keeps, and the time of a sounding.

use std::ops::RangeInclusive;

use zenwet_core::time::UtcTime;

/// The times whose values are wanted.
pub type Period = RangeInclusive<UtcTime>;

/// The period that leaves nothing out.
pub const ALL_TIME: Period = UtcTime::from_nanoseconds(i64::MIN)..=UtcTime::from_nanoseconds(i64::MAX);

/// The synoptic hour for which a balloon was launched, up to 90 minutes early or 30 late; else the nearest hour.
pub(super) fn nominal_time(launch: UtcTime) -> UtcTime {
    let seconds = launch.second_of_day();
    let synoptic_s = ((seconds + 5400.0) / 10_800.0).floor() * 10_800.0;
    let nominal_s =
        if seconds - synoptic_s <= 1800.0 { synoptic_s } else { (seconds / 3600.0).round() * 3600.0 };
    UtcTime::start_of(launch.date()).plus_seconds(nominal_s)
}
