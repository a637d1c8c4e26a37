//! Why a weather model gave a station nothing, and what to order.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::Site;

use super::at_site::ModelAtSite;
use super::column::FURTHEST_M;
use super::water::LOWEST_TOP_HPA;
use super::{ModelColumn, ModelSource};
use crate::span::Span;

/// What a model was read for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Need {
    Pressure,
    Water,
}

/// Which variables had any value at a site.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Holdings {
    ground: bool,
    surface_pressure: bool,
    level_height: bool,
    level_temperature: bool,
    level_humidity: bool,
}

impl Holdings {
    pub fn add(&mut self, node: &ModelColumn) {
        self.ground |= node.ground_m.is_some();
        self.surface_pressure |= node.surface_hpa.is_some();
        for level in &node.levels {
            self.level_height |= level.height_m.is_some();
            self.level_temperature |= level.temperature_k.is_some();
            self.level_humidity |= level.specific_humidity.or(level.humidity_percent).is_some();
        }
    }

    /// What is lacking, and the remedy.
    fn lack(self, need: Need, station: &str) -> String {
        let on_levels = [
            (self.level_height, "geopotential"),
            (self.level_temperature, "temperature"),
            (self.level_humidity || need == Need::Pressure, "specific humidity"),
        ];
        let lacking: Vec<&str> = on_levels.iter().filter(|item| !item.0).map(|item| item.1).collect();
        let (lacking, has_levels) =
            (lacking.join(" and "), self.level_height || self.level_temperature || self.level_humidity);
        match need {
            Need::Pressure if self.surface_pressure && !self.ground => {
                "it has surface pressure but not the height of its ground; order geopotential on single levels too, \
                 on the same grid (one time is enough)"
                    .into()
            }
            _ if has_levels && !lacking.is_empty() => {
                format!("its pressure levels lack {lacking}; order that too, on the same grid")
            }
            Need::Pressure if has_levels || self.surface_pressure => format!(
                "its values at {station} are impossible, or of heights over {FURTHEST_M} m from the antenna's; order levels \
                 around the antenna, and check the station's height"
            ),
            Need::Pressure => {
                "it lacks surface pressure; order that and geopotential on single levels, or geopotential and \
                 temperature on pressure levels"
                    .into()
            }
            Need::Water if has_levels => format!(
                "its levels above {station} are too few, too far apart or end below {LOWEST_TOP_HPA} hPa; order all those from 1000 \
                 to 300 hPa"
            ),
            Need::Water => {
                "it lacks total column water vapour; order that and geopotential on single levels, or geopotential, \
                 temperature and specific humidity on pressure levels"
                    .into()
            }
        }
    }
}

impl ModelAtSite {
    /// Says whether it is the place, the time or a variable that the model lacks. A lacking variable has `bearing`.
    pub fn explain(
        &self,
        source: &dyn ModelSource,
        (station, site): (&str, &Site),
        span: Span,
        need: Need,
        bearing: Bearing,
    ) -> Diagnostic {
        let extent = source.extent(site.place());
        let files = &extent.files;
        if let Some(area) = extent.other_area {
            let message = format!(
                "{files}: the weather model covers {area}, but {station} is at {:.3}° N, {:.3}° E; order an area \
                 around it",
                site.latitude_deg, site.longitude_deg
            );
            return Diagnostic::new(Bearing::Dropped, "model_of_other_place", message);
        }
        if let Some(held) = extent.span.filter(|_| !self.track(|_| Some(0.0)).touches(span)) {
            let message = format!(
                "{files}: the weather model is of {held}, with nothing for {station} from {span}; order those days"
            );
            return Diagnostic::new(Bearing::Dropped, "model_of_other_time", message);
        }
        let what = if need == Need::Pressure { "pressure" } else { "water vapour" };
        let message =
            format!("{files}: the weather model gives no {what}, as {}", self.holdings.lack(need, station));
        Diagnostic::new(bearing, "model_lacks_variable", message)
    }
}
