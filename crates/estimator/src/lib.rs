//! Estimator of zenwet: parameters, noise, editing, ambiguity fixing and integrity.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface. [`solve()`] gives the order of one
//! station's passes, and [`solve_network`] that of a network's.

mod adjustment;
mod ambiguities;
mod editing;
mod error;
mod fit;
mod integrity;
mod network;
mod options;
mod solution;
mod solve;
mod stochastic;

pub use ambiguities::FLOAT_CODES;
pub use error::SolveError;
pub use network::{Core, DoubleDifference, Exclusion, NetworkSolution, Role, solve_network, spread_out};
pub use options::{Smoothness, SolveOptions};
pub use solution::Solution;
pub use solve::{Station, solve};
