//! Water vapour in zenwet: surface weather, soundings, delay to PWV and comparisons.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface. It works on records that have been
//! read already, opens no file and prints nothing. Equation numbers are those of Ohtani et al. (1997).

mod air;
mod background;
pub mod comparison;
pub mod conversion;
mod digest;
mod error;
pub mod geoid;
pub mod model;
pub mod profile;
mod reconversion;
pub mod refractivity;
mod screening;
mod sensors;
pub mod series;
mod site_weather;
pub mod sources;
mod span;
mod surface;
mod time_series;

#[cfg(test)]
mod testing;

pub use error::VapourError;
pub use site_weather::{SiteWeather, is_of_soundings};
pub use span::Span;
pub use surface::Surface;
