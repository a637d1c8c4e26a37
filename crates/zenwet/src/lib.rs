//! Zenith total delay and precipitable water vapour from a GNSS station's daily RINEX file.
//!
//! This is the pipeline of `zenwet process`, without its downloads and batches:
//!
//! ```no_run
//! use zenwet::{Format, Observations, Products, Settings, Weather};
//!
//! let mut settings = Settings::default();
//! settings.cutoff_deg = 10.0;
//! let observations = Observations::read(&["zimm0010.16o.gz"], &settings)?;
//! let products = Products::load(&["products/"], observations.date())?;
//! let day = zenwet::process(&observations, &products, &Weather::default(), &settings)?;
//!
//! for row in &day.series.rows {
//!     println!("{} {:?} mm", row.time, row.pwv_mm);
//! }
//! for warning in &day.summary.warnings {
//!     eprintln!("{warning}");
//! }
//! zenwet::write(&day, "results", &[Format::Csv])?;
//! # Ok::<(), zenwet::Error>(())
//! ```
//!
//! [`Products`] and [`Weather`] can be shared between threads, one station to each. What this page lists keeps
//! working in later releases; the `zenwet-*` crates behind it are internal and may change.

mod batch;
mod cli;
pub mod compare;
mod conversion;
mod destination;
mod downloads;
mod error;
pub mod fetch;
pub mod inspect;
mod monitor;
mod pipeline;
mod products;
pub mod pwv;
pub mod report;
mod settings;

#[doc(hidden)]
pub use cli::run_command_line;
pub use conversion::{SeriesFiles, Weather, WeatherSettings};
pub use downloads::Downloads;
pub use error::{Error, ErrorKind, Result};
pub use monitor::Monitor;
pub use pipeline::{Observations, process, write};
pub use products::Products;
pub use settings::{Ambiguities, Effect, Estimator, Mapping, Preset, Settings, ZwdNoise};
pub use zenwet_core::diagnostic::{Bearing, Diagnostic};
pub use zenwet_core::satellite::{Satellite, System};
pub use zenwet_core::series::{Flag, MetSource, Row, Series, Site};
pub use zenwet_core::solution::{
    AmbiguityReport, FixRate, InputFile, Residuals, Scatter, SignalUse, SkyPatch, Slant, StationDay, Summary,
    UsedSettings,
};
pub use zenwet_core::time::{Date, UtcTime};
pub use zenwet_output::Format;
