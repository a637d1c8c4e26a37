//! The units that tables use, and their conversion to ours.

use zenwet_core::constants::ZERO_CELSIUS_K;

/// What a unit measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    /// Ours is the hectopascal.
    Pressure,
    /// The kelvin.
    Temperature,
    /// The percent.
    Saturation,
    /// The metre.
    Length,
    /// The kilogram per kilogram.
    MassRatio,
    /// The millimetre of delay or of water.
    Delay,
}

/// A value in ours is `scale × value + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub dimension: Dimension,
    pub scale: f64,
    pub offset: f64,
}

/// Each unit's spellings in lower case, the usual one first as it is printed.
const UNITS: [(&str, &[&str], Unit); 19] = {
    use Dimension::*;
    [
        (
            "hPa",
            &["hpa", "mb", "mbar", "millibar", "millibars", "hectopascal", "hectopascals"],
            unit(Pressure, 1.0),
        ),
        ("Pa", &["pa", "pascal", "pascals"], unit(Pressure, 0.01)),
        ("kPa", &["kpa", "kilopascal", "kilopascals"], unit(Pressure, 10.0)),
        ("inHg", &["inhg"], unit(Pressure, 33.863_89)),
        ("mmHg", &["mmhg", "torr"], unit(Pressure, 1.333_224)),
        ("psi", &["psi"], unit(Pressure, 68.947_57)),
        ("C", &["c", "celsius", "centigrade"], Unit { offset: ZERO_CELSIUS_K, ..unit(Temperature, 1.0) }),
        ("F", &["f", "fahrenheit"], Unit { offset: 459.67 / 1.8, ..unit(Temperature, 1.0 / 1.8) }),
        ("K", &["k", "kelvin"], unit(Temperature, 1.0)),
        ("%", &["percent", "pct", "perc"], unit(Saturation, 1.0)),
        ("fraction", &["fraction"], unit(Saturation, 100.0)),
        ("m", &["m", "gpm", "metre", "metres", "meter", "meters"], unit(Length, 1.0)),
        ("km", &["km"], unit(Length, 1000.0)),
        ("ft", &["ft", "feet"], unit(Length, 0.3048)),
        ("g/kg", &["gkg"], unit(MassRatio, 0.001)),
        ("kg/kg", &["kgkg"], unit(MassRatio, 1.0)),
        ("mm", &["mm", "millimetre", "millimetres", "millimeter", "millimeters"], unit(Delay, 1.0)),
        ("cm", &["cm"], unit(Delay, 10.0)),
        ("m", &["m", "metre", "metres", "meter", "meters"], unit(Delay, 1000.0)),
    ]
};

const fn unit(dimension: Dimension, scale: f64) -> Unit {
    Unit { dimension, scale, offset: 0.0 }
}

impl Unit {
    /// The unit with this spelling, as the words of a label have it.
    pub fn spelled(word: &str) -> Option<Self> {
        UNITS.iter().find(|(_, spellings, _)| spellings.contains(&word)).map(|entry| entry.2)
    }

    /// The unit of one dimension with this spelling.
    pub fn of(dimension: Dimension, word: &str) -> Option<Self> {
        UNITS
            .iter()
            .find(|entry| entry.2.dimension == dimension && entry.1.contains(&word))
            .map(|entry| entry.2)
    }

    /// The printed names of a dimension's units.
    pub(super) fn names(dimension: Dimension) -> Vec<&'static str> {
        UNITS.iter().filter(|entry| entry.2.dimension == dimension).map(|entry| entry.0).collect()
    }
}
