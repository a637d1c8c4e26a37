//! Dates and times in the spellings of loggers and spreadsheets.

use zenwet_core::time::{Date, UtcTime};

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
/// Seconds from 1970 to the origin of [`UtcTime`].
pub(super) const UNIX_ORIGIN_S: i64 = 315_964_800;

/// The order of a date's three numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

impl DateOrder {
    pub const ALL: [Self; 3] = [Self::Ymd, Self::Dmy, Self::Mdy];

    pub fn name(self) -> &'static str {
        ["dmy", "mdy", "ymd"][self as usize]
    }
}

/// A time as written, before its date order and zone are settled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stamp {
    date: [u32; 3],
    /// Set if the text leaves no doubt: its year comes first in full, or its month is a word.
    order: Option<DateOrder>,
    /// Dots stand between day and month, never between month and day.
    is_dotted: bool,
    /// `None` if only a date is written.
    pub second_of_day: Option<f64>,
    pub utc_offset_s: Option<i32>,
}

impl Stamp {
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(stamp) = Self::from_iso(text.as_bytes()) {
            return Some(stamp);
        }
        let text = text.trim().to_lowercase();
        let (text, utc_offset_s) = split_zone(&text);
        let (mut numbers, mut month, mut half_day) = (Vec::with_capacity(7), None, None);
        for run in runs(text) {
            let start = run.get(..3).unwrap_or(run);
            if run.starts_with(|letter: char| letter.is_ascii_digit()) {
                numbers.push(run);
            } else if let Some(index) = MONTHS.iter().position(|&name| name == start) {
                month = Some(index as u32 + 1);
            } else if run == "am" || run == "pm" {
                half_day = Some(u32::from(run == "pm"));
            } else if !(WEEKDAYS.contains(&start) || ["t", "h", "st", "nd", "rd", "th", "at"].contains(&run))
            {
                return None;
            }
        }
        let first = *numbers.first()?;
        if numbers.len() == 1 && first.len() >= 9 && first.len() <= 10 && !("19".."22").contains(&first) {
            return Self::from_unix(first.parse().ok()?);
        }
        let numbers = unpack(&numbers, month.is_some());
        let (date, clock) = numbers.split_at_checked(if month.is_some() { 2 } else { 3 })?;
        let value = |index: usize| date[index].parse::<u32>().ok();
        let is_year_first = date[0].len() == 4;
        let (date, order) = match month {
            Some(month) if is_year_first => ([value(0)?, month, value(1)?], Some(DateOrder::Ymd)),
            Some(month) => ([value(0)?, month, value(1)?], Some(DateOrder::Dmy)),
            None => ([value(0)?, value(1)?, value(2)?], is_year_first.then_some(DateOrder::Ymd)),
        };
        let second_of_day = if clock.is_empty() { None } else { Some(second_of_day(clock, half_day)?) };
        let is_dotted = text.trim_start_matches(|letter: char| letter.is_ascii_digit()).starts_with('.');
        Some(Self { date, order, is_dotted, second_of_day, utc_offset_s })
    }

    /// The commonest spelling, of which a log has millions, is read without taking it apart.
    fn from_iso(text: &[u8]) -> Option<Self> {
        let (text, utc_offset_s) = text.strip_suffix(b"Z").map_or((text, None), |text| (text, Some(0)));
        let [c, d, y, z, b'-', m, n, b'-', e, f, b'T' | b' ', h, i, b':', j, k, ref rest @ ..] = *text else {
            return None;
        };
        let two =
            |tens: u8, units: u8| Some(10 * char::from(tens).to_digit(10)? + char::from(units).to_digit(10)?);
        let second = match *rest {
            [] => 0,
            [b':', tens, units] => two(tens, units)?,
            _ => return None,
        };
        let (hour, minute) = (two(h, i)?, two(j, k)?);
        (hour < 24 && minute < 60 && second < 60).then_some(Self {
            date: [100 * two(c, d)? + two(y, z)?, two(m, n)?, two(e, f)?],
            order: Some(DateOrder::Ymd),
            is_dotted: false,
            second_of_day: Some(f64::from(hour * 3600 + minute * 60 + second)),
            utc_offset_s,
        })
    }

    fn from_unix(seconds: i64) -> Option<Self> {
        let time = UtcTime::from_nanoseconds((seconds - UNIX_ORIGIN_S).checked_mul(1_000_000_000)?);
        let (year, month, day) = time.date().ymd();
        Some(Self {
            date: [year as u32, month.into(), day.into()],
            order: Some(DateOrder::Ymd),
            is_dotted: false,
            second_of_day: Some(time.second_of_day()),
            utc_offset_s: Some(0),
        })
    }

    /// The date, read in `order` unless the text settles it. Two-digit years run from 1980 to 2079.
    pub fn date(&self, order: DateOrder) -> Option<Date> {
        let [a, b, c] = self.date;
        let (year, month, day) = match self.order.unwrap_or(order) {
            DateOrder::Mdy if self.is_dotted => return None,
            DateOrder::Dmy => (c, b, a),
            DateOrder::Mdy => (c, a, b),
            DateOrder::Ymd => (a, b, c),
        };
        let year = year.checked_add(if year < 80 {
            2000
        } else if year < 100 {
            1900
        } else {
            0
        })?;
        Date::from_ymd(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?)
    }
}

/// A UTC time such as `01-FEB-2021 03:00:00`.
pub(crate) fn time_with_month_name(text: &str) -> Option<UtcTime> {
    let stamp = Stamp::parse(text)?;
    Some(UtcTime::start_of(stamp.date(stamp.order?)?).plus_seconds(stamp.second_of_day?))
}

