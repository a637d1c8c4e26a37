//! The things that a column can hold.

use super::unit::Dimension;

/// What a column holds. Of two that one label names, the earlier is meant: "dew point temperature".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Depression,
    DewPoint,
    MixingRatio,
    VapourPressure,
    Humidity,
    Temperature,
    Ellipsoidal,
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
    Ztd,
    ZtdSigma,
    Zhd,
    Zwd,
    Pwv,
    PwvSigma,
    GradientNorth,
    GradientEast,
    Tm,
    /// The error of the column before it.
    Sigma,
}

/// Each role's name on the command line, and its words in English, German, French, Spanish, Russian, Japanese,
/// Chinese and Korean. Delays have a vocabulary of their own.
const ROLES: [(Role, &str, &str); 31] = [
    (Role::Depression, "depression", "depression dpd dpdp"),
    (Role::DewPoint, "dewpoint", "dew dewpt dwpt dwp td tdew taupunkt rosée rocío 露点"),
    (Role::MixingRatio, "mixing-ratio", "mixing mixr"),
    (Role::VapourPressure, "vapour-pressure", "vapour vapor dampfdruck 蒸気圧"),
    (
        Role::Humidity,
        "humidity",
        "humidity humid hum rh relh feuchte feuchtigkeit humidité humedad влажность 湿度 습도",
    ),
    (
        Role::Temperature,
        "temperature",
        "temperature temp tmp t ta tair temperatur température temperatura температура 気温 温度 气温 기온",
    ),
    (Role::Ellipsoidal, "ellipsoidal-height", "ellipsoidal ellipsoid ell hae"),
    (Role::Height, "height", "height hght hgt gph z höhe 高度"),
    (Role::Elevation, "elevation", "elevation elev altitude alt 標高"),
    (
        Role::Pressure,
        "pressure",
        "pressure press pres p pair barometer baro bp druck pression presión presion давление 気圧 气压 기압",
    ),
    (Role::Latitude, "latitude", "latitude lat"),
    (Role::Longitude, "longitude", "longitude lon long"),
    (
        Role::Time,
        "time",
        "time timestamp epoch valid zeit uhrzeit zeitstempel heure hora 年月日時 日時 時刻 время 时间 일시",
    ),
    (Role::Date, "date", "date datum fecha дата 日期 年月日 日付"),
    (Role::DayOfYear, "day-of-year", "doy dayofyear"),
    (Role::Year, "year", "year yr jahr 年"),
    (Role::Month, "month", "month monat 月"),
    (Role::Day, "day", "day tag 日"),
    (Role::Hour, "hour", "hour stunde 時"),
    (Role::Minute, "minute", "minute min 分"),
    (Role::Second, "second", "second sec"),
    (Role::Station, "station", "station site stn stid marker станция 地点 站点 站名 지점"),
    (Role::Ztd, "ztd", ""),
    (Role::ZtdSigma, "ztd-sigma", ""),
    (Role::Zhd, "zhd", ""),
    (Role::Zwd, "zwd", ""),
    (Role::Pwv, "pwv", ""),
    (Role::PwvSigma, "pwv-sigma", ""),
    (Role::GradientNorth, "gradient-north", ""),
    (Role::GradientEast, "gradient-east", ""),
    (Role::Tm, "tm", ""),
];

impl Role {
    pub fn name(self) -> &'static str {
        ROLES.get(self as usize).map_or("sigma", |entry| entry.1)
    }

    /// The role that a word of a label names.
    pub(super) fn of_word(word: &str) -> Option<Self> {
        ROLES
            .iter()
            .find(|entry| entry.2.split_ascii_whitespace().any(|known| known == word))
            .map(|entry| entry.0)
    }

    /// The role of its error, if that is of use.
    pub fn sigma(self) -> Option<Self> {
        match self {
            Self::Ztd => Some(Self::ZtdSigma),
            Self::Pwv => Some(Self::PwvSigma),
            _ => None,
        }
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        ROLES.iter().map(|entry| entry.0)
    }

    pub(super) fn dimension(self) -> Option<Dimension> {
        Some(match self {
            Self::Pressure | Self::VapourPressure => Dimension::Pressure,
            Self::Temperature | Self::DewPoint | Self::Depression | Self::Tm => Dimension::Temperature,
            Self::Humidity => Dimension::Saturation,
            Self::Ellipsoidal | Self::Height | Self::Elevation => Dimension::Length,
            Self::Ztd | Self::ZtdSigma | Self::Zhd | Self::Zwd | Self::Pwv | Self::PwvSigma => {
                Dimension::Delay
            }
            Self::GradientNorth | Self::GradientEast => Dimension::Delay,
            Self::MixingRatio => Dimension::MassRatio,
            _ => return None,
        })
    }

    /// Whether a label may name `other` too and still mean this.
    pub(super) fn goes_with(self, other: Self) -> bool {
        use Role::*;
        self == other
            || matches!(
                (self, other),
                (Depression, DewPoint)
                    | (DewPoint, Temperature)
                    | (VapourPressure, Pressure)
                    | (Time, Date)
                    | (Ellipsoidal, Height | Elevation)
                    | (Pressure | Height | Elevation | Latitude | Longitude, Station)
            )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_of_roles_is_in_their_order() {
        assert!(Role::all().enumerate().all(|(index, role)| role as usize == index));
    }
}
