//! The size of the cache of downloads, and pruning it, as `zenwet cache` does.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! let mut request = zenwet::cache::Request::new();
//! request.downloads.cache = Some(folder.path().join("cache"));
//! request.prune_to_bytes = Some(2_000_000_000);
//!
//! let outcome = zenwet::cache::run(&request, &())?;
//! assert!(outcome.total().bytes <= 2_000_000_000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use zenwet_archive::Pruning;

use crate::{Downloads, Error, Monitor, Result};

/// Which cache, and what to remove from it. The default removes nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// Remove what was downloaded at least so many days ago; 0 removes everything.
    pub prune_older_than_days: Option<u32>,
    /// Remove the oldest downloads until the rest are no larger. Antenna files and models go last.
    pub prune_to_bytes: Option<u64>,
    /// Tell what would be removed, and leave it.
    pub dry_run: bool,
    /// Only the cache's folder and the table of addresses count.
    pub downloads: Downloads,
}

impl Request {
    /// A request for the size of the user's cache.
    pub fn new() -> Self {
        Self::default()
    }
}

/// A count of files and their bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Size {
    /// The files.
    pub files: usize,
    /// Their bytes.
    pub bytes: u64,
}

/// What the cache holds after pruning, and what went.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The cache's folder, which need not exist.
    pub folder: PathBuf,
    /// The downloads that stay, by groups such as `products` and `grids`.
    pub groups: BTreeMap<String, Size>,
    /// What was removed, or would be in a dry run.
    pub removed: Size,
    /// Files among the downloads that zenwet did not put there. They are never removed.
    pub foreign: Size,
    /// One for each file or folder that could not be read or removed.
    pub failures: Vec<Error>,
}

impl Outcome {
    /// The downloads that stay, together.
    pub fn total(&self) -> Size {
        let sizes = || self.groups.values();
        Size { files: sizes().map(|size| size.files).sum(), bytes: sizes().map(|size| size.bytes).sum() }
    }
}

/// Measures the cache, and prunes it if asked to. It opens no socket and makes no folder.
pub fn run(request: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    let folder = request.downloads.cache_folder();
    let pruning = Pruning {
        older_than: request.prune_older_than_days.map(|days| Duration::from_secs(86_400) * days),
        most_bytes: request.prune_to_bytes,
        dry_run: request.dry_run,
    };
    let inventory =
        zenwet_archive::tidy(&folder, &request.downloads.table()?, pruning, &|| monitor.is_cancelled());
    monitor.check_cancelled()?;
    let size = |size: zenwet_archive::Size| Size { files: size.files, bytes: size.bytes };
    let failure = |(path, cause): (PathBuf, std::io::Error)| {
        let error = Error::output(cause)
            .concerning(format_args!("cannot read or remove {}", path.display()))
            .in_file(path);
        monitor.failure(&error);
        error
    };
    Ok(Outcome {
        folder,
        groups: inventory.kept.into_iter().map(|(group, kept)| (group.to_owned(), size(kept))).collect(),
        removed: size(inventory.removed),
        foreign: size(inventory.foreign),
        failures: inventory.failures.into_iter().map(failure).collect(),
    })
}
