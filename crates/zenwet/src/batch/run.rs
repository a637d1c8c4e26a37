//! A batch from its request to its outcome.
//!
//! Days run side by side, and so do the stations of a day. No thread takes a second day before its first is
//! done, so at most one day's products, and its network's core, for each thread are in memory.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;
use zenwet_archive::Downloader;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_output::{day_paths, slants_path};

use super::day::{self, BatchPass, DayResult};
use super::outcome::{DayOutcome, Outcome, Status, label};
use super::plan::{BatchPlan, Work};
use super::provider::{ProductProvider, wants_weather_grids};
use super::request::Request;
use super::stations::Stations;
use super::task::Task;
use super::window;
use crate::monitor::Progress;
use crate::products::{Catalogue, FileCache};
use crate::{Error, ErrorKind, Monitor, Result};

/// Processes every station-day of the request that is not up to date.
///
/// A station-day that fails costs no other, and is listed in the outcome. The call itself fails if the request is
/// wrong, if it is cancelled, or if the run's only file or station-day fails.
pub fn run(request: &Request, monitor: &dyn Monitor) -> Result<Outcome> {
    request.validate()?;
    let request = &*request.with_needed_formats();
    let run = || BatchRun { request, monitor, outcome: Mutex::default() }.complete();
    match request.jobs {
        0 => run(),
        jobs => thread_pool(ThreadPoolBuilder::new().num_threads(jobs))?.install(run),
    }
}

pub(crate) fn thread_pool(builder: ThreadPoolBuilder) -> Result<rayon::ThreadPool> {
    builder.build().map_err(|cause| Error::usage(format!("cannot start the threads ({cause}); lower --jobs")))
}

struct BatchRun<'a> {
    request: &'a Request,
    monitor: &'a dyn Monitor,
    outcome: Mutex<Outcome>,
}

impl BatchRun<'_> {
    fn complete(self) -> Result<Outcome> {
        let Self { request, monitor, .. } = self;
        let downloader = request.downloads.downloader(monitor)?;
        let (plan, catalogue) =
            rayon::join(|| BatchPlan::new(request, monitor), || Catalogue::new(&request.products));
        let mut plan = plan?;
        if let ([], [unread]) = (&plan.work.tasks[..], &plan.unread[..]) {
            return Err(unread.error.clone());
        }
        self.tell(&plan.diagnostics);
        if request.traces() {
            plan.narrow_for_trace()?;
        }
        let catalogue = catalogue?;
        self.tell(catalogue.diagnostics());
        plan.unread.iter().for_each(|unread| monitor.failure(&unread.error));

        let is_alone = plan.work.tasks.len() == 1 && plan.unread.is_empty();
        let later = plan.unannounced(&self.pass(&plan.work, &catalogue, downloader, is_alone)?);
        if !later.tasks.is_empty() && !request.traces() {
            let announced = self.outcome().days.len();
            self.pass(&later, &catalogue, request.downloads.downloader(monitor)?, false)?;
            self.outcome().days[announced..].iter_mut().for_each(|day| day.is_unannounced = true);
        }
        if let Some(window) = plan.window {
            let delivery = window::deliver(request, &plan.work.tasks, window)?;
            self.tell(&delivery.diagnostic);
            self.outcome().hour_file = delivery.path;
        }
        let mut outcome = self.outcome.into_inner().unwrap_or_else(PoisonError::into_inner);
        outcome.days.sort_by(|one, other| (one.date, &one.station).cmp(&(other.date, &other.station)));
        outcome.unread = plan.unread;
        Ok(outcome)
    }

    /// Runs tasks that are in the order of their dates, and returns those whose files proved to run on into later
    /// days. Only such files need a second pass.
    fn pass(
        &self,
        Work { tasks, networks }: &Work,
        catalogue: &Catalogue,
        downloader: Downloader,
        is_alone: bool,
    ) -> Result<Vec<Task>> {
        let Self { request, monitor, .. } = *self;
        // A core is solved even where its results are another shard's, or are up to date.
        let cores = networks.values().flat_map(|network| &network.core);
        let mut uses: Vec<&Task> = tasks.iter().chain(cores).collect();
        uses.sort_by_key(|task| task.date);
        let stations = Stations::new(request, &uses)?;
        let store = FileCache::expecting(stations.antenna_models(&uses));
        let provider = ProductProvider::new(catalogue.clone(), downloader, store)
            .with_weather_grids(wants_weather_grids(request));
        let (progress, fatal) = (Progress::start(monitor, tasks.len(), "station-days"), Mutex::new(None));
        let finish = |task: &Task, result: Result<DayResult>| match result {
            Err(error) if is_alone || error.kind() == ErrorKind::Cancelled => {
                *fatal.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
            }
            result => {
                self.record(task, result);
                progress.advance();
            }
        };
        let pass = BatchPass {
            request,
            monitor,
            stations: &stations,
            provider: &provider,
            networks,
            finish: &finish,
        };
        let days = tasks.chunk_by(|one, other| one.date == other.date).par_bridge();
        let mut overrun: Vec<Task> = days.flat_map_iter(|tasks| day::run(&pass, tasks)).collect();
        overrun.sort_by(|one, other| one.files[0].path.cmp(&other.files[0].path));
        self.tell(&stations.weather_diagnostics());
        self.tell(&provider.run_diagnostics());
        fatal.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(overrun), Err)
    }

    fn record(&self, task: &Task, result: Result<DayResult>) {
        let Request { out, formats, .. } = self.request;
        let mut files = day_paths(out, &task.station, task.date, formats);
        files.retain(|_| result.is_ok());
        let status = match result {
            Ok(DayResult::Written(day)) => {
                files.extend((!day.slants.is_empty()).then(|| slants_path(out, &task.station, task.date)));
                self.monitor.day_written(&day);
                Status::Written
            }
            Ok(DayResult::UpToDate(summary)) => {
                files.retain(|path| path.exists());
                self.monitor.day_kept(&summary);
                Status::UpToDate
            }
            Err(error) if task.is_margin() => {
                self.tell([&margin_left_out(task, &error)]);
                Status::LeftOut
            }
            Err(error) => {
                self.monitor.failure(&error);
                Status::Failed(error)
            }
        };
        self.outcome().days.push(DayOutcome {
            station: task.station.clone(),
            date: task.date,
            status,
            files,
            is_unannounced: false,
        });
    }

    fn tell<'a>(&self, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
        for diagnostic in diagnostics {
            self.monitor.diagnostic(diagnostic);
            self.outcome().diagnostics.push(diagnostic.clone());
        }
    }

    fn outcome(&self) -> MutexGuard<'_, Outcome> {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn margin_left_out(task: &Task, error: &Error) -> Diagnostic {
    let message = format!(
        "{}: the hours that {} has of this day got no rows: {}",
        label(&task.station, task.date),
        task.files[0].path.display(),
        error.to_string().lines().next().unwrap_or_default()
    );
    Diagnostic::new(Bearing::Dropped, "margin_left_out", message)
}
