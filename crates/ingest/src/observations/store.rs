//! Collecting values into tracks as they are decoded.

use zenwet_core::observations::{Column, Track};
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::signal::Observable;
use zenwet_core::time::GpsTime;

use crate::input::fixed::to_float;
use crate::input::{Fault, InputError, Line, Result, limits};

const LOST_LOCK: u8 = 1;
const HALF_CYCLE: u8 = 2;
/// Half a day at 30 s, which few satellites exceed.
const FIRST_CAPACITY: usize = 1440;

/// A wanted value in a satellite's record.
#[derive(Clone, Copy)]
pub(super) struct Field {
    /// Its place among the declared types.
    pub index: usize,
    /// Its column in the [`Store`].
    pub slot: usize,
    pub is_phase: bool,
    /// Thousandths in the file for one metre or cycle.
    pub divisor: f64,
}

#[derive(Clone, Default)]
struct GrowingColumn {
    /// Ends at its latest value, so that a type that is always blank takes no memory.
    values: Vec<f64>,
    lock_losses: Vec<u32>,
    half_cycle: u8,
}

#[derive(Clone, Default)]
struct GrowingTrack {
    epochs: Vec<u32>,
    columns: Vec<GrowingColumn>,
}

pub(super) struct Store {
    /// In the order of the file.
    pub epochs: Vec<GpsTime>,
    /// For each system, the observable in each slot.
    slots: [Vec<Observable>; System::ALL.len()],
    tracks: Vec<GrowingTrack>,
    follows_power_failure: bool,
    value_capacity: usize,
}

/// One satellite at the latest epoch.
pub(super) struct Row<'a> {
    track: &'a mut GrowingTrack,
    index: usize,
    epoch: u32,
    follows_power_failure: bool,
    value_capacity: &'a mut usize,
}

impl Store {
    pub(super) fn new() -> Self {
        Self {
            epochs: Vec::new(),
            slots: Default::default(),
            tracks: vec![GrowingTrack::default(); Satellite::INDEX_COUNT],
            follows_power_failure: false,
            value_capacity: 0,
        }
    }

    /// The column of an observable, which stays the same when the types change.
    pub(super) fn slot(&mut self, system: System, observable: Observable) -> usize {
        let slots = &mut self.slots[system as usize];
        slots.iter().position(|&known| known == observable).unwrap_or_else(|| {
            slots.push(observable);
            slots.len() - 1
        })
    }

    pub(super) fn start_epoch(
        &mut self,
        line: &Line,
        time: GpsTime,
        follows_power_failure: bool,
    ) -> Result<()> {
        if self.epochs.len() >= limits::OBSERVATION_EPOCHS {
            return Err(too_many(line, limits::OBSERVATION_EPOCHS, "epochs"));
        }
        self.epochs.try_reserve(1).map_err(|_| out_of_memory(line))?;
        self.epochs.push(time);
        self.follows_power_failure = follows_power_failure;
        Ok(())
    }

