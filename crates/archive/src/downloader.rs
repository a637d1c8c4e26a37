//! Gets one file: from the cache, else from each archive in turn.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use zenwet_core::time::Date;

use crate::address::{self, Origin};
use crate::cache::{self, Cache, Miss};
use crate::table::{Files, Table};
use crate::template::Values;
use crate::transfer::{Fault, Login, Session};
use crate::{Client, Content, Missing, Options, netrc};

const HOUR: Duration = Duration::from_secs(3600);
const UNIX_EPOCH_MJD: i32 = 40_587;
/// Final products are out within three weeks; after that little changes.
const SETTLED_AFTER_DAYS: i32 = 30;
/// How long an archive that is down is left alone, and a failed transfer is not repeated.
const REST: Duration = Duration::from_secs(600);

/// One file under any of its names.
pub(crate) struct Wanted<'a> {
    pub content: Content,
    /// Its folder in the cache.
    pub group: String,
    pub folders: &'a [String],
    pub names: &'a [String],
    pub values: Values<'a>,
    /// For a file that its archive keeps rewriting: the last day that the copy must know about.
    pub current_to: Option<Date>,
}

impl<'a> Wanted<'a> {
    pub fn new(content: Content, group: impl Into<String>, files: &'a Files, values: Values<'a>) -> Self {
        let (folders, names) = (&files.folders[..], &files.names[..]);
        Self { content, group: group.into(), folders, names, values, current_to: None }
    }
}

struct Source {
    archive: String,
    url: String,
    login: Option<Origin>,
}

/// The cache, and the archives behind it.
pub struct Downloader<'a> {
    pub(crate) table: Table,
    options: Options,
    cache: Cache,
    client: Box<dyn Client + 'a>,
    /// Made for the first request, so never when offline.
    session: Option<Session>,
    /// Archives that are down or refuse the login: since when, and why.
    resting: HashMap<String, (Instant, String)>,
    started: SystemTime,
    /// Hashes of the addresses that missed in this run, which even a refresh does not try twice.
    missed: HashSet<u64>,
    /// Whether to repeat transfers that failed in earlier runs.
    insists: bool,
}

impl<'a> Downloader<'a> {
    /// Touches neither disk nor network. Fails if the mirror's address is not one.
    pub fn new(table: Table, options: Options, client: Box<dyn Client + 'a>) -> Result<Self, String> {
        if options.mirror.as_deref().is_some_and(|mirror| Origin::of(mirror).is_none()) {
            return Err("the mirror's address must begin with https:// or http://".into());
        }
        Ok(Self {
            table,
            cache: Cache::new(&options.cache),
            options,
            client,
            session: None,
            resting: HashMap::new(),
            started: SystemTime::now(),
            missed: HashSet::new(),
            insists: false,
        })
    }

    /// Whether it uses the cache alone.
    pub fn is_offline(&self) -> bool {
        self.options.offline
    }

    /// Whether its client wants it to stop, so that what it has found since may be incomplete.
    pub fn is_cancelled(&self) -> bool {
        self.client.is_cancelled()
    }

    pub(crate) fn missing(&self, what: impl Into<String>) -> Missing {
        Missing { what: what.into(), offline: self.options.offline, ..Missing::default() }
    }

    /// For what a run cannot do without: an earlier run's broken connection must not fail this one.
    pub(crate) fn insisting<T>(
        &mut self,
        find: impl Fn(&mut Self) -> Result<T, Missing>,
    ) -> Result<T, Missing> {
        match find(self) {
            Err(missing) if missing.remembered && !missing.problems.is_empty() => {
                self.insists = true;
                let outcome = find(self);
                self.insists = false;
                outcome
            }
            outcome => outcome,
        }
    }

    /// The first of the names that can be had. What fails is added to `missing`.
    pub(crate) fn obtain(&mut self, wanted: &Wanted, missing: &mut Missing) -> Option<PathBuf> {
        wanted.names.iter().filter_map(|name| wanted.values.fill(name)).find_map(|name| {
            let entry = self.cache.path(&wanted.group, &name);
            if !self.options.offline
                && !self.is_cancelled()
                && !self.is_current(&entry, wanted)
                && let Err(cause) = self.fetch(wanted, &name, &entry, missing)
                && !self.is_cancelled()
            {
                let cache = self.options.cache.display();
                missing.add_problem(format!(
                    "cannot write to the cache {cache}: {cause}; choose another with --cache"
                ));
            }
            if entry.is_file() {
                return Some(entry);
            }
            missing.add_address(self.first_address(wanted, &name));
            None
        })
    }

    pub(crate) fn first_address(&self, wanted: &Wanted, name: &str) -> Option<String> {
        self.sources(wanted, name).first().map(|source| address::without_password(&source.url))
    }

    fn is_current(&self, entry: &Path, wanted: &Wanted) -> bool {
        cache::modified(entry).is_some_and(|fetched| {
            let knows_enough = wanted.current_to.is_none_or(|date| day_of(fetched) > date.plus_days(3));
            knows_enough
                || fetched >= self.started
                || (cache::age(fetched) < 6 * HOUR && !self.options.refresh)
        })
    }

    /// Archives without a login come first.
    fn sources(&self, wanted: &Wanted, name: &str) -> Vec<Source> {
        let mut sources: Vec<Source> = Vec::new();
        for folder in wanted.folders.iter().filter_map(|folder| wanted.values.fill(folder)) {
            let Some((key, path)) = folder.split_once(':') else { continue };
            let Some(archive) = self.table.archives.get(key) else { continue };
            let Some(url) = archive.url.as_ref().map(|url| address::join(&[url, path, name])) else {
                continue;
            };
            let (url, login) = match &self.options.mirror {
                Some(mirror) => (address::at_mirror(mirror, &url), None),
                None => (url, archive.login.as_deref().and_then(Origin::of)),
            };
            if sources.iter().all(|source| source.url != url) {
                sources.push(Source { archive: key.to_owned(), url, login });
            }
        }
        sources.sort_by_key(|source| source.login.is_some());
        sources
    }

