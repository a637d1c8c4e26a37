//! Satellite systems and satellites.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::time::{debug_as_text, serde_as_text};

/// A satellite system that zenwet can process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum System {
    /// GPS, `G`.
    Gps,
    /// GLONASS, `R`.
    Glonass,
    /// Galileo, `E`.
    Galileo,
    /// BeiDou, `C`.
    Beidou,
    /// QZSS, `J`.
    Qzss,
}

impl System {
    /// Every system, in the order `GRECJ`.
    pub const ALL: &'static [System] = &[Self::Gps, Self::Glonass, Self::Galileo, Self::Beidou, Self::Qzss];

    /// The RINEX letter.
    pub const fn letter(self) -> char {
        ['G', 'R', 'E', 'C', 'J'][self as usize]
    }

    /// The system with this RINEX letter.
    #[inline]
    pub fn from_letter(letter: char) -> Option<Self> {
        Self::ALL.iter().copied().find(|system| system.letter() == letter)
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["GPS", "GLONASS", "Galileo", "BeiDou", "QZSS"][*self as usize])
    }
}

/// A satellite as RINEX names it, such as `G05`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Satellite {
    system: System,
    number: u8,
}

impl Satellite {
    /// One more than the largest [`Self::index`].
    pub const INDEX_COUNT: usize = System::ALL.len() * 100;

    /// `None` unless the number is 1 to 99.
    pub const fn new(system: System, number: u8) -> Option<Self> {
        if number >= 1 && number <= 99 { Some(Self { system, number }) } else { None }
    }

    /// Its system.
    pub const fn system(self) -> System {
        self.system
    }

    /// Its PRN or slot number.
    pub const fn number(self) -> u8 {
        self.number
    }

    /// A small number of its own, for look-up tables.
    pub const fn index(self) -> usize {
        self.system as usize * 100 + self.number as usize
    }
}

impl fmt::Display for Satellite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:02}", self.system.letter(), self.number)
    }
}

impl FromStr for Satellite {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut letters = text.chars();
        let system = letters.next().and_then(|letter| System::from_letter(letter.to_ascii_uppercase()));
        system.and_then(|system| Self::new(system, letters.as_str().trim().parse().ok()?)).ok_or_else(|| {
            format!("`{text}` is not a satellite; write G, R, E, C or J and a number, as in G05")
        })
    }
}

debug_as_text!(Satellite);
serde_as_text!(Satellite);
