//! All the weather that a run was given.

use zenwet_core::diagnostic::Diagnostic;

use super::met::MetRecords;
use super::options::WeatherOptions;
use super::sondes::Sondes;
use crate::model::ModelSource;

/// Weather this long before and after a span helps to screen it, and to reach its ends.
pub const MARGIN_H: f64 = 18.0;

/// The surface weather, weather models and soundings of any number of stations.
#[derive(Debug)]
pub struct AvailableWeather {
    /// How they are to be used.
    pub options: WeatherOptions,
    /// The surface weather.
    pub met: MetRecords,
    /// The weather models' fields.
    pub model: Option<Box<dyn ModelSource>>,
    /// The soundings.
    pub sondes: Sondes,
    /// What was dropped in reading the files.
    pub diagnostics: Vec<Diagnostic>,
}
