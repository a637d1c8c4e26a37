//! The flags that govern downloads, shared by `process` and `fetch`.

use std::path::PathBuf;

use crate::Downloads;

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
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(Downloads::MOST_RETRIES)))]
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

    /// Where the flags are silent, the environment and then the defaults hold.
    pub fn downloads(&self) -> Downloads {
        let usual = Downloads::from_environment();
        Downloads {
            offline: self.offline,
            cache: self.cache.clone().or(usual.cache),
            mirror: self.mirror.clone().or(usual.mirror),
            archives: self.archives.clone(),
            refresh: self.refresh,
            timeout_s: self.timeout.unwrap_or(usual.timeout_s),
            retries: self.retries.unwrap_or(usual.retries),
            ..usual
        }
    }
}
