//! Time zones: fixed offsets, and those of the IANA database with their summer time.

use jiff::Timestamp;
use jiff::tz::{self, AmbiguousOffset, Offset, TimeZone};
use zenwet_core::time::UtcTime;

use super::time_text::{UNIX_ORIGIN_S, offset_s};

#[derive(Clone, Debug)]
pub(super) enum Zone {
    /// Local time minus UTC, in seconds.
    Fixed(i32),
    Named(TimeZone),
}

/// When a local clock showed some reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Instants {
    Once(UtcTime),
    /// Before and after the clocks went back.
    Twice([UtcTime; 2]),
    /// The clocks went forward over it.
    Never,
}

impl Zone {
    /// The error is a sentence for the user.
    pub fn parse(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_lowercase();
        offset_s(&lower).map(Self::Fixed).or_else(|| Self::named(&lower)).ok_or_else(|| {
            let is_like = |name: &String| {
                let name = name.to_lowercase();
                let town = name.rsplit_once('/').map(|(_, town)| town);
                town.is_some_and(|town| town == lower || strsim::levenshtein(&name, &lower) <= 2)
            };
            let guess = tz::db().available().map(|name| name.as_str().to_owned()).find(is_like);
            format!(
                "`{text}` is not UTC, JST, a fixed offset such as +01:00 or -0700, or a zone's name such as {}",
                guess.as_deref().unwrap_or("Europe/Zurich")
            )
        })
    }

    /// Only names with a region count: some people's `CET` or `EST` has summer time, and others' has none.
    pub fn named(name: &str) -> Option<Self> {
        name.contains('/')
            .then(|| tz::db().get(name).ok())
            .flatten()
            .filter(|zone| !zone.is_unknown())
            .map(Self::Named)
    }

    /// `reading` is the local date and time, counted as if it were UTC.
    pub fn instants(&self, reading: UtcTime) -> Instants {
        let less = |offset_s: i32| reading.plus_seconds(-f64::from(offset_s));
        let zone = match self {
            Self::Fixed(offset_s) => return Instants::Once(less(*offset_s)),
            Self::Named(zone) => zone,
        };
        let seconds = reading.nanoseconds().div_euclid(1_000_000_000) + UNIX_ORIGIN_S;
        let civil = Timestamp::from_second(seconds).map(|time| Offset::UTC.to_datetime(time));
        match civil.map(|civil| zone.to_ambiguous_timestamp(civil).offset()) {
            Ok(AmbiguousOffset::Unambiguous { offset }) => Instants::Once(less(offset.seconds())),
            Ok(AmbiguousOffset::Fold { before, after }) => {
                Instants::Twice([before, after].map(|offset| less(offset.seconds())))
            }
            Ok(AmbiguousOffset::Gap { .. }) | Err(_) => Instants::Never,
        }
    }
}
