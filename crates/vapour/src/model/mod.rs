//! A weather model's fields, carried to an antenna.

mod at_site;
mod barometer_check;
mod column;
mod lack;
mod water;

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::time::UtcTime;
use zenwet_core::weather::Place;

pub use at_site::GAP_H;
pub(crate) use at_site::{ModelAir, ModelAtSite, ModelTrack, REACH_H};
pub(crate) use barometer_check::check_barometer;
pub(crate) use lack::Need;

use crate::sources::SourceFile;
use crate::span::Span;

/// Weather-model files, which are read as they are asked.
pub trait ModelSource: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Hands over the epochs within a span and those that enclose it. Each grid gives its own.
    fn read(&self, place: Place, span: Span, take: &mut dyn FnMut(ModelEpoch)) -> ModelReading;

    /// One of the files that a reading names.
    fn file(&self, index: usize) -> SourceFile;

    /// What the files have, to explain why a place got nothing.
    fn extent(&self, place: Place) -> ModelExtent;

    /// Tells which places will be asked for and in what order, so that they can be read together.
    fn expect(&self, places: Vec<Place>);
}

/// What one reading used.
#[derive(Debug, Default)]
pub struct ModelReading {
    /// The files, for [`ModelSource::file`].
    pub files: Vec<usize>,
    /// What was wrong with them.
    pub diagnostics: Vec<Diagnostic>,
}

/// What some files have of a place.
#[derive(Debug)]
pub struct ModelExtent {
    /// Their names, for a message.
    pub files: String,
    /// The area of one of them, if none has the place.
    pub other_area: Option<String>,
    /// The times of those that have it.
    pub span: Option<Span>,
}

/// One instant at the nodes around a place.
#[derive(Clone, Debug)]
pub struct ModelEpoch {
    /// When it holds.
    pub time: UtcTime,
    /// How long after its analysis that is.
    pub lead_h: f64,
    /// The distance between nodes.
    pub spacing_deg: f64,
    /// Each node's weight and values.
    pub columns: Vec<(f64, ModelColumn)>,
}

/// What a model has at one node. Heights are geopotential.
#[derive(Clone, Debug, Default)]
pub struct ModelColumn {
    /// The height of the model's ground.
    pub ground_m: Option<f64>,
    /// The pressure there.
    pub surface_hpa: Option<f64>,
    /// Mean sea-level pressure.
    pub sea_level_hpa: Option<f64>,
    /// The temperature 2 m above the ground.
    pub surface_k: Option<f64>,
    /// The dew point there.
    pub dew_point_k: Option<f64>,
    /// The specific humidity there, in kg/kg.
    pub surface_humidity: Option<f64>,
    /// The water vapour above the ground.
    pub water_mm: Option<f64>,
    /// The pressure levels, from the bottom up.
    pub levels: Vec<ModelLevel>,
}

/// One pressure level at one node.
#[derive(Clone, Copy, Debug, Default)]
pub struct ModelLevel {
    /// Its pressure.
    pub pressure_hpa: f64,
    /// Its geopotential height.
    pub height_m: Option<f64>,
    /// Its temperature.
    pub temperature_k: Option<f64>,
    /// Its specific humidity, in kg/kg.
    pub specific_humidity: Option<f64>,
    /// Its relative humidity, which in cold air is over ice.
    pub humidity_percent: Option<f64>,
}
