//! Which hours are the newest, and which files hold them. Of a backlog, at most the headers are read.

use std::collections::BTreeMap;
use std::sync::Arc;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::station::StationId;
use zenwet_core::time::{Date, GpsTime};

use super::{HOUR_S, Window};
use crate::Result;
use crate::batch::dates::today;
use crate::batch::names::{named_date, named_end};
use crate::batch::observation_file::{LEAST_SHARE_S, ObservationFile};
use crate::batch::outcome::some_of;
use crate::batch::search::{Listing, Search};
use crate::batch::task::Task;

/// A window lasts up to a day, and a file may run on into the day after that of its name.
const NAMED_DAYS_BACK: i32 = 2;

/// The work on the newest hours.
pub struct NewestHours {
    pub window: Window,
    /// In the order of station and date.
    pub tasks: Vec<Task>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The window ends with the newest hour of which `quorum` stations have data. `None` without any observations.
pub fn newest(
    search: &mut Search,
    listing: Listing,
    hours: u32,
    quorum: usize,
) -> Result<Option<NewestHours>> {
    let mut diagnostics = peek_newest(search, listing, quorum)?;
    let Some(newest_start) = reached_by(quorum, &search.files, |file| file.span.first) else {
        return Ok(None);
    };
    // A station's last file may still be growing, so only its epochs tell where it ends.
    let earliest = newest_start.plus_seconds(-f64::from(hours + 1) * HOUR_S);
    let last_starts = latest_by_station(&search.files, |file| file.span.first);
    search.scan(|file| {
        last_starts[&key(file)] == file.span.first && file.promised_last.is_none_or(|last| last > earliest)
    })?;
    let stations = by_station(&search.files);
    let files = stations.values().flatten().map(|file| &**file);
    let Some(last) = reached_by(quorum, files, |file| file.span.last) else { return Ok(None) };
    let end_s = ((last.second_of_day() - LEAST_SHARE_S) / HOUR_S).floor() * HOUR_S + HOUR_S;
    let window = Window { end: GpsTime::start_of(last.date()).plus_seconds(end_s), hours };

    search.unread.retain(|unread| named_end(&unread.path).is_none_or(|end| end > window.start()));
    diagnostics.extend(out_of_step(&stations, window));
    let tasks = stations.values().flat_map(|files| tasks(files, window)).collect();
    Ok(Some(NewestHours { window, tasks, diagnostics }))
}

/// Looks into the files day by day, back from the newest name, and into all whose names tell no day.
fn peek_newest(search: &mut Search, listing: Listing, quorum: usize) -> Result<Vec<Diagnostic>> {
    let mut by_date: BTreeMap<Option<Date>, Listing> = BTreeMap::new();
    for (path, is_named) in listing {
        by_date.entry(named_date(&path)).or_default().insert(path, is_named);
    }
    let tomorrow = today().map(|today| today.plus_days(1));
    let is_future =
        |file: &ObservationFile| tomorrow.is_some_and(|tomorrow| file.span.first.date() > tomorrow);
    search.peek(by_date.remove(&None).unwrap_or_default())?;
    for (date, listing) in by_date.into_iter().rev() {
        let starts =
            latest_by_station(search.files.iter().filter(|file| !is_future(file)), |file| file.span.first);
        let is_past = |start: &&GpsTime| date < Some(start.date().plus_days(-NAMED_DAYS_BACK));
        if starts.values().filter(is_past).count() >= quorum {
            break;
        }
        search.peek(listing)?;
    }
    // One wrong date would otherwise hold the window for good. Simulated days may all lie ahead.
    if search.files.iter().all(is_future) {
        return Ok(Vec::new());
    }
    let passed_over = search.files.extract_if(.., |file| is_future(file)).map(|file| {
        let message = format!(
            "passed over {}: its epochs are of {}, which is in the future; convert it again with the right date",
            file.path.display(),
            file.span.first.date()
        );
        Diagnostic::new(Bearing::BadInput, "file_of_the_future", message)
    });
    Ok(passed_over.collect())
}

fn key(file: &ObservationFile) -> String {
    StationId::new(&file.station).key().to_owned()
}

fn latest_by_station<'a>(
    files: impl IntoIterator<Item = &'a ObservationFile>,
    time: fn(&ObservationFile) -> GpsTime,
) -> BTreeMap<String, GpsTime> {
    let mut latest = BTreeMap::new();
    for file in files {
        let known = latest.entry(key(file)).or_insert(time(file));
        *known = time(file).max(*known);
    }
    latest
}

