//! The diurnal cycle and the monthly figures of PWV, from every row that is not in doubt.

use zenwet_core::series::{Flag, Series};
use zenwet_core::time::{Date, UtcTime};

/// A cycle needs so many days behind each hour, and a season's so many.
const LEAST_DAYS: u32 = 3;
const LEAST_DAYS_OF_A_SEASON: u32 = 20;
const SEASONS: [&str; 4] = ["Dec–Feb", "Mar–May", "Jun–Aug", "Sep–Nov"];

/// Count, mean and spread of some values.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    pub count: u32,
    sum: f64,
    squares: f64,
}

impl Moments {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut moments = Self::default();
        values.into_iter().filter(|value| value.is_finite()).for_each(|value| moments.add(value));
        moments
    }

    fn add(&mut self, value: f64) {
        (self.count, self.sum, self.squares) =
            (self.count + 1, self.sum + value, self.squares + value * value);
    }

    pub fn mean(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }

    pub fn standard_deviation(self) -> Option<f64> {
        let squares = self.squares - self.sum * self.mean()?;
        (self.count > 1).then(|| (squares.max(0.0) / f64::from(self.count - 1)).sqrt())
    }
}

pub struct Month {
    pub first_day: Date,
    pub pwv_mm: Moments,
    pub extremes_mm: [f64; 2],
    /// The share of the month that has values.
    pub coverage: f64,
}

/// PWV's departure from the mean of the 24 hours around, for each hour of the day.
pub struct Cycle {
    /// `None` for all days.
    pub season: Option<&'static str>,
    pub hours_mm: [Moments; 24],
}

/// The time and PWV of each row whose delay is not in doubt.
pub fn sound_values(series: &Series) -> Vec<(UtcTime, f64)> {
    let is_harmless = |flag: &Flag| matches!(flag, Flag::PressureScreened | Flag::TemperatureScreened);
    let rows = series.rows.iter().filter(|row| row.flags.iter().all(is_harmless));
    rows.filter_map(|row| Some((row.time, row.pwv_mm.filter(|mm| mm.is_finite())?))).collect()
}

/// `step_s` is the time that one value stands for.
pub fn months(values: &[(UtcTime, f64)], step_s: f64) -> Vec<Month> {
    let (mut months, mut rest) = (Vec::new(), values);
    while let Some(&(time, _)) = rest.first() {
        let start_of_month = |date: Date| date.plus_days(1 - i32::from(date.ymd().2));
        let first_day = start_of_month(time.date());
        let next = start_of_month(first_day.plus_days(31));
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|(time, _)| time.date() < next).max(1));
        let millimetres = || own.iter().map(|&(_, pwv_mm)| pwv_mm);
        months.push(Month {
            first_day,
            pwv_mm: Moments::of(millimetres()),
            extremes_mm: super::draw::bounds(millimetres()),
            coverage: (own.len() as f64 * step_s / (86_400.0 * f64::from(next.mjd() - first_day.mjd())))
                .min(1.0),
        });
    }
    months
}

/// The cycle of all days, then those of the seasons if there are several. The hours are of mean solar time at a longitude.
///
/// A running mean is removed, not each day's own, which would turn a passing front into a sawtooth.
pub fn cycles(values: &[(UtcTime, f64)], longitude_deg: f64) -> Vec<Cycle> {
    let hour_of =
        |time: UtcTime| time.plus_seconds(240.0 * longitude_deg).nanoseconds().div_euclid(3_600_000_000_000);
    let hours = values.chunk_by(|one, next| hour_of(one.0) == hour_of(next.0));
    let hours: Vec<_> =
        hours.filter_map(|own| Some((own[0].0, Moments::of(own.iter().map(|one| one.1)).mean()?))).collect();

    let mut all = [Moments::default(); 24];
    let (mut seasons, mut latest) = ([all; 4], None);
    for around in hours.windows(25).filter(|around| hour_of(around[24].0) - hour_of(around[0].0) == 24) {
        let sum_mm = around.iter().map(|hour| hour.1).sum::<f64>() - around[0].1.midpoint(around[24].1);
        let ((time, pwv_mm), date) = (around[12], around[12].0.date());
        let known = latest.filter(|&(known, _)| known == date);
        let (_, season) = *latest.insert(known.unwrap_or_else(|| (date, usize::from(date.ymd().1 % 12 / 3))));
        let hour = hour_of(time).rem_euclid(24) as usize;
        all[hour].add(pwv_mm - sum_mm / 24.0);
        seasons[season][hour].add(pwv_mm - sum_mm / 24.0);
    }
    let cycle = |season, hours_mm: [Moments; 24], least| {
        hours_mm.iter().all(|hour| hour.count >= least).then_some(Cycle { season, hours_mm })
    };
    let of_seasons = SEASONS.into_iter().zip(seasons);
    let mut cycles: Vec<_> =
        of_seasons.filter_map(|(name, hours)| cycle(Some(name), hours, LEAST_DAYS_OF_A_SEASON)).collect();
    if cycles.len() < 2 {
        cycles.clear();
    }
    cycle(None, all, LEAST_DAYS).into_iter().chain(cycles).collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn values(days: u32, of_hours: impl Fn(f64) -> f64) -> Vec<(UtcTime, f64)> {
        let start: UtcTime = "2024-01-01T00:00:00Z".parse().unwrap();
        let hours = (0..24 * days).map(|hour| f64::from(hour) + 0.5);
        hours.map(|hours| (start.plus_seconds(3600.0 * hours), of_hours(hours))).collect()
    }

    #[test]
    fn a_cycle_is_found_at_its_solar_hour_and_a_trend_leaves_no_trace() {
        // At 135° E, 06:30 UTC is 15:30 by the sun.
        let wave = |hours: f64| 2.0 * (TAU * (hours - 6.5) / 24.0).cos();
        let found = cycles(&values(100, |hours| 0.3 * hours + wave(hours)), 135.0);
        assert_eq!(
            found.iter().map(|cycle| cycle.season).collect::<Vec<_>>(),
            [None, Some("Dec–Feb"), Some("Mar–May")]
        );
        for (hour, moments) in (0..).zip(found[0].hours_mm) {
            assert!((moments.mean().unwrap() - wave(f64::from(hour) + 0.5 - 9.0)).abs() < 1e-9, "{hour}");
        }
        assert!(cycles(&values(3, wave), 0.0).is_empty());
    }

    #[test]
    fn months_have_their_own_lengths() {
        let found = months(&values(31 + 29 + 3, |hours| (hours / 24.0).floor()), 3600.0);
        let figures = |month: &Month| (month.pwv_mm.mean().unwrap(), month.extremes_mm, month.coverage);
        let expected =
            [(15.0, [0.0, 30.0], 1.0), (45.0, [31.0, 59.0], 1.0), (61.0, [60.0, 62.0], 3.0 / 31.0)];
        assert_eq!(found.iter().map(figures).collect::<Vec<_>>(), expected);
    }
}
