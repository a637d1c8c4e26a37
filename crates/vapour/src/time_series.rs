//! One quantity's values in time order, and what they say about the times between them.

use zenwet_core::statistics::median;
use zenwet_core::time::UtcTime;

/// How long a departure of the weather from the climate lasts.
pub(crate) const CORRELATION_TIME_H: f64 = 36.0;

/// A value and its time.
pub(crate) type Reading = (UtcTime, f64);

pub(crate) fn hours_between(earlier: UtcTime, later: UtcTime) -> f64 {
    later.seconds_since(earlier) / 3600.0
}

/// Readings in time order, one to an instant.
#[derive(Clone, Debug, Default)]
pub(crate) struct TimeSeries {
    readings: Vec<Reading>,
    spacing_h: f64,
}

impl TimeSeries {
    /// Of readings at the same instant, the first is kept.
    pub fn new(readings: impl IntoIterator<Item = Reading>) -> Self {
        let mut readings: Vec<Reading> = readings.into_iter().collect();
        readings.sort_by_key(|reading| reading.0);
        readings.dedup_by_key(|reading| reading.0);
        let mut steps_h: Vec<f64> =
            readings.windows(2).map(|pair| hours_between(pair[0].0, pair[1].0)).collect();
        Self { readings, spacing_h: median(&mut steps_h).unwrap_or(0.0) }
    }

    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

    /// The usual time between readings; zero with fewer than two.
    pub fn spacing_h(&self) -> f64 {
        self.spacing_h
    }

    /// The last reading at or before `time`, and the first at or after it.
    pub fn around(&self, time: UtcTime) -> (Option<Reading>, Option<Reading>) {
        let next = self.readings.partition_point(|reading| reading.0 < time);
        match self.readings.get(next).copied() {
            Some(exact) if exact.0 == time => (Some(exact), Some(exact)),
            after => (next.checked_sub(1).map(|index| self.readings[index]), after),
        }
    }

    /// The straight line between readings at most `gap_h` apart; failing that, the nearest within `hold_h`.
    pub fn at(&self, time: UtcTime, gap_h: f64, hold_h: f64) -> Option<f64> {
        match self.around(time) {
            (Some(before), Some(after)) if hours_between(before.0, after.0) <= gap_h => {
                let span_h = hours_between(before.0, after.0);
                let share = if span_h > 0.0 { hours_between(before.0, time) / span_h } else { 0.0 };
                Some(before.1 + share * (after.1 - before.1))
            }
            (before, after) => (before.into_iter().chain(after))
                .map(|reading| (hours_between(reading.0, time).abs(), reading.1))
                .filter(|&(age_h, _)| age_h <= hold_h)
                .min_by(|one, other| one.0.total_cmp(&other.0))
                .map(|(_, value)| value),
        }
    }

    /// The readings from `from` to `to`, both included.
    pub fn between(&self, from: UtcTime, to: UtcTime) -> &[Reading] {
        let start = self.readings.partition_point(|reading| reading.0 < from);
        let end = self.readings.partition_point(|reading| reading.0 <= to);
        &self.readings[start..end.max(start)]
    }

    /// The best estimate at `time` if the readings' departure from `background` is a Gauss-Markov
    /// process of that correlation time, and the share of the background's variance that is left.
    ///
    /// It passes through every reading, is all but straight across short gaps, and returns to the
    /// background without a step far from any reading.
    pub fn gauss_markov_estimate(
        &self,
        time: UtcTime,
        correlation_time_h: f64,
        background: impl Fn(UtcTime) -> f64,
    ) -> (f64, f64) {
        let (before, after) = self.around(time);
        if let Some(exact) = before.filter(|reading| reading.0 == time) {
            return (exact.1, 0.0);
        }
        let pull = |reading: Option<Reading>| {
            reading.map_or((0.0, 0.0), |(then, value)| {
                ((-hours_between(then, time).abs() / correlation_time_h).exp(), value - background(then))
            })
        };
        let ((a, departure_before), (b, departure_after)) = (pull(before), pull(after));
        let (unknown_a, unknown_b, unknown_both) = (1.0 - a * a, 1.0 - b * b, 1.0 - a * a * b * b);
        let departure = (a * unknown_b * departure_before + b * unknown_a * departure_after) / unknown_both;
        (background(time) + departure, unknown_a * unknown_b / unknown_both)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::hour;

    fn track() -> TimeSeries {
        TimeSeries::new([(hour(2.0), 12.0), (hour(0.0), 10.0), (hour(200.0), 20.0)])
    }

    #[test]
    fn interpolates_across_short_gaps_only() {
        assert_eq!(track().at(hour(0.5), 3.0, 0.0), Some(10.5));
        assert_eq!(track().at(hour(2.5), 3.0, 1.0), Some(12.0));
        assert_eq!(track().at(hour(3.5), 3.0, 1.0), None);
    }

    #[test]
    fn the_estimate_follows_near_readings_and_forgets_far_ones() {
        let (between, variance_left) = track().gauss_markov_estimate(hour(1.0), 36.0, |_| 0.0);
        assert!((between - 11.0).abs() < 0.01 && variance_left < 0.03);
        let (far, variance_left) = track().gauss_markov_estimate(hour(500.0), 36.0, |_| 5.0);
        assert!((far - 5.0).abs() < 0.01 && variance_left > 0.99);
    }
}
