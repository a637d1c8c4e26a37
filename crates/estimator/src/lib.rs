//! Estimator of zenwet: filter, smoother, editing and ambiguity fixing.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.
//!
//! [`Survey::new`] finds the arcs and the station's rough place. The caller then says what holds at that place,
//! as a [`StationModel`], and [`Survey::solve`] does the rest.

mod adjustment;
mod ambiguities;
mod constellation;
mod editing;
mod filter;
mod measurements;
mod movement;
mod options;
mod placement;
mod reduction;
mod solution;
mod solve;
mod survey;
mod tuning;

pub use constellation::Constellation;
pub use options::{Effects, Options, Smoothness};
pub use reduction::{AprioriTroposphere, ReceiverAntenna, StationModel};
pub use solution::Solution;
pub use survey::{Refusal, Survey};
