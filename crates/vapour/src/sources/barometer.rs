//! From a station's chosen records to readings at its antenna, with the checks that this allows.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::Site;
use zenwet_core::weather::{Height, PressureKind, WeatherSample};

use super::file::name_files;
use super::met::{FURTHEST_KM, MetRecord};
use super::options::{GROUND_HEIGHTS_M, WeatherOptions};
use crate::air::pressure_from_altimeter_hpa;
use crate::background::Background;
use crate::error::{Result, VapourError};
use crate::sensors::{Mounting, Sensors};
use crate::span::Span;

/// Few days differ this much from the climatology.
const UNUSUAL_HPA: f64 = 35.0;
/// No day differs this much.
const IMPOSSIBLE_HPA: f64 = 2.0 * UNUSUAL_HPA;
/// A reduction to sea level that is smaller than a barometer's error makes all kinds of pressure the same.
const NEGLIGIBLE_REDUCTION_HPA: f64 = 0.3;
/// Below this, high readings are likelier the weather than a reduction that the label denies.
const CLEAR_REDUCTION_HPA: f64 = 10.0;
/// A marker's own barometer is seldom this far above or below its antenna.
const UNUSUAL_RISE_M: f64 = 20.0;

/// The chosen records of one station.
pub(crate) struct Barometer<'a> {
    pub station: &'a str,
    pub site: &'a Site,
    pub records: Vec<&'a MetRecord>,
    pub options: &'a WeatherOptions,
}

