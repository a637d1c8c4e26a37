//! What the cache holds, and pruning it.
//!
//! A file is the cache's own if it lies in one of its groups, and either has the record that every download leaves or
//! is named as the table names downloads. Nothing else is removed, and no link is followed or removed.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use crate::cache::{ABANDONED_AFTER, LAYOUT, Miss, age};
use crate::{Table, template};

/// The first folders of the groups. Those that serve every day come last, and are the last to be pruned to a size.
const GROUPS: [&str; 10] = [
    "products",
    "grids",
    "observations",
    "cors",
    "met",
    "delays",
    "soundings",
    "stations",
    "antennas",
    "models",
];
const DAILY_GROUPS: usize = 7;
/// No answer is believed for longer.
const ANSWERS_EXPIRE_AFTER: Duration = Duration::from_secs(30 * 86_400);
/// A record has a line for each address.
const LARGEST_RECORD_BYTES: u64 = 1 << 20;

/// What to remove. The default is nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pruning {
    /// Whatever was downloaded at least this long ago.
    pub older_than: Option<Duration>,
    /// The oldest downloads, until the rest are no larger than this.
    pub most_bytes: Option<u64>,
    /// Count what would go, and leave it.
    pub dry_run: bool,
}

/// A count of files and their bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    /// The files.
    pub files: usize,
    /// Their bytes.
    pub bytes: u64,
}

impl Size {
    fn add(&mut self, file: &Found) {
        self.files += 1;
        self.bytes += file.bytes;
    }
}

/// The cache after pruning.
#[derive(Debug, Default)]
pub struct Inventory {
    /// The downloads that stay, by group.
    pub kept: BTreeMap<&'static str, Size>,
    /// The downloads that went, finished or abandoned.
    pub removed: Size,
    /// Files among the downloads that are not the cache's own.
    pub foreign: Size,
    /// What could not be read or removed.
    pub failures: Vec<(PathBuf, io::Error)>,
}

struct Found {
    /// Below the folder that was searched.
    relative: PathBuf,
    bytes: u64,
    modified: SystemTime,
    is_link: bool,
}

impl Found {
    /// Its index in [`GROUPS`]. The folders within a group are years, weeks and days.
    fn group(&self) -> Option<usize> {
        let mut folders = self.relative.parent()?.iter().map(|folder| folder.to_str().unwrap_or("?"));
        let first = folders.next()?;
        let is_own = !self.is_link && folders.all(|folder| folder.parse::<i32>().is_ok());
        GROUPS.iter().position(|group| *group == first).filter(|_| is_own)
    }
}

/// Looks through the cache in `folder`, and prunes it. It stops removing once `is_cancelled`.
pub fn tidy(folder: &Path, table: &Table, pruning: Pruning, is_cancelled: &dyn Fn() -> bool) -> Inventory {
    let [files, misses, partial] = ["files", "misses", "partial"].map(|part| folder.join(LAYOUT).join(part));
    let mut inventory = Inventory::default();
    let mut downloads = Vec::new();
    for file in inventory.search(&files) {
        let name = file.relative.file_name().unwrap_or_default().to_string_lossy();
        let is_download = |_: &usize| {
            is_record(&misses.join(&file.relative))
                || table.names().any(|template| template::could_give(template, &name))
        };
        match file.group().filter(is_download) {
            Some(group) => downloads.push((group, file)),
            None => inventory.foreign.add(&file),
        }
    }
    downloads.sort_by_key(|(group, file)| (*group >= DAILY_GROUPS, file.modified));
    let is_old = |file: &Found| pruning.older_than.is_some_and(|limit| age(file.modified) >= limit);
    let mut young_bytes: u64 =
        downloads.iter().filter(|(_, file)| !is_old(file)).map(|(_, file)| file.bytes).sum();
    for (group, file) in &downloads {
        let is_due = is_old(file) || pruning.most_bytes.is_some_and(|most| young_bytes > most);
        if is_due && !is_cancelled() && inventory.remove(&files, file, pruning) {
            inventory.removed.add(file);
            young_bytes -= if is_old(file) { 0 } else { file.bytes };
        } else {
            inventory.kept.entry(GROUPS[*group]).or_default().add(file);
        }
    }
    if (pruning.older_than.is_none() && pruning.most_bytes.is_none()) || is_cancelled() {
        return inventory;
    }
    // The record of a download that stays is kept, as the proof that it is one.
    for record in inventory.search(&misses) {
        let is_spent = is_old(&record) || record.bytes == 0 || age(record.modified) > ANSWERS_EXPIRE_AFTER;
        let path = misses.join(&record.relative);
        if is_spent
            && record.group().is_some()
            && !files.join(&record.relative).exists()
            && is_record(&path)
            && !is_locked(&path)
        {
            inventory.remove(&misses, &record, pruning);
        }
    }
    for file in inventory.search(&partial) {
        let is_own = file.relative.iter().count() == 2
            && file.relative.to_string_lossy().starts_with(".tmp")
            && !file.is_link;
        if is_own && age(file.modified) > ABANDONED_AFTER && inventory.remove(&partial, &file, pruning) {
            inventory.removed.add(&file);
        }
    }
    inventory
}

impl Inventory {
    /// Every file in and below a folder, which need not exist.
    fn search(&mut self, top: &Path) -> Vec<Found> {
        let (mut found, mut folders) = (Vec::new(), vec![PathBuf::new()]);
        while let Some(folder) = folders.pop() {
            let entries = fs::read_dir(top.join(&folder));
            for entry in self.succeeded(&top.join(&folder), entries).into_iter().flatten().flatten() {
                // This is the link's own metadata, if it is one.
                let Some(metadata) = self.succeeded(&entry.path(), entry.metadata()) else { continue };
                let relative = folder.join(entry.file_name());
                if metadata.is_dir() {
                    folders.push(relative);
                } else {
                    let modified = metadata.modified().unwrap_or_else(|_| SystemTime::now());
                    found.push(Found {
                        relative,
                        bytes: metadata.len(),
                        modified,
                        is_link: !metadata.is_file(),
                    });
                }
            }
        }
        found.sort_by(|one, other| one.relative.cmp(&other.relative));
        found
    }

    /// Removes a file, and the folders that it leaves empty.
    fn remove(&mut self, top: &Path, file: &Found, pruning: Pruning) -> bool {
        let path = top.join(&file.relative);
        if pruning.dry_run {
            return true;
        }
        self.succeeded(&path, fs::remove_file(&path));
        for folder in path.ancestors().skip(1).take_while(|folder| *folder != top) {
            if fs::remove_dir(folder).is_err() {
                break;
            }
        }
        !path.exists()
    }

    /// What is not there is no failure, since other runs share the cache.
    fn succeeded<T>(&mut self, path: &Path, outcome: io::Result<T>) -> Option<T> {
        match outcome {
            Ok(value) => return Some(value),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
            Err(cause) => self.failures.push((path.to_owned(), cause)),
        }
        None
    }
}

/// Whether a file is a list of the addresses that missed, which may be empty.
fn is_record(path: &Path) -> bool {
    let mut text = String::new();
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
        && File::open(path).and_then(|file| file.take(LARGEST_RECORD_BYTES).read_to_string(&mut text)).is_ok()
        && text.lines().all(|line| Miss::parse(line).is_some_and(|miss| miss.url.starts_with("http")))
}

/// Whether another run is fetching the file at this moment.
fn is_locked(record: &Path) -> bool {
    File::open(record).is_ok_and(|file| matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)))
}
