//! Reads the files of weather, soundings and delays. What is done with their values is in `zenwet_vapour`.

mod describe;
mod files;
mod loaded;
mod model;
mod other_side;
mod readers;
mod series;
mod settings;

pub(crate) use describe::describe_with_diagnostics;
pub(crate) use files::kind_of;
pub use loaded::Weather;
pub(crate) use loaded::period_of;
pub(crate) use other_side::{OtherSide, ReferenceFiles};
pub(crate) use readers::{read_model_files, read_sondes};
pub use series::SeriesFiles;
#[cfg(feature = "cli")]
pub(crate) use series::checked_site;
pub(crate) use series::{SeriesSet, has_soundings};
pub use settings::WeatherSettings;
pub(crate) use settings::{PRESSURE_KINDS, TM_CHOICES, table_options, within};
pub(crate) use zenwet_vapour::geoid::site_of;
