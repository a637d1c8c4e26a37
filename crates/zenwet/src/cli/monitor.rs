//! What the terminal shows of a command while it runs.

use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::terminal;
use crate::{Diagnostic, Error, Monitor};

/// Tells diagnostics and failures at once, and draws bars. They go when it is dropped.
#[derive(Default)]
pub struct TerminalMonitor {
    count: Bar,
    download: Bar,
}

impl Monitor for TerminalMonitor {
    fn progress(&self, done: usize, total: usize, things: &str) {
        match done < total && total > 1 {
            true => {
                self.count.show("{wide_bar} {pos}/{len} {msg}, {eta} left", things, done as u64, total as u64)
            }
            false => self.count.clear(),
        }
    }

    fn download_progress(&self, name: &str, bytes: u64, total_bytes: Option<u64>) {
        let template = "{msg} {wide_bar} {bytes}/{total_bytes} {bytes_per_sec}";
        self.download.show(template, name, bytes, total_bytes.unwrap_or(bytes));
    }

    fn download_finished(&self, address: Option<&str>) {
        self.download.clear();
        address.into_iter().for_each(|address| terminal::tell(format_args!("downloaded {address}")));
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) {
        terminal::tell_all([diagnostic]);
    }

    fn failure(&self, error: &Error) {
        terminal::fail(error);
    }
}

/// A bar that appears when it is first shown.
#[derive(Default)]
struct Bar(Mutex<Option<ProgressBar>>);

impl Bar {
    fn show(&self, template: &str, label: &str, position: u64, length: u64) {
        let mut bar = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let bar = bar.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::hidden().with_style(style).with_finish(ProgressFinish::AndClear);
            terminal::bars().add(bar.with_message(label.to_owned()))
        });
        bar.set_length(length);
        bar.set_position(position);
    }

    fn clear(&self) {
        if let Some(bar) = self.0.lock().unwrap_or_else(PoisonError::into_inner).take() {
            bar.finish_and_clear();
            terminal::bars().remove(&bar);
        }
    }
}
