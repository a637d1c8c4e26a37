//! What an observation file holds, and whether it can be processed.

use std::collections::{BTreeMap, BTreeSet};

use zenwet_core::constants::SHORT_SPAN_S;
use zenwet_core::diagnostic::listed;
use zenwet_core::frames::Geodetic;
use zenwet_core::observations::{AntennaSetup, Observations};
use zenwet_core::satellite::{Satellite, System};
use zenwet_ingest::{Result, Source, observations};
use zenwet_observables::{CodeChoice, PhaseArc, combine};

use super::description::{Description, NAMES_SHOWN, counted};

/// A step this many times the usual one is a gap.
const GAP_INTERVALS: f64 = 1.5;
/// So many epochs, spread over the file, are tried for pairs of signals.
const TRIAL_EPOCHS: usize = 300;
const FEWEST_SATELLITES: usize = 4;

pub(super) fn describe(source: &Source, description: &mut Description) -> Result<()> {
    let preview = observations::peek(source)?;
    let records = description.take(observations::read(source, &|_, _| true)?);
    let station = &records.station;
    description.add(
        "format",
        format_args!("RINEX {:.2}{}", preview.version, if preview.is_compact { ", Hatanaka" } else { "" }),
    );
    description.add("station", format_args!("{} {}", station.marker_name, station.marker_number));
    match station.approximate_position_m.as_ref().map(Geodetic::from_ecef) {
        Some(Geodetic { latitude_rad, longitude_rad, height_m }) => description.add(
            "place",
            format_args!(
                "{:.5}° N, {:.5}° E, {height_m:.0} m above the ellipsoid",
                latitude_rad.to_degrees(),
                longitude_rad.to_degrees()
            ),
        ),
        None => description.add("place", "not in the header; it will be found from the data"),
    }
    description.add("receiver", &station.receiver);
    description.add("antenna", antenna(&station.antenna));
    for (since, setup) in records.antenna_changes.iter().take(NAMES_SHOWN) {
        description.add("antenna", format_args!("from {since}: {}", antenna(setup)));
    }
    description.add_span(records.epochs.iter().copied(), "epoch", records.interval_s());
    description.add("gaps", gaps(&records));

    let trial: Vec<u32> =
        (0..records.epochs.len() as u32).step_by(records.epochs.len().div_ceil(TRIAL_EPOCHS)).collect();
    let arcs = combine(&records, System::ALL, &trial, CodeChoice::OfTheClocks).arcs;
    for &system in System::ALL {
        description.add(system, signals(&records, &arcs, system));
    }
    description.add("usable", verdict(&records, &arcs));
    if !arcs.is_empty() {
        description.add("needs", needs(&records));
    }
    Ok(())
}

fn antenna(setup: &AntennaSetup) -> String {
    let name = if setup.name.model.is_empty() { "not named".to_owned() } else { setup.name.to_string() };
    format!("{name}, {:.4} m above the marker", setup.eccentricity_m.up)
}

fn gaps(records: &Observations) -> String {
    let limit_s = GAP_INTERVALS * records.interval_s().unwrap_or_default();
    let steps = records.epochs.windows(2).map(|pair| (pair[1].seconds_since(pair[0]), pair[0]));
    let gaps: Vec<_> = steps.filter(|(step_s, _)| *step_s > limit_s).collect();
    match gaps.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((longest_s, start)) => format!("{}; the longest is {longest_s:.0} s from {start}", gaps.len()),
        None => "none".to_owned(),
    }
}

/// What was observed of a system, and the pair of signals that serves most; nothing if it was not observed.
fn signals(records: &Observations, arcs: &[PhaseArc], system: System) -> String {
    let tracks: Vec<_> = records.tracks.iter().filter(|track| track.satellite.system() == system).collect();
    if tracks.is_empty() {
        return String::new();
    }
    let observables: BTreeSet<_> =
        tracks.iter().flat_map(|track| &track.columns).map(|column| column.observable).collect();
    let names: Vec<String> = observables.iter().map(ToString::to_string).collect();
    let mut samples = BTreeMap::new();
    for arc in arcs.iter().filter(|arc| arc.satellite.system() == system) {
        *samples.entry(arc.signals).or_insert(0) += arc.samples.len();
    }
    let used = samples.iter().max_by_key(|(_, count)| **count);
    let used = used.map_or("no usable pair".to_owned(), |(signals, _)| format!("mostly used: {signals}"));
    format!("{} with {}; {used}", counted(tracks.len(), "satellite"), names.join(" "))
}

fn verdict(records: &Observations, arcs: &[PhaseArc]) -> String {
    let satellites: BTreeSet<Satellite> = arcs.iter().map(|arc| arc.satellite).collect();
    let span_s = records.epochs[records.epochs.len() - 1].seconds_since(records.epochs[0]);
    let has_two_bands = records.tracks.iter().any(|track| {
        track.columns.iter().any(|column| column.observable.band != track.columns[0].observable.band)
    });
    match satellites.len() {
        0 if !has_two_bands => "no: it is single-frequency, and removing the ionosphere takes two".to_owned(),
        0 => "no: no satellite has an arc of code and phase on two frequencies".to_owned(),
        count @ 1..FEWEST_SATELLITES => {
            format!("no: only {} with two frequencies", counted(count, "satellite"))
        }
        _ if span_s < SHORT_SPAN_S => format!(
            "hardly alone: {:.0} minutes cannot separate delay from height; give it with the rest of its day",
            span_s / 60.0
        ),
        _ => "yes".to_owned(),
    }
}

fn needs(records: &Observations) -> String {
    let days: BTreeSet<_> = [0.02, 0.98]
        .map(|share| records.epochs[(share * records.epochs.len() as f64) as usize].date())
        .into();
    let name = &records.station.antenna.name;
    let calibration = if name.model.is_empty() {
        "an ANTEX file and the antenna's name".to_owned()
    } else {
        format!("an ANTEX file with {name}")
    };
    format!(
        "orbits and clocks of {} and {calibration}, which `zenwet process` downloads or takes from --products; for good PWV, surface pressure (--met)",
        listed(days).replace(", ", " to ")
    )
}
