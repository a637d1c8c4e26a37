//! A checked sounding, and its precipitable water, Tm and pressure at any height.

use serde::{Deserialize, Serialize};
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{MOLAR_MASS_RATIO, Place, Sounding, SoundingLevel, saturation_pressure_hpa};

use crate::air::{
    DRY_GAS_CONSTANT_J_PER_KG_K, LAPSE_RATE_K_PER_M, gravity_m_per_s2, pressure_after_rise_hpa,
    virtual_temperature_k,
};

const FEWEST_LEVELS: usize = 5;
/// Humidity that reaches this level misses next to nothing.
const HIGH_ENOUGH_HPA: f64 = 300.0;
/// A sounding that ends lower passes if the air above it, half saturated, holds less than this share.
pub(crate) const MOST_MISSED: f64 = 0.03;
/// The widest step between standard levels, 700 to 500 hPa.
pub(crate) const WIDEST_GAP_HPA: f64 = 200.0;
/// How far above the lowest temperature the humidity may begin.
const LATEST_START_HPA: f64 = 30.0;
/// How far below its ground a sounding is continued.
const DEEPEST_EXTENSION_M: f64 = 1500.0;

/// Why a sounding is not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum Defect {
    /// Too few levels.
    #[error("fewer than five levels with temperature and humidity")]
    FewLevels,
    /// The moistest layer is missing.
    #[error("no humidity near the ground")]
    StartsHigh,
    /// The top is missing.
    #[error("humidity ends too low")]
    EndsLow,
    /// The middle is missing.
    #[error("a gap of over 200 hPa in humidity")]
    Gap,
}

/// The air above some height.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AirColumn {
    /// Precipitable water.
    pub pw_mm: f64,
    /// The vapour's mean temperature, Tm (Ohtani et al. 1997, equation 7).
    pub tm_k: f64,
    /// Pressure at that height.
    pub pressure_hpa: f64,
}

#[derive(Clone, Copy, Debug)]
struct ProfileLevel {
    pressure_hpa: f64,
    temperature_k: f64,
    vapour_hpa: f64,
    /// Above the lowest level.
    rise_m: f64,
}

impl ProfileLevel {
    /// `None` if the level lacks a value or has an impossible one.
    fn checked(level: &SoundingLevel) -> Option<Self> {
        let (temperature_k, vapour_hpa) = (level.temperature_k?, level.vapour_pressure_hpa?);
        // Above 100 hPa there is under 0.01 mm of water, and sondes cannot measure it.
        let is_possible = (100.0..=1100.0).contains(&level.pressure_hpa)
            && (170.0..=335.0).contains(&temperature_k)
            && (0.0..=1.1 * saturation_pressure_hpa(temperature_k)).contains(&vapour_hpa)
            && vapour_hpa < 0.1 * level.pressure_hpa;
        is_possible.then_some(Self {
            pressure_hpa: level.pressure_hpa,
            temperature_k,
            vapour_hpa,
            rise_m: 0.0,
        })
    }

    fn specific_humidity(&self) -> f64 {
        MOLAR_MASS_RATIO * self.vapour_hpa / (self.pressure_hpa - (1.0 - MOLAR_MASS_RATIO) * self.vapour_hpa)
    }

    fn virtual_k(&self) -> f64 {
        virtual_temperature_k(self.temperature_k, self.vapour_hpa, self.pressure_hpa)
    }
}

/// A sounding's usable levels from the ground up.
#[derive(Clone, Debug)]
pub struct Profile {
    /// The station's name or number; may be empty.
    pub station: String,
    /// Where it was launched.
    pub place: Option<Place>,
    /// The nominal time.
    pub time: UtcTime,
    /// When it was launched.
    pub launch: Option<UtcTime>,
    ground_m: Option<f64>,
    levels: Vec<ProfileLevel>,
}

impl Profile {
    /// The profile of a sounding that measured all but a few percent of the column.
    pub fn new(sounding: &Sounding) -> Result<Self, Defect> {
        let profile = Self::as_far_as_measured(sounding)?;
        let (bottom, top) = (profile.levels[0], profile.levels[profile.levels.len() - 1]);
        let with_temperature = sounding.levels.iter().filter(|level| level.temperature_k.is_some());
        let ground_hpa = with_temperature.map(|level| level.pressure_hpa).filter(|&hpa| hpa <= 1100.0);
        // Specific humidity falls about as the cube of pressure, so the column above holds q p / 4 g.
        let half_saturated =
            ProfileLevel { vapour_hpa: 0.5 * saturation_pressure_hpa(top.temperature_k), ..top };
        let missed_mm = half_saturated.specific_humidity() * 100.0 * top.pressure_hpa / (4.0 * 9.8);
        let is_gap = |pair: &[ProfileLevel]| {
            pair[0].pressure_hpa > 500.0 && pair[0].pressure_hpa - pair[1].pressure_hpa > WIDEST_GAP_HPA
        };
        if ground_hpa.fold(0.0, f64::max) - bottom.pressure_hpa > LATEST_START_HPA {
            Err(Defect::StartsHigh)
        } else if top.pressure_hpa > HIGH_ENOUGH_HPA && missed_mm > MOST_MISSED * profile.whole().pw_mm {
            Err(Defect::EndsLow)
        } else if profile.levels.windows(2).any(is_gap) {
            Err(Defect::Gap)
        } else {
            Ok(profile)
        }
    }

