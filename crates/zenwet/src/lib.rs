//! Zenith total delay and precipitable water vapour from a GNSS station's daily RINEX file.
//!
//! Each command of the `zenwet` program is a module here: [`batch`] for `process`, and [`pwv`], [`compare`],
//! [`merge`], [`report`], [`inspect`], [`fetch`], [`cache`], [`simulate`] and [`demo`]. Each has a `Request`, an `Outcome` and a function
//! `run`, which a [`Monitor`] can follow and cancel. The library prints nothing. The default feature `cli` adds only
//! the program.
//!
//! [`process`] solves one station-day in memory, without downloads:
//!
//! ```
//! # let folder = tempfile::tempdir().unwrap();
//! # let mut simulation = zenwet::simulate::Request::new(folder.path());
//! # simulation.interval_s = 300;
//! # let files = zenwet::simulate::run(&simulation, &())?;
//! use zenwet::{Format, Observations, Products, Settings, Weather};
//!
//! let mut settings = Settings::default();
//! settings.cutoff_deg = 10.0;
//! let observations = Observations::read(&files.observations, &settings)?;
//! let products = Products::load(&files.products, observations.date())?;
//! let day = zenwet::process(&observations, &products, &Weather::default(), &settings)?;
//!
//! for row in &day.series.rows {
//!     println!("{} {:?} mm", row.time, row.pwv_mm);
//! }
//! for warning in &day.summary.warnings {
//!     eprintln!("{warning}");
//! }
//! let paths = zenwet::write(&day, folder.path().join("results"), &[Format::Csv])?;
//! assert_eq!(zenwet::open(&paths[0])?.series.rows.len(), 144);
//! # Ok::<(), zenwet::Error>(())
//! ```
//!
//! [`Products`] and [`Weather`] can be shared between threads, one station to each. What this page lists keeps
//! working in later releases; the `zenwet-*` crates behind it are internal and may change.

pub mod batch;
pub mod cache;
#[cfg(feature = "cli")]
mod cli;
pub mod compare;
pub mod demo;
mod destination;
mod downloads;
mod error;
pub mod fetch;
pub mod inspect;
pub mod merge;
mod monitor;
mod open;
mod pipeline;
mod products;
pub mod pwv;
pub mod report;
mod results;
mod settings;
pub mod simulate;
mod weather;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{keywords, run_command_line, run_words};
pub use downloads::Downloads;
pub use error::{Error, ErrorKind, Result};
pub use monitor::Monitor;
pub use open::open;
pub use pipeline::{NetworkStation, Observations, process, process_network, write};
pub use products::Products;
pub use settings::{
    Ambiguities, DeliveryStatus, Effect, Estimator, Installation, Mapping, Preset, Producer, SatelliteClocks,
    Settings, StationSettings, ZwdNoise,
};
pub use weather::{SeriesFiles, Weather, WeatherSettings};
pub use zenwet_core::diagnostic::{Bearing, Diagnostic};
pub use zenwet_core::satellite::{Satellite, System};
pub use zenwet_core::series::{Flag, MetSource, Row, Series, Site};
pub use zenwet_core::solution::{
    AmbiguityReport, FixRate, InputFile, NetworkSummary, Residuals, Scatter, SignalUse, SkyPatch, Slant,
    StationDay, Summary, UsedSettings,
};
pub use zenwet_core::time::{Date, UtcTime};
pub use zenwet_output::Format;
