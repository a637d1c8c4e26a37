//! Vocabulary of zenwet: time, satellites, signals, sites, frames and series.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

pub mod antenna;
pub mod constants;
pub mod diagnostic;
pub mod frames;
pub mod grids;
pub mod observations;
pub mod products;
pub mod satellite;
pub mod series;
pub mod signal;
pub mod solution;
pub mod station;
pub mod statistics;
pub mod time;
pub mod weather;
