//! `zenwet process`: files of any stations and days become results in a folder.
//!
//! [`run`] groups the files into station-days, completes the products from the cache and the archives, and skips the
//! days that are up to date.
//!
//! ```
//! # let folder = tempfile::tempdir().unwrap();
//! # let mut simulation = zenwet::simulate::Request::new(folder.path());
//! # simulation.interval_s = 300;
//! # let files = zenwet::simulate::run(&simulation, &())?;
//! use zenwet::batch::{self, Request, Status};
//!
//! let mut request = Request::new(&files.observations, folder.path().join("results"));
//! request.products = files.products;
//! request.downloads.offline = true;
//! # request.downloads.cache = Some(folder.path().join("cache"));
//! request.settings.estimation.cutoff_deg = 10.0;
//! request.settings.weather.met = files.met;
//!
//! let outcome = batch::run(&request, &())?;
//! let day = zenwet::open(&outcome.days[0].files[0])?;
//! assert!(day.series.rows.iter().all(|row| row.pwv_mm.is_some()));
//!
//! let rerun = batch::run(&request, &())?;
//! assert!(matches!(rerun.days[0].status, Status::UpToDate));
//! # Ok::<(), zenwet::Error>(())
//! ```

mod dates;
mod day;
mod day_context;
mod freshness;
#[cfg(feature = "cli")]
mod misplaced;
mod names;
mod network;
mod observation_file;
mod outcome;
mod plan;
mod provider;
mod request;
mod run;
mod search;
mod settings_file;
mod shard;
mod stations;
mod stored;
mod task;
mod window;

#[cfg(feature = "cli")]
pub(crate) use misplaced::observations_among;
#[cfg(feature = "cli")]
pub(crate) use outcome::label;
pub use outcome::{DayOutcome, Outcome, Status, UnreadPath};
pub(crate) use provider::ProductProvider;
pub use request::Request;
pub use run::run;
#[cfg(feature = "cli")]
pub(crate) use run::thread_pool;
pub use settings_file::SettingsFile;
pub use shard::Shard;
