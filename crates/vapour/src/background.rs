//! The weather at a site before any local measurement: a climatology or a weather model.

use zenwet_core::series::{MetSource, Site};
use zenwet_core::time::UtcTime;

use crate::model::{ModelAtSite, ModelTrack};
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
    /// The day's own pressure, from a Vienna product, and its error.
    pub model_pressure_hpa: Option<(f64, f64)>,
}

/// A [`BackgroundAir`] tabulated over a span of time, and held constant beyond it.
#[derive(Clone, Debug)]
pub struct Background {
    pressure_hpa: TimeSeries,
    temperature_k: TimeSeries,
    humidity_percent: TimeSeries,
    tm_k: TimeSeries,
    model_pressure_hpa: TimeSeries,
    model_sigma_hpa: TimeSeries,
    climatology_sigma_hpa: f64,
    /// What a weather model's own fields give, which goes before all of the above.
    pub(crate) fields: FieldTracks,
}

/// A weather model's fields at the antenna.
#[derive(Clone, Debug, Default)]
pub(crate) struct FieldTracks {
    pub pressure_hpa: ModelTrack,
    pressure_sigma_hpa: ModelTrack,
    pub temperature_k: ModelTrack,
    humidity_percent: ModelTrack,
    pub tm_k: ModelTrack,
}

impl FieldTracks {
    pub fn of(model: &ModelAtSite) -> Self {
        Self {
            pressure_hpa: model.track(|air| air.pressure_hpa),
            pressure_sigma_hpa: model.track(|air| air.pressure_sigma_hpa),
            temperature_k: model.track(|air| air.temperature_k),
            humidity_percent: model.track(|air| air.humidity_percent),
            tm_k: model.track(|air| air.tm_k),
        }
    }
}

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
            model_pressure_hpa: track(|prior| Some(prior.model_pressure_hpa?.0)),
            model_sigma_hpa: track(|prior| Some(prior.model_pressure_hpa?.1)),
            fields: FieldTracks::default(),
            // Weather moves the barometer by about 2 hPa in the tropics and 10 under the storm tracks.
            climatology_sigma_hpa: 2.0 + 10.0 * site.latitude_deg.to_radians().sin().powi(2),
        }
    }

    pub(crate) fn pressure_hpa(&self, time: UtcTime) -> f64 {
        self.fields.pressure_hpa.over(time, |time| self.modelled_pressure(time).0).0
    }

    fn modelled_pressure(&self, time: UtcTime) -> (f64, f64) {
        self.model_pressure_hpa
            .gauss_markov_estimate(time, CORRELATION_TIME_H, |time| held(&self.pressure_hpa, time))
    }

    pub(crate) fn temperature_k(&self, time: UtcTime) -> f64 {
        self.fields.temperature_k.over(time, |time| held(&self.temperature_k, time)).0
    }

    pub(crate) fn humidity_percent(&self, time: UtcTime) -> f64 {
        self.fields.humidity_percent.over(time, |time| held(&self.humidity_percent, time)).0
    }

    pub(crate) fn tm_k(&self, time: UtcTime) -> Option<f64> {
        self.tm_k.at(time, f64::INFINITY, f64::INFINITY)
    }

    /// Where the pressure comes from, and its error.
    pub(crate) fn pressure_source(&self, time: UtcTime) -> (MetSource, f64) {
        let FieldTracks { pressure_hpa: fields, pressure_sigma_hpa: sigmas, .. } = &self.fields;
        if let Some(sigma_hpa) = sigmas.at(time) {
            return (MetSource::WeatherModel, sigma_hpa.hypot(sigmas.interpolation_sigma_hpa(time)));
        }
        if let Some(sigma_hpa) = self.model_sigma_hpa.at(time, 1.0, 0.5) {
            return (MetSource::WeatherModel, sigma_hpa);
        }
        // A model's last departure from the climatology fades, and the error grows from the model's own.
        let variance_left = self.modelled_pressure(time).1.min(fields.over(time, |_| 0.0).1);
        let nearest = [&sigmas.0, &self.model_sigma_hpa].map(|track| track.at(time, 0.0, f64::INFINITY));
        let least_hpa = nearest.into_iter().flatten().fold(0.0, f64::max);
        (MetSource::Climatology, least_hpa.max(self.climatology_sigma_hpa * variance_left.sqrt()))
    }
}

fn held(track: &TimeSeries, time: UtcTime) -> f64 {
    track.at(time, f64::INFINITY, f64::INFINITY).expect("a background has at least one knot")
}
