//! What a column holds, told from the words of its label.

use zenwet_core::weather::PressureKind;

use super::unit::{Dimension, Unit};

/// What a column holds. Of two that one label names, the earlier is meant: "dew point temperature".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Depression,
    DewPoint,
    MixingRatio,
    VapourPressure,
    Humidity,
    Temperature,
    Height,
    Elevation,
    Pressure,
    Latitude,
    Longitude,
    Time,
    Date,
    DayOfYear,
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    Station,
}

/// Each role's name on the command line, and its words in English, German, French, Spanish and Japanese.
const ROLES: [(Role, &str, &str); 21] = [
    (Role::Depression, "depression", "depression dpd dpdp"),
    (Role::DewPoint, "dewpoint", "dew dewpt dwpt dwp td tdew taupunkt rosée rocío 露点"),
    (Role::MixingRatio, "mixing-ratio", "mixing mixr"),
    (Role::VapourPressure, "vapour-pressure", "vapour vapor dampfdruck 蒸気圧"),
    (Role::Humidity, "humidity", "humidity humid hum rh relh feuchte feuchtigkeit humidité humedad 湿度"),
    (
        Role::Temperature,
        "temperature",
        "temperature temp tmp t ta tair temperatur température temperatura 気温 温度",
    ),
    (Role::Height, "height", "height hght hgt gph z höhe 高度"),
    (Role::Elevation, "elevation", "elevation elev altitude alt 標高"),
    (
        Role::Pressure,
        "pressure",
        "pressure press pres p pair barometer baro bp druck pression presión presion 気圧",
    ),
    (Role::Latitude, "latitude", "latitude lat"),
    (Role::Longitude, "longitude", "longitude lon long"),
    (Role::Time, "time", "time timestamp valid zeit uhrzeit zeitstempel heure hora 年月日時 日時 時刻"),
    (Role::Date, "date", "date datum fecha 年月日 日付"),
    (Role::DayOfYear, "day-of-year", "doy dayofyear"),
    (Role::Year, "year", "year yr jahr 年"),
    (Role::Month, "month", "month monat 月"),
    (Role::Day, "day", "day tag 日"),
    (Role::Hour, "hour", "hour stunde 時"),
    (Role::Minute, "minute", "minute min 分"),
    (Role::Second, "second", "second sec"),
    (Role::Station, "station", "station site stn stid 地点"),
];

const KINDS: [(PressureKind, &str); 3] = [
    (PressureKind::Station, "qfe absolute abs surface sfc 現地"),
    (PressureKind::Altimeter, "qnh altimeter alti"),
    (PressureKind::SeaLevel, "qff sea msl mslp slp pmsl asl meereshöhe reduziert 海面"),
];

/// Words that leave a column what it is.
const NEUTRAL: &str = "air luft atmospheric atm barometric ambient outdoor outside out dry bulb 2m avg average \
    mean smp ts level above at in of point ratio rel geopotential setting deg degree degrees grad north east id name \
    number utc gmt jst local obs observation launch 平均 相対";

/// A word is looked for in runs of at most this many, such as `air`, `pressure`, `hpa`.
const MOST_PIECES: usize = 4;
const LONGEST_WORD_BYTES: usize = 16;

impl Role {
    pub fn name(self) -> &'static str {
        ROLES[self as usize].1
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        ROLES.iter().map(|entry| entry.0)
    }

    pub(super) fn dimension(self) -> Option<Dimension> {
        Some(match self {
            Self::Pressure | Self::VapourPressure => Dimension::Pressure,
            Self::Temperature | Self::DewPoint | Self::Depression => Dimension::Temperature,
            Self::Humidity => Dimension::Saturation,
            Self::Height | Self::Elevation => Dimension::Length,
            Self::MixingRatio => Dimension::MassRatio,
            _ => return None,
        })
    }

    /// Whether a label may name `other` too and still mean this.
    fn goes_with(self, other: Self) -> bool {
        use Role::*;
        self == other
            || matches!(
                (self, other),
                (Depression, DewPoint)
                    | (DewPoint, Temperature)
                    | (VapourPressure, Pressure)
                    | (Time, Date)
                    | (Pressure | Height | Elevation | Latitude | Longitude, Station)
            )
    }
}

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
pub(super) fn unit_named(text: &str) -> Option<Unit> {
    match words(text).into_iter().filter(|&word| word != Word::Neutral).collect::<Vec<_>>()[..] {
        [Word::Unit(unit)] => Some(unit),
        _ => None,
    }
}

fn words(text: &str) -> Vec<Word> {
    const SIGNS: [(&str, &str); 14] = [
        ("%", " percent "),
        ("％", " percent "),
        ("℃", " c "),
        ("℉", " f "),
        ("º", " "),
        // The degree sign of UTF-8, GBK and code page 949, read as Latin-1.
        ("â°", " "),
        ("¡ã", " "),
        ("¡æ", " "),
        ("g/kg", "gkg"),
        ("in hg", "inhg"),
        ("mm hg", "mmhg"),
        // The names that Campbell's program generator gives.
        ("airtc", "air temp c "),
        ("airtf", "air temp f "),
        // pandas numbers a repeated label.
        (").1", ")"),
    ];
    let text = SIGNS.iter().fold(text.to_lowercase(), |text, (sign, word)| text.replace(sign, word));
    let mut words = Vec::new();
    for run in text.split(|letter: char| !letter.is_alphanumeric()).filter(|run| !run.is_empty()) {
        if !segment(run, MOST_PIECES, &mut words) {
            words.push(Word::Unknown);
        }
    }
    words
}

/// Splits a run of letters into known words, the longest first. Only the last may be one Latin letter.
fn segment(run: &str, pieces_left: usize, words: &mut Vec<Word>) -> bool {
    if run.is_empty() || pieces_left == 0 {
        return run.is_empty();
    }
    let ends = (1..=run.len().min(LONGEST_WORD_BYTES)).rev();
    for end in ends.filter(|&end| run.is_char_boundary(end) && (end > 1 || run.len() == 1)) {
        if let Some(word) = look_up(&run[..end]) {
            words.push(word);
            if segment(&run[end..], pieces_left - 1, words) {
                return true;
            }
            words.pop();
        }
    }
    false
}

fn look_up(piece: &str) -> Option<Word> {
    let is_in = |list: &str| list.split_ascii_whitespace().any(|word| word == piece);
    (ROLES.iter().find(|entry| is_in(entry.2)).map(|entry| Word::Role(entry.0)))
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

    #[test]
    fn the_table_of_roles_is_in_their_order() {
        assert!(Role::all().enumerate().all(|(index, role)| role as usize == index));
    }
}
