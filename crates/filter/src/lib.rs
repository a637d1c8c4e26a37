//! A Kalman filter in information form, with parameters that come and go, and its smoother.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.
//!
//! Everything is a row `aᵀx = y` whose error has the weight `w`: a measurement, a prior, or the transition from one
//! parameter to its successor. A row adds `w a aᵀ` to the information matrix and `w a y` to the information vector.
//! A parameter that no later row mentions is eliminated by one step of Cholesky's method, and what that step removes
//! is kept for the smoother (Bierman 1977, chapter X).
//!
//! None of this depends on the direction of time. One filter starts from each end of the [`Schedule`] on its own
//! thread; where they meet, their information is added, and the smoother works outwards from there.
//!
//! ```
//! use zenwet_filter::{Observation, Schedule, smooth};
//!
//! // A random walk is measured at two epochs, as 1 and as 3.
//! let mut schedule = Schedule::default();
//! let first = schedule.add("first", 0.0, 1e6);
//! schedule.add_epoch(0, [first]);
//! let second = schedule.add_successor("second", &[(first, 1.0)], 2.0);
//! schedule.add_epoch(1, [second]);
//! let smoother = smooth(&schedule, |epoch, rows| {
//!     let (parameter, value) = [(first, 1.0), (second, 3.0)][epoch];
//!     rows.add(&[(parameter, 1.0)], &[Observation { own: &[], value, weight: 1.0 }]);
//! });
//! assert!((smoother.unwrap().values()[second.index()] - 2.5).abs() < 1e-9);
//! ```

mod covariance;
mod information;
mod matrix;
mod rows;
mod schedule;
mod smoother;
mod sweep;
#[cfg(test)]
mod tests;

pub use covariance::{Covariance, Sums};
pub use rows::{Observation, Rows};
pub use schedule::{Parameter, Schedule, Term};
pub use smoother::{Smoother, Undetermined, smooth};
