//! Editing: outliers and missed slips are found in the residuals of passes with white errors.

mod jumps;
mod network;
mod outliers;
mod passes;
mod timing;
mod weights;
mod witnesses;

pub(crate) use jumps::{Jump, jumps};
pub(crate) use network::edit_jointly;
pub(crate) use outliers::Edits;
pub(crate) use passes::{Findings, edit};
