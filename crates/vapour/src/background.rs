//! The weather at a site before any local measurement: a climatology or a weather model.

use zenwet_core::series::{MetSource, Site};
use zenwet_core::time::UtcTime;

use crate::time_series::{CORRELATION_TIME_H, TimeSeries};

/// What a climatology, and perhaps a weather model, say for one instant at the antenna.
#[derive(Clone, Copy, Debug)]
pub struct BackgroundAir {
    /// Air pressure.
    pub pressure_hpa: f64,
    /// Air temperature.
    pub temperature_k: f64,
    /// Relative humidity, 0 to 100.
    pub humidity_percent: f64,
    /// The mean temperature of the vapour, if the source has one.
    pub tm_k: Option<f64>,
    /// The day's own pressure, from a weather model.
    pub model_pressure_hpa: Option<f64>,
}

/// A [`BackgroundAir`] tabulated over a span of time, and held constant beyond it.
#[derive(Clone, Debug)]
pub struct Background {
    pressure_hpa: TimeSeries,
    temperature_k: TimeSeries,
    humidity_percent: TimeSeries,
    tm_k: TimeSeries,
    model_pressure_hpa: TimeSeries,
    climatology_sigma_hpa: f64,
}

/// The error of a weather model's pressure, interpolated to a site and between its analyses.
const MODEL_SIGMA_HPA: f64 = 1.2;

impl Background {
    /// Tabulates `prior` at the multiples of `step_s` that enclose the span. A weather model needs
    /// steps of an hour or less.
    pub fn tabulate(
        site: &Site,
        (from, to): (UtcTime, UtcTime),
        step_s: f64,
        prior: impl Fn(UtcTime) -> BackgroundAir,
    ) -> Self {
        let midnight = UtcTime::start_of(from.date());
        let first = (from.second_of_day() / step_s).floor() as u32;
        let last = (to.seconds_since(midnight) / step_s).ceil() as u32;
        let knots: Vec<(UtcTime, BackgroundAir)> = (first..=last.max(first))
            .map(|index| midnight.plus_seconds(f64::from(index) * step_s))
            .map(|time| (time, prior(time)))
            .collect();
        let track = |value: fn(&BackgroundAir) -> Option<f64>| {
            TimeSeries::new(knots.iter().filter_map(|(time, prior)| Some((*time, value(prior)?))))
        };
        Self {
            pressure_hpa: track(|prior| Some(prior.pressure_hpa)),
            temperature_k: track(|prior| Some(prior.temperature_k)),
            humidity_percent: track(|prior| Some(prior.humidity_percent)),
            tm_k: track(|prior| prior.tm_k),
            model_pressure_hpa: track(|prior| prior.model_pressure_hpa),
            // Weather moves the barometer by about 2 hPa in the tropics and 10 under the storm tracks.
            climatology_sigma_hpa: 2.0 + 10.0 * site.latitude_deg.to_radians().sin().powi(2),
        }
    }

    pub(crate) fn pressure_hpa(&self, time: UtcTime) -> f64 {
        self.modelled_pressure(time).0
    }

    fn modelled_pressure(&self, time: UtcTime) -> (f64, f64) {
        self.model_pressure_hpa
            .gauss_markov_estimate(time, CORRELATION_TIME_H, |time| held(&self.pressure_hpa, time))
    }

    pub(crate) fn temperature_k(&self, time: UtcTime) -> f64 {
        held(&self.temperature_k, time)
    }

    pub(crate) fn humidity_percent(&self, time: UtcTime) -> f64 {
        held(&self.humidity_percent, time)
    }

    pub(crate) fn tm_k(&self, time: UtcTime) -> Option<f64> {
        self.tm_k.at(time, f64::INFINITY, f64::INFINITY)
    }

    /// Where the pressure comes from, and its error.
    pub(crate) fn pressure_source(&self, time: UtcTime) -> (MetSource, f64) {
        if self.model_pressure_hpa.at(time, 1.0, 0.5).is_some() {
            (MetSource::WeatherModel, MODEL_SIGMA_HPA)
        } else {
            let (_, variance_left) = self.modelled_pressure(time);
            (MetSource::Climatology, MODEL_SIGMA_HPA.max(self.climatology_sigma_hpa * variance_left.sqrt()))
        }
    }
}

fn held(track: &TimeSeries, time: UtcTime) -> f64 {
    track.at(time, f64::INFINITY, f64::INFINITY).expect("a background has at least one knot")
}
