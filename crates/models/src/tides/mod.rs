//! Tidal displacements of a site (IERS Conventions 2010, chapter 7). Add them to its conventional position.

pub mod fes2004;
pub mod geocentre;
pub mod ocean;
pub mod pole;
pub mod solid;
