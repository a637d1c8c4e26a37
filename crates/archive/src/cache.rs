//! The cache on disk, which several processes may share.
//!
//! `v1/files/GROUP/NAME` is a checked download. It appears by a rename, so readers need no lock.
//! `v1/misses/GROUP/NAME` lists the addresses that did not deliver it, and is locked while it is fetched.
//! `v1/partial/` holds downloads under way.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use tempfile::TempDir;

pub const LAYOUT: &str = "v1";
/// No download lasts this long, so an older one was left by a killed process.
pub const ABANDONED_AFTER: Duration = Duration::from_secs(86_400);

pub struct Cache {
    root: PathBuf,
}

impl Cache {
    pub fn new(folder: &Path) -> Self {
        Self { root: folder.join(LAYOUT) }
    }

    pub fn path(&self, group: &str, name: &str) -> PathBuf {
        self.root.join("files").join(group).join(name)
    }

    /// Waits until no other process is fetching this file.
    pub fn lock(&self, group: &str, name: &str) -> io::Result<Misses> {
        let folder = self.root.join("misses").join(group);
        fs::create_dir_all(&folder)?;
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(folder.join(name))?;
        // Some cluster file systems have no locks. A file may then be fetched twice, which does no harm.
        let _ = file.lock();
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let misses = String::from_utf8_lossy(&bytes).lines().filter_map(Miss::parse).collect();
        Ok(Misses { file, misses })
    }

    /// A folder for one download, on the cache's file system; removed when dropped.
    pub fn partial(&self) -> io::Result<TempDir> {
        let folder = self.root.join("partial");
        fs::create_dir_all(&folder)?;
        for entry in fs::read_dir(&folder)?.flatten() {
            if modified(&entry.path()).is_some_and(|time| age(time) > ABANDONED_AFTER) {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
        tempfile::tempdir_in(folder)
    }
}

/// Moves a checked download into its place.
pub fn enter(download: &Path, entry: &Path) -> io::Result<()> {
    entry.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::rename(download, entry)
}

pub fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

/// Zero for a time in the future, which another machine's clock can give.
pub fn age(time: SystemTime) -> Duration {
    time.elapsed().unwrap_or_default()
}

/// A request that brought no file.
pub struct Miss {
    pub time: SystemTime,
    pub url: String,
    /// What went wrong; `None` for a plain "not found".
    pub problem: Option<String>,
}

impl Miss {
    pub fn parse(line: &str) -> Option<Self> {
        let mut fields = line.splitn(3, ' ');
        let time = UNIX_EPOCH.checked_add(Duration::from_secs(fields.next()?.parse().ok()?))?;
        Some(Self { time, url: fields.next()?.to_owned(), problem: fields.next().map(str::to_owned) })
    }

    fn line(&self) -> String {
        let seconds = self.time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        let problem = self.problem.as_ref().map(|problem| format!(" {}", problem.replace('\n', " ")));
        format!("{seconds} {}{}\n", self.url, problem.unwrap_or_default())
    }
}

/// The misses of one file, and the lock on it.
pub struct Misses {
    file: File,
    misses: Vec<Miss>,
}

impl Misses {
    pub fn at(&self, url: &str) -> Option<&Miss> {
        self.misses.iter().find(|miss| miss.url == url)
    }

    pub fn record(&mut self, url: String, problem: Option<String>) -> io::Result<()> {
        self.misses.retain(|miss| miss.url != url);
        self.misses.push(Miss { time: SystemTime::now(), url, problem });
        self.file.set_len(0)?;
        self.file.rewind()?;
        self.file.write_all(self.misses.iter().map(Miss::line).collect::<String>().as_bytes())
    }
}
