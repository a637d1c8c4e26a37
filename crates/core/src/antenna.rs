//! Antenna calibrations, as ANTEX gives them, in metres.

use std::fmt;

use crate::satellite::{Satellite, System};
use crate::signal::Band;
use crate::time::{Date, GpsTime};

/// A family of the IGS's antenna files, such as `igs14_*.atx`, and with it the reference frame that it belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AntennaFamily(&'static str);

impl AntennaFamily {
    /// The one that today's products assume.
    pub const LATEST: Self = Self::OPERATIONAL[0].1;
    /// Each with the first GPS week of the IGS products that assume it.
    const OPERATIONAL: [(i32, Self); 4] =
        [(2238, Self("20")), (1934, Self("14")), (1632, Self("08")), (i32::MIN, Self("05"))];
    /// That of the third reprocessing.
    const REPRO3: Self = Self("R3");

    /// Every family.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::OPERATIONAL.into_iter().map(|(_, family)| family).chain([Self::REPRO3])
    }

    /// The one that the IGS's products of a day assume.
    pub fn in_force_on(date: Date) -> Self {
        let in_force = Self::OPERATIONAL.into_iter().find(|(since, _)| date.gps_week_day().0 >= *since);
        in_force.map_or(Self::LATEST, |(_, family)| family)
    }

    /// That of a frame or antenna model: `14` for `IGb14`, `igs14_2134.atx` or `M14`.
    pub fn of(name: &str) -> Option<Self> {
        let name = name.to_ascii_uppercase();
        let prefixes = ["IGS", "IGB", "IGC", "ITRF20", "ITR", "M", "I"];
        let rest = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix))?;
        Self::all().find(|family| rest.starts_with(family.0))
    }

    /// What follows `igs` in its files' names.
    pub const fn name(self) -> &'static str {
        self.0
    }
}

/// An IGS antenna name, in capitals and without padding. It is shown without the serial number.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AntennaName {
    /// The model, such as `TRM29659.00`; empty if the file gives none.
    pub model: String,
    /// The radome, such as `SCIS`; `NONE` if the file gives none.
    pub radome: String,
    /// Which unit of that type it is; empty for the type as a whole.
    pub serial_number: String,
}

impl AntennaName {
    /// The name of one unit of this type, or with an empty number that of the type.
    pub fn with_serial_number(self, serial_number: &str) -> Self {
        Self { serial_number: serial_number.trim().to_uppercase(), ..self }
    }
}

impl fmt::Display for AntennaName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.model, self.radome)
    }
}

/// The phase centre on one carrier.
#[derive(Clone, Debug, PartialEq)]
pub struct PhaseCentre {
    /// The system of the carrier.
    pub system: System,
    /// The carrier.
    pub band: Band,
    /// North, east and up of the reference point for a receiver; body x, y and z for a satellite.
    pub offset_m: [f64; 3],
    /// Variations at the antenna's zenith or nadir angles, the same at every azimuth.
    pub variations_m: Vec<f64>,
    /// One such row for each azimuth from 0° to 360° inclusive, end to end; empty if not calibrated.
    /// Single precision holds them to a nanometre, and Galileo's alone are 360 000 values.
    pub variations_by_azimuth_m: Vec<f32>,
}

/// One antenna's calibration.
#[derive(Clone, Debug, PartialEq)]
pub struct Calibration {
    /// The first zenith angle (nadir angle for a satellite) of the variations.
    pub first_angle_deg: f64,
    /// The step between those angles.
    pub angle_step_deg: f64,
    /// The step between azimuths; zero if there are none.
    pub azimuth_step_deg: f64,
    /// The calibrated carriers.
    pub phase_centres: Vec<PhaseCentre>,
}

/// The antenna of the spacecraft that used one satellite number for some time.
#[derive(Clone, Debug, PartialEq)]
pub struct SatelliteAntenna {
    /// The number it transmitted under.
    pub satellite: Satellite,
    /// The block as ANTEX names it, such as `BLOCK IIF`.
    pub block: String,
    /// The spacecraft number, such as `G063`.
    pub spacecraft: String,
    /// Start of validity.
    pub valid_from: Option<GpsTime>,
    /// End of validity.
    pub valid_until: Option<GpsTime>,
    /// The calibration.
    pub calibration: Calibration,
}

impl SatelliteAntenna {
    /// Whether this spacecraft had the number at that time.
    pub fn is_valid_at(&self, time: GpsTime) -> bool {
        self.valid_from.is_none_or(|from| from <= time) && self.valid_until.is_none_or(|until| time <= until)
    }
}
