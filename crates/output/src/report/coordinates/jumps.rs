//! Steps in daily coordinates, found by comparing the medians of the days before and after.

use std::f64::consts::SQRT_2;

use zenwet_core::statistics::{median, robust_sigma};
use zenwet_core::time::Date;

use super::DailyPosition;

/// The days on each side. A median of three outlasts one bad day.
const MOST_DAYS: usize = 10;
const LEAST_DAYS: usize = 3;
/// A step exceeds so many times the scatter from day to day.
const SIGMAS: f64 = 4.0;
/// East, north and up: air and water loading move a station by less than this within weeks.
const LEAST_STEP_MM: [f64; 3] = [6.0, 6.0, 15.0];
/// East, north and up: what plate motion and the seasons may add, which matters across a gap.
const DRIFT_MM_PER_DAY: [f64; 3] = [0.25, 0.25, 0.1];

/// The first day after each step, and the step east, north and up. Of two within ten days, the clearer is found.
pub fn find(days: &[DailyPosition]) -> Vec<(Date, [f64; 3])> {
    let limit_mm: [f64; 3] = std::array::from_fn(|axis| {
        let mut steps: Vec<_> =
            days.windows(2).map(|pair| pair[1].offset_mm[axis] - pair[0].offset_mm[axis]).collect();
        (SIGMAS * robust_sigma(&mut steps).unwrap_or(0.0) / SQRT_2).max(LEAST_STEP_MM[axis])
    });
    let candidate = |index: usize| {
        let around = &days[index.saturating_sub(MOST_DAYS)..(index + MOST_DAYS).min(days.len())];
        let (before, after) = around.split_at(index.min(MOST_DAYS));
        // A gap anywhere among these days parts the two medians in time.
        let apart_days =
            f64::from(around[around.len() - 1].date.mjd() - around[0].date.mjd()) - around.len() as f64 / 2.0;
        let step_mm = [0, 1, 2].map(|axis| level_mm(after, axis) - level_mm(before, axis));
        let is_step =
            |&axis: &usize| step_mm[axis].abs() > limit_mm[axis] + DRIFT_MM_PER_DAY[axis] * apart_days;
        // Medians show a step for days around it. It lies where two levels fit best.
        let gain = |axis| {
            (misfit_mm(around, axis) - misfit_mm(before, axis) - misfit_mm(after, axis)) / limit_mm[axis]
        };
        (0..3).filter(is_step).map(gain).reduce(|sum, gain| sum + gain).map(|gain| (index, gain, step_mm))
    };
    let mut candidates: Vec<_> =
        (LEAST_DAYS..=days.len().saturating_sub(LEAST_DAYS)).filter_map(candidate).collect();
    candidates.sort_by(|one, other| other.1.total_cmp(&one.1));
    let mut found: Vec<(usize, [f64; 3])> = Vec::new();
    for (index, _, step_mm) in candidates {
        if found.iter().all(|(taken, _)| taken.abs_diff(index) >= MOST_DAYS) {
            found.push((index, step_mm));
        }
    }
    found.sort_by_key(|(index, _)| *index);
    found.into_iter().map(|(index, step_mm)| (days[index].date, step_mm)).collect()
}

fn level_mm(days: &[DailyPosition], axis: usize) -> f64 {
    median(&mut days.iter().map(|day| day.offset_mm[axis]).collect::<Vec<_>>()).unwrap_or(0.0)
}

fn misfit_mm(days: &[DailyPosition], axis: usize) -> f64 {
    let level_mm = level_mm(days, axis);
    days.iter().map(|day| (day.offset_mm[axis] - level_mm).abs()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A fast plate, a yearly wave in height, noise of 2, 2 and 5 mm, bad days and a gap of 200 days.
    fn days(step_mm: impl Fn(i32) -> [f64; 3]) -> Vec<DailyPosition> {
        let mut state = 1997_u64;
        let mut noise = || {
            let mut uniform = || {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
                (state >> 40) as f64 / f64::from(1 << 24) - 0.5
            };
            (0..12).map(|_| uniform()).sum::<f64>()
        };
        let position = |day: i32| {
            let wild_mm = if day % 97 == 5 { 300.0 } else { 0.0 };
            let course_mm = [
                0.19 * f64::from(day),
                -0.05 * f64::from(day),
                6.0 * (f64::from(day) / 58.0).sin() + wild_mm,
            ];
            let offset_mm =
                [0, 1, 2].map(|axis| course_mm[axis] + [2.0, 2.0, 5.0][axis] * noise() + step_mm(day)[axis]);
            DailyPosition { date: Date::from_mjd(day), offset_mm }
        };
        (0..1000).chain(1200..3650).map(position).collect()
    }

    #[test]
    fn steps_are_found_on_their_day_and_nothing_else_is() {
        assert_eq!(find(&days(|_| [0.0; 3])), []);
        let found = find(&days(|day| {
            [0.0, if day >= 2000 { -20.0 } else { 0.0 }, if day >= 500 { 35.0 } else { 0.0 }]
        }));
        assert_eq!(found.iter().map(|(date, _)| date.mjd()).collect::<Vec<_>>(), [500, 2000]);
        assert!((found[0].1[2] - 35.0).abs() < 8.0 && (found[1].1[1] + 20.0).abs() < 4.0, "{found:?}");
        (0..6).for_each(|count| assert_eq!(find(&days(|day| [1e3 * f64::from(day), 0.0, 0.0])[..count]), []));
    }
}
