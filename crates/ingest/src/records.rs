//! Pieces that the GNSS formats share: header labels, satellite names, epochs and time systems.

use std::fmt::Display;
use std::path::Path;

use rinex::prelude::{Constellation, SV};
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::time::{Date, GpsTime, UtcTime};

use crate::input::{Line, LineStream, Result, limits, number};

/// Where the label of a RINEX or ANTEX header line starts.
pub(crate) const LABEL_COLUMN: usize = 60;

/// Whether a header line has this label. Letters of several bytes, and clock format 3.04, shift it.
pub(crate) fn has_label(line: &Line, label: &str) -> bool {
    line.field(LABEL_COLUMN..usize::MAX).starts_with(label.as_bytes())
        || line.bytes.trim_ascii_end().ends_with(label.as_bytes())
}

/// Hands each line before `END OF HEADER` to `take`.
pub(crate) fn read_header(stream: &mut LineStream, mut take: impl FnMut(&Line) -> Result<()>) -> Result<()> {
    for _ in 0..limits::HEADER_LINES {
        let line = stream.line_within("the header, before `END OF HEADER`")?;
        if has_label(&line, "END OF HEADER") {
            return Ok(());
        }
        take(&line)?;
    }
    let problem = format!("the header is longer than the limit of {} lines", limits::HEADER_LINES);
    Err(stream.error(problem, "check that it ends with `END OF HEADER`"))
}

/// Counts lines in a row that carry no data, so that a file of nothing else is refused early.
#[derive(Default)]
pub(crate) struct IdleLines(usize);

impl IdleLines {
    pub(crate) fn count(&mut self, line: &Line) -> Result<()> {
        self.0 += 1;
        if self.0 > limits::HEADER_LINES {
            let problem =
                format!("more than the limit of {} lines in a row hold no data", limits::HEADER_LINES);
            return Err(line.damaged(problem));
        }
        Ok(())
    }

    pub(crate) fn reset(&mut self) {
        self.0 = 0;
    }
}

/// The satellite named in three columns, a blank letter meaning GPS. `None` for one of another system.
#[inline(always)]
pub(crate) fn satellite_at(line: &Line, column: usize) -> Result<Option<Satellite>> {
    let name = [line.byte(column), line.byte(column + 1), line.byte(column + 2)];
    let [letter @ (b' ' | b'A'..=b'Z' | b'1'), tens @ (b' ' | b'0'..=b'9'), units @ b'0'..=b'9'] = name
    else {
        return Err(line.unreadable("a satellite", line.field(column..column + 20)));
    };
    let system = if letter == b' ' { Some(System::Gps) } else { System::from_letter(letter.into()) };
    Ok(system.and_then(|system| Satellite::new(system, (tens & 0xf) * 10 + (units & 0xf))))
}

/// A satellite as the `rinex` and `sp3` crates name it. `None` for one of another system.
pub(crate) fn satellite_of(vehicle: SV) -> Option<Satellite> {
    let system = match vehicle.constellation {
        Constellation::GPS => System::Gps,
        Constellation::Glonass => System::Glonass,
        Constellation::Galileo => System::Galileo,
        Constellation::BeiDou => System::Beidou,
        Constellation::QZSS => System::Qzss,
        _ => return None,
    };
    Satellite::new(system, vehicle.prn)
}

/// Whether a text is printable ASCII, which those crates can cut at any column without a panic.
pub(crate) fn is_printable(text: &[u8]) -> bool {
    text.iter().fold(true, |all, byte| all & (b' '..=b'~').contains(byte))
}

/// The time scale of a file's epochs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum TimeSystem {
    /// GPS time, and the scales kept within nanoseconds of it.
    #[default]
    Gps,
    Beidou,
    /// UTC, which the formats also mean by GLONASS time.
    Utc,
    Tai,
}

impl TimeSystem {
    /// From the name on a header line; `None` if it is blank or a placeholder.
    pub(crate) fn named(line: &Line, name: &[u8]) -> Result<Option<Self>> {
        Ok(Some(match &name.trim_ascii().to_ascii_uppercase()[..] {
            b"" | b"CCC" => return Ok(None),
            b"GPS" | b"GAL" | b"QZS" | b"IRN" | b"G" | b"E" | b"J" => Self::Gps,
            b"BDT" | b"BDS" | b"C" => Self::Beidou,
            b"GLO" | b"UTC" | b"R" => Self::Utc,
            b"TAI" => Self::Tai,
            _ => return Err(line.unreadable("a time system such as GPS", name)),
        }))
    }

    /// The instant at which this scale showed `reading`.
    pub(crate) fn to_gps(self, reading: GpsTime) -> GpsTime {
        match self {
            Self::Gps => reading,
            Self::Beidou => reading.plus_seconds(14.0),
            Self::Utc => UtcTime::from_nanoseconds(reading.nanoseconds()).to_gps(),
            Self::Tai => reading.plus_seconds(-19.0),
        }
    }

    /// Reads year, month, day, hour, minute and second between blanks.
    pub(crate) fn epoch(self, line: &Line, text: &[u8]) -> Result<GpsTime> {
        let reading = clock_reading(text).ok_or_else(|| line.unreadable("a date and time", text))?;
        Ok(self.to_gps(reading))
    }
}

fn clock_reading(text: &[u8]) -> Option<GpsTime> {
    let mut words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let year = full_year(number::integer(words.next()?)?)?;
    let mut small = || u8::try_from(number::integer(words.next()?)?).ok();
    let (month, day, hour, minute) = (small()?, small()?, small()?, small()?);
    GpsTime::from_date_time(Date::from_ymd(year, month, day)?, hour, minute, number::decimal(words.next()?)?)
}

/// Two digits stand for 1980 to 2079.
pub(crate) fn full_year(year: i64) -> Option<i32> {
    match i32::try_from(year).ok()? {
        year @ 0..80 => Some(year + 2000),
        year @ 80..100 => Some(year + 1900),
        year => Some(year),
    }
}

/// A diagnostic that names its file.
pub(crate) fn remark(file: &Path, bearing: Bearing, code: &'static str, text: impl Display) -> Diagnostic {
    Diagnostic::new(bearing, code, format!("{}: {text}", file.display()))
}

/// How often something happened in a file, and where first.
#[derive(Default)]
pub(crate) struct Tally {
    count: usize,
    first_line: usize,
}

impl Tally {
    pub(crate) fn add(&mut self, line_number: usize) {
        if self.count == 0 {
            self.first_line = line_number;
        }
        self.count += 1;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Says `what` happened, if it did.
    pub(crate) fn report(
        &self,
        file: &Path,
        bearing: Bearing,
        code: &'static str,
        what: &str,
    ) -> Option<Diagnostic> {
        let more = match self.count {
            0 => return None,
            1 => String::new(),
            count => format!(" and {} more", count - 1),
        };
        Some(Diagnostic::new(
            bearing,
            code,
            format!("{}, line {}{more}: {what}", file.display(), self.first_line),
        ))
    }
}
