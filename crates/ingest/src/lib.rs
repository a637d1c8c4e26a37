//! Readers of zenwet: bytes to typed records, for every input format and compression.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

pub mod atmosphere;
mod coverage;
mod damage;
pub mod delays;
pub mod fields;
pub mod grids;
pub mod input;
pub mod navigation;
pub mod observations;
pub mod products;
mod recognition;
mod records;
mod rinex_header;

pub use input::{Content, InputError, Kind, Line, Loaded, OwnFile, Result, Source, list_files};

/// Property tests draw the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1997), failure_persistence: None, ..Config::default() }
}
