//! Water vapour in zenwet: surface weather, soundings, delay to PWV and comparisons.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.
