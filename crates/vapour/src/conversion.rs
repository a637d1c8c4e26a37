//! From total delay to precipitable water: equations 3 to 6, with the error of the result.

use zenwet_core::series::{Flag, MetSource, Row};

use crate::refractivity::Refractivity;
use crate::surface::{BACKGROUND_SIGMA_K, SONDE_GAP_H, SONDE_HOLD_H, SiteAir, Surface, is_screened};
use crate::time_series::TimeSeries;

/// Tm = 70.2 K + 0.72 Ts (Bevis et al. 1992).
pub const BEVIS_TM_COEFFICIENTS: [f64; 2] = [70.2, 0.72];
/// The error taken for a total delay that comes without one, as the IGS states for its own.
pub(crate) const ASSUMED_ZTD_SIGMA_MM: f64 = 4.0;
/// The scatter of soundings about the regression of Bevis et al. (1992).
const SURFACE_TM_SIGMA_K: f64 = 4.7;
/// Tm from soundings, interpolated in time, or from somebody's weather model.
const PROFILE_TM_SIGMA_K: f64 = 2.0;
/// The error of a weather model's temperature at the antenna.
const MODEL_SIGMA_K: f64 = 2.5;
const GPT3_TM_SIGMA_K: f64 = 4.0;
/// The error taken for the pressure behind a hydrostatic delay that somebody else worked out.
const DELAY_FILE_SIGMA_HPA: f64 = 1.5;

/// Where a row's Tm came from, the most preferred first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TmSource {
    /// Soundings, with Π interpolated between them.
    Sonde,
    /// The profile of a weather model.
    Model,
    /// The row, as it was read.
    DelayFile,
    /// A regression on measured temperature.
    Surface,
    /// The regression, on a weather model's temperature.
    ModelSurface,
    /// The GPT3 climatology.
    Gpt3,
    /// The regression, on climatological temperature.
    Climatology,
}

/// The choices of a conversion.
#[derive(Clone, Copy, Debug)]
pub struct Method {
    /// The constants.
    pub refractivity: Refractivity,
    /// The best source of Tm that may be used; later ones stand in where it has nothing.
    pub first_tm_source: TmSource,
    /// Intercept and slope of Tm against surface temperature, both temperatures in kelvin.
    pub tm_coefficients: [f64; 2],
}

impl Default for Method {
    fn default() -> Self {
        Self {
            refractivity: Refractivity::default(),
            first_tm_source: TmSource::Sonde,
            tm_coefficients: BEVIS_TM_COEFFICIENTS,
        }
    }
}

/// Converts the rows of one site.
#[derive(Clone, Debug)]
pub(crate) struct Converter {
    air: SiteAir,
    method: Method,
    sonde_pi: TimeSeries,
}

impl Converter {
    pub fn new(air: SiteAir, method: Method) -> Self {
        let pi = air.columns.iter().map(|(time, column)| (*time, method.refractivity.pi(column.tm_k)));
        Self { sonde_pi: TimeSeries::new(pi), air, method }
    }

    /// The weather that it works from.
    pub fn air(&self) -> &SiteAir {
        &self.air
    }

    /// Fills a row from its total delay, and says where Tm came from. A row with no delay is left alone.
    ///
    /// A hydrostatic delay or Tm that the row already has is taken as its producer's, and used.
    pub fn convert(&self, row: &mut Row) -> Option<TmSource> {
        let ztd_mm = row.ztd_mm?;
        let (refractivity, site) = (&self.method.refractivity, &self.air.site);
        let surface = self.air.surface(row.time);
        let (tm_k, tm_sigma_k, tm_source) = self.tm(row, &surface);
        let pressure_sigma_hpa = if row.zhd_mm.is_some() {
            row.met_source = Some(MetSource::DelayFile);
            DELAY_FILE_SIGMA_HPA
        } else {
            (row.pressure_hpa, row.met_source) = (Some(surface.pressure_hpa), Some(surface.source));
            surface.pressure_sigma_hpa
        };
        let zhd_mm =
            row.zhd_mm.unwrap_or_else(|| refractivity.hydrostatic_delay_mm(surface.pressure_hpa, site));
        let pi = refractivity.pi(tm_k);
        let pwv_mm = pi * (ztd_mm - zhd_mm);
        let zwd_sigma_mm = (row.ztd_sigma_mm.unwrap_or(ASSUMED_ZTD_SIGMA_MM))
            .hypot(refractivity.hydrostatic_delay_mm(pressure_sigma_hpa, site))
            .hypot(zhd_mm * refractivity.hydrostatic_relative_sigma());
        let pwv_sigma_mm =
            (pi * zwd_sigma_mm).hypot(pwv_mm * refractivity.pi_relative_sigma(tm_k, tm_sigma_k));

        (row.zhd_mm, row.zwd_mm) = (Some(zhd_mm), Some(ztd_mm - zhd_mm));
        (row.pwv_mm, row.pwv_sigma_mm) = (Some(pwv_mm), Some(pwv_sigma_mm));
        row.tm_k = Some(tm_k);
        // With the file's own delay and Tm, a guessed temperature would only mislead.
        let is_shown = surface.is_temperature_measured || tm_source != TmSource::DelayFile;
        row.temperature_k = is_shown.then_some(surface.temperature_k);
        self.flag(row, pwv_mm < -pwv_sigma_mm);
        Some(tm_source)
    }

