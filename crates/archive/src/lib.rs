//! Product archives for zenwet: finding, downloading and caching.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.
