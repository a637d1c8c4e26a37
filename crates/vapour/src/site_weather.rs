//! One site's weather over a span of time.

use std::collections::BTreeMap;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Flag, MetSource, Row, Site};
use zenwet_core::solution::{InputFile, Summary};
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{PressureKind, WeatherSample};
use zenwet_models::troposphere::weather_model::WeatherModel;

use crate::background::FieldTracks;
use crate::conversion::{ASSUMED_ZTD_SIGMA_MM, Converter, TmSource};
use crate::error::{Result, VapourError};
use crate::model::{GAP_H, ModelAtSite, Need, REACH_H, check_barometer};
use crate::sensors::{Mounting, Sensors};
use crate::sources::barometer::Barometer;
use crate::sources::climatology::background;
use crate::sources::{AvailableWeather, MARGIN_H, SourceFile, WeatherOptions};
use crate::span::Span;
use crate::surface::{SiteAir, Surface};

const SONDE_PRESSURE: &str = "sonde_pressure";
const SONDE_TM: &str = "sonde_tm";

/// Whether a diagnostic of a conversion says that soundings went into it.
pub fn is_of_soundings(diagnostic: &Diagnostic) -> bool {
    [SONDE_PRESSURE, SONDE_TM].contains(&&*diagnostic.code)
}

/// The weather at one antenna, and the conversion that follows from it.
#[derive(Debug)]
pub struct SiteWeather {
    station: String,
    converter: Converter,
    options: WeatherOptions,
    /// Whether a weather station supplies pressure, as against the series that is converted.
    pub(crate) has_barometer: bool,
    /// Whether one supplies temperature.
    pub(crate) has_thermometer: bool,
    /// Whether a weather model's fields supply pressure for any of the span.
    has_model: bool,
    inputs: Vec<InputFile>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// How many rows took their Tm from each source.
pub(crate) type TmSources = BTreeMap<TmSource, usize>;

impl AvailableWeather {
    /// The weather at a station's antenna from `from` to `to`. A weather model supplies pressure where
    /// there is no barometer, and GPT3's Tm.
    pub fn at_site(
        &self,
        station: &str,
        site: &Site,
        from: UtcTime,
        to: UtcTime,
        model: Option<&WeatherModel>,
    ) -> Result<SiteWeather> {
        let span = Span { from, to };
        self.gather(station, site, [span, span.widened(MARGIN_H)], model, &[])
    }

