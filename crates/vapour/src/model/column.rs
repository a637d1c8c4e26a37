//! The air at any height above one node of a weather model. Heights are geopotential.

use std::ops::RangeInclusive;

use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::weather::{MOLAR_MASS_RATIO, saturation_pressure_hpa};

use super::{ModelColumn, ModelLevel};
use crate::air::{DRY_GAS_CONSTANT_J_PER_KG_K, LAPSE_RATE_K_PER_M, virtual_temperature_k};
use crate::sources::GROUND_HEIGHTS_M;

pub(super) const STANDARD_GRAVITY_M_PER_S2: f64 = 9.806_65;
/// The air is continued so far beyond the model's ground or levels, which is enough for a summit.
pub(super) const FURTHEST_M: f64 = 3500.0;
/// A level this close above the ground adds nothing to it.
const THINNEST_LAYER_M: f64 = 5.0;
/// Between two levels the layer's mean temperature is known, and only its shape is in doubt.
const ENCLOSED_DOUBT: f64 = 1.0 / 3.0;
const POSSIBLE_K: RangeInclusive<f64> = 170.0..=335.0;
/// The relative humidity taken for the weight of air whose own is unknown.
const USUAL_SATURATION: f64 = 0.6;
/// Packing and rounding can put a model's air a little over saturation.
const MOST_SATURATION: f64 = 1.05;

/// The air at one height.
#[derive(Clone, Copy, Debug)]
pub(super) struct Air {
    pub height_m: f64,
    pub pressure_hpa: f64,
    pub temperature_k: f64,
    /// The vapour's pressure over that of saturation above water.
    pub saturation: Option<f64>,
}

impl Air {
    pub fn vapour_hpa(&self) -> Option<f64> {
        Some(self.saturation? * saturation_pressure_hpa(self.temperature_k))
    }

    fn virtual_k(&self) -> f64 {
        let vapour_hpa =
            self.saturation.unwrap_or(USUAL_SATURATION) * saturation_pressure_hpa(self.temperature_k);
        virtual_temperature_k(self.temperature_k, vapour_hpa, self.pressure_hpa)
    }

    /// The hypsometric equation, with the standard lapse rate and unchanged relative humidity.
    pub fn continued_to(self, height_m: f64) -> Self {
        let rise_m = height_m - self.height_m;
        let layer = Self { temperature_k: self.temperature_k - LAPSE_RATE_K_PER_M * rise_m / 2.0, ..self };
        let fall = STANDARD_GRAVITY_M_PER_S2 * rise_m / (DRY_GAS_CONSTANT_J_PER_KG_K * layer.virtual_k());
        let temperature_k = self.temperature_k - LAPSE_RATE_K_PER_M * rise_m;
        Self { height_m, pressure_hpa: self.pressure_hpa * (-fall).exp(), temperature_k, ..self }
    }

    /// Temperature is linear in height, and ln p falls as ∫dz/Tv, scaled so as to meet both levels. Taking ln p
    /// as linear instead would be 3 hPa low between 1000 and 700 hPa.
    fn towards(self, above: Self, height_m: f64) -> Self {
        let share = (height_m - self.height_m) / (above.height_m - self.height_m);
        let between = |below: f64, above: f64| below + share * (above - below);
        let (below_k, above_k) = (self.virtual_k(), above.virtual_k());
        let fall_share = share * (below_k + above_k) / (below_k + between(below_k, above_k));
        let saturations = self.saturation.or(above.saturation).zip(above.saturation);
        Self {
            height_m,
            pressure_hpa: self.pressure_hpa * (above.pressure_hpa / self.pressure_hpa).powf(fall_share),
            temperature_k: between(self.temperature_k, above.temperature_k),
            saturation: saturations.map(|(below, above)| between(below, above)).or(self.saturation),
        }
    }
}

/// The heights at which a node's pressure is known, from the bottom up.
pub(super) struct Column {
    pub known: Vec<Air>,
    /// Whether its temperatures are the model's own, not a climatology's.
    pub has_temperature: bool,
}

impl ModelColumn {
    /// Drops the values that no atmosphere has, such as an undeclared mark for a missing one.
    pub(super) fn checked(mut self) -> Self {
        let keep = |value: &mut Option<f64>, possible: RangeInclusive<f64>| {
            value.take_if(|value| !possible.contains(value));
        };
        keep(&mut self.ground_m, GROUND_HEIGHTS_M);
        keep(&mut self.surface_hpa, 300.0..=1100.0);
        keep(&mut self.sea_level_hpa, 850.0..=1100.0);
        keep(&mut self.surface_k, POSSIBLE_K);
        keep(&mut self.dew_point_k, POSSIBLE_K);
        keep(&mut self.surface_humidity, 0.0..=0.06);
        keep(&mut self.water_mm, 0.0..=150.0);
        for level in &mut self.levels {
            keep(&mut level.height_m, -2000.0..=20_000.0);
            keep(&mut level.temperature_k, POSSIBLE_K);
            keep(&mut level.specific_humidity, -0.001..=0.06);
            keep(&mut level.humidity_percent, -20.0..=200.0);
        }
        self
    }

