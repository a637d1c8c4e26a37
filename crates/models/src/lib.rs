//! Physics of zenwet: orbits, clocks, tides, antennas, attitude and mapping functions.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

pub mod attitude;
pub mod propagation;
mod series;
pub mod sun_moon;
mod tables;
pub mod tides;
pub mod troposphere;
