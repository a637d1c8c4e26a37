//! How a station-day is to be processed, and the names by which users set that.

mod choices;
mod estimation;
pub(crate) mod keys;
mod preset;
mod producer;
mod station;

pub use choices::{Ambiguities, Effect, Estimator, Mapping, Preset, SatelliteClocks, ZwdNoise};
pub(crate) use choices::{NamedChoice, choice};
pub use estimation::Settings;
pub(crate) use estimation::require_within;
pub use producer::{DeliveryStatus, Producer};
pub use station::{Installation, StationSettings};
