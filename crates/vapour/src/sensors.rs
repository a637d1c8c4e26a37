//! A weather station's readings, screened and carried to the antenna's height.

use zenwet_core::series::Site;
use zenwet_core::statistics::median;
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{PressureKind, WeatherSample, saturation_pressure_hpa};

use crate::air::{
    LAPSE_RATE_K_PER_M, pressure_after_rise_hpa, pressure_from_altimeter_hpa, virtual_temperature_k,
};
use crate::background::Background;
use crate::screening::{PRESSURE_HPA, TEMPERATURE_K, screen};
use crate::time_series::TimeSeries;

/// The error of a calibrated barometer.
const BAROMETER_SIGMA_HPA: f64 = 0.3;
/// What a barometer of unstated height adds: it is usually within 4 m of the antenna's.
const UNKNOWN_HEIGHT_SIGMA_HPA: f64 = 0.5;
/// A typical horizontal gradient, that of a geostrophic wind of 10 m/s.
const SIGMA_HPA_PER_KM: f64 = 0.012;
/// The share of a reduction for height that is in doubt: 4 K in the layer's temperature.
const REDUCTION_RELATIVE_SIGMA: f64 = 0.015;

/// How the sensors stand relative to the antenna.
#[derive(Clone, Copy, Debug)]
pub struct Mounting {
    /// What the barometer reports.
    pub pressure_kind: PressureKind,
    /// The sensors' height above sea level; `None` if taken to be the antenna's.
    pub height_m: Option<f64>,
    /// How far away they are.
    pub distance_km: f64,
}

/// Sound readings at the antenna's height, and the times of the others.
#[derive(Clone, Debug, Default)]
pub struct Sensors {
    pub(crate) pressure_hpa: TimeSeries,
    pub(crate) temperature_k: TimeSeries,
    pub(crate) humidity_percent: TimeSeries,
    pub(crate) rejected_pressure: TimeSeries,
    pub(crate) rejected_temperature: TimeSeries,
    pub(crate) pressure_sigma_hpa: f64,
    /// The barometer's usual time between readings.
    pub(crate) spacing_h: f64,
}

impl Sensors {
    /// Screens the samples, and carries them to the site.
    pub fn new(samples: &[WeatherSample], mounting: Mounting, site: &Site, background: &Background) -> Self {
        let Some(middle) = samples.get(samples.len() / 2).map(|sample| sample.time) else {
            return Self::default();
        };
        let track = |value: fn(&WeatherSample) -> Option<f64>| {
            TimeSeries::new(samples.iter().filter_map(|sample| Some((sample.time, value(sample)?))))
        };
        let sensor_m = mounting.height_m.unwrap_or(site.sea_level_height_m);
        let cooling_k = LAPSE_RATE_K_PER_M * (site.sea_level_height_m - sensor_m);
        let expected_k = background.temperature_k(middle) + cooling_k;
        let (sound, rejected_temperature) =
            screen(&track(|sample| sample.temperature_k), &TEMPERATURE_K, expected_k);
        let temperature_k =
            TimeSeries::new(sound.readings().iter().map(|&(time, kelvin)| (time, kelvin - cooling_k)));
        let humidity_percent = track(|sample| {
            sample
                .humidity_percent
                .filter(|percent| (0.0..=110.0).contains(percent))
                .map(|percent| percent.min(100.0))
        });

        // The level at which the readings hold, once an altimeter setting is undone.
        let level_m = if mounting.pressure_kind == PressureKind::SeaLevel { 0.0 } else { sensor_m };
        let rise_m = site.sea_level_height_m - level_m;
        let carry = |time: UtcTime, pressure_hpa: f64, rise_m: f64| {
            let at_antenna_k =
                temperature_k.at(time, 12.0, 6.0).unwrap_or_else(|| background.temperature_k(time));
            let humidity =
                humidity_percent.at(time, 12.0, 6.0).unwrap_or_else(|| background.humidity_percent(time));
            let layer_k = at_antenna_k + LAPSE_RATE_K_PER_M * (site.sea_level_height_m - level_m) / 2.0;
            let vapour_hpa = humidity / 100.0 * saturation_pressure_hpa(layer_k);
            let layer_k = virtual_temperature_k(layer_k, vapour_hpa, pressure_hpa);
            pressure_after_rise_hpa(pressure_hpa, rise_m, layer_k, site.latitude_deg)
        };
        let as_read = track(|sample| sample.pressure_hpa);
        let at_level = match mounting.pressure_kind {
            PressureKind::Altimeter => TimeSeries::new(
                as_read
                    .readings()
                    .iter()
                    .map(|&(time, hpa)| (time, pressure_from_altimeter_hpa(hpa, sensor_m))),
            ),
            _ => as_read,
        };
        let expected_hpa = carry(middle, background.pressure_hpa(middle), -rise_m);
        let (sound, rejected_pressure) = screen(&at_level, &PRESSURE_HPA, expected_hpa);
        let pressure_hpa =
            TimeSeries::new(sound.readings().iter().map(|&(time, hpa)| (time, carry(time, hpa, rise_m))));

        let reduction_hpa = expected_hpa - background.pressure_hpa(middle);
        let pressure_sigma_hpa = BAROMETER_SIGMA_HPA
            .hypot(if mounting.height_m.is_none() { UNKNOWN_HEIGHT_SIGMA_HPA } else { 0.0 })
            .hypot(SIGMA_HPA_PER_KM * mounting.distance_km)
            .hypot(REDUCTION_RELATIVE_SIGMA * reduction_hpa);
        Self {
            pressure_hpa,
            temperature_k,
            humidity_percent,
            rejected_pressure,
            rejected_temperature,
            pressure_sigma_hpa,
            spacing_h: at_level.spacing_h(),
        }
    }

    /// The medians of the sound pressures at the antenna and of the background's at the same times.
    pub fn typical_pressures_hpa(&self, background: &Background) -> Option<(f64, f64)> {
        let readings = self.pressure_hpa.readings().iter();
        let (mut measured, mut expected): (Vec<f64>, Vec<f64>) =
            readings.map(|&(time, hpa)| (hpa, background.pressure_hpa(time))).unzip();
        median(&mut measured).zip(median(&mut expected))
    }

    /// Takes from `other` the quantities of which these sensors have no readings.
    pub fn or(mut self, other: Self) -> Self {
        if self.temperature_k.readings().is_empty() {
            (self.temperature_k, self.rejected_temperature) =
                (other.temperature_k, other.rejected_temperature);
        }
        if self.pressure_hpa.readings().is_empty() {
            (self.pressure_hpa, self.rejected_pressure) = (other.pressure_hpa, other.rejected_pressure);
            (self.pressure_sigma_hpa, self.spacing_h) = (other.pressure_sigma_hpa, other.spacing_h);
        }
        self
    }

    /// Whether there is any sound pressure.
    pub fn has_pressure(&self) -> bool {
        !self.pressure_hpa.readings().is_empty()
    }

    /// Whether there is any sound temperature.
    pub fn has_temperature(&self) -> bool {
        !self.temperature_k.readings().is_empty()
    }
}
