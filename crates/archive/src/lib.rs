//! Product archives for zenwet: finding, downloading and caching.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

mod address;
mod antennas;
mod cache;
mod client;
mod downloader;
mod missing;
mod netrc;
mod products;
mod stations;
mod table;
mod template;
mod transfer;

pub use client::{Client, Content, Options};
pub use downloader::Downloader;
pub use missing::Missing;
pub use products::ProductSet;
pub use table::{BUILT_IN_TABLE, Table, TableError};
