//! Readers of zenwet: bytes to typed records, for every input format and compression.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

pub mod atmosphere;
pub mod delays;
pub mod grids;
pub mod input;

pub use input::{Content, InputError, Kind, Line, Loaded, Result, Source, list_files};
