//! How a caller follows a command while it runs, and stops it.

use std::sync::{Mutex, PoisonError};

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::solution::{StationDay, Summary};

use crate::error::{Error, Result};

/// Follows a command while it runs, and can stop it.
///
/// Every method does nothing unless you implement it, and may be called from any thread. Pass `&()` to follow
/// nothing.
#[allow(unused_variables)]
pub trait Monitor: Sync {
    /// So many of `total` things, such as `"files"`, are done. A count starts at 0 and rises; a command may keep several
    /// counts, one after another.
    fn progress(&self, done: usize, total: usize, things: &str) {}

    /// So many bytes of a file have arrived.
    fn download_progress(&self, name: &str, bytes: u64, total_bytes: Option<u64>) {}

    /// A transfer is over. The address is given if the file entered the cache.
    fn download_finished(&self, address: Option<&str>) {}

    /// Something was chosen, dropped, assumed or left unmodelled.
    fn diagnostic(&self, diagnostic: &Diagnostic) {}

    /// One input failed, and the command goes on with the others.
    fn failure(&self, error: &Error) {}

    /// A station-day was processed and written. Its diagnostics are in its summary.
    fn day_written(&self, day: &StationDay) {}

    /// A station-day on disk is up to date, and was kept.
    fn day_kept(&self, summary: &Summary) {}

    /// This is asked between files and station-days. Once it is true, the command ends with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Monitor for () {}

impl dyn Monitor + '_ {
    /// Fails if the caller wants the command to stop.
    pub(crate) fn check_cancelled(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// Passes on several diagnostics.
    pub(crate) fn diagnostics<'a>(&self, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
        diagnostics.into_iter().for_each(|diagnostic| self.diagnostic(diagnostic));
    }
}

/// A count of finished things that several threads can advance.
pub(crate) struct Progress<'a> {
    monitor: &'a dyn Monitor,
    done: Mutex<usize>,
    total: usize,
    things: &'static str,
}

impl<'a> Progress<'a> {
    pub fn start(monitor: &'a dyn Monitor, total: usize, things: &'static str) -> Self {
        monitor.progress(0, total, things);
        Self { monitor, done: Mutex::new(0), total, things }
    }

    /// The lock is held during the call, so that the counts arrive in order.
    pub fn advance(&self) {
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        self.monitor.progress(*done, self.total, self.things);
    }
}
