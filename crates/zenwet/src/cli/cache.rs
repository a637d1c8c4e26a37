//! `zenwet cache`.

use std::path::PathBuf;

use indicatif::DecimalBytes;

use super::monitor::TerminalMonitor;
use super::terminal;
use crate::cache::{self, Request, Size};
use crate::{Downloads, Result};

const EXAMPLES: &str = "\
Examples:
  zenwet cache
  zenwet cache --prune-older-than 90
  zenwet cache --prune-to 2GB --dry-run";

/// Show the size of the cache of downloads, and prune it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("pruning").multiple(true))]
pub struct Arguments {
    /// Remove what was downloaded at least so many days ago
    #[arg(long, value_name = "DAYS", group = "pruning")]
    prune_older_than: Option<u32>,
    /// Remove the oldest downloads until the rest fit in this size, such as 500MB or 2GB
    #[arg(long, value_name = "SIZE", value_parser = bytes, group = "pruning")]
    prune_to: Option<u64>,
    /// Remove every download, and every remembered answer of an archive
    #[arg(long, group = "pruning", conflicts_with_all = ["prune_older_than", "prune_to"])]
    clear: bool,
    /// Tell what would be removed, and leave it
    #[arg(long, requires = "pruning")]
    dry_run: bool,
    /// Where downloads are kept [default: $ZENWET_CACHE, else zenwet in the user's cache folder]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn request(self) -> Result<Request> {
        let mut downloads = Downloads::from_environment();
        downloads.cache = self.cache.or(downloads.cache);
        Ok(Request {
            prune_older_than_days: if self.clear { Some(0) } else { self.prune_older_than },
            prune_to_bytes: self.prune_to,
            dry_run: self.dry_run,
            downloads,
        })
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    let request = arguments.request()?;
    let outcome = cache::run(&request, &TerminalMonitor::default())?;
    let line = |label: &str, size: Size| {
        let files = if size.files == 1 { "file " } else { "files" };
        format!("\n  {label:12} {:7} {files} {:>10}", size.files, DecimalBytes(size.bytes).to_string())
    };
    let is_pruned = request.prune_older_than_days.is_some() || request.prune_to_bytes.is_some();
    let mut text = format!("Cache {}", outcome.folder.display());
    text.extend(outcome.groups.iter().map(|(group, size)| line(group, *size)));
    text += &line(if request.dry_run { "would stay" } else { "total" }, outcome.total());
    if is_pruned {
        text += &line(if request.dry_run { "would go" } else { "removed" }, outcome.removed);
    }
    if outcome.foreign.files > 0 {
        text += &(line("not zenwet's", outcome.foreign) + ", left alone");
    }
    if is_pruned && !request.dry_run { terminal::summarise(text) } else { terminal::describe(text) }
}

/// A bare number is refused: somebody who means gigabytes would lose the whole cache.
fn bytes(text: &str) -> std::result::Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_lowercase();
    let (prefix, base) = match unit.strip_suffix("ib") {
        Some(prefix) => (prefix, 1024_f64),
        None => (unit.strip_suffix('b').unwrap_or(&unit), 1000.0),
    };
    let power =
        ["", "k", "m", "g", "t"].iter().position(|known| *known == prefix).filter(|_| !unit.is_empty());
    let number = number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0);
    let bytes = number.zip(power).map(|(number, power)| (number * base.powi(power as i32)) as u64);
    bytes.ok_or_else(|| "give a number with its unit, such as 500MB or 2GB".into())
}
