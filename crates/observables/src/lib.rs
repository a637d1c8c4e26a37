//! Observables of zenwet: signal choice, ionosphere-free combination, slips and arcs.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.
