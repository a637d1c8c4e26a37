//! Hourly and daily means of a station's rows.

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use zenwet_core::series::MetSource;
use zenwet_core::time::UtcTime;

use super::row::{NO_DATA, PackedRow};
use crate::exchange::netcdf::variables::FILL;

/// The period of UTC that rows are averaged over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mean {
    /// From each full hour up to the next.
    Hourly,
    /// From each midnight up to the next.
    Daily,
}

impl FromStr for Mean {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "hourly" => Ok(Self::Hourly),
            "daily" => Ok(Self::Daily),
            _ => Err(format!("`{text}` is not a mean; choose hourly or daily")),
        }
    }
}

impl Mean {
    pub(super) fn period_s(self) -> i64 {
        match self {
            Self::Hourly => 3600,
            Self::Daily => 86_400,
        }
    }

    /// The middle of the period that a time lies in.
    pub(super) fn middle(self, time: UtcTime) -> UtcTime {
        let period_ns = self.period_s() * 1_000_000_000;
        UtcTime::from_nanoseconds(time.nanoseconds().div_euclid(period_ns) * period_ns + period_ns / 2)
    }

    /// The rows are in time order.
    pub(super) fn of(self, rows: &[PackedRow]) -> Vec<PackedRow> {
        let periods = rows.chunk_by(|one, next| self.middle(one.time) == self.middle(next.time));
        periods.map(|rows| mean(self.middle(rows[0].time), rows)).collect()
    }
}

/// Sigmas are averaged like values: neighbouring rows share most of their error, so a mean is hardly better than a row.
fn mean(time: UtcTime, rows: &[PackedRow]) -> PackedRow {
    let used = || rows.iter().filter(|row| row.has_data());
    let mut mean = PackedRow::absent(time);
    if used().next().is_none() {
        return mean;
    }
    for (index, value) in mean.values.iter_mut().enumerate() {
        let known = used().map(|row| row.values[index]).filter(|&value| value != FILL);
        *value = average(known.map(f64::from)).map_or(FILL, |value| value as f32);
    }
    let satellites = average(used().filter(|row| row.satellites >= 0).map(|row| row.satellites.into()));
    mean.satellites = satellites.map_or(mean.satellites, |count| count.round() as i32);
    let rows_of = |code: i32| (used().filter(|row| row.met_source == code).count(), code);
    let commonest = (0..MetSource::ALL.len() as i32).map(rows_of).max().filter(|(count, _)| *count > 0);
    mean.met_source = commonest.map_or(mean.met_source, |(_, code)| code);
    mean.flags = used().fold(0, |flags, row| flags | row.flags) & !NO_DATA;
    mean.samples = used().count() as i32;
    mean
}

fn average(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// Whether some means rest on under half as many rows as the fullest.
pub fn has_partial(means: &[PackedRow]) -> bool {
    let fullest = means.iter().map(|mean| mean.samples).max().unwrap_or(0);
    means.iter().any(|mean| mean.samples > 0 && 2 * mean.samples < fullest)
}
