//! The water vapour above a height in one column of a weather model.

use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Place, Sounding, SoundingLevel};

use super::column::{Air, Column};
use crate::profile::{Profile, WIDEST_GAP_HPA};

/// The levels must reach this one, below which is about nine tenths of the vapour.
pub(super) const LOWEST_TOP_HPA: f64 = 600.0;
/// With the one at the antenna. A summit has few of the standard levels above it.
const FEWEST_LEVELS: usize = 3;
/// The mean temperature of the vapour above a level, as a share of the level's. It follows from a specific
/// humidity that falls as the cube of pressure, and the standard lapse rate.
const TAIL_TEMPERATURE_SHARE: f64 = 3.81 / 4.0;

/// The vapour above some height.
#[derive(Clone, Copy, Debug)]
pub(super) struct Water {
    /// As far up as the levels go.
    pub levels_mm: f64,
    /// With an estimate of what lies above them.
    pub whole_mm: f64,
    /// The mean temperature of the whole.
    pub tm_k: f64,
}

impl Column {
    /// `None` if the levels with humidity are too few, too far apart or end too low.
    pub(super) fn water_above(&self, height_m: f64, place: Place, time: UtcTime) -> Option<Water> {
        let (base, _) = self.at(height_m).filter(|(base, _)| base.saturation.is_some())?;
        let higher = self.known.iter().filter(|air| air.height_m > height_m && air.saturation.is_some());
        let level = |air: &Air| SoundingLevel {
            pressure_hpa: air.pressure_hpa,
            height_m: Some(air.height_m),
            temperature_k: Some(air.temperature_k),
            vapour_pressure_hpa: air.vapour_hpa(),
        };
        let levels: Vec<SoundingLevel> = std::iter::once(&base).chain(higher).map(level).collect();
        let is_gap = |pair: &[SoundingLevel]| {
            pair[0].pressure_hpa > 500.0 && pair[0].pressure_hpa - pair[1].pressure_hpa > WIDEST_GAP_HPA
        };
        let top = *levels.last().filter(|top| top.pressure_hpa <= LOWEST_TOP_HPA)?;
        if levels.windows(2).any(is_gap) {
            return None;
        }
        let (station, place) = (String::new(), Some(place));
        let sounding = Sounding { station, place, time, launch: None, stated_pw_mm: None, levels };
        let column = Profile::of_levels(&sounding, FEWEST_LEVELS).ok()?.whole();
        // The air above holds q p / 4 g, and q p is 0.622 of the vapour's pressure.
        let tail_mm = 0.622 * 100.0 * top.vapour_pressure_hpa? / (4.0 * 9.8);
        let (whole_mm, tail_k) = (column.pw_mm + tail_mm, TAIL_TEMPERATURE_SHARE * top.temperature_k?);
        let tm_k = whole_mm / (column.pw_mm / column.tm_k + tail_mm / tail_k);
        tm_k.is_finite().then_some(Water { levels_mm: column.pw_mm, whole_mm, tm_k })
    }
}
