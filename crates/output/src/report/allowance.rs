//! How much of each line a page may carry, so that it stays small enough to mail.

use zenwet_core::time::UtcTime;

/// What all the lines share. A point takes 8 to 13 bytes of the page, a day 4, a pair 6 and a change 200.
const POINTS: usize = 380_000;
const DAYS: usize = 150_000;
const PAIRS: usize = 80_000;
const CHANGES: usize = 4_000;
/// One line's points: ten years as hourly means.
const MOST_POINTS: usize = 90_000;
/// With more stations than this, the page has no panel of PWV for each.
pub(super) const MOST_PANELS: usize = 24;

const MINUTE_S: i64 = 60;
const HOUR_S: i64 = 3600;
const DAY_S: i64 = 86_400;

/// One line's share of a page.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub(super) points: usize,
    pub(super) days: usize,
    pub(super) pairs: usize,
    pub(super) changes: usize,
    /// Whether every PWV is kept, for a panel.
    pub(super) has_panel: bool,
}

impl Allowance {
    /// For a report of so many stations and lines, whose figures may also be written as files.
    pub fn new(stations: usize, lines: usize, has_svg_files: bool) -> Self {
        let share = |all: usize| (all / lines.max(1)).max(4);
        Self {
            points: share(POINTS).min(MOST_POINTS),
            days: share(DAYS),
            pairs: share(PAIRS),
            changes: share(CHANGES),
            has_panel: has_svg_files || stations <= MOST_PANELS,
        }
    }
}

/// Items in time order, each by itself or gathered into periods.
pub(super) struct Periods<'a, T> {
    /// `None` if each stands by itself.
    pub period_s: Option<i64>,
    /// Each with its own time, or the middle of its period.
    pub groups: Vec<(UtcTime, &'a [T])>,
}

impl<'a, T> Periods<'a, T> {
    /// Takes the shortest round period that leaves at most `most` groups.
    pub fn of(items: &'a [T], time: impl Fn(&T) -> UtcTime, most: usize) -> Self {
        if items.len() <= most {
            return Self {
                period_s: None,
                groups: items.chunks(1).map(|one| (time(&one[0]), one)).collect(),
            };
        }
        let time = &time;
        let number = |item: &T, period_s: i64| time(item).nanoseconds().div_euclid(period_s * 1_000_000_000);
        let groups =
            |period_s| items.chunk_by(move |one, next| number(one, period_s) == number(next, period_s));
        let short = [2, 5, 10, 20, 30].map(|minutes| minutes * MINUTE_S).into_iter();
        let hours = [1, 2, 3, 6, 12].map(|hours| hours * HOUR_S);
        let days = [1, 2, 3, 5, 7, 10, 15, 20, 30, 60, 90, 180].map(|days| days * DAY_S);
        let fits = |&period_s: &i64| groups(period_s).nth(most).is_none();
        let period_s = short.chain(hours).chain(days).find(fits).unwrap_or(365 * DAY_S);
        let middle =
            |first: &T| UtcTime::from_nanoseconds((2 * number(first, period_s) + 1) * period_s * 500_000_000);
        Self {
            period_s: Some(period_s),
            groups: groups(period_s).map(|group| (middle(&group[0]), group)).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortest_period_that_fits_is_taken_and_gaps_cost_nothing() {
        let start: UtcTime = "2021-01-01T00:00:00Z".parse().unwrap();
        let times: Vec<_> =
            (0..144).chain(1440..1584).map(|step| start.plus_seconds(600.0 * f64::from(step))).collect();
        let periods = |most| Periods::of(&times, |time| *time, most);
        assert_eq!([288, 48, 47].map(|most| periods(most).period_s), [None, Some(3600), Some(7200)]);
        let (middle, rows) = periods(48).groups[24];
        assert_eq!((middle.to_string().as_str(), rows.len()), ("2021-01-11T00:30:00Z", 6));
    }
}
