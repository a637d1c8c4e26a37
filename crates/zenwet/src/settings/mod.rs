//! How a station-day is to be processed, and the names by which users set that.

mod choices;
mod estimation;
pub(crate) mod keys;
mod preset;
mod station;

pub use choices::{Ambiguities, Effect, Estimator, Mapping, Preset, SatelliteClocks, ZwdNoise};
pub(crate) use choices::{NamedChoice, choice};
pub use estimation::Settings;
pub use station::StationSettings;
