//! Adding the rows of a window to a stored day, of which none is ever lost.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Flag, MetSource, Row};
use zenwet_core::solution::{Slant, StationDay, Summary};
use zenwet_core::time::{GpsTime, UtcTime};
use zenwet_ingest::Source;
use zenwet_ingest::delays::read_delays;
use zenwet_output::{Format, day_paths, read_summary, slants_path, summary_path};

use super::rounding::{row_as_in_csv, slant_as_in_csv};
use super::{Window, same_reading};
use crate::batch::stored::SLACK_S;
use crate::batch::task::Task;
use crate::open::read_slants;
use crate::{Error, Result};

/// The code of the note on a day whose rows all come from windows.
const FROM_WINDOWS: &str = "window";
/// The code of the note on a day of an ordinary run whose empty rows were filled from windows.
const FILLED_FROM_WINDOWS: &str = "window_filled";

/// Whether a window has added to a day.
pub fn is_from_windows(summary: &Summary) -> bool {
    summary.notes.iter().any(|note| [FROM_WINDOWS, FILLED_FROM_WINDOWS].contains(&&*note.code))
}

/// What is stored of a station-day; perhaps nothing.
pub struct GrowingDay {
    /// A run that was killed while it wrote leaves rows without one.
    pub summary: Option<Summary>,
    /// The rows that have a delay.
    pub(super) rows: BTreeMap<UtcTime, Row>,
    slants: Vec<Slant>,
}

impl GrowingDay {
    /// Fails if rows are damaged, since writing the day would lose them for good. With `force`, the sound ones do.
    pub fn read(folder: &Path, task: &Task, force: bool) -> Result<Self> {
        let mut rows: BTreeMap<UtcTime, Row> = BTreeMap::new();
        // The fullest formats come first. The CSV lacks only the gradients' sigmas, which any other supplies.
        for format in [Format::Csv, Format::Netcdf, Format::SinexTro, Format::Cost716] {
            let path = day_paths(folder, &task.station, task.date, &[format]).swap_remove(0);
            for row in rows_in(&path, force || !rows.is_empty())? {
                let sigmas_mm = (row.gradient_north_sigma_mm, row.gradient_east_sigma_mm);
                let known = rows.entry(row.time).or_insert(row);
                known.gradient_north_sigma_mm = known.gradient_north_sigma_mm.or(sigmas_mm.0);
                known.gradient_east_sigma_mm = known.gradient_east_sigma_mm.or(sigmas_mm.1);
            }
        }
        let slants = slants_path(folder, &task.station, task.date);
        let slants = match slants.is_file().then(|| read_slants(&slants)) {
            Some(Err(error)) if !force => return Err(error),
            slants => slants.and_then(Result::ok).unwrap_or_default(),
        };
        Ok(Self { summary: read_summary(&summary_path(folder, &task.station, task.date)).ok(), rows, slants })
    }

    /// Whether an ordinary run made it, and lacks no more of a task's hours than an ordinary run may.
    pub fn is_final_for(&self, task: &Task, window: Window) -> bool {
        let Some(summary) = self.summary.as_ref().filter(|summary| !is_from_windows(summary)) else {
            return false;
        };
        let interval_s = summary.settings.interval_s.max(1.0);
        let times = (0..(86_400.0 / interval_s).ceil() as u32)
            .map(|step| UtcTime::start_of(task.date).plus_seconds(f64::from(step) * interval_s));
        let is_observed = |time: &UtcTime| {
            let mut spans =
                task.files.iter().map(|file| same_reading(file.span.first)..same_reading(file.span.last));
            window.rows().contains(time) && spans.any(|span| span.contains(time))
        };
        let lacking = times.filter(|time| is_observed(time) && !self.rows.contains_key(time)).count();
        !self.rows.is_empty() && lacking as f64 * interval_s <= SLACK_S
    }

