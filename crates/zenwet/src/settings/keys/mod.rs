//! The settings by name. One entry here is both a flag of the command line and a key of the settings file.

mod key;
mod tables;

pub(crate) use key::{Change, Key, Takes, parsed};
pub(crate) use tables::{download_keys, installation_keys, station_keys};
#[cfg(feature = "cli")]
pub(crate) use {
    key::numbers,
    tables::{sonde_keys, weather_keys},
};
