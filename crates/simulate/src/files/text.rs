//! Text in fixed columns.

use std::fmt::{Arguments, Display, Write};

use zenwet_core::time::{Date, GpsTime};

#[derive(Default)]
pub(super) struct Text(String);

impl Text {
    /// Lets `write!` and `writeln!` add to the text, with no error to handle.
    pub(super) fn write_fmt(&mut self, arguments: Arguments) {
        self.0.write_fmt(arguments).expect("a string takes any text");
    }

    /// A line of a RINEX or ANTEX header.
    pub(super) fn header(&mut self, content: impl Display, label: &str) {
        writeln!(self, "{:<60}{label}", content.to_string());
    }

    /// The lines that open a RINEX 3 file. It is dated by its data, so that a rerun gives the same bytes.
    pub(super) fn rinex(version: &str, kind: &str, system: &str, date: Date) -> Self {
        let mut text = Self::default();
        let (year, month, day) = date.plus_days(1).ymd();
        text.header(format_args!("{version:>9}{:11}{kind:<20}{system}", ""), "RINEX VERSION / TYPE");
        text.header(
            format_args!("{:<40}{year}{month:02}{day:02} 000000 UTC", "zenwet simulate"),
            "PGM / RUN BY / DATE",
        );
        text.header(super::NOTICE, "COMMENT");
        text
    }
}

impl From<Text> for String {
    fn from(text: Text) -> Self {
        text.0
    }
}

/// Every so many seconds of a day, from 00:00 to 24:00.
pub(super) fn through_day(date: Date, step_s: u32) -> impl Iterator<Item = GpsTime> {
    (0..=86_400)
        .step_by(step_s as usize)
        .map(move |second| GpsTime::start_of(date).plus_seconds(second.into()))
}

/// The same, without 24:00.
pub(super) fn within_day(date: Date, step_s: u32) -> impl Iterator<Item = GpsTime> {
    through_day(date, step_s).filter(move |time| time.date() == date)
}

/// `2024 05 01 13 05`, and the seconds.
pub(super) fn minute_and_second(time: GpsTime) -> (String, f64) {
    let ((year, month, day), (hour, minute, second)) = (time.date().ymd(), time.hms());
    (format!("{year} {month:02} {day:02} {hour:02} {minute:02}"), second)
}
