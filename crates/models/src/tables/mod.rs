//! Published coefficients. Spherical harmonics run by degree, and within a degree by order.

// Some coefficients happen to resemble mathematical constants.
#![allow(clippy::approx_constant)]

pub(crate) mod gmf;
pub(crate) mod gpt;
pub(crate) mod loading;
pub(crate) mod solid_tide;
pub(crate) mod tidal_potential;
pub(crate) mod vmf3_hydrostatic;
pub(crate) mod vmf3_wet;
