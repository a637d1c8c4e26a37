//! How files are downloaded, for `batch` and `fetch` alike.

mod check;

use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use zenwet_archive::{Client, Content, Downloader, Options, Table};
use zenwet_ingest::Source;

use self::check::check_download;
use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// How products, observations and soundings are downloaded and kept.
///
/// The default takes nothing from the environment but the place of the user's cache folder.
/// [`Downloads::from_environment`] adds what the command line heeds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Downloads {
    /// Use the cache alone, and open no socket.
    pub offline: bool,
    /// Where downloads are kept; by default `zenwet` in the user's cache folder.
    pub cache: Option<PathBuf>,
    /// A server to ask instead of the archives, as `URL/HOST/PATH`.
    pub mirror: Option<String>,
    /// A file of changes to [`Downloads::BUILT_IN_ARCHIVES`].
    pub archives: Option<PathBuf>,
    /// Ask again for files that an earlier run did not find.
    pub refresh: bool,
    /// Do without the VMF3 grids, which otherwise give pressure where no weather is given.
    pub no_weather_grids: bool,
    /// The longest wait for a connection or for the next bytes; at least 1, and 30 by default.
    pub timeout_s: u16,
    /// Further attempts after a transfer fails; at most 10, and 2 by default.
    pub retries: u32,
    /// A `.netrc` file, without which the archives that need a login are not asked.
    pub netrc: Option<PathBuf>,
    /// Certificate authorities in PEM form, instead of the built-in ones.
    pub certificates: Option<PathBuf>,
    /// Go through the proxy that `ALL_PROXY`, `HTTPS_PROXY` or `HTTP_PROXY` names, for hosts outside `NO_PROXY`.
    pub system_proxy: bool,
}

impl Default for Downloads {
    fn default() -> Self {
        Self {
            offline: false,
            cache: None,
            mirror: None,
            archives: None,
            refresh: false,
            no_weather_grids: false,
            timeout_s: 30,
            retries: 2,
            netrc: None,
            certificates: None,
            system_proxy: false,
        }
    }
}

impl Downloads {
    /// The built-in table of addresses, as TOML with its explanations.
    pub const BUILT_IN_ARCHIVES: &str = zenwet_archive::BUILT_IN_TABLE;

    pub(crate) const MOST_RETRIES: u32 = 10;

    /// The default, with the system's proxy, `ZENWET_CACHE`, `ZENWET_MIRROR`, `SSL_CERT_FILE`, and `NETRC` or else
    /// the user's `.netrc`.
    pub fn from_environment() -> Self {
        Self {
            cache: path_in("ZENWET_CACHE"),
            mirror: env::var("ZENWET_MIRROR").ok().filter(|url| !url.is_empty()),
            netrc: path_in("NETRC").or_else(usual_netrc),
            certificates: path_in("SSL_CERT_FILE"),
            system_proxy: true,
            ..Self::default()
        }
    }

    pub(crate) fn cache_folder(&self) -> PathBuf {
        self.cache.clone().unwrap_or_else(usual_cache)
    }

    pub(crate) fn table(&self) -> Result<Table> {
        let changes = self.archives.as_ref().map(|path| Source::file(path).load()).transpose()?;
        Table::new(changes.as_ref().map(|content| content.text()).as_deref()).map_err(|cause| {
            let path = self.archives.clone().unwrap_or_default();
            Error::usage(cause).concerning(path.display()).in_file(path)
        })
    }

    /// Checks the settings, and touches neither the cache nor the network.
    pub(crate) fn downloader<'a>(&self, monitor: &'a dyn Monitor) -> Result<Downloader<'a>> {
        if self.timeout_s == 0 || self.retries > Self::MOST_RETRIES {
            let most = Self::MOST_RETRIES;
            return Err(Error::usage(format!("give a timeout of at least 1 s, and at most {most} retries")));
        }
        let options = Options {
            cache: self.cache_folder(),
            offline: self.offline,
            refresh: self.refresh,
            mirror: self.mirror.clone(),
            netrc: self.netrc.clone(),
            certificates: self.certificates.clone(),
            system_proxy: self.system_proxy,
            timeout: Duration::from_secs(self.timeout_s.into()),
            retries: self.retries,
        };
        Downloader::new(self.table()?, options, Box::new(MonitoredClient(monitor))).map_err(Error::usage)
    }
}

fn path_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn usual_cache() -> PathBuf {
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let caches = path_in("XDG_CACHE_HOME").or_else(|| path_in("LOCALAPPDATA"));
    caches.unwrap_or_else(|| env::home_dir().unwrap_or_default().join(in_home)).join("zenwet")
}

fn usual_netrc() -> Option<PathBuf> {
    let home = env::home_dir()?;
    [".netrc", "_netrc"].map(|name| home.join(name)).into_iter().find(|path| path.is_file())
}

/// Checks downloads with the program's readers, and tells the monitor of them.
struct MonitoredClient<'a>(&'a dyn Monitor);

impl Client for MonitoredClient<'_> {
    fn check(&self, path: &Path, content: Content) -> std::result::Result<(), String> {
        check_download(path, content)
    }

    fn progress(&self, name: &str, bytes: u64, total_bytes: Option<u64>) {
        self.0.download_progress(name, bytes, total_bytes);
    }

    fn finished(&self, source: Option<&str>) {
        self.0.download_finished(source);
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}
