//! The air at the antenna at any instant, from the best source that there is.

use zenwet_core::series::{MetSource, Site};
use zenwet_core::time::UtcTime;
use zenwet_core::weather::saturation_pressure_hpa;

use crate::background::Background;
use crate::profile::{AirColumn, Profile};
use crate::sensors::Sensors;
use crate::time_series::{CORRELATION_TIME_H, TimeSeries, hours_between};

/// Soundings are joined across this time, so that one of two a day may be missing, or there be only one.
pub(crate) const SONDE_GAP_H: f64 = 25.0;
/// The first and last sounding serve this long.
pub(crate) const SONDE_HOLD_H: f64 = 6.0;
/// The error of a sounding's pressure at a site some tens of kilometres away, with the daily tide
/// that two soundings a day cannot follow.
const SONDE_SIGMA_HPA: f64 = 1.0;
/// How far a day's temperature lies from the climatology's.
pub(crate) const BACKGROUND_SIGMA_K: f64 = 5.0;

/// The air at the antenna.
#[derive(Clone, Copy, Debug)]
pub struct Surface {
    /// Air pressure.
    pub pressure_hpa: f64,
    /// Air temperature.
    pub temperature_k: f64,
    /// Partial pressure of water vapour.
    pub vapour_pressure_hpa: f64,
    /// Where the pressure came from.
    pub source: MetSource,
    pub(crate) pressure_sigma_hpa: f64,
    pub(crate) temperature_sigma_k: f64,
    pub(crate) is_temperature_measured: bool,
}

/// Every source of weather for one site.
#[derive(Clone, Debug)]
pub struct SiteAir {
    pub(crate) site: Site,
    pub(crate) background: Background,
    pub(crate) sensors: Sensors,
    /// The soundings' columns above the antenna.
    pub(crate) columns: Vec<(UtcTime, AirColumn)>,
    sonde_pressure_hpa: TimeSeries,
    /// The longest gap in the sensors' record that counts as bridged.
    pub(crate) gap_h: f64,
}

impl SiteAir {
    /// Gathers the sources. Soundings that do not reach the site's height are passed over.
    pub fn new(
        site: Site,
        background: Background,
        sensors: Sensors,
        profiles: &[&Profile],
        gap_h: f64,
    ) -> Self {
        let column = |profile: &&Profile| Some((profile.time, profile.above(site.sea_level_height_m)?));
        let columns: Vec<(UtcTime, AirColumn)> = profiles.iter().filter_map(column).collect();
        // A sounding without heights cannot say what the pressure is at the antenna's.
        let placed = profiles.iter().filter(|profile| profile.ground_m().is_some()).filter_map(column);
        let sonde_pressure_hpa = TimeSeries::new(placed.map(|(time, column)| (time, column.pressure_hpa)));
        Self { site, background, sensors, columns, sonde_pressure_hpa, gap_h }
    }

    /// The air at `time`. It is continuous in time, even where the source changes.
    pub fn surface(&self, time: UtcTime) -> Surface {
        let (pressure_hpa, pressure_sigma_hpa, source) = self.pressure(time);
        let Sensors { temperature_k: thermometer, humidity_percent: hygrometer, .. } = &self.sensors;
        let (temperature_k, variance_left) =
            thermometer
                .gauss_markov_estimate(time, CORRELATION_TIME_H, |time| self.background.temperature_k(time));
        let (humidity_percent, _) = hygrometer
            .gauss_markov_estimate(time, CORRELATION_TIME_H, |time| self.background.humidity_percent(time));
        Surface {
            pressure_hpa,
            temperature_k,
            vapour_pressure_hpa: humidity_percent.clamp(0.0, 100.0) / 100.0
                * saturation_pressure_hpa(temperature_k),
            source,
            pressure_sigma_hpa,
            temperature_sigma_k: BACKGROUND_SIGMA_K * variance_left.sqrt(),
            is_temperature_measured: self.reaches(thermometer, time, self.gap_h),
        }
    }

    fn pressure(&self, time: UtcTime) -> (f64, f64, MetSource) {
        let barometer = &self.sensors.pressure_hpa;
        let (_, unaided_sigma_hpa, unaided_source) = self.pressure_without_barometer(time);
        let (pressure_hpa, variance_left) =
            barometer.gauss_markov_estimate(time, CORRELATION_TIME_H, |time| {
                self.pressure_without_barometer(time).0
            });
        let own_variance = self.sensors.pressure_sigma_hpa.powi(2) * (1.0 - variance_left);
        // Readings at their usual spacing leave nothing to bridge, if that is about an hour or less.
        let usual_h = (1.5 * self.sensors.spacing_h).clamp(0.25, 1.5);
        let (source, variance_left) = if self.reaches(barometer, time, usual_h) {
            (MetSource::Measured, 0.0)
        } else if self.reaches(barometer, time, self.gap_h) {
            (MetSource::Bridged, variance_left)
        } else {
            (unaided_source, variance_left)
        };
        (pressure_hpa, (own_variance + unaided_sigma_hpa.powi(2) * variance_left).sqrt(), source)
    }

    /// Pressure, its error and its source: a weather model, else soundings, else the climatology.
    fn pressure_without_barometer(&self, time: UtcTime) -> (f64, f64, MetSource) {
        let (source, sigma_hpa) = self.background.pressure_source(time);
        if source == MetSource::WeatherModel {
            return (self.background.pressure_hpa(time), sigma_hpa, source);
        }
        let (pressure_hpa, variance_left) =
            self.sonde_pressure_hpa
                .gauss_markov_estimate(time, CORRELATION_TIME_H, |time| self.background.pressure_hpa(time));
        let variance = SONDE_SIGMA_HPA.powi(2) * (1.0 - variance_left) + sigma_hpa.powi(2) * variance_left;
        let is_sounded = self.sonde_pressure_hpa.at(time, SONDE_GAP_H, SONDE_HOLD_H).is_some();
        (pressure_hpa, variance.sqrt(), if is_sounded { MetSource::Sonde } else { source })
    }

    /// Whether `time` lies in a gap of at most `gap_h`, beside a reading at the edge of a longer one,
    /// or within two thirds of `gap_h` of an end of the record.
    fn reaches(&self, track: &TimeSeries, time: UtcTime, gap_h: f64) -> bool {
        match track.around(time) {
            (Some(before), Some(after)) if hours_between(before.0, after.0) <= gap_h => true,
            (Some(_), Some(_)) => track.at(time, 0.0, self.sensors.spacing_h.min(gap_h) / 2.0).is_some(),
            _ => track.at(time, 0.0, gap_h * 2.0 / 3.0).is_some(),
        }
    }
}

/// Whether a rejected reading is one that would have served `time`.
pub(crate) fn is_screened(sound: &TimeSeries, rejected: &TimeSeries, time: UtcTime, reach_h: f64) -> bool {
    let (before, after) = sound.around(time);
    let (earliest, latest) = (time.plus_seconds(-3600.0 * reach_h), time.plus_seconds(3600.0 * reach_h));
    let from = before.map_or(earliest, |reading| reading.0.max(earliest));
    let to = after.map_or(latest, |reading| reading.0.min(latest));
    !rejected.between(from, to).is_empty()
}