/// Whether a cell holds a date, or a reading of the clock.
pub(super) fn is_time(text: &str) -> bool {
    let is_clock = text.contains(':') && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b':');
    is_clock || Stamp::parse(text).is_some()
}

/// Runs of digits and runs of Latin letters.
fn runs(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start_matches(|letter: char| !letter.is_ascii_alphanumeric());
        let is_digits = text.bytes().next()?.is_ascii_digit();
        let belongs = |byte: &u8| if is_digits { byte.is_ascii_digit() } else { byte.is_ascii_alphabetic() };
        let (run, rest) = text.split_at(text.bytes().take_while(belongs).count());
        text = rest;
        Some(run)
    })
}

/// Splits numbers written without separators, such as `20150823` and `0630`.
fn unpack<'a>(numbers: &[&'a str], has_month_name: bool) -> Vec<&'a str> {
    let date_length = if has_month_name { 2 } else { 3 };
    let mut parts = Vec::with_capacity(7);
    for (index, &number) in numbers.iter().enumerate() {
        let is_packed_date = index == 0 && [8, 10, 12, 14].contains(&number.len());
        let is_packed_clock = parts.len() == date_length && [3, 4, 6].contains(&number.len());
        let first_length = if is_packed_date {
            4
        } else if is_packed_clock {
            2 - number.len() % 2
        } else {
            number.len()
        };
        parts.push(&number[..first_length]);
        parts.extend((first_length..number.len()).step_by(2).map(|start| &number[start..start + 2]));
    }
    parts
}

fn second_of_day(clock: &[&str], half_day: Option<u32>) -> Option<f64> {
    let part = |index: usize| clock.get(index).map_or(Some(0), |digits| digits.parse::<u32>().ok());
    let (hour, minute, second) = (part(0)?, part(1)?, part(2)?);
    let hour = match half_day {
        Some(half) if (1..=12).contains(&hour) => hour % 12 + 12 * half,
        Some(_) => return None,
        None => hour,
    };
    let fraction: f64 = clock.get(3).map_or(Some(0.0), |digits| format!("0.{digits}").parse().ok())?;
    let is_valid =
        clock.len() <= 4 && minute < 60 && second <= 60 && (hour < 24 || (hour, minute) == (24, 0));
    is_valid.then(|| f64::from(hour * 3600 + minute * 60 + second) + fraction)
}

/// Takes a zone off the end of a time in lower case.
fn split_zone(text: &str) -> (&str, Option<i32>) {
    let named = ["utc", "gmt", "jst"].iter().find_map(|name| text.find(name));
    // A sign belongs to a zone only after the clock: before it, hyphens part the date.
    let clock = text
        .find(':')
        .or_else(|| text.find('t').filter(|&at| text[..at].ends_with(|c: char| c.is_ascii_digit())));
    let signed = clock.and_then(|clock| text[clock..].find(['+', '-']).map(|at| clock + at));
    let start = named.or(signed).or(text.ends_with('z').then(|| text.len() - 1));
    match start.and_then(|start| Some((start, offset_s(text[start..].trim_end_matches(')'))?))) {
        Some((start, offset_s)) => (&text[..start], Some(offset_s)),
        // Left with a word that no time holds, so that a bad zone is not read as seconds.
        None if start.is_some() => ("unknown", None),
        None => (text, None),
    }
}

/// Local time minus UTC for a zone in lower case: `z`, `utc`, `jst`, `+09:00`, `-0700`, `utc+1`.
pub(super) fn offset_s(zone: &str) -> Option<i32> {
    let signed = match zone {
        "z" | "utc" | "gmt" => return Some(0),
        "jst" => return Some(9 * 3600),
        _ => zone.trim_start_matches("utc").trim_start_matches("gmt").trim(),
    };
    let (sign, digits) =
        signed.strip_prefix('+').map(|rest| (1, rest)).or(signed.strip_prefix('-').map(|rest| (-1, rest)))?;
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "0"),
    };
    let (hours, minutes) = (i32::from(hours.parse::<u8>().ok()?), i32::from(minutes.parse::<u8>().ok()?));
    (hours <= 14 && minutes < 60).then_some(sign * (hours * 3600 + minutes * 60))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utc(text: &str, order: DateOrder) -> Option<String> {
        let stamp = Stamp::parse(text)?;
        let seconds = stamp.second_of_day? - f64::from(stamp.utc_offset_s.unwrap_or(0));
        Some(UtcTime::start_of(stamp.date(order)?).plus_seconds(seconds).to_string())
    }

    #[test]
    fn one_instant_in_many_spellings() {
        for text in [
            "2019-03-04T15:30:00Z",
            "2019-03-04 15:30:00.000",
            "2019-03-05T00:30+09:00",
            "2019-03-04T08:30:00-0700",
            "2019/3/5 0:30 JST",
            "2019-03-04 16:30 (UTC+1)",
            "04.03.2019 15:30",
            "4/3/19 3:30 PM",
            "04-Mar-2019 15:30",
            "Monday, March 4th, 2019 15:30",
            "201903041530",
            "20190304T153000Z",
            "2019年3月4日 15時30分",
            "1551713400",
        ] {
            assert_eq!(utc(text, DateOrder::Dmy).as_deref(), Some("2019-03-04T15:30:00Z"), "{text}");
        }
        assert_eq!(utc("3/3/2019 24:00", DateOrder::Mdy), utc("3/4/2019 12:00 AM", DateOrder::Mdy));
    }

    #[test]
    fn what_is_no_time_is_refused() {
        for text in
            ["2019-03-04 25:00", "2019-02-30 01:00", "2019-03-04 01:00 CET", "2019-03-04 01:00+25", "43528.5"]
        {
            assert_eq!(utc(text, DateOrder::Dmy), None, "{text}");
        }
    }
}
