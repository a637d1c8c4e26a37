//! The user's choices about the weather and the conversion.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use zenwet_core::weather::PressureKind;

use crate::conversion::{Method, TmSource};

/// The ground lies between these heights above sea level.
pub const GROUND_HEIGHTS_M: RangeInclusive<f64> = -500.0..=9000.0;

/// The choices, checked and with their defaults.
#[derive(Clone, Debug)]
pub struct WeatherOptions {
    /// The weather station that serves every GNSS station.
    pub met_station: Option<String>,
    /// The barometer's height above sea level, whatever its file says.
    pub met_height_m: Option<f64>,
    /// What the barometer reports, whatever its file says.
    pub pressure_kind: Option<PressureKind>,
    /// The longest gap in the readings that is bridged.
    pub gap_h: f64,
    /// The source of Tm that was asked for. A row that takes another draws a warning.
    pub required_tm: Option<TmSource>,
    /// The constants and the order of the sources of Tm.
    pub method: Method,
    /// Every setting that has a value, as the JSON summary states it.
    pub described: BTreeMap<String, String>,
}
