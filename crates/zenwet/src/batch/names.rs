//! What the standard name of an observation file tells.

use std::path::Path;

use zenwet_core::time::{Date, GpsTime};

fn lower_case_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn has_observation_name(path: &Path) -> bool {
    lower_case_name(path).split('.').skip(1).any(|extension| {
        matches!(extension.as_bytes(), b"crx" | b"rnx" | b"obs" | [b'0'..=b'9', b'0'..=b'9', b'o' | b'd'])
    })
}

/// How long a file of this name lasts, in the long or the short form, if that is a day or less.
pub fn named_duration_s(path: &Path) -> Option<f64> {
    let name = lower_case_name(path);
    match (name.split('_').nth(3), short_session(&name)) {
        (Some("01d"), _) | (_, Some(b'0')) => Some(86_400.0),
        (Some("01h"), _) | (_, Some(b'a'..=b'x')) => Some(3600.0),
        (Some("15m"), _) => Some(900.0),
        _ => None,
    }
}

pub fn named_date(path: &Path) -> Option<Date> {
    let name = lower_case_name(path);
    if short_session(&name).is_some() {
        let year: i32 = name.get(9..11)?.parse().ok()?;
        return Date::from_year_day(
            year + if year < 80 { 2000 } else { 1900 },
            name.get(4..7)?.parse().ok()?,
        );
    }
    let start = name.split('_').nth(2).filter(|start| start.len() == 11)?;
    Date::from_year_day(start.get(..4)?.parse().ok()?, start.get(4..7)?.parse().ok()?)
}

/// When a file of this name ends; at the end of its day if the name tells no hour.
pub fn named_end(path: &Path) -> Option<GpsTime> {
    let name = lower_case_name(path);
    let hour = match short_session(&name) {
        Some(session @ b'a'..=b'x') => Some(session - b'a'),
        _ => name.split('_').nth(2).and_then(|start| start.get(7..9)?.parse().ok()),
    };
    let end_s =
        hour.zip(named_duration_s(path)).map(|(hour, duration_s)| f64::from(hour) * 3600.0 + duration_s);
    Some(GpsTime::start_of(named_date(path)?).plus_seconds(end_s.unwrap_or(86_400.0)))
}

fn short_session(name: &str) -> Option<u8> {
    match name.split('.').next()?.as_bytes() {
        [_, _, _, _, b'0'..=b'3', b'0'..=b'9', b'0'..=b'9', session] => Some(*session),
        _ => None,
    }
}
