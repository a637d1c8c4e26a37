//! What the header must know before any value is written: the axes, and which variables have values.

use std::collections::BTreeSet;

use zenwet_core::time::{Date, UtcTime};

use super::days::DAY_TEXTS;
use crate::exchange::netcdf::variables::FILL;
use crate::merge::Mean;
use crate::merge::day::DayRecord;
use crate::merge::row::{MEASURED, PackedRow};

#[derive(Default)]
pub struct Contents {
    pub(super) times: BTreeSet<UtcTime>,
    pub(super) dates: BTreeSet<Date>,
    pub(super) has_values: [bool; MEASURED],
    pub(super) most_satellites: Option<i32>,
    pub(super) has_met_source: bool,
    /// The longest of each of [`DAY_TEXTS`].
    pub(super) text_bytes: [usize; DAY_TEXTS.len()],
}

impl Contents {
    pub fn add(&mut self, rows: &[PackedRow], days: &[DayRecord], mean: Option<Mean>) {
        for row in rows {
            self.times.insert(mean.map_or(row.time, |mean| mean.middle(row.time)));
            self.has_values.iter_mut().zip(row.values).for_each(|(has, value)| *has |= value != FILL);
            self.most_satellites = self.most_satellites.max(Some(row.satellites).filter(|&count| count >= 0));
            self.has_met_source |= row.met_source >= 0;
        }
        for day in days {
            self.dates.insert(day.date);
            for (bytes, text) in self.text_bytes.iter_mut().zip(DAY_TEXTS) {
                *bytes = (text.of)(day).len().max(*bytes);
            }
        }
    }
}
