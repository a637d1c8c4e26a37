//! The kinds of file, and the marks of those that can be told without their reader.

use std::fmt;
use std::path::Path;

use memchr::memmem;

use super::{InputError, Line, Lines, OwnFile, number};

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// RINEX observations, plain or Hatanaka.
    Observations,
    /// RINEX navigation, which only a network may need.
    Navigation,
    /// SP3.
    Orbits,
    /// RINEX clock.
    Clocks,
    /// ANTEX.
    Antennas,
    /// BLQ.
    Loading,
    /// The FES2004 harmonics.
    OceanTides,
    /// IGS ERP or IERS finals.
    Pole,
    /// Bias-SINEX or DCB.
    Biases,
    /// ORBEX.
    Attitude,
    /// Surface weather in any format, RINEX met included.
    Weather,
    /// Radiosonde profiles.
    Soundings,
    /// A series of zenith delays or water vapour.
    Delays,
    /// A grid or site file from a weather model.
    WeatherModel,
    /// A weather model's fields in GRIB or netCDF.
    ModelFields,
    /// An output of zenwet that is no series.
    Own(OwnFile),
    /// HTML, as a server sends in place of a file.
    WebPage,
    /// Nothing but white space.
    Empty,
    /// None of these.
    Unknown,
}

const BANNER_LINES: usize = 40;

impl Kind {
    pub(crate) fn require(self, wanted: Self, file: &Path) -> Result<(), InputError> {
        if self == wanted { Ok(()) } else { Err(self.mismatch(file, &wanted.to_string())) }
    }

    /// The error for a file of this kind where `wanted`, such as "an SP3 orbit file", was needed.
    pub fn mismatch(self, file: &Path, wanted: &str) -> InputError {
        let remedy = match self {
            Self::WebPage => "the server sent a login or error page: download the file again",
            Self::ModelFields => "give it with --met, or to compare with as --reference",
            Self::Empty => "download or copy it again",
            _ => "check that this is the right file",
        };
        InputError::new(file, format!("it is {self}, not {wanted}"), remedy).at_line(1)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Observations => "a RINEX observation file",
            Self::Navigation => "a RINEX navigation file",
            Self::Orbits => "an SP3 orbit file",
            Self::Clocks => "a RINEX clock file",
            Self::Antennas => "an ANTEX antenna file",
            Self::Loading => "a BLQ ocean loading file",
            Self::OceanTides => "a file of ocean tide harmonics",
            Self::Pole => "an Earth rotation file",
            Self::Biases => "a bias file",
            Self::Attitude => "an ORBEX attitude file",
            Self::Weather => "a surface weather file",
            Self::Soundings => "a radiosonde file",
            Self::Delays => "a series of delays or water vapour",
            Self::WeatherModel => "a weather-model file",
            Self::ModelFields => "a GRIB or netCDF file of a weather model",
            Self::Own(file) => return file.fmt(f),
            Self::WebPage => "a web page",
            Self::Empty => "an empty file",
            Self::Unknown => "a file of unknown kind",
        })
    }
}

fn lines(head: &[u8]) -> impl Iterator<Item = Line<'_>> {
    Lines::new(Path::new(""), head).filter(|line| !line.is_blank())
}

fn has(text: &[u8], part: &str) -> bool {
    memmem::find(text, part.as_bytes()).is_some()
}

pub(crate) fn by_first_line(head: &[u8]) -> Option<Kind> {
    let first = lines(head).next()?;
    Some(match first.bytes {
        text if has(text, "CRINEX VERS") => Kind::Observations,
        text if has(text, "RINEX VERSION") => match first.words().nth(1)?[0].to_ascii_uppercase() {
            b'O' => Kind::Observations,
            b'C' => Kind::Clocks,
            b'M' => Kind::Weather,
            b'N' | b'G' | b'H' | b'E' => Kind::Navigation,
            _ => return None,
        },
        text if has(text, "ANTEX VERSION") => Kind::Antennas,
        text if text.starts_with(b"%=BIA") => Kind::Biases,
        text if text.starts_with(b"%=ORBEX") => Kind::Attitude,
        [b'#', b' ' | b'a'..=b'z', b' ' | b'P' | b'V', ..] if has(head, "\n##") && has(head, "\n+") => {
            Kind::Orbits
        }
        _ => return None,
    })
}

/// RINEX observations after a mail header or a server's greeting.
pub(crate) fn behind_banner(head: &[u8]) -> Option<Kind> {
    let is_start = |line: &Line| {
        ["CRINEX VERS", "RINEX VERSION"].iter().any(|label| line.field(60..80).starts_with(label.as_bytes()))
    };
    let start = lines(head).take(BANNER_LINES).find(is_start)?;
    by_first_line(start.bytes).filter(|kind| *kind == Kind::Observations)
}

pub(crate) fn by_content(head: &[u8]) -> Option<Kind> {
    let first = lines(head).next()?;
    let is_erp =
        first.field(0..9).eq_ignore_ascii_case(b"version 2") || (has(head, "MJD") && has(head, "UT1"));
    if is_erp && lines(head).any(|line| line.words().next() == Some(b"MJD")) {
        Some(Kind::Pole)
    } else if matches!(first.byte(16), b'I' | b'P') && first.byte(12) == b'.' && first.byte(20) == b'.' {
        number::decimal(first.field(7..15)).map(|_| Kind::Pole)
    } else if has(head, "CODE BIASES") && has(head, "VALUE (NS)") {
        Some(Kind::Biases)
    } else {
        let is_row = |line: &Line| {
            line.words().count() == 11 && line.words().all(|word| number::decimal(word).is_some())
        };
        let is_blq =
            first.bytes.starts_with(b"$$") || (has(head, "\n$$") && lines(head).any(|line| is_row(&line)));
        is_blq.then_some(Kind::Loading)
    }
}

pub(crate) fn web_page(head: &[u8]) -> Option<Kind> {
    let start = head.trim_ascii_start().to_ascii_lowercase();
    let is_markup =
        ["<!doctype", "<html", "<head", "<body", "<?xml", "<title"].iter().any(|tag| has(&start, tag));
    (start.starts_with(b"<") && is_markup).then_some(Kind::WebPage)
}
