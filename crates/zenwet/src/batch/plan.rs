//! From files and folders to station-days.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::station::{StationId, is_same_station};
use zenwet_core::time::Date;

use super::network::{DayNetwork, Networks};
use super::observation_file::ObservationFile;
use super::outcome::{UnreadPath, some_of};
use super::request::Request;
use super::search::Search;
use super::task::Task;
use super::window::{self, Window};
use crate::{Error, Monitor, Result, SatelliteClocks};

/// The files that hold each day, by the key of the station's name.
#[derive(Default)]
struct Calendar(BTreeMap<String, BTreeMap<Date, Vec<Arc<ObservationFile>>>>);

impl Calendar {
    fn of(files: impl IntoIterator<Item = Arc<ObservationFile>>) -> Self {
        let mut calendar = Self::default();
        for file in files {
            let days = calendar.0.entry(key_of(&file.station)).or_default();
            file.span.days.iter().for_each(|date| days.entry(*date).or_default().push(Arc::clone(&file)));
        }
        calendar
    }

    /// In the order of station and date.
    fn tasks(&self, dates: &RangeInclusive<Date>) -> Vec<Task> {
        let mut tasks = Vec::new();
        for days in self.0.values() {
            let files_on = |date| days.get(&date).cloned().unwrap_or_default();
            tasks.extend(
                days.keys().filter(|date| dates.contains(date)).map(|date| Task::new(*date, files_on)),
            );
        }
        tasks
    }

    fn has_station(&self, name: &str) -> bool {
        let name = StationId::new(name);
        self.0.get(name.key()).is_some_and(|days| days.values().flatten().any(|file| file.is_of(&name)))
    }
}

fn key_of(station: &str) -> String {
    StationId::new(station).key().to_owned()
}

/// The work of one pass.
pub struct Work {
    /// In the order of date and station, so that a day's products are needed only once.
    pub tasks: Vec<Task>,
    /// Those of the tasks' days; none unless the stations are solved together.
    pub networks: Networks,
}

/// The work of a run.
pub struct BatchPlan {
    pub work: Work,
    /// Paths that could not be looked into.
    pub unread: Vec<UnreadPath>,
    /// The hours to solve, if not whole days.
    pub window: Option<Window>,
    /// What there is to say about the files and the stations' names.
    pub diagnostics: Vec<Diagnostic>,
    calendar: Calendar,
    dates: RangeInclusive<Date>,
    clocks: Option<SatelliteClocks>,
}

impl BatchPlan {
    /// Days outside the dates or the shard still serve as neighbours, so results do not depend on either.
    pub fn new(request: &Request, monitor: &dyn Monitor) -> Result<Self> {
        let (mut search, listing) = Search::start(request, monitor);
        let newest = match request.window_h {
            Some(hours) => window::newest(&mut search, listing, hours, if request.network { 2 } else { 1 })?,
            None => {
                search.peek(listing).and_then(|()| search.scan(|file| !file.is_announced)).map(|()| None)?
            }
        };
        let (Search { files, mut unread, .. }, dates) = (search, request.dates());
        let calendar = Calendar::of(files.into_iter().map(Arc::new));
        let (mut tasks, window, mut diagnostics) = match newest {
            Some(newest) => (newest.tasks, Some(newest.window), newest.diagnostics),
            None => (calendar.tasks(&dates), None, Vec::new()),
        };
        if tasks.is_empty() && unread.is_empty() {
            return Err(nothing_to_do(request, &calendar, window));
        }
        diagnostics.extend(unmatched_names(request, &calendar));
        let clocks = request.network_clocks();
        let work = match clocks {
            Some(clocks) => {
                tasks.sort_by_key(|task| task.date);
                let own = request.shard.map_or_else(|| tasks.clone(), |shard| shard.stretch(&tasks));
                let networks = networks(&own, clocks, |date| of_date(&tasks, date).to_vec());
                Work { tasks: own, networks }
            }
            None => {
                tasks = request.shard.map(|shard| shard.tasks(&tasks)).unwrap_or(tasks);
                tasks.sort_by_key(|task| task.date);
                Work { tasks, networks: Networks::new() }
            }
        };
        if let Some(shard) = request.shard {
            unread = shard.share(unread);
        }
        Ok(Self { work, unread, window, diagnostics, calendar, dates, clocks })
    }

