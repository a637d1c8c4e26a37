//! Precise products as read from one file each: orbits, clocks, biases, attitude, pole and loading.

use std::collections::BTreeMap;

use crate::frames::{Ecef, Geodetic};
use crate::satellite::Satellite;
use crate::signal::Observable;
use crate::time::GpsTime;

/// Values of every satellite at common epochs.
#[derive(Clone, Debug)]
pub struct Table<T> {
    /// Strictly ascending.
    pub epochs: Vec<GpsTime>,
    /// For each satellite, one entry an epoch: `None` where the record is missing, bad or manoeuvring.
    pub values: BTreeMap<Satellite, Vec<Option<T>>>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { epochs: Vec::new(), values: BTreeMap::new() }
    }
}

/// An SP3 file.
#[derive(Clone, Debug, Default)]
pub struct Orbits {
    /// The analysis centre, as the header names it.
    pub centre: String,
    /// The reference frame, such as `IGS14`.
    pub frame: String,
    /// The antenna file that a comment names, such as `IGS14_2134`.
    pub antenna_model: Option<String>,
    /// Centres of mass.
    pub positions_m: Table<Ecef>,
    /// The clocks in the same file.
    pub clocks: Clocks,
}

/// Satellite clocks, from a RINEX clock file or an SP3 file.
#[derive(Clone, Debug, Default)]
pub struct Clocks {
    /// The analysis centre, as the header names it.
    pub centre: String,
    /// The antenna file that the header names, such as `igs14_2108.atx`.
    pub antenna_model: Option<String>,
    /// Clock minus system time, without the periodic relativistic term.
    pub offsets_s: Table<f64>,
    /// CNES/CLS wide-lane biases from the header, with the file's sign; they mark integer clocks.
    pub wide_lane_biases_cycles: BTreeMap<Satellite, f64>,
}

/// A satellite's bias on one observable, or between two.
#[derive(Clone, Debug, PartialEq)]
pub struct Bias {
    /// The satellite.
    pub satellite: Satellite,
    /// The biased observable.
    pub observable: Observable,
    /// For a differential bias, the observable whose bias is subtracted; `None` for an absolute one.
    pub relative_to: Option<Observable>,
    /// First and last instant of validity, where the file tells.
    pub validity: Option<(GpsTime, GpsTime)>,
    /// Observation = true value + bias. NaN where the file says so.
    pub value_m: f64,
}

/// A Bias-SINEX or DCB file.
#[derive(Clone, Debug, Default)]
pub struct Biases {
    /// The analysis centre, as the header names it.
    pub centre: String,
    /// The satellites' biases.
    pub records: Vec<Bias>,
}

/// An ORBEX file: unit quaternions, scalar first, that turn Earth-fixed coordinates into body coordinates.
pub type Attitudes = Table<[f64; 4]>;

/// The position of the Earth's rotation pole on one date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PoleSample {
    /// Modified Julian date.
    pub mjd: f64,
    /// Towards Greenwich.
    pub x_arcsec: f64,
    /// Towards 90° W.
    pub y_arcsec: f64,
}

/// A site's ocean loading for the waves M2 S2 N2 K2 K1 O1 P1 Q1 Mf Mm Ssa, as in a BLQ file.
#[derive(Clone, Debug, PartialEq)]
pub struct LoadingRecord {
    /// The site's name.
    pub name: String,
    /// Its place, where the file tells.
    pub place: Option<Geodetic>,
    /// Up, west and south.
    pub amplitudes_m: [[f64; 11]; 3],
    /// Greenwich phase lags, in the same order.
    pub phases_deg: [[f64; 11]; 3],
}