    fn fetch(&mut self, wanted: &Wanted, name: &str, entry: &Path, missing: &mut Missing) -> io::Result<()> {
        let mut misses = self.cache.lock(&wanted.group, name)?;
        // Another process may have fetched it while this one waited for the lock.
        if self.is_current(entry, wanted) {
            return Ok(());
        }
        for source in self.sources(wanted, name) {
            let shown = address::without_password(&source.url);
            let login = match source.login.as_ref().map(|origin| self.login(origin)).transpose() {
                Ok(login) => login,
                Err(remedy) => {
                    missing.unasked = Some(format!("{} was not asked: {remedy}", source.archive));
                    continue;
                }
            };
            let problem =
                if let Some(miss) = misses.at(&shown).filter(|miss| self.holds(miss, wanted.values.date)) {
                    missing.remembered |= !self.is_of_this_run(miss);
                    miss.problem.clone()
                } else {
                    let outcome = self.transfer(&source, login.as_ref(), wanted.content, entry)?;
                    self.client.finished(outcome.is_ok().then_some(&shown));
                    let Err(problem) = outcome else { return Ok(()) };
                    self.missed.insert(self.missed.hasher().hash_one(&shown));
                    misses.record(shown, problem.clone())?;
                    problem
                };
            problem.into_iter().for_each(|problem| missing.add_problem(problem));
        }
        Ok(())
    }

    fn is_of_this_run(&self, miss: &Miss) -> bool {
        self.missed.contains(&self.missed.hasher().hash_one(&miss.url))
    }

    /// Whether a miss still answers for the archive.
    fn holds(&self, miss: &Miss, date: Date) -> bool {
        let (lifetime, is_doubted) = match miss.problem {
            Some(_) => (REST, self.options.refresh || self.insists),
            None => (lifetime_of_absence(date, day_of(miss.time)), self.options.refresh),
        };
        cache::age(miss.time) < lifetime && (!is_doubted || self.is_of_this_run(miss))
    }

    fn login(&self, origin: &Origin) -> Result<Login, String> {
        let bytes = self.options.netrc.as_ref().and_then(|path| fs::read(path).ok()).unwrap_or_default();
        let authorization =
            netrc::authorization(&String::from_utf8_lossy(&bytes), &origin.host).ok_or_else(|| {
                format!("it needs `machine {} login NAME password WORD` in .netrc", origin.host)
            })?;
        Ok(Login { origin: origin.clone(), authorization })
    }

    /// Downloads, checks and enters a file. The inner error is the problem, or `None` for "not found".
    fn transfer(
        &mut self,
        source: &Source,
        login: Option<&Login>,
        content: Content,
        entry: &Path,
    ) -> io::Result<Result<(), Option<String>>> {
        let shown = address::without_password(&source.url);
        if let Some((_, why)) = self.resting.get(&source.archive).filter(|(since, _)| since.elapsed() < REST)
        {
            return Ok(Err(Some(why.clone())));
        }
        let partial = self.cache.partial()?;
        let download = partial.path().join(entry.file_name().unwrap_or_default());
        let session = self.session.get_or_insert_with(|| Session::new(&self.options));
        let outcome = session.download(&source.url, login, &download, &*self.client).and_then(|()| {
            match (is_web_page(&download).map_err(Fault::Disk)?, login) {
                (true, Some(_)) => Err(Fault::Login("a login page instead of the file".into())),
                (true, None) => Err(Fault::Refused("a web page instead of the file".into())),
                (false, _) => self.client.check(&download, content).map_err(Fault::Refused),
            }
        });
        let why = match outcome {
            Ok(()) => return cache::enter(&download, entry).map(Ok),
            Err(Fault::Disk(cause)) => return Err(cause),
            Err(Fault::Cancelled) => {
                self.client.finished(None);
                return Err(io::ErrorKind::Interrupted.into());
            }
            Err(Fault::NotFound) => return Ok(Err(None)),
            Err(Fault::Interrupted(cause) | Fault::Refused(cause)) => {
                return Ok(Err(Some(format!("{shown}: {cause}"))));
            }
            Err(Fault::Unreachable(cause)) => {
                format!("{} does not answer ({shown}): {cause}", source.archive)
            }
            Err(Fault::Login(cause)) => {
                format!("{} refuses the login ({cause}); check .netrc", source.archive)
            }
        };
        self.resting.insert(source.archive.clone(), (Instant::now(), why.clone()));
        Ok(Err(Some(why)))
    }
}

/// How long "not found" is believed: briefly while the day's products are still appearing.
fn lifetime_of_absence(date: Date, asked_on: Date) -> Duration {
    match asked_on.mjd() - date.mjd() {
        ..=2 => HOUR / 4,
        3..=SETTLED_AFTER_DAYS => 6 * HOUR,
        _ => 30 * 24 * HOUR,
    }
}

pub(crate) fn day_of(time: SystemTime) -> Date {
    let days = time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs() / 86_400;
    Date::from_mjd(UNIX_EPOCH_MJD).plus_days(i32::try_from(days).unwrap_or(i32::MAX))
}

/// No GNSS format begins with markup.
fn is_web_page(path: &Path) -> io::Result<bool> {
    let mut head = Vec::new();
    File::open(path)?.take(512).read_to_end(&mut head)?;
    Ok(head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&head).trim_ascii_start().starts_with(b"<"))
}
