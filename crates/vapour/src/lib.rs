//! Water vapour in zenwet: surface weather, soundings, delay to PWV and comparisons.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.
//! Equation numbers are those of Ohtani et al. (1997).

pub mod air;
pub mod background;
pub mod comparison;
pub mod conversion;
pub mod geoid;
pub mod profile;
pub mod refractivity;
mod screening;
pub mod sensors;
pub mod surface;
mod track;

#[cfg(test)]
mod testing;
