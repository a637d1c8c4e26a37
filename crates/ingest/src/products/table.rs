//! Collecting records into a [`Table`], in whatever order they come.

use std::collections::BTreeMap;

use zenwet_core::products::Table;
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;

use crate::input::{Line, Result, limits};

/// A day, with both midnights.
pub(super) const EPOCHS_AT_30_S: usize = 2881;

pub(super) struct TableBuilder<T> {
    /// Rows are numbered in order of appearance.
    rows: BTreeMap<GpsTime, usize>,
    row: usize,
    satellites: Vec<Satellite>,
    /// By [`Satellite::index`]; each ends at its latest value.
    columns: Vec<Vec<Option<T>>>,
    expected_epochs: usize,
}

impl<T: Copy> TableBuilder<T> {
    /// Growing a column would touch twice its memory, so a guess at its length pays.
    pub(super) fn with_room_for(epochs: usize) -> Self {
        Self {
            rows: BTreeMap::new(),
            row: 0,
            satellites: Vec::new(),
            columns: vec![Vec::new(); Satellite::INDEX_COUNT],
            expected_epochs: epochs.min(EPOCHS_AT_30_S),
        }
    }

    pub(super) fn epoch_count(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.satellites.is_empty()
    }

    /// Makes this the epoch of the records that follow.
    pub(super) fn go_to(&mut self, line: &Line, time: GpsTime) -> Result<()> {
        let next = self.rows.len();
        self.row = *self.rows.entry(time).or_insert(next);
        self.check_size(line)
    }

    /// Stores a value at the current epoch, unless there is one already.
    #[inline(always)]
    pub(super) fn put(&mut self, line: &Line, satellite: Satellite, value: T) -> Result<()> {
        let column = &mut self.columns[satellite.index()];
        if column.len() == self.row && column.capacity() > self.row {
            column.push(Some(value));
            return Ok(());
        }
        self.put_anywhere(line, satellite, value)
    }

    fn put_anywhere(&mut self, line: &Line, satellite: Satellite, value: T) -> Result<()> {
        if self.columns[satellite.index()].is_empty() {
            self.satellites.push(satellite);
            self.check_size(line)?;
        }
        let column = &mut self.columns[satellite.index()];
        if column.len() <= self.row {
            let room = column.try_reserve(self.expected_epochs.max(self.row + 1) - column.len());
            room.map_err(|_| {
                line.error("its records do not fit in memory", "split it, or allow more memory")
            })?;
            column.resize(self.row + 1, None);
        }
        column[self.row].get_or_insert(value);
        Ok(())
    }

    fn check_size(&self, line: &Line) -> Result<()> {
        // An epoch costs memory of its own, about as much as a few records.
        if self.rows.len() * self.satellites.len().max(10) > limits::PRODUCT_CELLS {
            let problem = format!("it holds more than the limit of {} records", limits::PRODUCT_CELLS);
            return Err(line.error(problem, "split it into shorter files"));
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Table<T> {
        let is_in_order = self.rows.values().is_sorted();
        let column = |&satellite: &Satellite| {
            let mut column = std::mem::take(&mut self.columns[satellite.index()]);
            column.resize(self.rows.len(), None);
            (
                satellite,
                if is_in_order { column } else { self.rows.values().map(|&row| column[row]).collect() },
            )
        };
        Table {
            values: self.satellites.iter().map(column).collect(),
            epochs: self.rows.into_keys().collect(),
        }
    }
}
