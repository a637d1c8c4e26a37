//! Physics of zenwet: orbits, clocks, tides, antennas, attitude and mapping functions.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

pub mod propagation;
