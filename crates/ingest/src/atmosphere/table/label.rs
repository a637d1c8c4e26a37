//! What a column holds, told from the words of its label.

use zenwet_core::weather::PressureKind;

use super::delay_label;
use super::role::Role;
use super::unit::{Dimension, Unit};
use super::words::split_into_words;

const KINDS: [(PressureKind, &str); 3] = [
    (PressureKind::Station, "qfe absolute abs surface sfc 現地 현지 本站"),
    (PressureKind::Altimeter, "qnh altimeter alti"),
    (PressureKind::SeaLevel, "qff sea msl mslp slp pmsl asl amsl meereshöhe reduziert 海面 해면"),
];

/// Words that leave a column what it is.
const NEUTRAL: &str = "air luft atmospheric atm barometric ambient outdoor outside out dry bulb 2m avg average \
    mean smp ts level above at in of point ratio rel geopotential setting deg degree degrees grad north east id name \
    number code orthometric utc gmt jst local obs observation launch 平均 相対";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Word {
    Role(Role),
    Kind(PressureKind),
    Unit(Unit),
    /// Harmless in "relative humidity", but "relative pressure" is reduced to sea level.
    Relative,
    Neutral,
    Unknown,
}

/// The meaning of a column's label.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Label {
    pub role: Option<Role>,
    /// Whether every word was understood. "Soil temperature" has a role, but is not exact.
    pub is_exact: bool,
    pub unit: Option<Unit>,
    pub pressure_kind: Option<PressureKind>,
}

impl Label {
    pub fn read(text: &str) -> Self {
        if let Some((role, is_exact, unit)) = delay_label::read(text) {
            return Self { role: Some(role), is_exact, unit, pressure_kind: None };
        }
        let words = words(text);
        let roles =
            || words.iter().filter_map(|word| if let Word::Role(role) = word { Some(*role) } else { None });
        let kind = words
            .iter()
            .filter_map(|word| if let Word::Kind(kind) = word { Some(*kind) } else { None })
            .max();
        let is_station = roles().any(|role| role == Role::Station);
        let role = roles()
            .filter(|&role| role != Role::Station || kind.is_none())
            .min()
            .or(kind.map(|_| Role::Pressure));
        let Some(role) = role else { return Self::default() };
        let units: Vec<Unit> = words
            .iter()
            .filter_map(|word| if let Word::Unit(unit) = word { Some(*unit) } else { None })
            .collect();
        let unit = units.first().copied().filter(|first| {
            Some(first.dimension) == role.dimension() && units.iter().all(|unit| unit == first)
        });
        let is_exact = !words.contains(&Word::Unknown)
            && (role == Role::Humidity || !words.contains(&Word::Relative))
            && (unit.is_some() || units.is_empty())
            && roles().all(|other| role.goes_with(other));
        Self {
            role: Some(role),
            is_exact,
            unit,
            pressure_kind: kind.or(is_station.then_some(PressureKind::Station)),
        }
    }
}

/// The unit that a user's text, such as `°C` or `g/kg`, names.
pub(super) fn unit_named(text: &str, dimension: Dimension) -> Option<Unit> {
    let words = split_into_words(text, |word| {
        Unit::spelled(word)
            .map(|_| word.to_owned())
            .or_else(|| (look_up(word)? == Word::Neutral).then(String::new))
    });
    let words: Vec<String> = words.into_iter().collect::<Option<_>>()?;
    Unit::of(dimension, &words.concat())
}

fn words(text: &str) -> Vec<Word> {
    split_into_words(text, look_up).into_iter().map(|word| word.unwrap_or(Word::Unknown)).collect()
}

fn look_up(piece: &str) -> Option<Word> {
    let is_in = |list: &str| list.split_ascii_whitespace().any(|word| word == piece);
    (Role::of_word(piece).map(Word::Role))
        .or_else(|| KINDS.iter().find(|entry| is_in(entry.1)).map(|entry| Word::Kind(entry.0)))
        .or_else(|| Unit::spelled(piece).map(Word::Unit))
        .or_else(|| (piece == "relative").then_some(Word::Relative))
        .or_else(|| is_in(NEUTRAL).then_some(Word::Neutral))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_of_many_styles_are_understood() {
        use PressureKind::*;
        for (text, role, unit, kind) in [
            ("AIRPRESSURE_AVG kPa Avg", Role::Pressure, "kpa", None),
            ("Station Pressure (in Hg)", Role::Pressure, "inhg", Some(Station)),
            ("sea_level_pressure_pa", Role::Pressure, "pa", Some(SeaLevel)),
            ("QNH [mbar]", Role::Pressure, "hpa", Some(Altimeter)),
            ("現地気圧(hPa)", Role::Pressure, "hpa", Some(Station)),
            ("Lufttemperatur in °C", Role::Temperature, "c", None),
            ("Dew Point Temperature (degF)", Role::DewPoint, "f", None),
            ("蒸気圧 (hPa)", Role::VapourPressure, "hpa", None),
            ("Relative Feuchte %", Role::Humidity, "percent", None),
        ] {
            let label = Label::read(text);
            assert!(label.is_exact, "{text}");
            assert_eq!(
                (label.role, label.unit, label.pressure_kind),
                (Some(role), Unit::spelled(unit), kind)
            );
        }
    }

    #[test]
    fn look_alikes_are_not_exact() {
        for text in
            ["soil temperature C", "temp_min_c", "relative pressure (hPa)", "pressure (m)", "pressure 3h"]
        {
            assert!(!Label::read(text).is_exact, "{text}");
        }
    }
}
