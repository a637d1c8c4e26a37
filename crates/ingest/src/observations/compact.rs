//! Compact RINEX 1 and 3 (Hatanaka 2008, Bulletin of the Geographical Survey Institute 55, 21-30).
//!
//! Each value is a running difference, so the wanted ones are summed straight into the tracks, and the
//! plain text is never formed.

use zenwet_core::satellite::Satellite;

use super::epoch_line::AN_EPOCH;
use super::fields::PaddedLine;
use super::store::Store;
use super::types::{Layout, layout_of};
use crate::input::{Line, LineStream, Result};

const HIGHEST_ORDER: usize = 5;
/// The format F14.3 holds fewer thousandths than this.
const TOO_MANY_THOUSANDTHS: u64 = 10_000_000_000_000;

/// One observable of one satellite.
#[derive(Clone, Copy, Default)]
struct Series {
    /// The latest value, then its differences of each order.
    differences: [i64; HIGHEST_ORDER + 1],
    /// The order of the latest number; it rises by one an epoch up to `full_order`.
    order: u8,
    full_order: u8,
    is_running: bool,
    indicator: u8,
}

impl Series {
    fn start(&mut self, full_order: u8, value: i64) -> i64 {
        (self.order, self.full_order, self.is_running, self.differences[0]) = (0, full_order, true, value);
        value
    }

    #[inline]
    fn advance(&mut self, difference: i64) -> i64 {
        self.order = (self.order + 1).min(self.full_order);
        let add = |sum: i64, lower: &mut i64| {
            *lower = lower.wrapping_add(sum);
            *lower
        };
        // Nearly every file uses third differences, and a fixed count lets the loop unroll.
        if (self.order, self.full_order) == (3, 3) {
            return self.differences[..3].iter_mut().rev().fold(difference, add);
        }
        let order = usize::from(self.order);
        self.differences[order] = difference;
        self.differences[..order].iter_mut().rev().fold(difference, add)
    }
}

#[derive(Clone, Default)]
struct History {
    /// The count of epochs at which the satellite can carry on from its latest record.
    continues_at: u64,
    /// One for each wanted field.
    series: Vec<Series>,
}

pub(super) struct Decoder {
    /// The latest epoch line, restored.
    pub epoch_line: Vec<u8>,
    epoch_count: u64,
    histories: Vec<History>,
    padded: PaddedLine,
}

impl Decoder {
    pub(super) fn new() -> Self {
        let histories = vec![History::default(); Satellite::INDEX_COUNT];
        Self { epoch_line: Vec::new(), epoch_count: 1, histories, padded: PaddedLine::default() }
    }

    /// Forgets all earlier values, as the format does at a header, an event or a whole epoch line.
    pub(super) fn restart(&mut self) {
        self.epoch_line.clear();
        self.epoch_count += 1;
    }

    /// Restores an epoch line, in which a blank stands for no change and `&` for a blank.
    pub(super) fn take_epoch_line(&mut self, changes: &[u8]) {
        if matches!(changes.first(), Some(b'&' | b'>')) {
            self.restart();
        }
        self.epoch_line.resize(self.epoch_line.len().max(changes.len()), b' ');
        for (old, &change) in self.epoch_line.iter_mut().zip(changes) {
            *old = changed(*old, change);
        }
    }

    /// Reads the line of the receiver's clock, which is not needed, and one line for each satellite.
    /// In version 1 a missing value also blanks its flags.
    pub(super) fn read_records(
        &mut self,
        stream: &mut LineStream,
        satellites: &[Option<Satellite>],
        layouts: &[Layout],
        is_version_1: bool,
        store: &mut Store,
    ) -> Result<()> {
        let clock = stream.line_within(AN_EPOCH)?;
        if clock.words().nth(1).is_some() {
            return Err(clock.unreadable("the receiver's clock offset or an empty line", clock.bytes));
        }
        for &satellite in satellites {
            let line = stream.line_within(AN_EPOCH)?;
            let Some(satellite) = satellite else { continue };
            let layout = layout_of(&line, satellite, layouts)?;
            if !layout.fields.is_empty() {
                self.read_record(&line, satellite, layout, is_version_1, store)?;
            }
        }
        self.epoch_count += 1;
        Ok(())
    }

    #[inline]
    fn read_record(
        &mut self,
        line: &Line,
        satellite: Satellite,
        layout: &Layout,
        is_version_1: bool,
        store: &mut Store,
    ) -> Result<()> {
        let history = &mut self.histories[satellite.index()];
        if history.continues_at != self.epoch_count {
            history.series.clear();
            history.series.resize(layout.fields.len(), Series::default());
        }
        history.continues_at = self.epoch_count + 1;
        let padded = self.padded.split(line.bytes, layout.type_count);
        let mut row = store.row(satellite);
        for (field, series) in layout.fields.iter().zip(&mut history.series) {
            series.indicator = changed(series.indicator, padded.indicator(field.index));
            let (start, end) = padded.bounds(field.index);
            let thousandths = match padded.bytes()[start..end] {
                [] => {
                    series.is_running = false;
                    if is_version_1 {
                        series.indicator = b' ';
                    }
                    continue;
                }
                [order @ b'0'..=b'5', b'&', _, ..] => {
                    padded.integer(start + 2, end).map(|value| series.start(order - b'0', value))
                }
                _ if !series.is_running => {
                    return Err(
                        line.damaged(format!("a difference of {satellite} has no value to start from"))
                    );
                }
                _ => padded.integer(start, end).map(|difference| series.advance(difference)),
            };
            match thousandths {
                Some(value) if value.unsigned_abs() < TOO_MANY_THOUSANDTHS => {
                    row.put(line, field, value, series.indicator)?
                }
                _ => return Err(line.unreadable("a Compact RINEX difference", &padded.bytes()[start..end])),
            }
        }
        Ok(())
    }
}

#[inline]
fn changed(old: u8, change: u8) -> u8 {
    match change {
        b' ' => old,
        b'&' => b' ',
        new => new,
    }
}
