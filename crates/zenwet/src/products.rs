//! The precise products of one day.

use std::fmt;
use std::path::Path;

use zenwet_core::time::Date;
pub(crate) use zenwet_products::{Catalogue, FileCache, Provenance, Satellites, Selection};
use zenwet_products::{DayProducts, ProductError};

use crate::error::{Error, Result};

/// One day's orbits, clocks, antenna calibrations and whatever else was found for it.
///
/// Load them once and share them, by reference, between all the stations of that day.
pub struct Products {
    pub(crate) set: DayProducts,
}

impl fmt::Debug for Products {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.set.fmt(f)
    }
}

impl Products {
    /// Picks one consistent set for a day from files and folders, and reads it. Nothing is downloaded.
    ///
    /// Orbits and an antenna file are needed. Clocks, biases, attitude, pole, ocean loading and weather models
    /// are used if they are there. A damaged file that the day can do without becomes a warning of its results.
    ///
    /// Orbits whose clocks are predicted or broadcast, or that have none but come with a navigation file, are loaded
    /// too. Only a network can use them.
    pub fn load(paths: &[impl AsRef<Path>], date: Date) -> Result<Self> {
        Self::read(Catalogue::new(paths)?.select(date)?, &FileCache::default())
    }

    /// The day that they are for.
    pub fn date(&self) -> Date {
        self.set.date()
    }

    pub(crate) fn read(selection: Selection, cache: &FileCache) -> Result<Self> {
        Ok(Self { set: DayProducts::read(selection, cache)? })
    }
}

#[doc(hidden)]
impl From<ProductError> for Error {
    fn from(cause: ProductError) -> Self {
        match cause.file.clone() {
            Some(file) => Self::input(cause).in_file(file),
            None => Self::input(cause),
        }
    }
}
