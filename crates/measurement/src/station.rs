//! What holds at the station: its antenna, its tides and its a priori troposphere.

use zenwet_core::antenna::Calibration;
use zenwet_core::frames::{Ecef, Enu, Geodetic, LocalFrame};
use zenwet_core::products::PoleSample;
use zenwet_core::time::GpsTime;
use zenwet_models::sun_moon::{moon_position_m, sun_position_m};
use zenwet_models::tides::ocean::OceanLoading;
use zenwet_models::tides::{pole, solid};
use zenwet_models::troposphere::mapping::MappingFunction;

use crate::options::Corrections;

/// The receiver's antenna from some time on.
#[derive(Clone, Debug)]
pub struct ReceiverAntenna {
    /// When it was installed; `None` for the first.
    pub since: Option<GpsTime>,
    /// Its phase centres; at least one.
    pub calibration: Calibration,
    /// From the marker to its reference point.
    pub eccentricity_m: Enu,
}

/// The troposphere as known before the measurements.
#[derive(Clone, Copy, Debug)]
pub struct AprioriTroposphere {
    /// The zenith hydrostatic delay.
    pub hydrostatic_delay_m: f64,
    /// The mapping function.
    pub mapping: MappingFunction,
}

/// The models that depend on where the station is.
pub struct StationModel {
    /// At least one, in time order.
    pub antennas: Vec<ReceiverAntenna>,
    /// Ocean loading, if known.
    pub loading: Option<OceanLoading>,
    /// The pole on that day, if known.
    pub pole: Option<PoleSample>,
    /// The troposphere at any time.
    pub troposphere: Box<dyn Fn(GpsTime) -> AprioriTroposphere + Send + Sync>,
}

impl StationModel {
    pub(crate) fn antenna_index_at(&self, time: GpsTime) -> usize {
        self.antennas.iter().rposition(|antenna| antenna.since.is_none_or(|since| since <= time)).unwrap_or(0)
    }
}

/// The marker that the model is linearised about.
pub struct Marker {
    /// Its Earth-fixed position.
    pub position_m: Ecef,
    /// The same as latitude, longitude and height.
    pub place: Geodetic,
    /// East, north and up at it.
    pub frame: LocalFrame,
}

impl Marker {
    /// The marker at an Earth-fixed position.
    pub fn at(position_m: Ecef) -> Self {
        let place = Geodetic::from_ecef(&position_m);
        Self { position_m, place, frame: LocalFrame::at(&place) }
    }
}

/// The station at one epoch. The vectors are displacements from the marker.
pub(crate) struct StationAt {
    pub sun_m: Ecef,
    pub antenna_index: usize,
    pub eccentricity_m: Ecef,
    pub solid_tide_m: Ecef,
    pub pole_tide_m: Ecef,
    pub ocean_loading_m: Ecef,
    pub reference_point_m: Ecef,
    pub troposphere: AprioriTroposphere,
}

impl StationAt {
    pub fn new(model: &StationModel, marker: &Marker, corrections: &Corrections, time: GpsTime) -> Self {
        let earth_fixed = |local: Option<Enu>| marker.frame.to_ecef(&local.unwrap_or_default());
        let (sun_m, antenna_index) = (sun_position_m(time), model.antenna_index_at(time));
        let eccentricity_m = earth_fixed(Some(model.antennas[antenna_index].eccentricity_m));
        let solid_tide_m = match corrections.solid_tide {
            true => solid::displacement_m(&marker.position_m, &sun_m, &moon_position_m(time), time),
            false => Ecef::zeros(),
        };
        let pole_tide_m = earth_fixed(model.pole.map(|pole| pole::displacement_m(&marker.place, &pole)));
        let ocean_loading_m = earth_fixed(model.loading.as_ref().map(|loading| loading.displacement_m(time)));
        Self {
            sun_m,
            antenna_index,
            eccentricity_m,
            solid_tide_m,
            pole_tide_m,
            ocean_loading_m,
            reference_point_m: marker.position_m
                + eccentricity_m
                + solid_tide_m
                + pole_tide_m
                + ocean_loading_m,
            troposphere: (model.troposphere)(time),
        }
    }
}
