//! The troposphere as known before the measurements: hydrostatic delay and mapping function.

use std::collections::BTreeSet;

use zenwet_core::diagnostic::{Bearing, listed};
use zenwet_core::frames::Geodetic;
use zenwet_core::grids::Vienna;
use zenwet_core::series::Site;
use zenwet_core::solution::InputRole;
use zenwet_core::time::{GpsTime, UtcTime};
use zenwet_measurement::AprioriTroposphere;
use zenwet_models::troposphere::mapping::MappingFunction;
use zenwet_models::troposphere::saastamoinen::hydrostatic_delay_m;
use zenwet_models::troposphere::weather_model::WeatherModel;
use zenwet_vapour::SiteWeather;

use crate::products::Provenance;
use crate::{Error, Mapping, Products, Result, Settings, Weather};

/// A Vienna function changes by well under a millimetre of delay in this time.
const VIENNA_STEP_S: f64 = 900.0;

enum Mappings {
    Steady(MappingFunction),
    /// The functions are tabulated at steps of [`VIENNA_STEP_S`] from the first epoch.
    Vienna(GpsTime, Vec<MappingFunction>),
    /// The function follows the surface weather of the moment.
    Cfa,
}

/// Where the weather of one station-day comes from.
pub(super) struct WeatherSources<'a> {
    pub station: &'a str,
    pub weather: &'a Weather,
    pub products: &'a Products,
}

impl WeatherSources<'_> {
    fn model_at(&self, place: &Geodetic) -> WeatherModel {
        WeatherModel::new(
            self.products.set.weather_models.iter().map(|file| &file.value),
            self.station,
            place,
        )
    }

    pub fn at(&self, site: &Site) -> Result<SiteWeather> {
        let [from, to] = [0, 1].map(|days| UtcTime::start_of(self.products.date().plus_days(days)));
        let model = (!self.products.set.weather_models.is_empty()).then(|| self.model_at(&site.geodetic()));
        Ok(self.weather.available.at_site(self.station, site, from, to, model.as_ref())?)
    }
}

pub(super) struct Troposphere {
    site: Site,
    surface: SiteWeather,
    mappings: Mappings,
}

impl Troposphere {
    pub fn new(
        sources: &WeatherSources,
        site: Site,
        span: (GpsTime, GpsTime),
        settings: &Settings,
        provenance: &mut Provenance,
    ) -> Result<Self> {
        sources
            .products
            .set
            .weather_models
            .iter()
            .for_each(|file| provenance.record(InputRole::WeatherModel, file));
        let (place, noon) =
            (&site.geodetic(), UtcTime::start_of(sources.products.date()).plus_seconds(43_200.0));
        let mut vienna = |version| vienna(version, &sources.model_at(place), noon, span, provenance);
        let mappings = match settings.mapping {
            Mapping::Gmf => Mappings::Steady(MappingFunction::gmf(place, noon)),
            Mapping::Niell => Mappings::Steady(MappingFunction::niell(place, noon)),
            Mapping::Cfa => Mappings::Cfa,
            Mapping::Vmf1 => vienna(Vienna::Vmf1)?,
            Mapping::Vmf3 => vienna(Vienna::Vmf3)?,
        };
        Ok(Self { surface: sources.at(&site)?, site, mappings })
    }

    /// A place within metres of the rough one, where the geoid is the same.
    pub fn site_nearby(&self, place: &Geodetic) -> Site {
        Site {
            latitude_deg: place.latitude_rad.to_degrees(),
            longitude_deg: place.longitude_rad.to_degrees(),
            ellipsoidal_height_m: place.height_m,
            sea_level_height_m: place.height_m
                - (self.site.ellipsoidal_height_m - self.site.sea_level_height_m),
        }
    }

    pub fn at(&self, time: GpsTime) -> AprioriTroposphere {
        let (air, height_m) = (self.surface.surface(time.to_utc()), self.site.sea_level_height_m);
        let mapping = match &self.mappings {
            Mappings::Steady(mapping) => *mapping,
            Mappings::Vienna(first, steps) => {
                steps[((time.seconds_since(*first) / VIENNA_STEP_S).round() as usize).min(steps.len() - 1)]
            }
            Mappings::Cfa => {
                MappingFunction::cfa(air.pressure_hpa, air.temperature_k, air.vapour_pressure_hpa, height_m)
            }
        };
        let latitude_rad = self.site.latitude_deg.to_radians();
        AprioriTroposphere {
            hydrostatic_delay_m: hydrostatic_delay_m(air.pressure_hpa, latitude_rad, height_m),
            mapping,
        }
    }
}

/// The files must cover the day itself. In the overlap beyond it the nearest values may stand in.
fn vienna(
    version: Vienna,
    model: &WeatherModel,
    noon: UtcTime,
    (first, last): (GpsTime, GpsTime),
    provenance: &mut Provenance,
) -> Result<Mappings> {
    let (mut steps, mut origins) = (Vec::new(), BTreeSet::new());
    for step in 0..=(last.seconds_since(first) / VIENNA_STEP_S) as usize {
        let time = first.plus_seconds(step as f64 * VIENNA_STEP_S).to_utc();
        let within_day = noon.plus_seconds(time.seconds_since(noon).clamp(-43_200.0, 43_200.0));
        let (mapping, origin) = (model
            .mapping(version, time)
            .or_else(|_| model.mapping(version, within_day)))
        .map_err(|why| Error::input(format!("--mapping {version} needs its files in --products: {why}")))?;
        steps.push(mapping);
        origins.insert(origin);
    }
    let bearing = if origins.len() > 1 { Bearing::Assumed } else { Bearing::Note };
    provenance.say(
        bearing,
        "mapping_function",
        format!("the {version} mapping function is from {}", listed(origins)),
    );
    Ok(Mappings::Vienna(first, steps))
}