    fn tm(&self, row: &Row, surface: &Surface) -> (f64, f64, TmSource) {
        let [intercept_k, slope] = self.method.tm_coefficients;
        let regressed_k = intercept_k + slope * surface.temperature_k;
        let regressed_sigma_k = SURFACE_TM_SIGMA_K.hypot(slope * surface.temperature_sigma_k);
        let sounded_pi = self.sonde_pi.at(row.time, SONDE_GAP_H, SONDE_HOLD_H);
        // Our own rows do not say where their Tm came from, so it may be the poorest.
        let poorest_sigma_k = SURFACE_TM_SIGMA_K.hypot(slope * BACKGROUND_SIGMA_K);
        let own_sigma_k = if row.met_source.is_some() { poorest_sigma_k } else { PROFILE_TM_SIGMA_K };
        let fields = &self.air.background.fields;
        let modelled_k = fields.temperature_k.at(row.time).map(|_| regressed_k);
        let first = self.method.first_tm_source;
        let gpt3_k = self.air.background.tm_k(row.time).filter(|_| first != TmSource::Surface);
        [
            (sounded_pi.map(|pi| self.method.refractivity.tm_k(pi)), PROFILE_TM_SIGMA_K, TmSource::Sonde),
            (fields.tm_k.at(row.time), PROFILE_TM_SIGMA_K, TmSource::Model),
            (row.tm_k, own_sigma_k, TmSource::DelayFile),
            (surface.is_temperature_measured.then_some(regressed_k), regressed_sigma_k, TmSource::Surface),
            (modelled_k, SURFACE_TM_SIGMA_K.hypot(slope * MODEL_SIGMA_K), TmSource::ModelSurface),
            (gpt3_k, GPT3_TM_SIGMA_K, TmSource::Gpt3),
        ]
        .into_iter()
        .find_map(|(tm_k, sigma_k, source)| Some((tm_k.filter(|_| source >= first)?, sigma_k, source)))
        .unwrap_or((regressed_k, regressed_sigma_k, TmSource::Climatology))
    }

