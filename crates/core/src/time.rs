//! Integer time, with its scale in the type. The calendar and leap seconds come from `hifitime`.

use std::cell::Cell;
use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use hifitime::leap_seconds::LatestLeapSeconds;
use hifitime::{Epoch, TimeScale};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const NS_PER_S: i64 = 1_000_000_000;
const NS_PER_DAY: i64 = 86_400 * NS_PER_S;
/// Both scales count from their own reading of 1980-01-06 00:00.
const ORIGIN_MJD: i32 = 44_244;
const MJD_1900: f64 = 15_020.0;
const TAI_MINUS_GPS_S: f64 = 19.0;
const TT_MINUS_GPS_S: f64 = 51.184;

/// The UTC instant of each leap second, with GPS minus UTC in nanoseconds from then on.
static LEAP_SECONDS: LazyLock<Vec<(UtcTime, i64)>> = LazyLock::new(|| {
    LatestLeapSeconds::default()
        .filter(|leap| leap.announced_by_iers)
        .map(|leap| {
            let mjd = (MJD_1900 + leap.timestamp_tai_s / 86_400.0).round() as i32;
            (UtcTime::start_of(Date(mjd)), (leap.delta_at - TAI_MINUS_GPS_S) as i64 * NS_PER_S)
        })
        .collect()
});

type Ymd = (i32, u8, u8);

/// A calendar day, written `2020-06-25`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(i32);

impl Date {
    /// The last day for which the built-in leap seconds are known to be complete (IERS Bulletin C 72).
    pub const LEAP_SECONDS_KNOWN_UNTIL: Date = Date(61_584);

    /// `None` if there is no such day between the years 1900 and 2200.
    pub fn from_ymd(year: i32, month: u8, day: u8) -> Option<Self> {
        thread_local! {
            // Files repeat one date thousands of times, and hifitime counts the years up to it each time.
            static LATEST: Cell<Option<(Ymd, Date)>> = const { Cell::new(None) };
        }
        if let Some((_, date)) = LATEST.get().filter(|latest| latest.0 == (year, month, day)) {
            return Some(date);
        }
        // hifitime lets 30 and 31 February through in leap years.
        if !(1900..=2200).contains(&year) || (month == 2 && day > 29) {
            return None;
        }
        let epoch = Epoch::maybe_from_gregorian(year, month, day, 0, 0, 0, 0, TimeScale::TAI).ok()?;
        let date = Self(epoch.to_mjd_tai_days().round() as i32);
        LATEST.set(Some(((year, month, day), date)));
        Some(date)
    }

    /// Day 1 is 1 January. `None` if the year has no such day.
    pub fn from_year_day(year: i32, day_of_year: u16) -> Option<Self> {
        let date = Self::from_ymd(year, 1, 1)?.plus_days(i32::from(day_of_year) - 1);
        (date.ymd().0 == year).then_some(date)
    }

    /// The day with this modified Julian date.
    pub const fn from_mjd(mjd: i32) -> Self {
        Self(mjd)
    }

    /// Modified Julian date.
    pub const fn mjd(self) -> i32 {
        self.0
    }

    /// Year, month and day.
    pub fn ymd(self) -> (i32, u8, u8) {
        let (year, month, day, ..) = Epoch::from_mjd_tai(f64::from(self.0) + 0.5).to_gregorian_tai();
        (year, month, day)
    }

    /// Year and day of the year, 1 January being day 1.
    pub fn year_day(self) -> (i32, u16) {
        let year = self.ymd().0;
        let new_year = Self::from_ymd(year, 1, 1).unwrap_or(self);
        (year, (self.0 - new_year.0 + 1) as u16)
    }

    /// GPS week, and the day in it counted from Sunday = 0.
    pub fn gps_week_day(self) -> (i32, u8) {
        let days = self.0 - ORIGIN_MJD;
        (days.div_euclid(7), days.rem_euclid(7) as u8)
    }

    /// The day so many days later.
    pub const fn plus_days(self, days: i32) -> Self {
        Self(self.0.saturating_add(days))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.ymd();
        write!(f, "{year:04}-{month:02}-{day:02}")
    }
}

impl FromStr for Date {
    type Err = String;

    /// Reads `2020-06-25` or `2020-177`.
    fn from_str(text: &str) -> Result<Self, String> {
        let read = || match text.split('-').collect::<Vec<_>>()[..] {
            [year, month, day] => Self::from_ymd(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?),
            [year, day] if day.len() == 3 => Self::from_year_day(year.parse().ok()?, day.parse().ok()?),
            _ => None,
        };
        read().ok_or_else(|| format!("`{text}` is not a date; write it as 2020-06-25 or 2020-177"))
    }
}

