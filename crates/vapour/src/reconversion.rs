//! Converting a series that was read from files, and may have been converted before.

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::grids::WeatherModelFile;
use zenwet_core::series::{Flag, MetSource, Row, Series};
use zenwet_core::solution::Summary;
use zenwet_models::troposphere::weather_model::WeatherModel;

use crate::error::{Result, VapourError};
use crate::site_weather::{SiteWeather, TmSources};
use crate::sources::{AvailableWeather, MARGIN_H, samples_in};
use crate::span::Span;

/// Screening takes some 200 bytes for each reading, so a series with more is converted in parts.
const READINGS_AT_ONCE: usize = 250_000;
/// Parts overlap by this much, so that a long dropout is screened from both of its ends.
const PART_OVERLAP_H: f64 = 240.0;
/// PWV that comes out this close to a row's own is the same result, but for the rounding in the file.
const SAME_PWV_MM: f64 = 0.05;

impl AvailableWeather {
    /// Converts somebody's series. The weather, hydrostatic delay and Tm in it are used where the
    /// settings supply none.
    pub fn convert_series(
        &self,
        series: &mut Series,
        model_files: &[WeatherModelFile],
        summary: &mut Summary,
    ) -> Result<Vec<Diagnostic>> {
        let station = &series.station;
        let site = series
            .site
            .ok_or_else(|| VapourError::UnfitInput(format!("{station} has no position; give --site")))?;
        let whole = span_of_delays(&series.rows).ok_or_else(|| {
            VapourError::UnfitInput(format!(
                "{station} has no total delays to convert; use a series with ZTD"
            ))
        })?;
        let model =
            (!model_files.is_empty()).then(|| WeatherModel::new(model_files, station, &site.geodetic()));
        let (own_samples, outer) = (samples_in(&series.rows), whole.widened(MARGIN_H));
        let records = self.met.choose(station, &site, whole, &self.options, &mut Vec::new());
        let readings: usize = records.iter().map(|met| met.record.samples.within(outer.range()).len()).sum();
        let part_h = (whole.hours() / readings.div_ceil(READINGS_AT_ONCE).max(1) as f64 + 1.0).max(24.0);
        let part_of = |row: &Row| (row.time.seconds_since(whole.from) / 3600.0 / part_h) as usize;

        for row in series.rows.iter_mut().filter(|row| row.ztd_mm.is_none()) {
            *row = Row::empty(row.time);
            row.flags.push(Flag::NoData);
        }
        let (mut diagnostics, mut tm_sources, mut last) = (Vec::<Diagnostic>::new(), TmSources::new(), None);
        for rows in series.rows.chunk_by_mut(|one, other| part_of(one) == part_of(other)) {
            let Some(span) = span_of_delays(rows) else { continue };
            let wide = span.widened(PART_OVERLAP_H.min(part_h / 4.0).max(MARGIN_H));
            let window = Span { from: wide.from.max(outer.from), to: wide.to.min(outer.to) };
            let start = own_samples.partition_point(|sample| sample.time < window.from);
            let own = &own_samples[start..own_samples.partition_point(|sample| sample.time <= window.to)];
            let weather = last.insert(self.gather(station, &site, [span, window], model.as_ref(), own)?);
            rows.iter_mut().for_each(|row| reconvert(row, weather, &mut tm_sources));
            weather.describe(summary);
            weather.diagnostics.retain(|told| !diagnostics.contains(told));
            diagnostics.append(&mut weather.diagnostics);
        }
        diagnostics.extend(last.into_iter().flat_map(|weather| weather.findings(&series.rows, &tm_sources)));
        Ok(diagnostics)
    }
}

fn span_of_delays(rows: &[Row]) -> Option<Span> {
    Span::of(rows.iter().filter(|row| row.ztd_mm.is_some()).map(|row| row.time))
}

fn reconvert(row: &mut Row, weather: &SiteWeather, tm_sources: &mut TmSources) {
    let (has_pressure, has_temperature) = (weather.has_barometer, weather.has_thermometer);
    let (source, is_modelled) = (row.met_source, weather.is_of_fields(row.time));
    let (pwv_mm, sigma_mm) = (row.pwv_mm.take(), row.pwv_sigma_mm.take());
    // Our own rows say what their values rest on, and all but these can be done as well or better now.
    let is_kept =
        matches!(source, None | Some(MetSource::DelayFile | MetSource::Sonde | MetSource::WeatherModel));
    let is_kept = is_kept && !has_pressure && !is_modelled;
    row.zhd_mm = row.zhd_mm.filter(|zhd_mm| (500.0..=3000.0).contains(zhd_mm) && is_kept);
    row.tm_k = row.tm_k.filter(|tm_k| (200.0..=320.0).contains(tm_k));
    row.tm_k = row.tm_k.filter(|_| source != Some(MetSource::Climatology) && !has_temperature);
    row.tm_k = row.tm_k.filter(|_| source != Some(MetSource::WeatherModel) || !is_modelled);
    row.zwd_mm = None;
    let is_outdated = |flag: &Flag| match flag {
        Flag::PressureScreened => has_pressure,
        Flag::TemperatureScreened => has_temperature,
        other => *other == Flag::NegativePwv,
    };
    row.flags.retain(|flag| !is_outdated(flag));
    weather.fill(std::slice::from_mut(row), tm_sources);

    // A file does not say how its pressure was measured. Only a new one can make the error smaller.
    let is_pressure_new = match row.met_source {
        Some(MetSource::Measured | MetSource::Bridged) => has_pressure,
        Some(MetSource::Sonde | MetSource::WeatherModel) => {
            is_modelled || source == Some(MetSource::Climatology)
        }
        _ => false,
    };
    let Some(sigma_mm) = sigma_mm.filter(|_| !is_pressure_new) else { return };
    let is_same = pwv_mm.zip(row.pwv_mm).is_some_and(|(old, new)| (old - new).abs() <= SAME_PWV_MM);
    if source.is_some() && is_same && !has_pressure {
        (row.pwv_sigma_mm, row.met_source) = (Some(sigma_mm), source);
    } else {
        row.pwv_sigma_mm = row.pwv_sigma_mm.map(|new_mm| new_mm.max(sigma_mm));
    }
}
