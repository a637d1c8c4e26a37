//! Measurement model of zenwet: observed minus computed, with partial derivatives.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.
//!
//! [`Preprocessed::new`] chooses the epochs, forms the arcs and finds the station's rough place. The caller then says
//! what holds at that place, as a [`StationModel`], and [`PrefitResiduals::new`] subtracts the model from every sample.

mod arc;
mod biases;
mod clocks;
mod common_view;
mod constellation;
mod context;
mod decimated;
mod epochs;
mod error;
mod link;
mod measurements;
mod omissions;
mod options;
mod point_position;
mod prefit;
mod preprocessed;
mod station;
mod terms;

pub use arc::TracedEpoch;
pub use clocks::UNKNOWN_CLOCK_M2;
pub use common_view::{ClockCorrection, Sighting};
pub use constellation::Constellation;
pub use decimated::Decimated;
pub use error::PreprocessError;
pub use measurements::{AmbiguityArc, Epoch, FixedDifference, Measurement, Measurements};
pub use omissions::{DropReason, Omissions};
pub use options::{ClockUse, Corrections, ModelOptions};
pub use prefit::PrefitResiduals;
pub use preprocessed::Preprocessed;
pub use station::{AprioriTroposphere, Marker, ReceiverAntenna, StationModel};
pub use terms::SATELLITE_CLOCK_TERM;