    fn flag(&self, row: &mut Row, is_negative: bool) {
        let sensors = &self.air.sensors;
        let reach_h = self.air.gap_h.max(sensors.spacing_h);
        let screened = |sound, rejected| is_screened(sound, rejected, row.time, reach_h);
        for (flag, applies) in [
            (Flag::NegativePwv, is_negative),
            (Flag::PressureScreened, screened(&sensors.pressure_hpa, &sensors.rejected_pressure)),
            (Flag::TemperatureScreened, screened(&sensors.temperature_k, &sensors.rejected_temperature)),
        ] {
            if applies && !row.flags.contains(&flag) {
                row.flags.push(flag);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use zenwet_core::weather::{PressureKind, WeatherSample};

    use super::*;
    use crate::background::{Background, BackgroundAir};
    use crate::profile::Profile;
    use crate::sensors::{Mounting, Sensors};
    use crate::testing::{hour, site, standard_sounding};

    fn converter(readings: &[(f64, f64, f64)], profiles: &[&Profile]) -> Converter {
        let site = site(0.0);
        let prior = BackgroundAir {
            pressure_hpa: 1013.0,
            temperature_k: 285.0,
            humidity_percent: 50.0,
            tm_k: None,
            model_pressure_hpa: None,
        };
        let background = Background::tabulate(&site, (hour(0.0), hour(24.0)), 86_400.0, |_| prior);
        let sample = |&(hours, hpa, kelvin)| WeatherSample {
            time: hour(hours),
            pressure_hpa: Some(hpa),
            temperature_k: Some(kelvin),
            humidity_percent: None,
        };
        let samples: Vec<WeatherSample> = readings.iter().map(sample).collect();
        let mounting =
            Mounting { pressure_kind: PressureKind::Station, height_m: Some(0.0), distance_km: 0.0 };
        let sensors = Sensors::new(&samples, mounting, &site, &background);
        Converter::new(SiteAir::new(site, background, sensors, profiles, 3.0), Method::default())
    }

    fn converted(converter: &Converter, hours: f64, ztd_mm: f64) -> Row {
        let mut row = Row::empty(hour(hours));
        (row.ztd_mm, row.ztd_sigma_mm) = (Some(ztd_mm), Some(2.0));
        converter.convert(&mut row);
        row
    }

    fn with_reading(pressure_hpa: f64, temperature_k: f64) -> Row {
        converted(&converter(&[(0.0, pressure_hpa, temperature_k)], &[]), 0.0, 2450.0)
    }

    #[test]
    fn five_hectopascals_and_ten_kelvin_matter_as_the_paper_says() {
        let (base, heavier, warmer) =
            (with_reading(1000.0, 285.0), with_reading(1005.0, 285.0), with_reading(1000.0, 295.0));
        assert!((heavier.zhd_mm.unwrap() - base.zhd_mm.unwrap() - 11.384).abs() < 0.01);
        assert!((1.5..1.8).contains(&(base.pwv_mm.unwrap() - heavier.pwv_mm.unwrap())));
        assert!((1.02..1.03).contains(&(warmer.pwv_mm.unwrap() / base.pwv_mm.unwrap())));
    }

    #[test]
    fn the_error_grows_from_barometer_to_gap_to_climatology_with_no_step_in_pressure() {
        let hours = [0.0, 0.5, 1.0, 1.5, 4.0, 4.5, 5.0];
        let converter = converter(&hours.map(|h| (h, 1000.0, 285.0)), &[]);
        let rows = [0.7, 2.7, 300.0].map(|h| converted(&converter, h, 2450.0));
        let sources = rows.each_ref().map(|row| row.met_source.unwrap());
        assert_eq!(sources, [MetSource::Measured, MetSource::Bridged, MetSource::Climatology]);
        let [measured, bridged, guessed] = rows.map(|row| row.pwv_sigma_mm.unwrap());
        assert!(measured < 0.7 && measured < bridged && bridged < 1.0 && guessed > 2.4);
        let pressures: Vec<f64> =
            (0..300).map(|step| converter.air().surface(hour(f64::from(step) / 6.0)).pressure_hpa).collect();
        assert!(pressures.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.1));
    }

    #[test]
    fn pi_is_linear_between_soundings() {
        let mut warm = standard_sounding(hour(12.0), 0.0);
        warm.levels.iter_mut().for_each(|level| level.temperature_k = level.temperature_k.map(|k| k + 12.0));
        let profiles =
            [standard_sounding(hour(0.0), 0.0), warm].map(|sounding| Profile::new(&sounding).unwrap());
        let converter = converter(&[], &profiles.each_ref());
        let rows = [0.0, 3.0, 12.0].map(|h| converted(&converter, h, 2450.0));
        assert_eq!(rows[1].met_source, Some(MetSource::Sonde));
        let [first, between, last] = rows.map(|row| row.pwv_mm.unwrap() / row.zwd_mm.unwrap());
        assert!(last / first > 1.04 && (between - (0.75 * first + 0.25 * last)).abs() < 1e-12);
    }

    #[test]
    fn only_pwv_that_is_negative_beyond_its_error_is_flagged() {
        let converter = converter(&[(0.0, 1000.0, 285.0)], &[]);
        assert_eq!(converted(&converter, 0.0, 2276.0).flags, []);
        assert_eq!(converted(&converter, 0.0, 2260.0).flags, [Flag::NegativePwv]);
    }
}
