//! Editing: outliers and missed slips are found in the residuals of passes with white errors.

mod jumps;
mod outliers;
mod passes;
mod weights;

pub(crate) use jumps::{Jump, jumps};
pub(crate) use outliers::Edits;
pub(crate) use passes::{edit, settle_timing};
