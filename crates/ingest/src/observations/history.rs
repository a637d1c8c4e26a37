//! What happens to the station in the course of a file.

use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::observations::{AntennaSetup, Station};
use zenwet_core::station::{is_same_station, station_name};
use zenwet_core::time::GpsTime;

use crate::records::Tally;

#[derive(Default)]
pub(super) struct History {
    pub first: Option<Station>,
    pub antennas: Vec<(GpsTime, AntennaSetup)>,
    pub is_moving: bool,
    previous: Option<GpsTime>,
    moving: Tally,
    elsewhere: Tally,
    unordered: Tally,
}

impl History {
    pub(super) fn note_epoch(&mut self, time: GpsTime, station: &Station, file: &Path, line_number: usize) {
        let first = self.first.get_or_insert_with(|| station.clone());
        if first.marker_name != station.marker_name && !is_same_marker(first, station, file) {
            self.elsewhere.add(line_number);
        }
        if self.antennas.last().is_none_or(|(_, antenna)| *antenna != station.antenna) {
            self.antennas.push((time, station.antenna.clone()));
        }
        if self.is_moving {
            self.moving.add(line_number);
        }
        if Some(time) <= self.previous.replace(time) {
            self.unordered.add(line_number);
        }
    }

    pub(super) fn diagnostics(&self, file: &Path) -> impl Iterator<Item = Diagnostic> {
        let tallies = [
            self.moving.report(
                file,
                Bearing::Doubtful,
                "antenna_moving",
                "an event record says that the antenna is moving at this epoch, but it is taken as static",
            ),
            self.elsewhere.report(
                file,
                Bearing::Doubtful,
                "marker_changed",
                "this epoch is of another marker than the first; split the file by station",
            ),
            self.unordered.report(
                file,
                Bearing::Note,
                "epochs_unordered",
                "an epoch is repeated or out of order; the epochs were sorted and the first of each kept",
            ),
        ];
        tallies.into_iter().flatten()
    }
}

fn is_same_marker(one: &Station, other: &Station, file: &Path) -> bool {
    let [one, other] = [one, other].map(|station| station_name(&station.marker_name, file));
    is_same_station(&one, &other)
}