    /// The weather for a span, from what a wider window holds. Weather that cannot be used is told of, and
    /// the next source stands in.
    pub(crate) fn gather(
        &self,
        station: &str,
        site: &Site,
        [span, window]: [Span; 2],
        model: Option<&WeatherModel>,
        own_samples: &[WeatherSample],
    ) -> Result<SiteWeather> {
        let (options, mut diagnostics) = (&self.options, Vec::new());
        let mut background = background(site, window, model, &mut diagnostics);
        let source = self.model.as_deref();
        let mut fields =
            source.map(|source| ModelAtSite::read(source, site, span.widened(REACH_H))).unwrap_or_default();
        background.fields = FieldTracks::of(&fields);
        let has_model = background.fields.pressure_hpa.touches(span);
        let is_model_damaged = !fields.reading.diagnostics.is_empty();
        diagnostics.append(&mut fields.reading.diagnostics);
        let model_files: Vec<SourceFile> = source
            .iter()
            .flat_map(|source| fields.reading.files.iter().map(|&index| source.file(index)))
            .collect();

        let mut records = self.met.choose(station, site, span, options, &mut diagnostics);
        records.retain(|met| met.has_readings(window));
        let mut files: Vec<&SourceFile> = records.iter().map(|met| &*met.file).collect();
        files.dedup_by_key(|file| &file.input.path);
        let barometer = Barometer { station, site, records, options };
        let met = barometer.sensors(window, &background, &mut diagnostics).unwrap_or_else(|error| {
            diagnostics.push(Diagnostic::new(Bearing::BadInput, "met_unusable", error.to_string()));
            Sensors::default()
        });
        let (has_barometer, has_thermometer) = (met.has_pressure(), met.has_temperature());
        let at_antenna = Mounting {
            pressure_kind: PressureKind::Station,
            height_m: Some(site.sea_level_height_m),
            distance_km: 0.0,
        };
        let sensors = met.or(Sensors::new(own_samples, at_antenna, site, &background));
        diagnostics.extend(check_barometer(station, site, span, &sensors, &background));
        if let Some(source) = source.filter(|_| !has_model && !is_model_damaged) {
            let bearing = if sensors.has_pressure() { Bearing::Dropped } else { Bearing::BadInput };
            diagnostics.push(fields.explain(source, (station, site), span, Need::Pressure, bearing));
        }
        files.extend(&model_files);

        diagnostics.extend(self.sondes.of_other_time(station, span));
        let launches =
            self.sondes.launches(station, Some(site), window, &mut diagnostics).unwrap_or_else(|error| {
                diagnostics.push(Diagnostic::new(Bearing::BadInput, "soundings_unusable", error.to_string()));
                Default::default()
            });
        files.extend(launches.files);
        // Whether the files are sound is judged anew by each run, so a stored result only notes what it lost.
        let is_lacking = !(has_barometer || has_thermometer || has_model) && launches.profiles.is_empty();
        let unread = self.diagnostics.iter().filter(|told| is_lacking && told.bearing == Bearing::BadInput);
        let noted = files.iter().flat_map(|file| &file.diagnostics).chain(unread).cloned().map(|mut told| {
            told.bearing = if told.bearing == Bearing::BadInput { Bearing::Dropped } else { told.bearing };
            told
        });
        for told in noted {
            if !diagnostics.contains(&told) {
                diagnostics.push(told);
            }
        }
        let inputs = files.iter().map(|file| file.input.clone()).collect();
        if options.required_tm == Some(TmSource::Gpt3)
            && model.and_then(|model| model.climate(span.from)).is_none()
        {
            return Err(VapourError::NoGpt3Grid);
        }

        let air = SiteAir::new(*site, background, sensors, &launches.profiles, options.gap_h);
        let converter = Converter::new(air, options.method);
        Ok(SiteWeather {
            station: station.into(),
            converter,
            options: options.clone(),
            has_barometer,
            has_thermometer,
            has_model,
            inputs,
            diagnostics,
        })
    }
}

impl SiteWeather {
    /// The air at the antenna. It is continuous in time, even where its source changes.
    pub fn surface(&self, time: UtcTime) -> Surface {
        self.converter.air().surface(time)
    }

    /// Whether the pressure at `time` is that of a weather model's fields.
    pub(crate) fn is_of_fields(&self, time: UtcTime) -> bool {
        self.converter.air().background.fields.pressure_hpa.at(time).is_some()
            && self.surface(time).source == MetSource::WeatherModel
    }

    /// Fills each row that has a total delay, and says what was assumed, here and in reading the weather.
    pub fn convert(&self, rows: &mut [Row]) -> Vec<Diagnostic> {
        let mut tm_sources = TmSources::new();
        self.fill(rows, &mut tm_sources);
        self.diagnostics.iter().cloned().chain(self.findings(rows, &tm_sources)).collect()
    }

    pub(crate) fn fill(&self, rows: &mut [Row], tm_sources: &mut TmSources) {
        for source in rows.iter_mut().filter_map(|row| self.converter.convert(row)) {
            *tm_sources.entry(source).or_default() += 1;
        }
    }

