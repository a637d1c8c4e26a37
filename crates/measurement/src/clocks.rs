//! The satellites' clocks at one instant: the precise ones, and for a network the rough ones where those fail.

use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;
use zenwet_models::propagation::clock::{ClockState, ClockTable, ClockTableAt};

use crate::constellation::Constellation;
use crate::options::ClockUse;

/// The variance of a clock of which nothing is assumed. Beside the phases' weights it counts for nothing.
pub const UNKNOWN_CLOCK_M2: f64 = 100.0 * 100.0;

pub(crate) struct ClocksAt<'a> {
    /// The number of the precise file whose datum holds. Rough and free clocks bring no datum of their own.
    pub file: usize,
    precise: Option<(&'a ClockTable, ClockTableAt<'a>)>,
    rough: &'a [ClockTable],
    /// The files are read at this instant, and their rates carry the clocks on by `lead_s`.
    time: GpsTime,
    lead_s: f64,
    usage: ClockUse,
}

impl<'a> ClocksAt<'a> {
    /// `None` where no clocks cover the instant.
    pub fn new(constellation: &'a Constellation, usage: ClockUse, instant: GpsTime) -> Option<Self> {
        // A network's stations must read the same piece of a clock, though their tags lie either side of a record.
        let whole_second = GpsTime::from_nanoseconds(
            (instant.nanoseconds() + 500_000_000).div_euclid(1_000_000_000) * 1_000_000_000,
        );
        let time = if usage.is_estimated() { whole_second } else { instant };
        let files = &constellation.clock_files;
        let covering = files.iter().enumerate().rev().find_map(|(index, file)| Some((index, file.at(time)?)));
        let rough = if usage.is_estimated() { &constellation.rough_clock_files[..] } else { &[] };
        if covering.is_none() && rough.iter().all(|file| file.at(time).is_none()) {
            return None;
        }
        let has_begun = |file: &ClockTable| file.file().offsets_s.epochs[0] <= time;
        let file = match (usage, &covering) {
            (ClockUse::Free, _) => 0,
            (_, Some((index, _))) => *index,
            (_, None) => files.iter().rposition(has_begun).unwrap_or(0),
        };
        let precise = covering.map(|(index, clocks)| (&files[index], clocks));
        Some(Self { file, precise, rough, time, lead_s: instant.seconds_since(time), usage })
    }

    /// The same files at an instant close by.
    pub fn move_to(&mut self, time: GpsTime) {
        if self.usage.is_estimated() {
            self.lead_s = time.seconds_since(self.time);
        } else if let Some((table, clocks)) = &mut self.precise
            && let Some(moved) = table.at(time)
        {
            *clocks = moved;
        }
    }

    /// The precise file that covers the instant.
    pub fn table(&self) -> Option<&'a ClockTable> {
        self.precise.as_ref().map(|(table, _)| *table)
    }

    /// The spacing of the records that the filter's epochs must keep to; a network's need not.
    pub fn binding_spacing_s(&self) -> Option<f64> {
        self.table().filter(|_| !self.usage.is_estimated()).map(ClockTable::spacing_s)
    }

    #[inline]
    pub fn state(&self, satellite: Satellite) -> Option<ClockState> {
        let unknown = |state: ClockState| ClockState { variance_m2: UNKNOWN_CLOCK_M2, ..state };
        let state = match self.precise.as_ref().and_then(|(_, clocks)| clocks.state(satellite)) {
            Some(state) if self.usage == ClockUse::Free => unknown(state),
            Some(state) => state,
            None => unknown(self.rough.iter().rev().find_map(|file| file.at(self.time)?.state(satellite))?),
        };
        Some(ClockState { offset_m: state.offset_m + state.rate_m_per_s * self.lead_s, ..state })
    }
}
