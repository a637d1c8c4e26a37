//! A station's raw observations, stored by satellite and observable.

use std::collections::BTreeMap;

use crate::antenna::AntennaName;
use crate::frames::{Ecef, Enu};
use crate::satellite::Satellite;
use crate::signal::Observable;
use crate::time::GpsTime;

/// The antenna as installed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AntennaSetup {
    /// Model and radome.
    pub name: AntennaName,
    /// From the marker to the antenna reference point.
    pub eccentricity_m: Enu,
}

/// What an observation file says about its station.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Station {
    /// `MARKER NAME` as written: untrusted text.
    pub marker_name: String,
    /// `MARKER NUMBER`, often a DOMES number.
    pub marker_number: String,
    /// The receiver's model.
    pub receiver: String,
    /// The antenna at the first epoch.
    pub antenna: AntennaSetup,
    /// The header's position, unless absent or zero. It may be far off.
    pub approximate_position_m: Option<Ecef>,
    /// GLONASS frequency channels, where the header gives them.
    pub glonass_channels: BTreeMap<Satellite, i8>,
}

/// One observable of one satellite, parallel to [`Track::epochs`].
#[derive(Clone, Debug)]
pub struct Column {
    /// What was measured.
    pub observable: Observable,
    /// Metres or cycles; NaN where the file has a blank or a zero.
    pub values: Vec<f64>,
    /// Positions in `values`, ascending, at which the receiver reported a loss of lock or a power failure.
    pub lock_losses: Vec<u32>,
}

/// Everything observed of one satellite.
#[derive(Clone, Debug)]
pub struct Track {
    /// The satellite.
    pub satellite: Satellite,
    /// Indices into [`Observations::epochs`], strictly ascending.
    pub epochs: Vec<u32>,
    /// The observables that have at least one value.
    pub columns: Vec<Column>,
}

/// A station's observations, from one file or from several joined.
#[derive(Clone, Debug, Default)]
pub struct Observations {
    /// The station.
    pub station: Station,
    /// Antenna changes announced after the first epoch, each holding from its time on; ascending.
    pub antenna_changes: Vec<(GpsTime, AntennaSetup)>,
    /// The receiver's time tags, strictly ascending.
    pub epochs: Vec<GpsTime>,
    /// One track for each satellite, in the satellites' order.
    pub tracks: Vec<Track>,
}

impl Observations {
    /// The median spacing of the epochs; `None` with fewer than two.
    pub fn interval_s(&self) -> Option<f64> {
        median_spacing_s(&self.epochs)
    }
}

/// The median spacing of ascending instants; `None` with fewer than two.
pub fn median_spacing_s(times: &[GpsTime]) -> Option<f64> {
    let mut steps_s: Vec<f64> = times.windows(2).map(|pair| pair[1].seconds_since(pair[0])).collect();
    crate::statistics::median(&mut steps_s)
}
