//! Simulator of zenwet: synthetic station-days with known truth.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.