    /// What was assumed in filling some rows.
    pub(crate) fn findings(&self, rows: &[Row], tm_sources: &TmSources) -> Vec<Diagnostic> {
        let converted: usize = tm_sources.values().sum();
        let count = |is_counted: &dyn Fn(&Row) -> bool| {
            rows.iter().filter(|row| row.pwv_mm.is_some() && is_counted(row)).count()
        };
        let from = |source| count(&|row| row.met_source == Some(source));
        let flagged = |flag| count(&|row| row.flags.contains(&flag));
        let tm_from = |source| tm_sources.get(&source).copied().unwrap_or(0);
        let guessed = rows.iter().filter(|row| row.met_source == Some(MetSource::Climatology));
        let guessed_sigma_mm = guessed.filter_map(|row| row.pwv_sigma_mm).fold(0.0, f64::max);
        let lacking_tm = self.options.required_tm.map_or(0, |source| match source {
            TmSource::Surface => converted - tm_from(source) - tm_from(TmSource::ModelSurface),
            _ => converted - tm_from(source),
        });
        let beyond_model =
            if self.has_model { from(MetSource::Climatology) + from(MetSource::Sonde) } else { 0 };
        // The warning of guessed pressure covers rows that have no weather at all.
        let guessed_tm = Some(tm_from(TmSource::Climatology))
            .filter(|&rows| rows > from(MetSource::Climatology))
            .unwrap_or(0);
        let gap_h = self.options.gap_h;

        use Bearing::*;
        let findings: [(usize, Bearing, &'static str, &str); 17] = [
            (
                from(MetSource::Climatology),
                Assumed,
                "climatological_pressure",
                &format!(
                    "no measured pressure, so it comes from a climatology and PWV is uncertain by up to {guessed_sigma_mm:.1} mm; give a barometer's readings or a weather model with --met"
                ),
            ),
            (from(MetSource::WeatherModel), Note, "model_pressure", "pressure comes from the weather model"),
            (
                beyond_model,
                Dropped,
                "model_incomplete",
                &format!(
                    "the weather model has no epochs around these times; order them too, at most {GAP_H} h apart"
                ),
            ),
            (
                from(MetSource::Sonde),
                Assumed,
                SONDE_PRESSURE,
                "no measured pressure, so it comes from the soundings; give a barometer's readings with --met",
            ),
            (
                from(MetSource::DelayFile),
                Note,
                "delay_file_pressure",
                "the hydrostatic delay is the file's own",
            ),
            (
                from(MetSource::Bridged),
                Note,
                "pressure_bridged",
                &format!("pressure is bridged across gaps of up to {gap_h} h"),
            ),
            (
                flagged(Flag::PressureScreened),
                Dropped,
                "pressure_screened",
                "spikes or dropouts of the barometer were screened out",
            ),
            (
                flagged(Flag::TemperatureScreened),
                Dropped,
                "temperature_screened",
                "spikes or dropouts of the thermometer were screened out",
            ),
            (
                flagged(Flag::NegativePwv),
                Doubtful,
                "negative_pwv",
                "PWV is negative by more than its error; check the pressure and the barometer's height",
            ),
            (tm_from(TmSource::Sonde), Note, SONDE_TM, "Tm comes from the soundings"),
            (tm_from(TmSource::Model), Note, "model_tm", "Tm comes from the weather model's levels"),
            (
                tm_from(TmSource::ModelSurface),
                Note,
                "model_surface_tm",
                "Tm comes from the weather model's temperature",
            ),
            (tm_from(TmSource::DelayFile), Note, "delay_file_tm", "Tm is the file's own"),
            (tm_from(TmSource::Gpt3), Note, "gpt3_tm", "Tm comes from GPT3"),
            (
                guessed_tm,
                Assumed,
                "climatological_tm",
                "no measured temperature, so Tm comes from a climatology",
            ),
            (
                lacking_tm,
                Assumed,
                "tm_substituted",
                "the source named by --tm has no value, so the next best gives Tm",
            ),
            (
                count(&|row| row.ztd_sigma_mm.is_none()),
                Note,
                "ztd_sigma_assumed",
                &format!(
                    "the total delay comes without an error, and is given one of {ASSUMED_ZTD_SIGMA_MM} mm"
                ),
            ),
        ];
        let told =
            findings.into_iter().filter(|finding| finding.0 > 0).map(|(count, bearing, code, text)| {
                let share = if count == converted {
                    String::new()
                } else {
                    format!(", in {count} of {converted} rows")
                };
                Diagnostic::new(bearing, code, format!("{}{share}: {text}", self.station))
            });
        told.collect()
    }

    /// Adds the weather files and the conversion's settings to a summary.
    pub fn describe(&self, summary: &mut Summary) {
        let is_new = |input: &&InputFile| !summary.inputs.contains(input);
        let inputs: Vec<InputFile> = self.inputs.iter().filter(is_new).cloned().collect();
        summary.inputs.extend(inputs);
        summary.settings.conversion = self.options.described.clone();
        summary.settings.refractivity = self.options.method.refractivity.constants;
    }
}
