//! Clocks that are no good for a lone station, but date the transmission well enough for a network.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use zenwet_core::diagnostic::{Bearing, listed};
use zenwet_core::products::{Clocks, Table};
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::solution::InputRole;
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::navigation::{self, BroadcastClock};
use zenwet_ingest::products::{PREDICTED_CLOCKS_CODE, Part, read_orbits_with_predicted_clocks};

use crate::provenance::Provenance;
use crate::reading::DailyProduct;
use crate::selection::Selection;

/// The code of the warning that some hours have orbits and no clocks of any kind.
pub(crate) const NO_CLOCKS_CODE: &str = "hours_without_clocks";
/// Broadcast clocks are tabulated at SP3's usual step.
const STEP_S: f64 = 900.0;
/// A broadcast drift is good to about 1e-12, which in this time is 0.13 µs.
const BROADCAST_REACH_S: f64 = 36.0 * 3600.0;
/// No system's message can hold a larger offset or drift; Galileo's has the widest range.
const LARGEST_OFFSET_S: f64 = 0.0625;
const LARGEST_DRIFT_S_PER_S: f64 = 1.5e-8;

/// The broadcast and predicted clocks that the orbits of `files` need where the `precise` ones fail; later ones hold.
pub(crate) fn gather(
    selection: &Selection,
    files: &[&DailyProduct],
    precise: &[Arc<Clocks>],
    provenance: &mut Provenance,
) -> Vec<Arc<Clocks>> {
    let mut rough: Vec<_> = files.iter().filter_map(|daily| of_orbit_file(daily, provenance)).collect();
    rough.sort_by_key(|clocks| clocks.offsets_s.epochs.first().copied());
    let lacking =
        |rough: &[Arc<Clocks>]| hours_without_clocks(selection.date, files, &[precise, rough].concat());
    if !lacking(&rough).is_empty() {
        rough.splice(..0, of_navigation_files(selection, provenance));
    }
    // A system without any clocks is told of when a station observes it.
    let has_some = |system: &System| {
        let mut satellites = precise.iter().chain(&rough).flat_map(|clocks| clocks.offsets_s.values.keys());
        satellites.any(|satellite| satellite.system() == *system)
    };
    let gaps = lacking(&rough).into_iter().filter(|(system, _)| has_some(system));
    let gaps = listed(gaps.map(|(system, hours)| format!("{system} for {hours} h")));
    if !gaps.is_empty() {
        let message = format!("the orbits have no clocks of {gaps}; give a navigation file with --products");
        provenance.say(Bearing::Dropped, NO_CLOCKS_CODE, message);
    }
    rough
}

/// An orbit file's clocks, if they are broadcast or some are predicted.
fn of_orbit_file(daily: &DailyProduct, provenance: &mut Provenance) -> Option<Arc<Clocks>> {
    let (DailyProduct { entry, file }, measured) = (daily, &daily.orbits()?.clocks);
    let (clocks, kind) = if file.diagnostics.iter().any(|said| said.code == PREDICTED_CLOCKS_CODE) {
        let read = read_orbits_with_predicted_clocks(Part::new(&entry.source(), &entry.coverage));
        (read.map_err(|fault| provenance.pass_over(&entry.path, fault)).ok()?.value.clocks, "predicted")
    } else {
        (entry.coverage.has_broadcast_clocks.then(|| measured.clone())?, "broadcast")
    };
    provenance.record(InputRole::Clocks, file);
    let message = format!("the {kind} clocks of {} only date the transmission", entry.path.display());
    provenance.say(Bearing::Note, "rough_clocks", message);
    Some(Arc::new(clocks))
}

fn of_navigation_files(selection: &Selection, provenance: &mut Provenance) -> Option<Arc<Clocks>> {
    let mut messages = Vec::new();
    for entry in selection.navigation() {
        match navigation::read(&entry.source()) {
            Ok(mut file) => {
                provenance.record(InputRole::Clocks, &file);
                messages.append(&mut file.value.ephemerides);
            }
            Err(fault) => provenance.pass_over(&entry.path, fault),
        }
    }
    let offsets_s = tabulate(messages, selection.date);
    (!offsets_s.values.is_empty()).then(|| {
        let message = "where the orbits have no clocks, those of the navigation files date the transmission";
        provenance.say(Bearing::Note, "rough_clocks", message);
        Arc::new(Clocks { offsets_s, ..Clocks::default() })
    })
}