impl Barometer<'_> {
    /// The sound readings within `window`.
    pub fn sensors(
        &self,
        window: Span,
        background: &Background,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Sensors> {
        let mut samples: Vec<WeatherSample> =
            self.records.iter().flat_map(|met| met.record.samples.within(window.range())).collect();
        samples.sort_by_key(|sample| sample.time);
        self.check_agreement(&samples)?;
        let with_pressure = || {
            self.records.iter().filter(|met| {
                met.record.samples.within(window.range()).any(|sample| sample.pressure_hpa.is_some())
            })
        };
        let kinds: Vec<Option<PressureKind>> = with_pressure().map(|met| met.record.pressure_kind).collect();
        let heights_m: Vec<f64> = self
            .records
            .iter()
            .filter_map(|met| met.record.height)
            .map(|height| self.above_sea_m(height))
            .collect();
        if self.options.met_height_m.is_none()
            && !heights_m.iter().all(|metres| GROUND_HEIGHTS_M.contains(metres))
        {
            return Err(
                self.error("the barometer's height is impossible; give the right one with --met-height")
            );
        }
        if self.options.pressure_kind.is_none() && kinds.iter().any(|&kind| kind != kinds[0]) {
            return Err(
                self.error("they do not all state the same kind of pressure; use files of one kind, and name it with --met-pressure")
            );
        }
        if self.options.met_height_m.is_none()
            && heights_m.iter().any(|metres| (metres - heights_m[0]).abs() > 3.0)
        {
            return Err(
                self.error("they give the barometer different heights; give the right one with --met-height")
            );
        }
        let stated_kind = self.options.pressure_kind.or(kinds.first().copied().flatten());
        let distance_km = self.records.iter().find_map(|met| met.distance_km(self.site));
        let mounting = Mounting {
            pressure_kind: stated_kind.unwrap_or(PressureKind::Station),
            height_m: self.options.met_height_m.or(heights_m.first().copied()),
            distance_km: distance_km.unwrap_or(0.0).min(2.0 * FURTHEST_KM),
        };
        let sensors = Sensors::new(&samples, mounting, self.site, background);
        match sensors.typical_pressures_hpa(background) {
            Some(typical_hpa) => {
                self.check_kind(mounting, stated_kind, typical_hpa)?;
                self.check_level(typical_hpa, diagnostics)?;
                self.tell_assumptions(mounting, diagnostics);
            }
            None if samples.iter().any(|sample| sample.pressure_hpa.is_some()) => {
                return Err(self.error("none of the pressures is possible in hPa; correct their unit"));
            }
            None => {}
        }
        Ok(sensors)
    }

    fn above_sea_m(&self, height: Height) -> f64 {
        match height {
            Height::SeaLevel(metres) => metres,
            Height::Ellipsoidal(metres) => {
                metres - (self.site.ellipsoidal_height_m - self.site.sea_level_height_m)
            }
        }
    }

    /// Two barometers taken for one show as different readings at the same times.
    fn check_agreement(&self, samples: &[WeatherSample]) -> Result<()> {
        let twins = samples.windows(2).filter(|pair| pair[0].time == pair[1].time);
        let differences_hpa: Vec<f64> =
            twins.filter_map(|pair| Some(pair[0].pressure_hpa? - pair[1].pressure_hpa?)).collect();
        let conflicts = differences_hpa.iter().filter(|hpa| hpa.abs() > 0.5).count();
        if conflicts > 6 && 2 * conflicts > differences_hpa.len() {
            return Err(self.error(&format!(
                "there are different pressures for the same times, as if from several stations; give only that of {}, \
                 or begin each file's name with its station's",
                self.station
            )));
        }
        Ok(())
    }

    /// Pressure of unstated kind passes as station pressure only where it can be nothing else.
    fn check_kind(
        &self,
        mounting: Mounting,
        stated_kind: Option<PressureKind>,
        typical_hpa @ (measured_hpa, expected_hpa): (f64, f64),
    ) -> Result<()> {
        let excess_hpa = measured_hpa - expected_hpa;
        let sensor_m = mounting.height_m.unwrap_or(self.site.sea_level_height_m);
        let reduction_hpa = expected_hpa * (1013.25 / pressure_from_altimeter_hpa(1013.25, sensor_m) - 1.0);
        let may_be_reduced = (excess_hpa - reduction_hpa).abs() < IMPOSSIBLE_HPA;
        let looks_reduced = may_be_reduced
            && reduction_hpa > CLEAR_REDUCTION_HPA
            && excess_hpa > UNUSUAL_HPA.max(reduction_hpa / 2.0);
        let doubt = match stated_kind {
            _ if self.options.pressure_kind.is_some() => return Ok(()),
            None | Some(PressureKind::Station) if looks_reduced => {
                format!("{}, so they may be reduced to sea level", self.finding(typical_hpa))
            }
            None if may_be_reduced && reduction_hpa.abs() > NEGLIGIBLE_REDUCTION_HPA => format!(
                "the header does not say whether the pressure is reduced to sea level, which at {sensor_m:.0} m \
                 changes it by {:.1} hPa, and the readings could be either",
                reduction_hpa.abs()
            ),
            _ => return Ok(()),
        };
        Err(self.error(&format!("{doubt}; say which with --met-pressure station, sea-level or altimeter")))
    }

    /// Holds the typical pressure at the antenna against the background's.
    fn check_level(&self, typical_hpa: (f64, f64), diagnostics: &mut Vec<Diagnostic>) -> Result<()> {
        let difference_hpa = (typical_hpa.0 - typical_hpa.1).abs();
        let doubt = format!(
            "{}; check that they are of this station, and --met-height and --met-pressure",
            self.finding(typical_hpa)
        );
        if difference_hpa > IMPOSSIBLE_HPA {
            return Err(self.error(&doubt));
        }
        if difference_hpa > UNUSUAL_HPA {
            diagnostics.push(Diagnostic::new(
                Bearing::Doubtful,
                "pressure_unusual",
                format!("{}: {doubt}", self.files()),
            ));
        }
        Ok(())
    }

    fn finding(&self, (measured_hpa, expected_hpa): (f64, f64)) -> String {
        format!(
            "the readings give about {measured_hpa:.0} hPa at {}, where {expected_hpa:.0} is usual {:.0} m above sea level",
            self.station, self.site.sea_level_height_m
        )
    }

    fn tell_assumptions(&self, mounting: Mounting, diagnostics: &mut Vec<Diagnostic>) {
        let mut assume = |code, text: &str| {
            diagnostics.push(Diagnostic::new(Bearing::Assumed, code, format!("{}: {text}", self.files())));
        };
        let is_own = self.options.met_height_m.is_none()
            && mounting.distance_km < 1.0
            && self.records.iter().any(|met| met.record.is_at_marker);
        match mounting.height_m.map(|metres| self.site.sea_level_height_m - metres) {
            None if mounting.pressure_kind == PressureKind::Station => assume(
                "barometer_height_assumed",
                "the barometer's height is not stated, and is taken as the antenna's (8 m is 1 hPa, or 0.35 mm of PWV); \
                 give it with --met-height",
            ),
            Some(rise_m) if is_own && rise_m.abs() > UNUSUAL_RISE_M => assume(
                "barometer_height_unusual",
                &format!(
                    "the barometer's height, read as above the ellipsoid, is {:.0} m from the antenna's; \
                     if that is wrong, give its height above sea level with --met-height",
                    rise_m.abs()
                ),
            ),
            _ => {}
        }
    }

    fn files(&self) -> String {
        name_files(self.records.iter().map(|met| met.path()))
    }

    fn error(&self, problem_and_remedy: &str) -> VapourError {
        VapourError::UnfitInput(format!("{}: {problem_and_remedy}", self.files()))
    }
}
