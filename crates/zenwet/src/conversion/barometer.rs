//! From a station's chosen records to readings at its antenna, with the checks that this allows.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::Site;
use zenwet_core::weather::{Height, PressureKind, WeatherSample};
use zenwet_vapour::air::pressure_from_altimeter_hpa;
use zenwet_vapour::background::Background;
use zenwet_vapour::sensors::{Mounting, Sensors};

use super::files::{Span, list};
use super::met::{FURTHEST_KM, Met};
use super::settings::{Choices, HEIGHTS_M};
use crate::{Error, Result};

/// Few days differ this much from the climatology, and none by twice as much.
const UNUSUAL_HPA: f64 = 35.0;
/// A column called only "pressure" is doubted once it is this far above the climatology, and nearer to sea level's.
const SUSPICIOUS_HPA: f64 = 10.0;
/// A marker's own barometer is seldom this far above or below its antenna.
const UNUSUAL_RISE_M: f64 = 20.0;

/// The chosen records of one station.
pub(super) struct Barometer<'a> {
    pub station: &'a str,
    pub site: &'a Site,
    pub records: Vec<&'a Met>,
    pub choices: &'a Choices,
}

impl Barometer<'_> {
    /// The sound readings within `window`.
    pub fn sensors(
        &self,
        window: Span,
        background: &Background,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Sensors> {
        let mut samples: Vec<WeatherSample> = self
            .records
            .iter()
            .flat_map(|met| &met.record.samples)
            .filter(|sample| window.contains(sample.time))
            .copied()
            .collect();
        samples.sort_by_key(|sample| sample.time);
        self.check_agreement(&samples)?;
        let with_pressure = || {
            self.records
                .iter()
                .filter(|met| met.record.samples.iter().any(|sample| sample.pressure_hpa.is_some()))
        };
        let kinds: Vec<PressureKind> = with_pressure().filter_map(|met| met.record.pressure_kind).collect();
        let heights_m: Vec<f64> = self
            .records
            .iter()
            .filter_map(|met| met.record.height)
            .map(|height| self.above_sea_m(height))
            .collect();
        if self.choices.met_height_m.is_none() && !heights_m.iter().all(|metres| HEIGHTS_M.contains(metres)) {
            return Err(
                self.error("the barometer's height is impossible; give the right one with --met-height")
            );
        }
        if self.choices.pressure_kind.is_none() && kinds.iter().any(|&kind| kind != kinds[0]) {
            return Err(
                self.error("some give station pressure and some a reduced one; use files of one kind")
            );
        }
        if self.choices.met_height_m.is_none()
            && heights_m.iter().any(|metres| (metres - heights_m[0]).abs() > 3.0)
        {
            return Err(
                self.error("they give the barometer different heights; give the right one with --met-height")
            );
        }
        let stated_kind = self.choices.pressure_kind.or(kinds.first().copied());
        let distance_km = self.records.iter().find_map(|met| met.distance_km(self.site));
        let mounting = Mounting {
            pressure_kind: stated_kind.unwrap_or(PressureKind::Station),
            height_m: self.choices.met_height_m.or(heights_m.first().copied()),
            distance_km: distance_km.unwrap_or(0.0).min(2.0 * FURTHEST_KM),
        };
        let sensors = Sensors::new(&samples, mounting, self.site, background);
        match sensors.typical_pressures_hpa(background) {
            Some(typical_hpa) => {
                self.check_level(mounting, stated_kind.is_some(), typical_hpa, diagnostics)?;
                self.tell_assumptions(mounting, stated_kind.is_some(), diagnostics);
            }
            None if samples.iter().any(|sample| sample.pressure_hpa.is_some()) => {
                return Err(self.error(
                    "none of the pressures is possible in hPa; correct their unit, or leave out --met",
                ));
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

    /// Holds the typical pressure at the antenna against the background's.
    fn check_level(
        &self,
        mounting: Mounting,
        is_kind_stated: bool,
        (measured_hpa, expected_hpa): (f64, f64),
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<()> {
        let excess_hpa = measured_hpa - expected_hpa;
        let sensor_m = mounting.height_m.unwrap_or(self.site.sea_level_height_m);
        let reduction_hpa = expected_hpa * (1013.25 / pressure_from_altimeter_hpa(1013.25, sensor_m) - 1.0);
        let is_like_sea_level = mounting.pressure_kind == PressureKind::Station
            && self.choices.pressure_kind.is_none()
            && excess_hpa
                > (reduction_hpa / 2.0).max(if is_kind_stated { UNUSUAL_HPA } else { SUSPICIOUS_HPA })
            && reduction_hpa > SUSPICIOUS_HPA
            && excess_hpa < reduction_hpa + UNUSUAL_HPA;
        let finding = format!(
            "the readings give about {measured_hpa:.0} hPa at {}, where {expected_hpa:.0} is usual {:.0} m above sea level",
            self.station, self.site.sea_level_height_m
        );
        if is_like_sea_level {
            return Err(self.error(&format!(
                "{finding}, so they may be reduced to sea level; say which with --met-pressure sea-level, altimeter or station"
            )));
        }
        let doubt =
            format!("{finding}; check that they are of this station, and --met-height and --met-pressure");
        if excess_hpa.abs() > 2.0 * UNUSUAL_HPA {
            return Err(self.error(&doubt));
        }
        if excess_hpa.abs() > UNUSUAL_HPA {
            diagnostics.push(Diagnostic::new(
                Bearing::Doubtful,
                "pressure_unusual",
                format!("{}: {doubt}", self.files()),
            ));
        }
        Ok(())
    }

    fn tell_assumptions(&self, mounting: Mounting, is_kind_stated: bool, diagnostics: &mut Vec<Diagnostic>) {
        let mut assume = |code, text: &str| {
            diagnostics.push(Diagnostic::new(Bearing::Assumed, code, format!("{}: {text}", self.files())));
        };
        if !is_kind_stated {
            assume(
                "pressure_kind_assumed",
                "the header does not say whether the pressure is reduced to sea level, and it is taken as not; \
                 say so with --met-pressure station, sea-level or altimeter",
            );
        }
        let is_own = self.choices.met_height_m.is_none()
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
        list(self.records.iter().map(|met| &met.file.path))
    }

    fn error(&self, problem_and_remedy: &str) -> Error {
        Error::input(format!("{}: {problem_and_remedy}", self.files()))
    }
}
