//! Surface weather and soundings, as read from files.

use std::ops::RangeInclusive;

use crate::constants::ZERO_CELSIUS_K;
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

/// A sensor's readings, packed so that years of them fit in memory.
#[derive(Clone, Debug, Default)]
pub struct Readings {
    /// Pressure, temperature and humidity, with NaN for a missing one.
    packed: Vec<(UtcTime, [f64; 3])>,
    ends: Option<[UtcTime; 2]>,
}

impl Readings {
    /// Adds a reading, if it has pressure or temperature.
    pub fn push(&mut self, sample: WeatherSample) {
        if sample.pressure_hpa.is_some() || sample.temperature_k.is_some() {
            self.pass_over(sample.time);
            let values = [sample.pressure_hpa, sample.temperature_k, sample.humidity_percent];
            self.packed.push((sample.time, values.map(|value| value.unwrap_or(f64::NAN))));
        }
    }

    /// Notes the time of a reading that is not wanted.
    pub fn pass_over(&mut self, time: UtcTime) {
        self.ends = Some(self.ends.map_or([time; 2], |[first, last]| [first.min(time), last.max(time)]));
    }

    /// Puts the readings in time order, once all are added.
    pub fn sort(&mut self) {
        if !self.packed.is_sorted_by_key(|reading| reading.0) {
            self.packed.sort_by_key(|reading| reading.0);
        }
        self.packed.shrink_to_fit();
    }

    /// The first and last time, of the readings passed over too.
    pub fn ends(&self) -> Option<[UtcTime; 2]> {
        self.ends
    }

    /// Whether none is held.
    pub fn is_empty(&self) -> bool {
        self.packed.is_empty()
    }

    /// Every reading that is held.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = WeatherSample> + Clone + '_ {
        self.packed.iter().map(unpack)
    }

    /// Those of a span, once they are sorted.
    pub fn within(&self, span: RangeInclusive<UtcTime>) -> impl ExactSizeIterator<Item = WeatherSample> + '_ {
        let later = &self.packed[self.packed.partition_point(|reading| reading.0 < *span.start())..];
        later[..later.partition_point(|reading| reading.0 <= *span.end())].iter().map(unpack)
    }
}

impl FromIterator<WeatherSample> for Readings {
    fn from_iter<I: IntoIterator<Item = WeatherSample>>(samples: I) -> Self {
        let mut readings = Self::default();
        samples.into_iter().for_each(|sample| readings.push(sample));
        readings.sort();
        readings
    }
}

fn unpack(&(time, values): &(UtcTime, [f64; 3])) -> WeatherSample {
    let [pressure_hpa, temperature_k, humidity_percent] =
        values.map(|value| (!value.is_nan()).then_some(value));
    WeatherSample { time, pressure_hpa, temperature_k, humidity_percent }
}

/// The level to which a barometer's readings refer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PressureKind {
    /// The barometer's own (QFE).
    Station,
    /// Sea level, through the standard atmosphere (QNH).
    Altimeter,
    /// Sea level, through air as warm as the day's (QFF).
    SeaLevel,
}

/// A height with its datum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Height {
    /// Metres above sea level.
    SeaLevel(f64),
    /// Metres above the WGS 84 ellipsoid.
    Ellipsoidal(f64),
}

/// Where on the globe something is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// Degrees north.
    pub latitude_deg: f64,
    /// Degrees east, from -180 to 180.
    pub longitude_deg: f64,
}

impl Place {
    /// `None` unless both are in range. Longitudes may run to 360.
    pub fn new(latitude_deg: f64, longitude_deg: f64) -> Option<Self> {
        let is_valid = latitude_deg.abs() <= 90.0 && (-180.0..=360.0).contains(&longitude_deg);
        let longitude_deg = if longitude_deg > 180.0 { longitude_deg - 360.0 } else { longitude_deg };
        is_valid.then_some(Self { latitude_deg, longitude_deg })
    }

    /// Along a great circle of the mean Earth.
    pub fn distance_km(self, other: Self) -> f64 {
        let haversine = |angle_deg: f64| (angle_deg.to_radians() / 2.0).sin().powi(2);
        let cosines = self.latitude_deg.to_radians().cos() * other.latitude_deg.to_radians().cos();
        let chord = haversine(self.latitude_deg - other.latitude_deg)
            + cosines * haversine(self.longitude_deg - other.longitude_deg);
        2.0 * 6371.0 * chord.sqrt().min(1.0).asin()
    }
}

/// One weather station's readings from one file.
#[derive(Clone, Debug, Default)]
pub struct WeatherRecord {
    /// Its name; empty if the file gives none.
    pub station: String,
    /// Whether that is the name of a GNSS marker, as in RINEX.
    pub is_at_marker: bool,
    /// Where it is.
    pub place: Option<Place>,
    /// The barometer's height.
    pub height: Option<Height>,
    /// `None` if the file says only "pressure".
    pub pressure_kind: Option<PressureKind>,
    /// The readings, in time order.
    pub samples: Readings,
}

/// One level of a sounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SoundingLevel {
    /// Air pressure.
    pub pressure_hpa: f64,
    /// Geopotential height above sea level.
    pub height_m: Option<f64>,
    /// Air temperature.
    pub temperature_k: Option<f64>,
    /// Partial pressure of water vapour.
    pub vapour_pressure_hpa: Option<f64>,
}

/// One radiosonde ascent.
#[derive(Clone, Debug, PartialEq)]
pub struct Sounding {
    /// The station's name or number; empty if the file gives none.
    pub station: String,
    /// Where it was launched.
    pub place: Option<Place>,
    /// The nominal time, such as 00 or 12 UTC.
    pub time: UtcTime,
    /// When the balloon was released, if the file says.
    pub launch: Option<UtcTime>,
    /// The precipitable water that the file itself states.
    pub stated_pw_mm: Option<f64>,
    /// The levels, in the file's order.
    pub levels: Vec<SoundingLevel>,
}

/// Molar mass of water over that of dry air.
pub const MOLAR_MASS_RATIO: f64 = 18.0152 / 28.9644;

/// Saturation vapour pressure in moist air, over liquid water at any temperature as sondes report it.
///
/// Bolton (1980), equation 10, times the enhancement factor of moist air in the lower troposphere.
pub fn saturation_pressure_hpa(temperature_k: f64) -> f64 {
    let celsius = temperature_k - ZERO_CELSIUS_K;
    1.004 * 6.112 * (17.67 * celsius / (celsius + 243.5)).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_degree_of_a_great_circle_is_111_km_across_the_date_line_too() {
        let distance_km = Place::new(0.0, 179.5).unwrap().distance_km(Place::new(0.0, 180.5).unwrap());
        assert!((distance_km - 111.195).abs() < 0.001);
        assert_eq!(Place::new(-99.99, -99.99), None);
    }

    #[test]
    fn saturation_follows_the_steam_tables() {
        for (celsius, pure_vapour_hpa) in [(0.01, 6.1166), (20.0, 23.393), (30.0, 42.470)] {
            let enhancement = saturation_pressure_hpa(celsius + ZERO_CELSIUS_K) / pure_vapour_hpa;
            assert!((1.002..1.005).contains(&enhancement), "{celsius}: {enhancement}");
        }
    }
}