macro_rules! instant {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(i64);

        impl $name {
            /// 00:00 of a day, in this scale.
            pub const fn start_of(date: Date) -> Self {
                Self((date.0 as i64 - ORIGIN_MJD as i64).saturating_mul(NS_PER_DAY))
            }

            /// A clock reading in this scale. `None` if out of range; 24:00:00 and second 60 are allowed.
            pub fn from_date_time(date: Date, hour: u8, minute: u8, second: f64) -> Option<Self> {
                let is_midnight = hour == 24 && minute == 0 && second < 1.0;
                let valid = (hour < 24 || is_midnight) && minute < 60 && (0.0..61.0).contains(&second);
                let whole_minutes_s = f64::from(hour) * 3600.0 + f64::from(minute) * 60.0;
                valid.then(|| Self::start_of(date).plus_seconds(whole_minutes_s).plus_seconds(second))
            }

            /// Nanoseconds since this scale read 1980-01-06 00:00, counting 86 400 s a day.
            pub const fn nanoseconds(self) -> i64 {
                self.0
            }

            /// The inverse of [`Self::nanoseconds`].
            pub const fn from_nanoseconds(nanoseconds: i64) -> Self {
                Self(nanoseconds)
            }

            /// The instant so much later, to the nanosecond.
            #[inline]
            pub fn plus_seconds(self, seconds: f64) -> Self {
                Self(self.0.saturating_add((seconds * 1e9).round() as i64))
            }

            /// Seconds from `earlier` to this instant.
            #[inline]
            pub fn seconds_since(self, earlier: Self) -> f64 {
                self.0.saturating_sub(earlier.0) as f64 / 1e9
            }

            /// The calendar day, in this scale.
            pub fn date(self) -> Date {
                Date(self.0.div_euclid(NS_PER_DAY) as i32 + ORIGIN_MJD)
            }

            /// Seconds since 00:00, in this scale.
            pub fn second_of_day(self) -> f64 {
                self.0.rem_euclid(NS_PER_DAY) as f64 / 1e9
            }

            /// Hour, minute and second, in this scale.
            pub fn hms(self) -> (u8, u8, f64) {
                let minutes = self.0.rem_euclid(NS_PER_DAY) / (60 * NS_PER_S);
                ((minutes / 60) as u8, (minutes % 60) as u8, self.0.rem_euclid(60 * NS_PER_S) as f64 / 1e9)
            }

            /// Modified Julian date with the day's fraction, in this scale.
            pub fn mjd(self) -> f64 {
                f64::from(self.date().0) + self.second_of_day() / 86_400.0
            }

            /// Day of the year with its fraction; 1 January 00:00 is 1.0.
            pub fn day_of_year(self) -> f64 {
                f64::from(self.date().year_day().1) + self.second_of_day() / 86_400.0
            }
        }
    };
}

instant! {
    /// An instant in GPS time, the scale of observations and products.
    GpsTime
}
instant! {
    /// An instant in UTC, the scale of weather and results. Written `2020-06-25T00:10:00Z`.
    UtcTime
}

impl GpsTime {
    /// The same instant in UTC. A leap second reads as the second that follows it.
    pub fn to_utc(self) -> UtcTime {
        let leap = LEAP_SECONDS.iter().rev().find(|(since, offset_ns)| self.0 >= since.0 + offset_ns);
        UtcTime(self.0.saturating_sub(leap.unwrap_or(&LEAP_SECONDS[0]).1))
    }

    /// Julian centuries of Terrestrial Time since J2000.
    pub fn tt_centuries(self) -> f64 {
        (self.mjd() - 51_544.5 + TT_MINUS_GPS_S / 86_400.0) / 36_525.0
    }
}

impl UtcTime {
    /// The same instant in GPS time.
    pub fn to_gps(self) -> GpsTime {
        let leap = LEAP_SECONDS.iter().rev().find(|(since, _)| self >= *since);
        GpsTime(self.0.saturating_add(leap.unwrap_or(&LEAP_SECONDS[0]).1))
    }
}

impl fmt::Display for GpsTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (hour, minute, second) = self.hms();
        write!(f, "{} {hour:02}:{minute:02}:{:02} GPS", self.date(), second as u8)
    }
}

impl fmt::Display for UtcTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (hour, minute, second) = self.hms();
        write!(f, "{}T{hour:02}:{minute:02}:{:02}Z", self.date(), second as u8)
    }
}

impl FromStr for UtcTime {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = || {
            let (date, clock) = text.strip_suffix('Z')?.split_once('T')?;
            let [hour, minute, second] = clock.split(':').collect::<Vec<_>>()[..] else { return None };
            Self::from_date_time(
                date.parse().ok()?,
                hour.parse().ok()?,
                minute.parse().ok()?,
                second.parse().ok()?,
            )
        };
        read().ok_or_else(|| format!("`{text}` is not a time; write it as 2020-06-25T00:10:00Z"))
    }
}

macro_rules! debug_as_text {
    ($($name:ty),*) => {$(
        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

macro_rules! serde_as_text {
    ($($name:ty),*) => {$(
        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )*};
}
pub(crate) use {debug_as_text, serde_as_text};

debug_as_text!(Date, GpsTime, UtcTime);
serde_as_text!(Date, UtcTime);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn calendar_forms_agree() {
        let date: Date = "2020-177".parse().unwrap();
        assert_eq!((date.to_string().as_str(), date.mjd()), ("2020-06-25", 59_025));
        assert_eq!((date.year_day(), date.gps_week_day()), ((2020, 177), (2111, 4)));
        assert_eq!(Date::LEAP_SECONDS_KNOWN_UNTIL.to_string(), "2027-06-28");
    }

    #[test]
    fn impossible_days_are_refused() {
        for text in
            ["2020-02-30", "2021-02-29", "2021-366", "2021-000", "2021-13-01", "2021-04-31", "2021-06"]
        {
            assert!(text.parse::<Date>().is_err(), "{text}");
        }
    }

    #[test]
    fn leap_seconds_change_at_utc_midnight() {
        for (text, gps_minus_utc_s) in [
            ("1995-05-01T00:00:00Z", 10),
            ("2016-12-31T23:59:59Z", 17),
            ("2017-01-01T00:00:00Z", 18),
            ("2026-01-15T12:00:00Z", 18),
        ] {
            let utc: UtcTime = text.parse().unwrap();
            assert_eq!(utc.to_gps().nanoseconds() - utc.nanoseconds(), gps_minus_utc_s * NS_PER_S);
            assert_eq!(utc.to_gps().to_utc().to_string(), text);
        }
    }
}
