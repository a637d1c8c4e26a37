//! Passes what a command tells, on any of its threads, to the thread that called it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use zenwet::keywords::{MessageFilter, Severity, Verbosity, label};
use zenwet::{Bearing, Diagnostic, Error, Monitor, StationDay, Summary};

/// Something for Python to show.
pub enum Event {
    Progress {
        done: u64,
        total: u64,
        things: String,
    },
    Diagnostic(Diagnostic),
    Failure(Error),
    /// The count of the messages of some kind that were held back.
    Folded(Severity, String),
}

/// Folds repeated messages as the command line does.
pub struct Relay {
    events: Sender<Event>,
    is_cancelled: Arc<AtomicBool>,
    filter: Mutex<MessageFilter>,
    trace: Mutex<Option<String>>,
}

impl Relay {
    pub fn new(events: Sender<Event>, is_cancelled: Arc<AtomicBool>, verbosity: Verbosity) -> Self {
        Self {
            events,
            is_cancelled,
            filter: Mutex::new(MessageFilter::new(verbosity)),
            trace: Mutex::default(),
        }
    }

    /// The table of model terms, if a station-day had one.
    pub fn take_trace(&self) -> Option<String> {
        locked(&self.trace).take()
    }

    /// Tells how much was held back.
    pub fn close(self) {
        let (lines, _) = locked(&self.filter).close();
        lines.into_iter().for_each(|(severity, text)| self.send(Event::Folded(severity, text)));
    }

    /// A caller that has gone away has cancelled the command too.
    fn send(&self, event: Event) {
        _ = self.events.send(event);
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Monitor for Relay {
    fn progress(&self, done: usize, total: usize, things: &str) {
        self.send(Event::Progress { done: done as u64, total: total as u64, things: things.into() });
    }

    fn download_progress(&self, name: &str, bytes: u64, total_bytes: Option<u64>) {
        let things = format!("bytes of {name}");
        self.send(Event::Progress { done: bytes, total: total_bytes.unwrap_or(0), things });
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) {
        if locked(&self.filter).admit(diagnostic).is_some() {
            self.send(Event::Diagnostic(diagnostic.clone()));
        }
    }

    fn failure(&self, error: &Error) {
        if locked(&self.filter).admit_error(&error.to_string()) {
            self.send(Event::Failure(error.clone()));
        }
    }

    fn day_written(&self, day: &StationDay) {
        if day.trace.is_some() {
            locked(&self.trace).clone_from(&day.trace);
        }
        self.day_kept(&day.summary);
    }

    /// A damaged file names itself, and is told once however many days it touches.
    fn day_kept(&self, summary: &Summary) {
        for mut diagnostic in summary.notes.iter().chain(&summary.warnings).cloned() {
            if diagnostic.bearing != Bearing::BadInput {
                diagnostic.message = format!("{}: {diagnostic}", label(summary));
            }
            self.diagnostic(&diagnostic);
        }
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}
