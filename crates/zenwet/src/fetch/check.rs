//! Which archives answer, as `zenwet fetch --check` finds out.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Downloads, Error, Monitor, Result};

/// What came of asking an archive for a file that it should have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// The file began to arrive.
    Delivered,
    /// The server answers, but the file is not at that address.
    NotFound,
    /// There was no answer, or an error or a web page in place of the file.
    Failed,
    /// The archive is switched off, or needs a login that is not at hand.
    NotAsked,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Delivered => "ok",
            Self::NotFound => "not found",
            Self::Failed => "failed",
            Self::NotAsked => "not asked",
        })
    }
}

/// The check of one archive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ArchiveCheck {
    /// Its name in the table of addresses.
    pub archive: String,
    /// The file's address, if there is one.
    pub address: Option<String>,
    /// What came of it.
    pub answer: Answer,
    /// Why it failed, or was not asked.
    pub reason: Option<String>,
    /// How long the answer took.
    pub took_s: f64,
}

/// Asks all archives at once for one file each, reads only its first bytes, and leaves the cache alone.
///
/// It takes at most 10 s, or the timeout if that is shorter. An archive that fails is no error.
pub fn check(downloads: &Downloads, monitor: &dyn Monitor) -> Result<Vec<ArchiveCheck>> {
    use zenwet_archive::Answer as Given;
    if downloads.offline {
        return Err(Error::usage("the archives cannot be checked with --offline"));
    }
    monitor.check_cancelled()?;
    let checks = downloads.downloader(monitor)?.check_archives();
    monitor.check_cancelled()?;
    let described = |check: zenwet_archive::Checked| {
        let (answer, reason) = match check.answer {
            Given::Delivers => (Answer::Delivered, None),
            Given::NotFound => (Answer::NotFound, None),
            Given::Fails(cause) => (Answer::Failed, Some(cause)),
            Given::NotAsked(why) => (Answer::NotAsked, Some(why)),
        };
        ArchiveCheck {
            archive: check.archive,
            address: check.address,
            answer,
            reason,
            took_s: check.took.as_secs_f64(),
        }
    };
    Ok(checks.into_iter().map(described).collect())
}
