//! Asks each archive for one file that it should have.

use std::time::{Duration, Instant};

use crate::patience::Patience;
use crate::source::Source;
use crate::transfer::{Fault, Session};
use crate::{Downloader, Options, address};

/// How an archive answered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The file began to arrive.
    Delivers,
    /// The server is there, but the file is not.
    NotFound,
    /// No answer, or a wrong one; with the cause.
    Fails(String),
    /// It was not asked; with the reason.
    NotAsked(String),
}

/// One archive's check.
#[derive(Clone, Debug)]
pub struct Checked {
    /// Its name in the table.
    pub archive: String,
    /// The file's address, without any password. `None` if there is none to ask for.
    pub address: Option<String>,
    /// What came of it.
    pub answer: Answer,
    /// How long that took.
    pub took: Duration,
}

impl Downloader<'_> {
    /// Asks all archives at once, and each only once. The cache is neither read nor written.
    pub fn check_archives(&self) -> Vec<Checked> {
        let (table, options) = (&self.table, &self.options);
        let check = |archive: &String| {
            let (started, path) = (Instant::now(), table.checks.get(archive));
            let (address, answer) =
                match Source::new(table, options, archive, path.map_or("", String::as_str)) {
                    None => (None, Answer::NotAsked("it is switched off".into())),
                    Some(_) if path.is_none() => {
                        (None, Answer::NotAsked("the table has no file of it under [checks]".into()))
                    }
                    Some(source) => (Some(address::without_password(&source.url)), ask(&source, options)),
                };
            Checked { archive: archive.clone(), address, answer, took: started.elapsed() }
        };
        std::thread::scope(|scope| {
            let threads: Vec<_> =
                table.archives.keys().map(|archive| scope.spawn(|| check(archive))).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        })
    }
}

fn ask(source: &Source, options: &Options) -> Answer {
    let login = match source.login(options) {
        _ if options.offline => return Answer::NotAsked("downloads are forbidden".into()),
        Ok(login) => login,
        Err(remedy) => return Answer::NotAsked(remedy),
    };
    Answer::Fails(
        match Session::new(options).probe(&source.url, login.as_ref(), &Patience::for_check(options)) {
            Ok(()) => return Answer::Delivers,
            Err(Fault::NotFound) => return Answer::NotFound,
            Err(Fault::Busy(cause, Some(wait))) => format!("{cause}; it asks to wait {} s", wait.as_secs()),
            Err(Fault::Unreachable(cause)) => format!("no answer ({cause})"),
            Err(Fault::Login(cause)) => format!("the login is refused ({cause}); check .netrc"),
            Err(
                Fault::Busy(cause, None)
                | Fault::Interrupted(cause)
                | Fault::Refused(cause)
                | Fault::Insecure(cause),
            ) => cause,
            Err(Fault::Disk(cause)) => cause.to_string(),
            Err(Fault::Cancelled) => "cancelled".into(),
        },
    )
}
