//! Gets one file: from the cache, else from each archive in turn.

use std::collections::HashSet;
use std::fs::File;
use std::hash::BuildHasher;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use zenwet_core::time::{Date, UtcTime};

use crate::address::{self, Origin};
use crate::cache::{self, Cache, Miss};
use crate::patience::{Patience, Rests};
use crate::source::Source;
use crate::table::{Files, Table};
use crate::template::Values;
use crate::transfer::{Fault, Login, Session, refuse_web_page};
use crate::{Client, Content, Missing, Options};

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
    /// Whether it may appear at any minute, so that an earlier run's answer says nothing.
    pub is_awaited: bool,
}

impl<'a> Wanted<'a> {
    pub fn new(content: Content, group: impl Into<String>, files: &'a Files, values: Values<'a>) -> Self {
        let (folders, names) = (&files.folders[..], &files.names[..]);
        Self { content, group: group.into(), folders, names, values, current_to: None, is_awaited: false }
    }
}

/// The cache, and the archives behind it.
pub struct Downloader<'a> {
    pub(crate) table: Table,
    pub(crate) options: Options,
    cache: Cache,
    client: Box<dyn Client + 'a>,
    /// Made for the first request, so never when offline.
    session: Option<Session>,
    rests: Rests,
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
            rests: Rests::default(),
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
            let Some((archive, path)) = folder.split_once(':') else { continue };
            let source = Source::new(&self.table, &self.options, archive, &address::join(&[path, name]));
            sources.extend(source.filter(|source| sources.iter().all(|known| known.url != source.url)));
        }
        sources.sort_by_key(Source::needs_login);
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
            let login = match source.login(&self.options) {
                Ok(login) => login,
                Err(remedy) => {
                    missing.unasked = Some(format!("{} was not asked: {remedy}", source.archive));
                    continue;
                }
            };
            let problem = if let Some(miss) = misses.at(&shown).filter(|miss| self.holds(miss, wanted)) {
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
    fn holds(&self, miss: &Miss, wanted: &Wanted) -> bool {
        let (lifetime, is_doubted) = match miss.problem {
            Some(_) => (REST, self.options.refresh || self.insists),
            None => (lifetime_of_absence(wanted.values.date, day_of(miss.time)), self.options.refresh),
        };
        cache::age(miss.time) < lifetime && (!(is_doubted || wanted.is_awaited) || self.is_of_this_run(miss))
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
        if let Some(why) = self.rests.reason(&source.archive) {
            return Ok(Err(Some(why.to_owned())));
        }
        let partial = self.cache.partial()?;
        let download = partial.path().join(entry.file_name().unwrap_or_default());
        let patience = Patience::for_content(content, &self.options);
        let session = self.session.get_or_insert_with(|| Session::new(&self.options));
        let outcome =
            session.download(&source.url, login, &download, &patience, &*self.client).and_then(|()| {
                File::open(&download)
                    .and_then(|file| refuse_web_page(file, login))
                    .map_err(Fault::Disk)??;
                self.client.check(&download, content).map_err(Fault::Refused)
            });
        let archive = &source.archive;
        let keeps_failing = self.rests.keeps_failing(archive, matches!(outcome, Err(Fault::Busy(..))));
        let (why, rest) = match outcome {
            Ok(()) => return cache::enter(&download, entry).map(Ok),
            Err(Fault::Disk(cause)) => return Err(cause),
            Err(Fault::Cancelled) => {
                self.client.finished(None);
                return Err(io::ErrorKind::Interrupted.into());
            }
            Err(Fault::NotFound) => return Ok(Err(None)),
            Err(Fault::Busy(cause, Some(wait))) => {
                (format!("{archive} asks to wait {} s ({shown}): {cause}", wait.as_secs()), wait)
            }
            Err(Fault::Busy(cause, None)) if keeps_failing => {
                (format!("{archive} keeps failing ({shown}): {cause}"), REST)
            }
            Err(Fault::Interrupted(cause) | Fault::Refused(cause) | Fault::Busy(cause, None)) => {
                return Ok(Err(Some(format!("{shown}: {cause}"))));
            }
            Err(Fault::Unreachable(cause) | Fault::Insecure(cause)) => {
                (format!("{archive} does not answer ({shown}): {cause}"), REST)
            }
            Err(Fault::Login(cause)) => {
                (format!("{archive} refuses the login ({cause}); check .netrc"), REST)
            }
        };
        self.rests.begin(archive, rest, why.clone());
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
    utc(time).date()
}

pub(crate) fn utc(time: SystemTime) -> UtcTime {
    let since_1970 = time.duration_since(UNIX_EPOCH).unwrap_or_default();
    UtcTime::start_of(Date::from_mjd(UNIX_EPOCH_MJD)).plus_seconds(since_1970.as_secs() as f64)
}