    /// The stored day with a window's solution, whose observations end at `data_end`. `None` if it is an ordinary
    /// run's and would gain no more than a few rows.
    pub fn with(
        self,
        mut day: StationDay,
        window: Window,
        data_end: GpsTime,
        force: bool,
    ) -> Option<StationDay> {
        let Self { summary: stored, rows: mut merged, slants } = self;
        let has_note = |summary: &Summary| summary.notes.iter().any(|note| note.code == FROM_WINDOWS);
        let has_final_rows = !merged.is_empty() && stored.as_ref().is_some_and(|summary| !has_note(summary));
        let middle = same_reading(window.start()).plus_seconds(window.length_s() / 2.0);
        // A row is best where data lie on both sides of it, so in the older half an earlier window's is as good.
        let replaces = |new: &Row, old: &Row| match worth(new).cmp(&worth(old)) {
            _ if has_final_rows || old.ztd_mm.is_none() => old.ztd_mm.is_none(),
            order => force || order.is_gt() || (order.is_eq() && new.time >= middle),
        };
        let is_observed = |time: &UtcTime| window.rows().contains(time) && *time <= same_reading(data_end);
        let (mut taken, mut empty) = (BTreeSet::new(), 0);
        for row in std::mem::take(&mut day.series.rows) {
            let is_solved = is_observed(&row.time) && row.ztd_mm.is_some();
            empty += usize::from(is_observed(&row.time) && !is_solved);
            if is_solved && merged.get(&row.time).is_none_or(|old| replaces(&row, old)) {
                taken.insert(row.time);
                merged.insert(row.time, row_as_in_csv(row));
            } else {
                merged.entry(row.time).or_insert_with(|| without_data(row.time));
            }
        }
        let interval_s = day.summary.settings.interval_s;
        let is_untouched = stored.as_ref().is_some_and(|summary| !is_from_windows(summary));
        if has_final_rows && is_untouched && taken.len() as f64 * interval_s <= SLACK_S {
            return None;
        }
        day.series.rows = merged.into_values().collect();
        day.slants = merged_slants(slants, day.slants, &taken, interval_s);
        describe(&mut day.summary, window, has_final_rows, empty);
        // The last hours of a station that has stopped make a poor window, which must not describe its good rows.
        if let Some(stored) = stored.filter(|stored| taken.is_empty() && is_from_windows(stored)) {
            let damage = day.summary.warnings.into_iter().filter(|said| said.bearing == Bearing::BadInput);
            day.summary = stored;
            day.summary.warnings.retain(|said| said.bearing != Bearing::BadInput);
            day.summary.warnings.extend(damage);
        }
        Some(day)
    }
}

/// The rows that have a delay; none if there is no such file.
fn rows_in(path: &Path, may_lose_rows: bool) -> Result<Vec<Row>> {
    let damaged = |problem: &dyn std::fmt::Display| {
        Error::output(format!(
            "{problem}\nthe stored day was kept; restore it, or go on from its sound rows with --force"
        ))
        .in_file(path)
    };
    let file = match path.is_file().then(|| read_delays(&Source::file(path))) {
        Some(Ok(file)) => file,
        Some(Err(error)) if !may_lose_rows => return Err(damaged(&error)),
        _ => return Ok(Vec::new()),
    };
    if let Some(damage) =
        file.diagnostics.iter().find(|said| said.bearing == Bearing::BadInput && !may_lose_rows)
    {
        return Err(damaged(damage));
    }
    Ok(file.value.into_iter().flat_map(|record| record.rows).filter(|row| row.ztd_mm.is_some()).collect())
}

/// A delay beyond doubt counts most, and then a pressure that knows the day's weather.
fn worth(row: &Row) -> (bool, bool) {
    let is_of_weather =
        |flag: &Flag| matches!(flag, Flag::PressureScreened | Flag::TemperatureScreened | Flag::NegativePwv);
    (
        row.flags.iter().all(is_of_weather),
        row.met_source.is_some_and(|source| source != MetSource::Climatology),
    )
}

fn without_data(time: UtcTime) -> Row {
    let mut row = Row::empty(time);
    row.flags.push(Flag::NoData);
    row
}

/// A slant delay goes with the row before it. Its epoch lies on GPS time, some seconds early in UTC.
fn merged_slants(
    mut stored: Vec<Slant>,
    new: Vec<Slant>,
    taken: &BTreeSet<UtcTime>,
    interval_s: f64,
) -> Vec<Slant> {
    let is_taken = |slant: &Slant| {
        let time = same_reading(slant.time.to_gps()).plus_seconds(1.0);
        taken.range(..=time).next_back().is_some_and(|row| time.seconds_since(*row) < interval_s)
    };
    if !new.is_empty() {
        stored.retain(|slant| !is_taken(slant));
    }
    stored.extend(new.into_iter().filter(is_taken).map(slant_as_in_csv));
    stored.sort_by_key(|slant| slant.time);
    stored
}

/// That the rows outside the window are empty in its solution is nothing to warn of.
fn describe(summary: &mut Summary, window: Window, has_final_rows: bool, empty: usize) {
    summary.warnings.retain(|said| said.code != Flag::NoData.name() || said.bearing != Bearing::Dropped);
    summary.warnings.extend((empty > 0).then(|| {
        let message =
            format!("the window gave no delay for {empty} rows, with no usable measurement near them");
        Diagnostic::new(Bearing::Dropped, Flag::NoData.name(), message)
    }));
    let (code, others) = match has_final_rows {
        true => (FILLED_FROM_WINDOWS, "an ordinary run and earlier windows"),
        false => (FROM_WINDOWS, "earlier windows"),
    };
    let message = format!(
        "this summary is of the {} h before {}; the day may also hold rows of {others}",
        window.hours, window.end
    );
    summary.notes.push(Diagnostic::new(Bearing::Note, code, message));
}
