//! Product archives for zenwet: finding, downloading and caching.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

mod address;
mod antennas;
mod cache;
mod check;
mod client;
mod downloader;
mod grids;
mod housekeeping;
mod missing;
mod netrc;
mod patience;
mod predicted;
mod products;
mod soundings;
mod source;
mod stations;
mod table;
mod template;
mod transfer;

pub use check::{Answer, Checked};
pub use client::{Client, Content, Options};
pub use downloader::Downloader;
pub use grids::WeatherGrids;
pub use housekeeping::{Inventory, Pruning, Size, tidy};
pub use missing::Missing;
pub use products::ProductSet;
pub use stations::StationFile;
pub use table::{BUILT_IN_TABLE, Table, TableError};
