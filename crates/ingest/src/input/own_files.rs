//! The files that zenwet writes for people and other programs, and does not take as data.

use std::fmt;

use memchr::memmem;

/// One of zenwet's outputs other than a series of delays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum OwnFile {
    /// The JSON of `process`, `pwv` or `compare`.
    Summary,
    /// The CSV of `--slants`.
    Slants,
    /// The CSV of `--pairs`.
    Pairs,
    /// The CSV of `--trace`.
    Trace,
    /// The CSV of daily positions that `merge` writes.
    Positions,
    /// The page of `report`.
    Report,
    /// An SVG file, as of `report --svg`.
    Figure,
}

impl OwnFile {
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        let head = head.trim_ascii_start();
        let starts = |text: &str| head.starts_with(text.as_bytes());
        let has = |text: &str| memmem::find(head, text.as_bytes()).is_some();
        let first_key = head.strip_prefix(b"{").map(<[u8]>::trim_ascii_start);
        [
            (Self::Summary, first_key.is_some_and(|key| key.starts_with(b"\"format_version\""))),
            (Self::Slants, starts("station,time,satellite,elevation_deg,")),
            (Self::Pairs, starts("station,other,time,gnss_mm,")),
            (Self::Trace, starts("time,status,arc,")),
            (Self::Positions, starts("station,date,marker_x_m,")),
            (Self::Report, starts("<!doctype html>") && has("default-src 'none'") && has("Water vapour at ")),
            (Self::Figure, starts("<svg ") || (starts("<?xml") && has("\n<svg "))),
        ]
        .into_iter()
        .find_map(|(file, fits)| fits.then_some(file))
    }
}

impl fmt::Display for OwnFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Summary => "a JSON summary by zenwet",
            Self::Slants => "a table of slant delays by zenwet",
            Self::Pairs => "a table of compared pairs by zenwet",
            Self::Trace => "a satellite's trace by zenwet",
            Self::Positions => "a table of daily positions by zenwet",
            Self::Report => "a report by zenwet",
            Self::Figure => "an SVG figure",
        })
    }
}
