//! A weather model's air at an antenna. Each node is carried to the antenna's height, and then they are averaged.

use zenwet_core::series::Site;
use zenwet_core::time::UtcTime;
use zenwet_models::troposphere::gpt::gpt;

use super::column::{Air, Column, STANDARD_GRAVITY_M_PER_S2};
use super::lack::Holdings;
use super::{ModelColumn, ModelEpoch, ModelReading, ModelSource};
use crate::air::{LAPSE_RATE_K_PER_M, VAPOUR_SCALE_HEIGHT_M, gravity_m_per_s2, pressure_from_altimeter_hpa};
use crate::span::Span;
use crate::time_series::{CORRELATION_TIME_H, TimeSeries, hours_between};

/// A model's epochs are joined across this time.
pub const GAP_H: f64 = 12.0;
/// The first and last serve this long, so that an order of 00 to 23 h covers its day.
const HOLD_H: f64 = 1.0;
/// A day's solution reaches so far into its neighbours.
pub(crate) const REACH_H: f64 = 3.0;

/// The error of an analysis's pressure at one of its own levels.
const ANALYSIS_SIGMA_HPA: f64 = 0.6;
/// What the distance between nodes adds.
const SIGMA_HPA_PER_DEG: f64 = 0.3;
/// What a forecast adds for each hour from its analysis.
const SIGMA_HPA_PER_LEAD_H: f64 = 0.025;
/// What interpolation adds halfway between epochs, for each hour that they are apart. Most of it is the tide.
const SIGMA_HPA_PER_GAP_H: f64 = 0.08;
/// The share of a reduction for height that is in doubt: 5 K in the layer's temperature.
const REDUCTION_RELATIVE_SIGMA: f64 = 0.018;
/// Sea-level pressure was reduced through air that does not exist, which doubles that.
const SEA_LEVEL_DOUBT: f64 = 2.0;
/// No weather is this far from the standard atmosphere; fields that do not belong together are.
const IMPOSSIBLE_HPA: f64 = 150.0;

/// What a model says at the antenna, and at its own ground.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ModelAir {
    pub pressure_hpa: Option<f64>,
    pub pressure_sigma_hpa: Option<f64>,
    pub temperature_k: Option<f64>,
    pub humidity_percent: Option<f64>,
    pub tm_k: Option<f64>,
    /// Above the antenna; `None` if the model's heights are unknown.
    pub water_mm: Option<f64>,
    /// The share of the column that lies above the model's levels, and is not in `water_mm`.
    pub missed_share: Option<f64>,
    /// The antenna's height above the model's ground.
    pub rise_m: Option<f64>,
    pub ground_hpa: Option<f64>,
    pub ground_water_mm: Option<f64>,
}

/// A model's epochs at one antenna.
#[derive(Debug, Default)]
pub(crate) struct ModelAtSite {
    /// In time order, and of one time the best grid's first.
    pub epochs: Vec<(UtcTime, ModelAir)>,
    pub reading: ModelReading,
    pub(super) holdings: Holdings,
}

impl ModelAtSite {
    pub fn read(source: &dyn ModelSource, site: &Site, span: Span) -> Self {
        let (mut epochs, mut holdings) = (Vec::new(), Holdings::default());
        let reading = source.read(site.place(), span, &mut |epoch| {
            epoch.columns.iter().for_each(|(_, column)| holdings.add(column));
            epochs.push((epoch.time, air_of_epoch(epoch, site)));
        });
        let sigma_hpa = |air: &ModelAir| air.pressure_sigma_hpa.unwrap_or(f64::INFINITY);
        epochs.sort_by(|one, other| {
            one.0.cmp(&other.0).then(sigma_hpa(&one.1).total_cmp(&sigma_hpa(&other.1)))
        });
        Self { epochs, reading, holdings }
    }

    pub fn track(&self, value: impl Fn(&ModelAir) -> Option<f64>) -> ModelTrack {
        ModelTrack(TimeSeries::new(self.epochs.iter().filter_map(|(time, air)| Some((*time, value(air)?)))))
    }
}

/// One quantity of a model through time.
#[derive(Clone, Debug, Default)]
pub(crate) struct ModelTrack(pub TimeSeries);

impl ModelTrack {
    /// `None` where the model does not reach.
    pub fn at(&self, time: UtcTime) -> Option<f64> {
        self.0.at(time, GAP_H, HOLD_H)
    }

    /// The value at any time. Beyond the model it returns to `background` without a step, and the second number is
    /// the share of the background's variance that is left.
    pub fn over(&self, time: UtcTime, background: impl Fn(UtcTime) -> f64) -> (f64, f64) {
        match self.0.at(time, GAP_H, 0.0) {
            Some(value) => (value, 0.0),
            None => self.0.gauss_markov_estimate(time, CORRELATION_TIME_H, background),
        }
    }

    /// What the time from the nearest epoch adds to the error of pressure.
    pub fn interpolation_sigma_hpa(&self, time: UtcTime) -> f64 {
        let (before, after) = self.0.around(time);
        let ages_h = before.into_iter().chain(after).map(|epoch| hours_between(epoch.0, time).abs());
        2.0 * SIGMA_HPA_PER_GAP_H * ages_h.fold(GAP_H, f64::min)
    }

