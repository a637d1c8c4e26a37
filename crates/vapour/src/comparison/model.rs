//! A station's series matched with a weather model.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{MetSource, Series, Site};
use zenwet_core::statistics::median;

use super::matching::Matched;
use super::pairs::{Pair, Quantity, SAME_EPOCH_H};
use crate::air::hydrostatic_delay_mm;
use crate::conversion::BEVIS_TM_COEFFICIENTS;
use crate::error::{Result, VapourError};
use crate::model::{ModelAir, ModelAtSite, ModelSource, Need};
use crate::profile::MOST_MISSED;
use crate::refractivity::Refractivity;
use crate::span::Span;

const NAME: &str = "weather model";

impl Matched {
    /// Pairs each of a model's epochs with the series, interpolated between values that lie at most twice
    /// `half_window_s` apart. There may be no pairs; then a diagnostic says why.
    pub fn with_model(
        series: &Series,
        source: &dyn ModelSource,
        quantity: Quantity,
        half_window_s: f64,
    ) -> Result<Self> {
        let station = &series.station;
        let site = series.site.ok_or_else(|| {
            VapourError::UnfitInput(format!(
                "{station} has no position to look up in the weather model; give --site"
            ))
        })?;
        let mut matched = Self { station: station.clone(), other: NAME.into(), ..Self::default() };
        let ours = quantity.time_series(series);
        let Some(span) = Span::of(ours.readings().iter().map(|reading| reading.0)) else {
            return Ok(matched.with_caveats(series, quantity, NAME));
        };
        let mut model = ModelAtSite::read(source, &site, span);
        matched.diagnostics.append(&mut model.reading.diagnostics);
        let corrected = model.track(|air| values_mm(air, quantity, &site).map(|values| values[0]));
        let uncorrected = model.track(|air| values_mm(air, quantity, &site).map(|values| values[1]));
        if !corrected.touches(span) {
            let has_water =
                model.epochs.iter().any(|(_, air)| air.water_mm.or(air.ground_water_mm).is_some());
            let need = if has_water { Need::Pressure } else { Need::Water };
            matched.diagnostics.push(model.explain(source, (station, &site), span, need, Bearing::Dropped));
            return Ok(matched);
        }
        let pair = |(&(time, other_mm), &(_, other_uncorrected_mm))| {
            let gnss_mm = ours.at(time, half_window_s / 1800.0, SAME_EPOCH_H)?;
            Some(Pair { time, gnss_mm, other_mm, other_uncorrected_mm, column: None })
        };
        matched.pairs =
            corrected.0.readings().iter().zip(uncorrected.0.readings()).filter_map(pair).collect();
        let typical = |value: fn(&ModelAir) -> Option<f64>| {
            median(&mut model.epochs.iter().filter_map(|(_, air)| value(air)).collect::<Vec<_>>())
        };
        // Levels are cut at the antenna's height whether or not the ground's is known.
        matched.rise_m = typical(|air| air.rise_m).or(typical(|air| air.water_mm).map(|_| 0.0));
        let mut matched = matched.with_caveats(series, quantity, "no epoch of the weather model");
        matched.rise_m = typical(|air| air.rise_m);
        if matched.pairs.is_empty() {
            return Ok(matched);
        }
        let mut tell = |bearing, code, text: String| {
            matched.diagnostics.push(Diagnostic::new(bearing, code, format!("{station}: {text}")));
        };
        if let Some(share) = typical(|air| air.missed_share).filter(|&share| share > MOST_MISSED) {
            let text = format!(
                "the weather model's levels end low, so its column lacks about {:.0} % of the vapour; order levels up \
                 to 300 hPa, or total column water vapour",
                100.0 * share
            );
            tell(Bearing::Unmodelled, "model_column_short", text);
        }
        if quantity == Quantity::Pwv
            && series.rows.iter().any(|row| row.met_source == Some(MetSource::WeatherModel))
        {
            let text =
                "its pressure came from a weather model too, so only its delay is independent of the model";
            tell(Bearing::Note, "model_not_independent", text.into());
        }
        Ok(matched)
    }
}

/// The model's value above the antenna and above its own ground. Where only one is known, it stands for both.
fn values_mm(air: &ModelAir, quantity: Quantity, site: &Site) -> Option<[f64; 2]> {
    let water_mm = air.water_mm.or(air.ground_water_mm)?;
    let ground_water_mm = air.ground_water_mm.unwrap_or(water_mm);
    if quantity == Quantity::Pwv {
        return Some([water_mm, ground_water_mm]);
    }
    let [intercept_k, slope] = BEVIS_TM_COEFFICIENTS;
    let pi =
        Refractivity::BEVIS.pi(air.tm_k.or(air.temperature_k.map(|kelvin| intercept_k + slope * kelvin))?);
    let delay_mm =
        |pressure_hpa: f64, water_mm: f64| hydrostatic_delay_mm(pressure_hpa, site) + water_mm / pi;
    let at_antenna_mm = delay_mm(air.pressure_hpa?, water_mm);
    Some([at_antenna_mm, air.ground_hpa.map_or(at_antenna_mm, |hpa| delay_mm(hpa, ground_water_mm))])
}
