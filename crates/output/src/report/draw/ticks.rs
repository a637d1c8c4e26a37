//! Round numbers and round times for the axes.

use zenwet_core::time::{Date, UtcTime};

use super::signed;
use crate::text::month_name;

const HOUR_S: f64 = 3600.0;
const DAY_S: f64 = 86_400.0;
const MONTH_S: f64 = 30.4 * DAY_S;
const MOST_TIME_STEPS: f64 = 12.5;

pub struct Tick {
    pub value: f64,
    pub label: String,
    /// A second line, such as the date under a time of day; often empty.
    pub below: String,
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|step| *step >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}

/// Ticks in about so many steps, the first and last of which enclose the range.
pub fn number_ticks([low, high]: [f64; 2], steps: u32) -> Vec<Tick> {
    // A constant still gets an axis with some length.
    let slack = (1.0f64.max(1e-6 * high.abs()) - (high - low)).max(0.0) / 2.0;
    let (low, high) = (if low < 0.0 { low - slack } else { (low - slack).max(0.0) }, high + slack);
    let step = round_step((high - low) / f64::from(steps));
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let tick = |count| {
        let value = count as f64 * step;
        Tick { value, label: signed(value, decimals), below: String::new() }
    };
    ((low / step).floor() as i64..=(high / step).ceil() as i64).map(tick).collect()
}

/// Ticks at round times within a span. Their values are seconds from its start.
pub fn time_ticks([start, end]: [UtcTime; 2]) -> Vec<Tick> {
    let least_s = end.seconds_since(start) / MOST_TIME_STEPS;
    let clock_step_s = [1.0 / 6.0, 0.5, 1.0, 3.0, 6.0, 12.0]
        .map(|hours| hours * HOUR_S)
        .into_iter()
        .find(|step| *step >= least_s);
    let days = (start.date().mjd()..=end.date().mjd()).map(Date::from_mjd);
    let mut marks: Vec<(UtcTime, String, String)> = Vec::new();
    for date in days {
        let ((year, month, day), midnight) = (date.ymd(), UtcTime::start_of(date));
        let day_and_month = format!("{day} {}", month_name(month));
        if let Some(step_s) = clock_step_s {
            marks.extend((0..(DAY_S / step_s).round() as u32).map(|count| {
                let time = midnight.plus_seconds((f64::from(count) * step_s).round());
                let (hour, minute, _) = time.hms();
                (time, format!("{hour:02}:{minute:02}"), format!("{day_and_month} {year}"))
            }));
        } else if least_s <= 10.0 * DAY_S {
            if is_marked_day(date, least_s / DAY_S) {
                marks.push((midnight, day_and_month, year.to_string()));
            }
        } else if day == 1 {
            let months = [1, 2, 3, 6].into_iter().find(|&months| f64::from(months) * MONTH_S >= least_s);
            match months {
                Some(months) if (month - 1) % months == 0 => {
                    marks.push((midnight, month_name(month).into(), year.to_string()))
                }
                None if month == 1 && year % round_step((least_s / MONTH_S / 12.0).max(1.0)) as i32 == 0 => {
                    marks.push((midnight, year.to_string(), String::new()));
                }
                _ => {}
            }
        }
    }
    marks.retain(|(time, ..)| (start..=end).contains(time));
    let tick = |(index, (time, label, below)): (usize, &(UtcTime, String, String))| {
        // The second line is written where it changes, unless it would stand alone at the very end.
        let is_new = index == 0 || (marks[index - 1].2 != *below && *time < end);
        Tick {
            value: time.seconds_since(start),
            label: label.clone(),
            below: if is_new { below.clone() } else { String::new() },
        }
    };
    marks.iter().enumerate().map(tick).collect()
}

fn is_marked_day(date: Date, least_days: f64) -> bool {
    let day = date.ymd().2;
    match least_days {
        ..=1.0 => true,
        ..=2.0 => date.mjd() % 2 == 0,
        ..=5.0 => day % 5 == 1 && day < 31,
        _ => day % 10 == 1 && day < 31,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: &[Tick]) -> String {
        ticks
            .iter()
            .map(|tick| format!("{} {}", tick.label, tick.below).trim().to_string())
            .collect::<Vec<_>>()
            .join("|")
    }

    #[test]
    fn number_ticks_are_round_and_enclose_the_values() {
        assert_eq!(labels(&number_ticks([11.3, 29.0], 5)), "10|15|20|25|30");
        assert_eq!(labels(&number_ticks([-0.7, 0.9], 4)), "−1.0|−0.5|0.0|0.5|1.0");
        assert_eq!(labels(&number_ticks([7.0, 7.0], 2)), "6.5|7.0|7.5");
        assert!(number_ticks([1e30, 1e30], 5).len() < 9);
    }

    #[test]
    fn time_ticks_suit_any_span() {
        let start: UtcTime = "2020-12-31T00:00:00Z".parse().unwrap();
        let ticks = |days: f64| time_ticks([start, start.plus_seconds(days * DAY_S)]);
        assert_eq!(labels(&ticks(1.0)), "00:00 31 Dec 2020|03:00|06:00|09:00|12:00|15:00|18:00|21:00|00:00");
        assert_eq!(labels(&ticks(7.0)), "31 Dec 2020|1 Jan 2021|2 Jan|3 Jan|4 Jan|5 Jan|6 Jan|7 Jan");
        assert_eq!(labels(&ticks(1000.0)), "Jan 2021|Apr|Jul|Oct|Jan 2022|Apr|Jul|Oct|Jan 2023|Apr|Jul");
        for days in (0..60).map(|power| 1.25f64.powi(power) / 24.0) {
            assert!((3..=14).contains(&ticks(days).len()), "{days} days");
        }
    }
}
