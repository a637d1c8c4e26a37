//! Surface weather and soundings, as read from files.

use crate::time::UtcTime;

/// One reading of a weather sensor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WeatherSample {
    /// When it was read.
    pub time: UtcTime,
    /// Air pressure.
    pub pressure_hpa: Option<f64>,
    /// Air temperature.
    pub temperature_k: Option<f64>,
    /// Relative humidity, 0 to 100.
    pub humidity_percent: Option<f64>,
}
