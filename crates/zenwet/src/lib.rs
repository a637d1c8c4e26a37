//! Zenith total delay and precipitable water vapour from a GNSS station's daily RINEX file.

mod batch;
mod cli;
mod conversion;
mod error;

#[doc(hidden)]
pub use cli::run_command_line;
pub use error::{Error, ErrorKind, Result};