/// The latest time that so many stations reach, or all if they are fewer.
fn reached_by<'a>(
    quorum: usize,
    files: impl IntoIterator<Item = &'a ObservationFile>,
    time: fn(&ObservationFile) -> GpsTime,
) -> Option<GpsTime> {
    let mut times: Vec<_> = latest_by_station(files, time).into_values().collect();
    times.sort();
    times.into_iter().rev().take(quorum).min()
}

/// A file that tells nothing of its end is taken to last until its station's next begins.
fn by_station(files: &[ObservationFile]) -> BTreeMap<String, Vec<Arc<ObservationFile>>> {
    let mut stations: BTreeMap<String, Vec<&ObservationFile>> = BTreeMap::new();
    files.iter().for_each(|file| stations.entry(key(file)).or_default().push(file));
    let spanned = |files: Vec<&ObservationFile>| {
        let mut starts: Vec<_> = files.iter().map(|file| file.span.first).collect();
        starts.sort();
        let next_start = |first| starts.get(starts.partition_point(|start| *start <= first)).copied();
        let spanned = files.iter().map(|file| {
            let last = file.promised_last.or(next_start(file.span.first)).unwrap_or(file.span.first);
            Arc::new(file.lasting_to(last))
        });
        spanned.collect()
    };
    stations.into_iter().map(|(key, files)| (key, spanned(files))).collect()
}

/// One station's task for each day of the window on which it has data.
fn tasks(files: &[Arc<ObservationFile>], window: Window) -> Vec<Task> {
    let share_s = |file: &ObservationFile, start: GpsTime, end: GpsTime| {
        file.span.last.min(end).seconds_since(file.span.first.max(start)).max(0.0)
    };
    let mut files = files.to_vec();
    files.retain(|file| share_s(file, window.start(), window.end) > 0.0);
    let has_data = |date: &Date| {
        let [start, end] = [*date, date.plus_days(1)].map(GpsTime::start_of);
        let shares_s = files.iter().map(|file| share_s(file, start.max(window.start()), end.min(window.end)));
        shares_s.sum::<f64>() >= LEAST_SHARE_S
    };
    let (first, last) = window.dates().into_inner();
    let dates = (first.mjd()..=last.mjd()).map(Date::from_mjd).filter(has_data);
    dates.map(|date| Task::in_window(date, files.clone(), window)).collect()
}

/// Names the stations whose data end before the newest hour, and one that is alone in having later hours.
fn out_of_step(stations: &BTreeMap<String, Vec<Arc<ObservationFile>>>, window: Window) -> Vec<Diagnostic> {
    let ending = |is_named: &dyn Fn(f64) -> bool| {
        let last_files = stations.values().filter_map(|files| files.iter().max_by_key(|file| file.span.last));
        let named = last_files.filter(|file| is_named(file.span.last.seconds_since(window.end)));
        some_of(&named.map(|file| &file.station).collect::<Vec<_>>())
    };
    let late = ending(&|after_s| after_s < LEAST_SHARE_S - HOUR_S).map(|names| {
        let message = format!("the hour before {} has no data yet of {names}", window.end);
        Diagnostic::new(Bearing::Dropped, "stations_late", message)
    });
    let early = ending(&|after_s| after_s >= LEAST_SHARE_S).map(|name| {
        let message = format!("only {name} has data after {}, which wait for another station's", window.end);
        Diagnostic::new(Bearing::Dropped, "station_ahead", message)
    });
    late.into_iter().chain(early).collect()
}