/// Each satellite's clock by its nearest message, through the day and its neighbours.
fn tabulate(messages: Vec<BroadcastClock>, date: Date) -> Table<f64> {
    let start = GpsTime::start_of(date.plus_days(-1));
    let steps = (3.0 * 86_400.0 / STEP_S) as u32;
    let epochs: Vec<GpsTime> = (0..=steps).map(|step| start.plus_seconds(STEP_S * f64::from(step))).collect();
    let is_possible = |clock: &BroadcastClock| {
        clock.offset_s != 0.0
            && clock.offset_s.abs() <= LARGEST_OFFSET_S
            && clock.drift_s_per_s.abs() <= LARGEST_DRIFT_S_PER_S
    };
    let mut by_satellite: BTreeMap<Satellite, BTreeMap<GpsTime, BroadcastClock>> = BTreeMap::new();
    for clock in messages.into_iter().filter(is_possible) {
        by_satellite.entry(clock.satellite).or_default().insert(clock.time, clock);
    }
    let offset_s = |clocks: &BTreeMap<GpsTime, BroadcastClock>, time: GpsTime| {
        let beside = clocks.range(..time).next_back().into_iter().chain(clocks.range(time..).next());
        let (_, clock) = beside.min_by_key(|(then, _)| then.nanoseconds().abs_diff(time.nanoseconds()))?;
        let elapsed_s = time.seconds_since(clock.time);
        (elapsed_s.abs() <= BROADCAST_REACH_S).then_some(clock.offset_s + clock.drift_s_per_s * elapsed_s)
    };
    let columns = by_satellite.iter().map(|(&satellite, clocks)| {
        (satellite, epochs.iter().map(|&time| offset_s(clocks, time)).collect::<Vec<_>>())
    });
    Table { values: columns.filter(|(_, column)| column.iter().any(Option::is_some)).collect(), epochs }
}

/// For each system, on how many whole hours of a day it has orbits and no clock at all.
fn hours_without_clocks(
    date: Date,
    files: &[&DailyProduct],
    clocks: &[Arc<Clocks>],
) -> BTreeMap<System, u32> {
    let mut hours = BTreeMap::new();
    for time in (0..24).map(|hour| GpsTime::start_of(date).plus_seconds(3600.0 * f64::from(hour))) {
        let orbits = files.iter().filter_map(|daily| daily.orbits());
        let placed: BTreeSet<System> =
            orbits.flat_map(|orbits| systems_at(&orbits.positions_m, time)).collect();
        let timed = clocks.iter().flat_map(|clocks| systems_at(&clocks.offsets_s, time)).collect();
        placed.difference(&timed).for_each(|&system| *hours.entry(system).or_default() += 1);
    }
    hours
}

/// The systems that have a value at the first epoch from `time` on, if that is within a step.
fn systems_at<T>(table: &Table<T>, time: GpsTime) -> impl Iterator<Item = System> {
    let row = table.epochs.partition_point(|&epoch| epoch < time);
    let is_near = table.epochs.get(row).is_some_and(|epoch| epoch.seconds_since(time) < STEP_S);
    let columns = table.values.iter().filter(move |(_, column)| is_near && column[row].is_some());
    columns.map(|(satellite, _)| satellite.system())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_possible_message_holds_as_far_as_it_reaches() {
        let (date, satellite) = (Date::from_mjd(60_000), "G07".parse().unwrap());
        let at = |hour: f64| GpsTime::start_of(date).plus_seconds(3600.0 * hour);
        let message =
            |hour, offset_s| BroadcastClock { satellite, time: at(hour), offset_s, drift_s_per_s: 1e-11 };
        let table = tabulate(
            vec![message(4.0, 2e-4), message(0.0, 1e-4), message(1.0, 0.0), message(3.0, 9.0)],
            date,
        );
        let offset_ns = |hour| {
            table.values[&satellite][table.epochs.binary_search(&at(hour)).unwrap()]
                .map(|offset_s| (offset_s * 1e9).round())
        };
        assert_eq!(
            [1.0, 3.0, 40.0, 40.25].map(offset_ns),
            [Some(100_036.0), Some(199_964.0), Some(201_296.0), None]
        );
    }
}