    /// Whether it reaches any of a span.
    pub fn touches(&self, span: Span) -> bool {
        self.at(span.from).or(self.at(span.to)).is_some() || !self.0.between(span.from, span.to).is_empty()
    }
}

fn air_of_epoch(ModelEpoch { time, lead_h, spacing_deg, columns }: ModelEpoch, site: &Site) -> ModelAir {
    let nodes: Vec<(f64, ModelAir)> = columns
        .into_iter()
        .map(|(weight, node)| (weight, air_of_node(&node.checked(), site, time)))
        .collect();
    // A node without a value, as at sea in a model of the land, leaves its share to the others.
    let mean = |value: fn(&ModelAir) -> Option<f64>| {
        let terms = nodes.iter().filter_map(|(weight, air)| Some((*weight, weight * value(air)?)));
        terms.reduce(|sum, term| (sum.0 + term.0, sum.1 + term.1)).map(|(weights, sum)| sum / weights)
    };
    let own_sigma_hpa =
        ANALYSIS_SIGMA_HPA.hypot(SIGMA_HPA_PER_DEG * spacing_deg).hypot(SIGMA_HPA_PER_LEAD_H * lead_h);
    ModelAir {
        pressure_hpa: mean(|air| air.pressure_hpa),
        pressure_sigma_hpa: mean(|air| air.pressure_sigma_hpa)
            .map(|carried_hpa| carried_hpa.hypot(own_sigma_hpa)),
        temperature_k: mean(|air| air.temperature_k),
        humidity_percent: mean(|air| air.humidity_percent),
        tm_k: mean(|air| air.tm_k),
        water_mm: mean(|air| air.water_mm),
        missed_share: mean(|air| air.missed_share),
        rise_m: mean(|air| air.rise_m),
        ground_hpa: mean(|air| air.ground_hpa),
        ground_water_mm: mean(|air| air.ground_water_mm),
    }
}

/// The sigma is only that of the reduction for height.
fn air_of_node(node: &ModelColumn, site: &Site, time: UtcTime) -> ModelAir {
    let metres = site.sea_level_height_m;
    let antenna_m = metres * gravity_m_per_s2(site.latitude_deg, metres / 2.0) / STANDARD_GRAVITY_M_PER_S2;
    let usual_k = |height_m: f64| {
        gpt(&site.geodetic(), time).temperature_k + LAPSE_RATE_K_PER_M * (antenna_m - height_m)
    };
    let (column, rise_m) = (Column::new(node, usual_k), node.ground_m.map(|ground_m| antenna_m - ground_m));
    let carried = column.at(antenna_m);
    let of_ground_k = || Some(node.surface_k? - LAPSE_RATE_K_PER_M * rise_m?);
    let temperature_k =
        carried.filter(|_| column.has_temperature).map(|(air, _)| air.temperature_k).or_else(of_ground_k);
    let from_sea_level = || {
        let pressure_hpa = node.sea_level_hpa?;
        let at_antenna_k = temperature_k.or(node.surface_k).unwrap_or_else(|| usual_k(antenna_m));
        let temperature_k = at_antenna_k + LAPSE_RATE_K_PER_M * antenna_m;
        let air =
            Air { height_m: 0.0, pressure_hpa, temperature_k, saturation: None }.continued_to(antenna_m);
        Some((air, SEA_LEVEL_DOUBT * (air.pressure_hpa - pressure_hpa).abs()))
    };
    let standard_hpa = pressure_from_altimeter_hpa(1013.25, metres);
    let pressure = carried
        .or_else(from_sea_level)
        .filter(|(air, _)| (air.pressure_hpa - standard_hpa).abs() < IMPOSSIBLE_HPA);
    let saturation = carried.and_then(|(air, _)| air.saturation).or_else(|| node.surface_saturation());

    let water_above = |height_m: f64| column.water_above(height_m, site.place(), time);
    let (above_antenna, above_ground) = (water_above(antenna_m), node.ground_m.and_then(water_above));
    // The model's own total is exact, so the levels only say what share of it lies above the antenna.
    let share = above_antenna.zip(above_ground).map(|(antenna, ground)| antenna.whole_mm / ground.whole_mm);
    let share = share.or_else(|| Some((-rise_m? / VAPOUR_SCALE_HEIGHT_M).exp()));
    let of_total_mm = node.water_mm.zip(share).map(|(total_mm, share)| total_mm * share);
    let of_levels = above_antenna.filter(|_| of_total_mm.is_none());
    ModelAir {
        pressure_hpa: pressure.map(|(air, _)| air.pressure_hpa),
        pressure_sigma_hpa: pressure.map(|(_, reduction_hpa)| REDUCTION_RELATIVE_SIGMA * reduction_hpa),
        temperature_k,
        humidity_percent: saturation.map(|share| 100.0 * share),
        tm_k: above_antenna.map(|water| water.tm_k),
        water_mm: of_total_mm.or(of_levels.map(|water| water.levels_mm)),
        missed_share: of_levels.map(|water| 1.0 - water.levels_mm / water.whole_mm),
        rise_m,
        ground_hpa: node.ground_m.and_then(|ground_m| Some(column.at(ground_m)?.0.pressure_hpa)),
        ground_water_mm: node.water_mm.or(above_ground.map(|water| water.levels_mm)),
    }
}
