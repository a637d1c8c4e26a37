//! The climatology and weather model behind a site's measurements.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::Site;
use zenwet_core::time::UtcTime;
use zenwet_core::weather::saturation_pressure_hpa;
use zenwet_models::troposphere::gpt::gpt;
use zenwet_models::troposphere::weather_model::{Unavailable, WeatherModel};

use crate::background::{Background, BackgroundAir};
use crate::span::Span;

/// GPT has no humidity. This is near the mean over land, and has no bearing on PWV.
const USUAL_HUMIDITY_PERCENT: f64 = 70.0;

/// Tabulates GPT3 if its grid is given, else the built-in GPT, with the weather model's pressure where it has one.
pub(crate) fn background(
    site: &Site,
    span: Span,
    model: Option<&WeatherModel>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Background {
    if let Some(Err(reason @ Unavailable::NoOrography)) = model.map(|model| model.zenith_delays(span.from)) {
        diagnostics.push(Diagnostic::new(Bearing::Dropped, "model_pressure_unused", reason.to_string()));
    }
    let prior = |time: UtcTime| {
        let delays = model.and_then(|model| model.zenith_delays(time).ok());
        let model_pressure_hpa = delays.map(|delays| (delays.pressure_hpa, delays.pressure_sigma_hpa));
        match model.and_then(|model| model.climate(time)) {
            Some(gpt3) => BackgroundAir {
                pressure_hpa: gpt3.pressure_hpa,
                temperature_k: gpt3.temperature_k,
                humidity_percent: 100.0 * gpt3.vapour_pressure_hpa
                    / saturation_pressure_hpa(gpt3.temperature_k),
                tm_k: Some(gpt3.tm_k),
                model_pressure_hpa,
            },
            None => {
                let climate = gpt(&site.geodetic(), time);
                BackgroundAir {
                    pressure_hpa: climate.pressure_hpa,
                    temperature_k: climate.temperature_k,
                    humidity_percent: USUAL_HUMIDITY_PERCENT,
                    tm_k: None,
                    model_pressure_hpa,
                }
            }
        }
    };
    let step_s = if model.is_some() { 3600.0 } else { 86_400.0 };
    Background::tabulate(site, (span.from, span.to), step_s, prior)
}