    /// A trace is of one station-day, so it leaves out the margins of a 30-hour file and refuses other days.
    pub fn narrow_for_trace(&mut self) -> Result<()> {
        let tasks = &mut self.work.tasks;
        if !tasks.iter().all(Task::is_margin) {
            tasks.retain(|task| !task.is_margin());
        }
        if tasks.len() + self.unread.len() > 1 {
            return Err(Error::usage(
                "--trace is for one station-day; name one file, or narrow it with --from and --to",
            ));
        }
        Ok(())
    }

    /// The days that the files of these tasks run on into, and that no other file holds.
    pub fn unannounced(&self, overrun: &[Task]) -> Work {
        let tasks = self.found_in(overrun);
        // Every shard must find the same core, so its own overruns have no say. Where the headers announce no network,
        // all the files of the last day that they do announce are read through.
        let members = |date: Date| {
            let announced = self.calendar.tasks(&(date..=date));
            if announced.len() >= 2 {
                return announced;
            }
            let dates = self.calendar.0.values().filter_map(|days| Some(*days.range(..date).next_back()?.0));
            let before = dates.max().map(|last| self.calendar.tasks(&(last..=last))).unwrap_or_default();
            let found = [&announced, of_date(&self.found_in(&before), date)].concat();
            if found.is_empty() { of_date(&tasks, date).to_vec() } else { found }
        };
        let networks = self.clocks.map(|clocks| networks(&tasks, clocks, members)).unwrap_or_default();
        Work { tasks, networks }
    }

    fn found_in(&self, overrun: &[Task]) -> Vec<Task> {
        let files = overrun.iter().flat_map(|task| &task.files).map(|file| {
            let mut file = ObservationFile::clone(file);
            file.scan();
            Arc::new(file)
        });
        let mut tasks = Calendar::of(files).tasks(&self.dates);
        tasks.retain(|task| {
            self.calendar.0.get(&key_of(&task.station)).is_none_or(|days| !days.contains_key(&task.date))
        });
        tasks.sort_by_key(|task| task.date);
        tasks
    }
}

/// The network of each day of some tasks, from the tasks of all the shards on that day.
fn networks(tasks: &[Task], clocks: SatelliteClocks, members: impl Fn(Date) -> Vec<Task>) -> Networks {
    let dates = tasks.chunk_by(|one, other| one.date == other.date).map(|day| day[0].date);
    dates.map(|date| (date, DayNetwork::of(&members(date), clocks))).collect()
}

/// The tasks must be in the order of their dates.
fn of_date(tasks: &[Task], date: Date) -> &[Task] {
    &tasks[tasks.partition_point(|task| task.date < date)..tasks.partition_point(|task| task.date <= date)]
}

fn nothing_to_do(request: &Request, calendar: &Calendar, window: Option<Window>) -> Error {
    let held = calendar.0.values().flat_map(BTreeMap::keys);
    let paths = listed(request.observations.iter().map(|path| path.display()));
    Error::input(match (window, held.clone().min().zip(held.max()), some_of(&request.selected_stations)) {
        (Some(window), ..) => {
            format!("no station has ten minutes of data in the window before {}; wait for more", window.end)
        }
        (_, Some((first, last)), _) => {
            format!("the observations are of {first} to {last}, outside --from and --to")
        }
        (.., Some(names)) => format!("there are no observations of {names} in {paths}; check --station"),
        _ => format!("there are no RINEX observation files in {paths}; check the path"),
    })
}

/// A misspelt name would otherwise leave a station silently undone, or without its settings.
fn unmatched_names(request: &Request, calendar: &Calendar) -> Vec<Diagnostic> {
    let selected = &request.selected_stations;
    let is_absent = |name: &&String| !calendar.has_station(name);
    let is_selected =
        |name: &&String| selected.is_empty() || selected.iter().any(|other| is_same_station(name, other));
    let sections: Vec<_> = request.stations.keys().filter(is_selected).filter(is_absent).collect();
    let sections = some_of(&sections).map(|names| {
        let message = format!("the settings file has a section, but there are no observations, for {names}");
        Diagnostic::new(Bearing::Dropped, "section_unused", message)
    });
    let stations = some_of(&selected.iter().filter(is_absent).collect::<Vec<_>>()).map(|names| {
        let message = format!("there are no observations of {names}, which --station names");
        Diagnostic::new(Bearing::Dropped, "station_absent", message)
    });
    stations.into_iter().chain(sections).collect()
}
