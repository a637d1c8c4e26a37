//! The flags that govern downloads, shared by `process` and `fetch`.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use zenwet_archive::{Client, Content, Downloader, Options, Table};
use zenwet_ingest::Source;

use super::check::check_download;
use crate::cli::terminal;
use crate::{Error, Result};

const DEFAULT_TIMEOUT_S: u16 = 30;
const DEFAULT_RETRIES: u32 = 2;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Downloads")]
pub struct DownloadArguments {
    /// Never use the network; list what is missing, with addresses
    #[arg(long)]
    offline: bool,
    /// Where downloads are kept [default: $ZENWET_CACHE, else zenwet in the user's cache folder]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Ask this server instead of the archives, as URL/HOST/PATH [default: $ZENWET_MIRROR]
    #[arg(long, value_name = "URL")]
    mirror: Option<String>,
    /// Changes to the table of addresses; `zenwet fetch --show-archives` prints the built-in one
    #[arg(long, value_name = "FILE")]
    archives: Option<PathBuf>,
    /// Ask again for files that an earlier run did not find
    #[arg(long)]
    refresh: bool,
    /// The longest wait for a connection or for the next bytes [default: 30]
    #[arg(long, value_name = "S", value_parser = clap::value_parser!(u16).range(1..))]
    timeout: Option<u16>,
    /// Further attempts after a transfer fails [default: 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=10))]
    retries: Option<u32>,
}

impl DownloadArguments {
    /// These, and where they are silent the others.
    pub fn or(self, other: Self) -> Self {
        Self {
            offline: self.offline || other.offline,
            cache: self.cache.or(other.cache),
            mirror: self.mirror.or(other.mirror),
            archives: self.archives.or(other.archives),
            refresh: self.refresh || other.refresh,
            timeout: self.timeout.or(other.timeout),
            retries: self.retries.or(other.retries),
        }
    }

    pub fn downloader(&self, bars: &MultiProgress) -> Result<Downloader> {
        let changes =
            self.archives.as_ref().map(|path| Source::file(path).load()).transpose().map_err(Error::input)?;
        let table =
            Table::new(changes.as_ref().map(|content| content.text()).as_deref()).map_err(|cause| {
                Error::usage(format!("{}: {cause}", self.archives.clone().unwrap_or_default().display()))
            })?;
        let options = Options {
            cache: self.cache.clone().unwrap_or_else(usual_cache),
            offline: self.offline,
            refresh: self.refresh,
            mirror: self
                .mirror
                .clone()
                .or_else(|| env::var("ZENWET_MIRROR").ok().filter(|url| !url.is_empty())),
            netrc: path_in("NETRC").or_else(usual_netrc),
            certificates: path_in("SSL_CERT_FILE"),
            timeout: Duration::from_secs(self.timeout.unwrap_or(DEFAULT_TIMEOUT_S).into()),
            retries: self.retries.unwrap_or(DEFAULT_RETRIES),
        };
        let client = TerminalClient { bars: bars.clone(), bar: Mutex::new(None) };
        Downloader::new(table, options, Box::new(client)).map_err(Error::usage)
    }
}

fn path_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn usual_cache() -> PathBuf {
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let caches = path_in("XDG_CACHE_HOME").or_else(|| path_in("LOCALAPPDATA"));
    let caches = caches.unwrap_or_else(|| env::home_dir().unwrap_or_default().join(in_home));
    path_in("ZENWET_CACHE").unwrap_or_else(|| caches.join("zenwet"))
}

fn usual_netrc() -> Option<PathBuf> {
    let home = env::home_dir()?;
    [".netrc", "_netrc"].map(|name| home.join(name)).into_iter().find(|path| path.is_file())
}

/// Checks downloads with the program's readers, and shows them on the terminal.
struct TerminalClient {
    bars: MultiProgress,
    bar: Mutex<Option<ProgressBar>>,
}

impl Client for TerminalClient {
    fn check(&self, path: &Path, content: Content) -> std::result::Result<(), String> {
        check_download(path, content)
    }

    fn progress(&self, name: &str, bytes: u64, total_bytes: Option<u64>) {
        let Ok(mut bar) = self.bar.lock() else { return };
        let bar = bar.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template("{msg} {wide_bar} {bytes}/{total_bytes} {bytes_per_sec}");
            let bar =
                ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            self.bars.add(bar.with_message(name.to_owned()))
        });
        bar.set_length(total_bytes.unwrap_or(bytes));
        bar.set_position(bytes);
    }

    fn finished(&self, source: Option<&str>) {
        if let Some(bar) = self.bar.lock().ok().and_then(|mut bar| bar.take()) {
            bar.finish_and_clear();
            self.bars.remove(&bar);
        }
        if let Some(url) = source {
            terminal::tell(format_args!("downloaded {url}"));
        }
    }
}