    /// The relative humidity 2 m above the ground, as a share.
    pub(super) fn surface_saturation(&self) -> Option<f64> {
        let of_humidity = || Some(vapour_hpa(self.surface_humidity?, self.surface_hpa?));
        let vapour_hpa = self.dew_point_k.map(saturation_pressure_hpa).or_else(of_humidity)?;
        Some(saturation(vapour_hpa, self.surface_k?))
    }
}

impl Column {
    /// The ground and the levels above it. Without the ground, the levels that the model has continued beneath it
    /// serve too. `usual_k` gives a climatology's temperature at a height.
    pub fn new(node: &ModelColumn, usual_k: impl Fn(f64) -> f64) -> Self {
        let mut known: Vec<Air> = node.levels.iter().filter_map(level_air).collect();
        let has_temperature = node.surface_k.is_some() || !known.is_empty();
        if let Some((height_m, pressure_hpa)) = node.ground_m.zip(node.surface_hpa) {
            let of_levels = known.iter().find(|level| level.height_m > height_m).or(known.last());
            let of_levels = of_levels.map(|level| level.continued_to(height_m).temperature_k);
            let temperature_k = node.surface_k.or(of_levels).unwrap_or_else(|| usual_k(height_m));
            known.insert(
                0,
                Air { height_m, pressure_hpa, temperature_k, saturation: node.surface_saturation() },
            );
        }
        known.dedup_by(|above, below| {
            above.height_m < below.height_m + THINNEST_LAYER_M || above.pressure_hpa >= below.pressure_hpa
        });
        Self { known, has_temperature }
    }

    /// The air at a height, and how much of its pressure rests on a temperature that is assumed.
    pub fn at(&self, height_m: f64) -> Option<(Air, f64)> {
        let next = self.known.partition_point(|air| air.height_m <= height_m);
        let sides = [next.checked_sub(1).map(|index| self.known[index]), self.known.get(next).copied()];
        let air = match sides {
            [Some(below), Some(above)] => below.towards(above, height_m),
            [one, other] => one
                .or(other)
                .filter(|end| (end.height_m - height_m).abs() <= FURTHEST_M)?
                .continued_to(height_m),
        };
        let steps_hpa = sides.into_iter().flatten().map(|side| (side.pressure_hpa - air.pressure_hpa).abs());
        let doubt = if sides.iter().all(Option::is_some) { ENCLOSED_DOUBT } else { 1.0 };
        Some((air, doubt * steps_hpa.fold(f64::INFINITY, f64::min)))
    }
}

fn level_air(level: &ModelLevel) -> Option<Air> {
    let (height_m, temperature_k) = (level.height_m?, level.temperature_k?);
    let of_specific = level.specific_humidity.map(|humidity| vapour_hpa(humidity, level.pressure_hpa));
    let of_relative = || Some(level.humidity_percent? / 100.0 * mixed_saturation_hpa(temperature_k));
    let saturation = of_specific.or_else(of_relative).map(|hpa| saturation(hpa, temperature_k));
    Some(Air { height_m, pressure_hpa: level.pressure_hpa, temperature_k, saturation })
}

fn vapour_hpa(specific_humidity: f64, pressure_hpa: f64) -> f64 {
    specific_humidity * pressure_hpa / (MOLAR_MASS_RATIO + (1.0 - MOLAR_MASS_RATIO) * specific_humidity)
}

fn saturation(vapour_hpa: f64, temperature_k: f64) -> f64 {
    (vapour_hpa / saturation_pressure_hpa(temperature_k)).clamp(0.0, MOST_SATURATION)
}

/// The saturation that ECMWF's relative humidity refers to: over water above 0 °C, over ice below −23 °C, and a
/// quadratic blend between. That over ice is Magnus's formula as in WMO's guide to instruments.
fn mixed_saturation_hpa(temperature_k: f64) -> f64 {
    let celsius = temperature_k - ZERO_CELSIUS_K;
    let liquid_share = (1.0 + celsius / 23.0).clamp(0.0, 1.0).powi(2);
    let over_ice_hpa = 6.112 * (22.46 * celsius / (272.62 + celsius)).exp();
    liquid_share * saturation_pressure_hpa(temperature_k) + (1.0 - liquid_share) * over_ice_hpa
}
