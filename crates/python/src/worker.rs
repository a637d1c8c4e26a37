//! Runs a command on a thread of its own, while the caller's thread shows what it tells and heeds Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use pyo3::prelude::*;
use serde_json::json;
use zenwet::Error;
use zenwet::keywords::{Severity, Verbosity};

use crate::relay::{Event, Relay};

/// Python's signal handlers run at least this often.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// This is the stack of a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// An exception from the listener or a signal cancels the work, and is raised once the work has stopped. A second
/// signal ends that wait.
pub fn follow<T: Send + 'static>(
    listener: &Bound<'_, PyAny>,
    verbosity: Verbosity,
    work: impl FnOnce(&Relay) -> zenwet::Result<T> + Send + 'static,
) -> PyResult<T> {
    let py = listener.py();
    let ((sender, mut events), is_cancelled) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
    let relay = Relay::new(sender, Arc::clone(&is_cancelled), verbosity);
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let result = work(&relay);
        relay.close();
        result
    })?;
    if let Err(raised) = each_event(py, &mut events, |event| show(listener, event)) {
        is_cancelled.store(true, Ordering::Relaxed);
        each_event(py, &mut events, |_| Ok(()))?;
        return Err(raised);
    }
    let result = py.detach(|| worker.join()).unwrap_or_else(|cause| panic::resume_unwind(cause));
    result.map_err(|error| exception(py, &error))
}

/// Waits without the GIL, until the relay is dropped.
fn each_event(
    py: Python<'_>,
    events: &mut Receiver<Event>,
    action: impl Fn(Event) -> PyResult<()>,
) -> PyResult<()> {
    loop {
        let events = &mut *events;
        match py.detach(move || events.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(event) => action(event)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        py.check_signals()?;
    }
}

fn show(listener: &Bound<'_, PyAny>, event: Event) -> PyResult<()> {
    let py = listener.py();
    match event {
        Event::Progress { done, total, things } => listener.call_method1("progress", (done, total, things)),
        Event::Diagnostic(told) => {
            let bearing = json!(told.bearing);
            listener.call_method1("tell", (told.message, bearing.as_str(), &*told.code))
        }
        Event::Failure(error) => listener.call_method1("fail", (exception(py, &error).into_value(py),)),
        Event::Folded(Severity::Note, text) => listener.call_method1("tell", (text, "note")),
        Event::Folded(_, text) => listener.call_method1("tell", (text,)),
    }
    .map(drop)
}

/// The exception of the error's kind, with its file and line.
pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let kind = json!(error.kind());
    let parts = (kind.as_str(), error.to_string(), error.file(), error.line());
    let made = py.import("zenwet._errors").and_then(|errors| errors.call_method1("error_of", parts));
    made.map_or_else(|failure| failure, PyErr::from_value)
}
