//! Putting a station's observations in order, from one file or several.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use zenwet_core::observations::{AntennaSetup, Column, Observations, Track};
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;

/// Joins pieces of one station's record, given in any order, and keeps the epochs within `span`.
///
/// Where pieces overlap, the one given first counts. The station is described as in the first piece,
/// but with the antenna of the earliest epoch kept.
pub fn join(parts: Vec<Observations>, span: Option<RangeInclusive<GpsTime>>) -> Observations {
    join_kept(parts, |_, time| span.as_ref().is_none_or(|span| span.contains(&time)))
}

/// `is_kept` is given an epoch's place in its part, and its time.
pub(super) fn join_kept(
    mut parts: Vec<Observations>,
    is_kept: impl Fn(usize, GpsTime) -> bool,
) -> Observations {
    let all = parts.iter().flat_map(|part| part.epochs.iter().copied().enumerate());
    let mut epochs: Vec<GpsTime> =
        all.filter(|&(place, time)| is_kept(place, time)).map(|(_, time)| time).collect();
    epochs.sort();
    epochs.dedup();
    if matches!(&parts[..], [only] if only.epochs == epochs) {
        return parts.remove(0);
    }

    let mut station = parts.first().map(|part| part.station.clone()).unwrap_or_default();
    for other in parts.iter().map(|part| &part.station) {
        station.approximate_position_m = station.approximate_position_m.or(other.approximate_position_m);
        for (&satellite, &channel) in &other.glonass_channels {
            station.glonass_channels.entry(satellite).or_insert(channel);
        }
    }
    // For each part, where each of its epochs goes.
    let place = |(own_place, time): (usize, &GpsTime)| {
        epochs.binary_search(time).ok().filter(|_| is_kept(own_place, *time)).map(|place| place as u32)
    };
    let places: Vec<Vec<Option<u32>>> =
        parts.iter().map(|part| part.epochs.iter().enumerate().map(place).collect()).collect();
    let mut antenna_changes = antennas(&parts, &places, &epochs);
    if !antenna_changes.is_empty() {
        station.antenna = antenna_changes.remove(0).1;
    }

    let mut pieces: BTreeMap<Satellite, Vec<Piece>> = BTreeMap::new();
    for (part, places) in parts.into_iter().zip(&places) {
        for track in part.tracks {
            pieces.entry(track.satellite).or_default().push(Piece { track, places });
        }
    }
    let tracks = pieces.into_iter().map(|(satellite, pieces)| join_track(satellite, &pieces));
    let tracks = tracks.filter(|track| !track.columns.is_empty()).collect();
    Observations { station, antenna_changes, epochs, tracks }
}

/// The antenna at the first joined epoch, and each change after it.
fn antennas(
    parts: &[Observations],
    places: &[Vec<Option<u32>>],
    epochs: &[GpsTime],
) -> Vec<(GpsTime, AntennaSetup)> {
    let mut in_use: Vec<Option<&AntennaSetup>> = vec![None; epochs.len()];
    for (part, places) in parts.iter().zip(places) {
        let (mut antenna, mut changes) = (&part.station.antenna, part.antenna_changes.iter().peekable());
        for (time, place) in part.epochs.iter().zip(places) {
            antenna = changes.next_if(|(since, _)| since == time).map_or(antenna, |(_, changed)| changed);
            if let Some(place) = place {
                in_use[*place as usize].get_or_insert(antenna);
            }
        }
    }
    let mut timeline: Vec<_> = epochs.iter().copied().zip(in_use.into_iter().flatten()).collect();
    timeline.dedup_by_key(|(_, antenna)| *antenna);
    timeline.into_iter().map(|(since, antenna)| (since, antenna.clone())).collect()
}

struct Piece<'a> {
    track: Track,
    places: &'a [Option<u32>],
}

fn join_track(satellite: Satellite, pieces: &[Piece]) -> Track {
    // The joined epoch, the piece and the row in it.
    let mut rows: Vec<(u32, usize, usize)> = Vec::new();
    let mut observables = Vec::new();
    for (index, Piece { track, places }) in pieces.iter().enumerate() {
        let kept = |(row, &epoch): (usize, &u32)| Some((places[epoch as usize]?, index, row));
        rows.extend(track.epochs.iter().enumerate().filter_map(kept));
        for column in &track.columns {
            if !observables.contains(&column.observable) {
                observables.push(column.observable);
            }
        }
    }
    rows.sort();
    rows.dedup_by_key(|(epoch, ..)| *epoch);

    let joined = |observable| {
        let sources: Vec<Option<&Column>> = pieces
            .iter()
            .map(|piece| piece.track.columns.iter().find(|column| column.observable == observable))
            .collect();
        let mut column =
            Column { observable, values: Vec::with_capacity(rows.len()), lock_losses: Vec::new() };
        for &(_, piece, row) in &rows {
            if sources[piece].is_some_and(|source| source.lock_losses.binary_search(&(row as u32)).is_ok()) {
                column.lock_losses.push(column.values.len() as u32);
            }
            column.values.push(sources[piece].map_or(f64::NAN, |source| source.values[row]));
        }
        column.values.iter().any(|value| !value.is_nan()).then_some(column)
    };
    let columns = observables.into_iter().filter_map(joined).collect();
    Track { satellite, epochs: rows.iter().map(|(epoch, ..)| *epoch).collect(), columns }
}
