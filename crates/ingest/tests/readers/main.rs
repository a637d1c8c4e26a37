//! The readers, against other readers, on real files and on files made here.

mod contract;
mod damaged_observations;
mod local_times;
mod mutations;
mod observation_files;
mod opening;
mod oracles;
mod packing;
mod product_files;
mod published_series;
mod real_files;
mod rinex_writer;

use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};
use zenwet_core::time::GpsTime;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1997), failure_persistence: None, ..Config::default() }
}

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures")
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(fixtures().join("samples").join(name)).unwrap()
}

/// A sample with the first `old` replaced.
fn edited(name: &str, old: &str, new: &str) -> String {
    assert!(sample(name).contains(old), "{name} lacks {old}");
    sample(name).replacen(old, new, 1)
}

/// So many seconds into the day of the samples.
fn at(second: i32) -> GpsTime {
    GpsTime::start_of("2031-03-04".parse().unwrap()).plus_seconds(second.into())
}
