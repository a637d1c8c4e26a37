//! Carrier bands and the observables measured on them.

use std::fmt;

use crate::satellite::System;
use crate::time::debug_as_text;

/// A carrier band by its RINEX 3.03 digit. BeiDou's B1I is always band 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Band(pub u8);

impl Band {
    /// The carrier frequency (RINEX 4.01, section 5.2.17). Only GLONASS bands 1 and 2 depend on the channel.
    pub fn frequency_hz(self, system: System, glonass_channel: i8) -> Option<f64> {
        use System::{Beidou, Galileo, Glonass, Gps, Qzss};
        let channel = f64::from(glonass_channel);
        Some(match (system, self.0) {
            (Glonass, 1) => 1602e6 + channel * 562.5e3,
            (Glonass, 2) => 1246e6 + channel * 437.5e3,
            (Glonass, 3) => 1202.025e6,
            (Glonass, 4) => 1600.995e6,
            (Glonass, 6) => 1248.06e6,
            (Gps | Galileo | Beidou | Qzss, 1) => 1575.42e6,
            (Gps | Qzss, 2) => 1227.6e6,
            (Gps | Galileo | Beidou | Qzss, 5) => 1176.45e6,
            (Galileo | Qzss, 6) => 1278.75e6,
            (Galileo | Beidou, 7) => 1207.14e6,
            (Galileo | Beidou, 8) => 1191.795e6,
            (Beidou, 2) => 1561.098e6,
            (Beidou, 6) => 1268.52e6,
            _ => return None,
        })
    }
}

/// What is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantity {
    /// Pseudorange, in metres.
    Code,
    /// Carrier phase, in cycles.
    Phase,
}

/// A RINEX 3 observable such as `C1W`.
///
/// RINEX 2's `P1` and `P2` get the attribute `W` (`P` for GLONASS) and its GPS and GLONASS `C1` gets `C`,
/// as does GLONASS `C2`; all else in RINEX 2 has [`Self::UNKNOWN_ATTRIBUTE`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Observable {
    /// Code or phase.
    pub quantity: Quantity,
    /// Its carrier.
    pub band: Band,
    /// The tracking mode, an ASCII capital.
    pub attribute: u8,
}

impl Observable {
    /// The attribute where the file does not tell the tracking mode.
    pub const UNKNOWN_ATTRIBUTE: u8 = b' ';

    /// Reads a RINEX 3 name. `None` for anything but code and phase.
    pub fn from_name(name: &str) -> Option<Self> {
        let (letter, digit, attribute) = match *name.trim().as_bytes() {
            [letter, digit] => (letter, digit, Self::UNKNOWN_ATTRIBUTE),
            [letter, digit, attribute] if attribute.is_ascii_uppercase() => (letter, digit, attribute),
            _ => return None,
        };
        let quantity = match letter {
            b'C' => Quantity::Code,
            b'L' => Quantity::Phase,
            _ => return None,
        };
        digit.is_ascii_digit().then(|| Self { quantity, band: Band(digit - b'0'), attribute })
    }
}

impl fmt::Display for Observable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = if self.quantity == Quantity::Code { 'C' } else { 'L' };
        write!(f, "{letter}{}", self.band.0)?;
        if self.attribute != Self::UNKNOWN_ATTRIBUTE {
            write!(f, "{}", char::from(self.attribute))?;
        }
        Ok(())
    }
}

debug_as_text!(Observable);
