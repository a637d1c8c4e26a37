//! Estimator of zenwet: filter, smoother, editing and ambiguity fixing.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.