    /// Asked for again at the same epoch, it is the same row, and the first values stand.
    #[inline(always)]
    pub(super) fn row(&mut self, satellite: Satellite) -> Row<'_> {
        let track = &mut self.tracks[satellite.index()];
        let slot_count = self.slots[satellite.system() as usize].len();
        if track.columns.len() < slot_count {
            track.columns.resize(slot_count, GrowingColumn::default());
        }
        let epoch = self.epochs.len() as u32 - 1;
        let index = track.epochs.len() - usize::from(track.epochs.last() == Some(&epoch));
        let follows_power_failure = self.follows_power_failure;
        Row { track, index, epoch, follows_power_failure, value_capacity: &mut self.value_capacity }
    }

    /// Whether the latest epoch has a value of a system.
    pub(super) fn has_just_seen(&self, system: System) -> bool {
        let latest = self.epochs.len() as u32 - 1;
        satellites_of(system).any(|satellite| self.tracks[satellite.index()].epochs.last() == Some(&latest))
    }

    /// The epochs and the tracks that have values; `None` if filling their gaps would pass the limit.
    pub(super) fn finish(mut self) -> Option<(Vec<GpsTime>, Vec<Track>)> {
        let cells = |track: &GrowingTrack| {
            track.epochs.len() * track.columns.iter().filter(|column| !column.values.is_empty()).count()
        };
        if self.tracks.iter().map(cells).sum::<usize>() > limits::OBSERVATION_VALUES {
            return None;
        }
        let mut tracks = Vec::new();
        for satellite in System::ALL.iter().copied().flat_map(satellites_of) {
            let GrowingTrack { epochs, columns } = std::mem::take(&mut self.tracks[satellite.index()]);
            let finished = |(GrowingColumn { mut values, lock_losses, .. }, &observable)| {
                values.resize(epochs.len(), f64::NAN);
                Column { observable, values, lock_losses }
            };
            let named = columns.into_iter().zip(&self.slots[satellite.system() as usize]);
            let columns: Vec<_> =
                named.filter(|(column, _)| !column.values.is_empty()).map(finished).collect();
            if !columns.is_empty() {
                tracks.push(Track { satellite, epochs, columns });
            }
        }
        Some((self.epochs, tracks))
    }
}

fn satellites_of(system: System) -> impl Iterator<Item = Satellite> {
    (1..=99).filter_map(move |number| Satellite::new(system, number))
}

impl Row<'_> {
    /// Stores a value given in the file's thousandths, with its loss-of-lock character. Zero means missing.
    #[inline(always)]
    pub(super) fn put(&mut self, line: &Line, field: &Field, thousandths: i64, indicator: u8) -> Result<()> {
        if thousandths == 0 {
            return Ok(());
        }
        if self.track.epochs.len() == self.index {
            self.track.epochs.try_reserve(1).map_err(|_| out_of_memory(line))?;
            self.track.epochs.push(self.epoch);
        }
        let column = &mut self.track.columns[field.slot];
        if column.values.len() != self.index || column.values.capacity() == self.index {
            if column.values.len() > self.index {
                return Ok(());
            }
            column.make_room(line, self.index, self.value_capacity)?;
        }
        column.values.push(to_float(thousandths) / field.divisor);
        if field.is_phase {
            let bits = if indicator.is_ascii_digit() { indicator } else { 0 };
            // A half-cycle ambiguity does no harm while it lasts, but its coming or going is a slip.
            if bits & (LOST_LOCK | HALF_CYCLE) != column.half_cycle || self.follows_power_failure {
                column.half_cycle = bits & HALF_CYCLE;
                column.lock_losses.push(self.index as u32);
            }
        }
        Ok(())
    }
}

impl GrowingColumn {
    /// Fills the gap up to `index`, and leaves room for a value there.
    #[cold]
    fn make_room(&mut self, line: &Line, index: usize, total_capacity: &mut usize) -> Result<()> {
        if self.values.capacity() <= index {
            let capacity = FIRST_CAPACITY.max(if index < 1 << 12 { 2 * index } else { index + index / 4 });
            *total_capacity += capacity - self.values.capacity();
            if *total_capacity > limits::OBSERVATION_VALUES {
                return Err(too_many(line, limits::OBSERVATION_VALUES, "values"));
            }
            self.values.try_reserve_exact(capacity - self.values.len()).map_err(|_| out_of_memory(line))?;
        }
        self.values.resize(index, f64::NAN);
        Ok(())
    }
}

pub(super) const SPLIT_OR_THIN: &str = "split it into shorter files, or thin it to a longer interval";

fn too_many(line: &Line, limit: usize, what: &str) -> InputError {
    line.error(format!("it holds more than the limit of {limit} {what}"), SPLIT_OR_THIN)
        .of_fault(Fault::Whole)
}

fn out_of_memory(line: &Line) -> InputError {
    line.error("its observations do not fit in memory", SPLIT_OR_THIN).of_fault(Fault::Whole)
}
