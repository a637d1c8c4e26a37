//! Precise products for zenwet: choosing one consistent set for a day, and reading it.
//!
//! A [`Catalogue`] looks at the first lines of each file, and makes a [`Selection`] for a day. [`DayProducts`] reads
//! that, and chooses again whenever a file proves damaged.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

mod antenna_files;
mod biases;
mod catalogue;
mod day;
mod entry;
mod error;
mod file_cache;
mod missing;
mod names;
mod network;
mod provenance;
mod reading;
mod receiver_antennas;
mod rough_clocks;
mod satellites;
mod selection;

pub use catalogue::Catalogue;
pub use day::DayProducts;
pub use error::{MissingProduct, ProductError, Result};
pub use file_cache::{FileCache, Shared};
pub use provenance::Provenance;
pub use satellites::Satellites;
pub use selection::Selection;
