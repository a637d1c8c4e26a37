//! Everything that can be set for one station.

use serde::{Deserialize, Serialize};

use super::choices::Preset;
use super::estimation::Settings;
use crate::WeatherSettings;

/// Everything that can be set for one station.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct StationSettings {
    /// How the delay is estimated.
    pub estimation: Settings,
    /// Where the weather comes from, and how delay becomes water vapour.
    pub weather: WeatherSettings,
    /// The preset that has been applied, whose share of the weather settings waits for the soundings.
    pub(crate) preset: Option<Preset>,
}