    /// The profile of whatever part of the column a sounding measured.
    pub fn as_far_as_measured(sounding: &Sounding) -> Result<Self, Defect> {
        Self::of_levels(sounding, FEWEST_LEVELS)
    }

    /// The same, from at least so many levels.
    pub(crate) fn of_levels(sounding: &Sounding, fewest: usize) -> Result<Self, Defect> {
        let mut levels: Vec<ProfileLevel> =
            sounding.levels.iter().filter_map(ProfileLevel::checked).collect();
        levels.sort_by(|one, other| other.pressure_hpa.total_cmp(&one.pressure_hpa));
        levels.dedup_by_key(|level| level.pressure_hpa);
        if levels.len() < fewest || levels.iter().all(|level| level.vapour_hpa == 0.0) {
            return Err(Defect::FewLevels);
        }
        let mut profile = Self {
            station: sounding.station.clone(),
            place: sounding.place,
            time: sounding.time,
            launch: sounding.launch,
            ground_m: None,
            levels,
        };
        profile.find_heights(sounding);
        Ok(profile)
    }

    /// Heights come from the hypsometric equation, tied to the lowest one that the sounding states.
    fn find_heights(&mut self, sounding: &Sounding) {
        for index in 1..self.levels.len() {
            let (below, above) = (self.levels[index - 1], self.levels[index]);
            let scale_m = DRY_GAS_CONSTANT_J_PER_KG_K * (below.virtual_k() + above.virtual_k())
                / (2.0 * gravity_m_per_s2(self.latitude_deg(), below.rise_m));
            self.levels[index].rise_m =
                below.rise_m + scale_m * (below.pressure_hpa / above.pressure_hpa).ln();
        }
        self.ground_m = self.levels.iter().find_map(|level| {
            let stated = sounding.levels.iter().find(|stated| stated.pressure_hpa == level.pressure_hpa)?;
            Some(stated.height_m? - level.rise_m).filter(|ground_m| (-500.0..6000.0).contains(ground_m))
        });
    }

    fn latitude_deg(&self) -> f64 {
        self.place.map_or(45.0, |place| place.latitude_deg)
    }

    /// The lowest level's height above sea level, if the sounding has heights.
    pub fn ground_m(&self) -> Option<f64> {
        self.ground_m
    }

    /// The column above the launch site.
    pub fn whole(&self) -> AirColumn {
        self.integrate(self.levels[0], &self.levels[1..])
    }

    /// The column above a height over sea level; the whole column if the sounding has no heights.
    ///
    /// Below the launch site the air is continued with the standard lapse rate and the relative humidity
    /// of the lowest level. `None` if that would be too far, or the height is above the sounding's top.
    pub fn above(&self, height_m: f64) -> Option<AirColumn> {
        let rise_m = self.ground_m.map_or(0.0, |ground_m| height_m - ground_m);
        if rise_m < -DEEPEST_EXTENSION_M {
            return None;
        }
        let next = self.levels.partition_point(|level| level.rise_m <= rise_m);
        let above = *self.levels.get(next)?;
        let base = match next.checked_sub(1).map(|index| self.levels[index]) {
            Some(below) => {
                let share = (rise_m - below.rise_m) / (above.rise_m - below.rise_m);
                ProfileLevel {
                    pressure_hpa: below.pressure_hpa * (above.pressure_hpa / below.pressure_hpa).powf(share),
                    temperature_k: below.temperature_k + share * (above.temperature_k - below.temperature_k),
                    vapour_hpa: below.vapour_hpa + share * (above.vapour_hpa - below.vapour_hpa),
                    rise_m,
                }
            }
            None => {
                let warming_k = -LAPSE_RATE_K_PER_M * rise_m;
                let (temperature_k, layer_k) =
                    (above.temperature_k + warming_k, above.virtual_k() + warming_k / 2.0);
                let moistening =
                    saturation_pressure_hpa(temperature_k) / saturation_pressure_hpa(above.temperature_k);
                ProfileLevel {
                    pressure_hpa: pressure_after_rise_hpa(
                        above.pressure_hpa,
                        rise_m,
                        layer_k,
                        self.latitude_deg(),
                    ),
                    temperature_k,
                    vapour_hpa: above.vapour_hpa * moistening,
                    rise_m,
                }
            }
        };
        Some(self.integrate(base, &self.levels[next..])).filter(|column| column.tm_k.is_finite())
    }

    /// Trapezoids in pressure. As Pv/T dz is Rv q dp/g, equation 7 becomes ∫q dp / ∫(q/T) dp.
    fn integrate(&self, base: ProfileLevel, higher: &[ProfileLevel]) -> AirColumn {
        let gravity =
            gravity_m_per_s2(self.latitude_deg(), self.ground_m.unwrap_or(0.0) + base.rise_m + 2000.0);
        let (mut pw_mm, mut pw_per_k) = (0.0, 0.0);
        for (below, above) in std::iter::once(&base).chain(higher).zip(higher) {
            let half_air_kg_per_m2 = 50.0 * (below.pressure_hpa - above.pressure_hpa) / gravity;
            for level in [below, above] {
                let water_mm = half_air_kg_per_m2 * level.specific_humidity();
                pw_mm += water_mm;
                pw_per_k += water_mm / level.temperature_k;
            }
        }
        AirColumn { pw_mm, tm_k: pw_mm / pw_per_k, pressure_hpa: base.pressure_hpa }
    }
}

#[cfg(test)]
mod tests;
