//! The rows of the hours that summer time repeats and skips.
//!
//! Only the order of a station's rows can tell the two passes through the repeated hour apart. Where it does not, the
//! rows are left out, since either guess may be an hour wrong.

use std::collections::HashMap;
use std::path::Path;

use csv::StringRecord;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::UtcTime;

use super::cell;
use super::zone::Instants;

type Take<'a> = &'a mut dyn FnMut(UtcTime, &StringRecord);

/// Hands rows on in the file's order, and holds those of a repeated hour back until it is over.
pub(super) struct LocalTimes {
    is_newest_first: bool,
    station_column: Option<usize>,
    waiting: Vec<([UtcTime; 2], StringRecord)>,
    undecided: LeftOut,
    skipped: LeftOut,
}

#[derive(Default)]
struct LeftOut {
    first_line: Option<u64>,
    count: usize,
}

impl LeftOut {
    fn add(&mut self, row: &StringRecord) {
        self.first_line = self.first_line.or(row.position().map(csv::Position::line));
        self.count += 1;
    }

    fn lines(&self, file: &Path) -> Option<String> {
        let more = if self.count > 1 { format!(" and {} more", self.count - 1) } else { String::new() };
        Some(format!("{}, line {}{more}", file.display(), self.first_line?))
    }
}

impl LocalTimes {
    /// `sample` has the times of some rows from all over the file, in its order.
    pub fn new(sample: impl Iterator<Item = Instants>, station_column: Option<usize>) -> Self {
        let times: Vec<UtcTime> = sample
            .filter_map(|instants| if let Instants::Once(time) = instants { Some(time) } else { None })
            .collect();
        let trend: i64 = times.windows(2).map(|pair| pair[1].cmp(&pair[0]) as i64).sum();
        let (undecided, skipped) = Default::default();
        Self { is_newest_first: trend < 0, station_column, waiting: Vec::new(), undecided, skipped }
    }

    pub fn add(&mut self, instants: Instants, row: &StringRecord, take: Take) {
        match instants {
            Instants::Once(time) => {
                self.settle(take);
                take(time, row);
            }
            Instants::Twice(times) => self.waiting.push((times, row.clone())),
            Instants::Never => self.skipped.add(row),
        }
    }

    /// Hands on the rows that still wait, and tells of those that were left out.
    pub fn finish(mut self, file: &Path, take: Take) -> impl Iterator<Item = Diagnostic> + use<> {
        self.settle(take);
        let undecided = self.undecided.lines(file).map(|lines| {
            let message = format!(
                "{lines}: left out, as the clocks showed that time twice when summer time ended, and the order of the \
                 rows does not tell which is meant; write such times with their offset"
            );
            Diagnostic::new(Bearing::Dropped, "repeated_local_time", message)
        });
        let skipped = self.skipped.lines(file).map(|lines| {
            let message = format!(
                "{lines}: left out, as the clocks skipped that time when summer time began; if the logger keeps no \
                 summer time, all its summer rows are an hour off, so give its zone as a fixed offset"
            );
            Diagnostic::new(Bearing::Doubtful, "skipped_local_time", message)
        });
        undecided.into_iter().chain(skipped)
    }

    fn settle(&mut self, take: Take) {
        if self.waiting.is_empty() {
            return;
        }
        let waiting = std::mem::take(&mut self.waiting);
        let mut passes: Vec<Option<usize>> = vec![None; waiting.len()];
        let mut hours: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, (times, row)) in waiting.iter().enumerate() {
            let station = self.station_column.map(|column| cell(row, column));
            hours.entry((station, times[0].date().ymd().0)).or_default().push(index);
        }
        for mut rows in hours.into_values() {
            if self.is_newest_first {
                rows.reverse();
            }
            let readings: Vec<UtcTime> = rows.iter().map(|&index| waiting[index].0[0]).collect();
            if let Some(step) = step_back(&readings) {
                rows.iter()
                    .enumerate()
                    .for_each(|(place, &index)| passes[index] = Some(usize::from(place >= step)));
            }
        }
        for ((times, row), pass) in waiting.iter().zip(passes) {
            match pass {
                Some(pass) => take(times[pass], row),
                None => self.undecided.add(row),
            }
        }
    }
}

/// The first reading after the clocks went back, if they do so just once. An hourly log shows it as one time twice.
fn step_back(readings: &[UtcTime]) -> Option<usize> {
    let mut steps = (1..readings.len()).filter(|&index| readings[index] < readings[index - 1]);
    match readings {
        [first, second] if first == second => Some(1),
        _ => steps.next().filter(|_| steps.next().is_none()),
    }
}
