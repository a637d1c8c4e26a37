//! The sources of weather, their checks, and the choice of those that serve a GNSS station.

mod available;
pub(crate) mod barometer;
pub(crate) mod climatology;
mod file;
pub(crate) mod met;
mod options;
mod sondes;

pub use available::{AvailableWeather, MARGIN_H};
pub use file::{SourceFile, name_files};
pub use met::{MetRecords, samples_in};
pub use options::{GROUND_HEIGHTS_M, WeatherOptions};
pub use sondes::{CheckedSoundings, Sondes};
