//! The COST-716 file of one hour of many stations, as near-real-time data centres take it.

use std::path::Path;

use zenwet_core::solution::StationDay;
use zenwet_core::time::UtcTime;

use crate::atomic::write_atomically;
use crate::error::OutputError;
use crate::exchange::cost716::{self, Schedule};
use crate::exchange::{Origin, creation_time_or};

/// Writes a section for each of these days, which hold only the rows of the hour that ends at `end`.
pub fn write_hour(
    path: &Path,
    days: &[StationDay],
    end: UtcTime,
    window_h: u32,
    origin: Origin,
) -> Result<(), OutputError> {
    let created = creation_time_or(end).map_err(|reason| OutputError::writing(path, reason))?;
    let placed = days.iter().filter_map(|day| Some((day, day.summary.site?)));
    write_atomically(path, cost716::render(placed, created, origin, Schedule::Hourly { window_h }).as_bytes())
}
