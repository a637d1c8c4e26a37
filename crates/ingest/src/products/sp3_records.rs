//! The position and clock records of an SP3 file.
//!
//! The `sp3` crate decodes those of versions c and d. It is given one epoch at a time, which is three times as fast as
//! a whole file. [`Record::read`] takes over for older versions and for the records that the crate would refuse, drop
//! or misread: short or shifted lines, a satellite that comes twice, and the zeros that mark a bad position.

use std::io::BufReader;
use std::ops::Range;
use std::path::Path;

use sp3::prelude::{SP3, SP3Entry};
use zenwet_core::frames::Ecef;
use zenwet_core::satellite::Satellite;

use crate::input::{Line, number};
use crate::records::{is_printable, satellite_of};

/// Where x, y, z and the clock start. Each has the format F14.6.
const VALUE_COLUMNS: [usize; 4] = [4, 18, 32, 46];
const VALUE_WIDTH: usize = 14;
const CLOCK_EVENT_COLUMN: usize = 74;
const CLOCK_PREDICTED_COLUMN: usize = 75;
const MANOEUVRE_COLUMN: usize = 78;

/// What one line says of one satellite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Record {
    pub position_km: Ecef,
    /// Zero if it is blank.
    pub clock_us: f64,
    pub has_clock_event: bool,
    pub is_clock_predicted: bool,
    pub is_manoeuvring: bool,
}

impl Record {
    /// `None` if the line is garbled.
    pub(super) fn read(line: &Line) -> Option<Self> {
        let field = |start: usize| line.field(start..start + VALUE_WIDTH);
        let value = |start| number::decimal(field(start)).filter(|_| is_in_place(line, start));
        let [x, y, z, clock] = VALUE_COLUMNS;
        Some(Self {
            position_km: Ecef::new(value(x)?, value(y)?, value(z)?),
            clock_us: if field(clock).trim_ascii().is_empty() { 0.0 } else { value(clock)? },
            has_clock_event: line.byte(CLOCK_EVENT_COLUMN) == b'E',
            is_clock_predicted: line.byte(CLOCK_PREDICTED_COLUMN) == b'P',
            is_manoeuvring: line.byte(MANOEUVRE_COLUMN) == b'M',
        })
    }

    fn from_entry(entry: &SP3Entry) -> Option<Self> {
        let ((x, y, z), clock_us) = (entry.position_km, entry.clock_us?);
        [x, y, z, clock_us].iter().all(|value| value.is_finite()).then_some(Self {
            position_km: Ecef::new(x, y, z),
            clock_us,
            has_clock_event: entry.clock_event,
            is_clock_predicted: entry.predicted_clock,
            is_manoeuvring: entry.maneuver,
        })
    }
}

/// A value whose point or last digit is out of place shows that the line has shifted.
fn is_in_place(line: &Line, start: usize) -> bool {
    line.byte(start + 7) == b'.' && line.byte(start + VALUE_WIDTH - 1) != b' '
}

/// Lines of one epoch that wait for the crate, at most one for each satellite.
pub(super) struct Queue {
    text: Vec<u8>,
    /// Each line's satellite, number and place in `text`.
    lines: Vec<(Satellite, usize, Range<usize>)>,
    is_queued: [bool; Satellite::INDEX_COUNT],
    /// By [`Satellite::index`].
    decoded: Vec<Option<Record>>,
}

impl Queue {
    pub(super) fn new() -> Self {
        Self {
            text: Vec::new(),
            lines: Vec::new(),
            is_queued: [false; Satellite::INDEX_COUNT],
            decoded: vec![None; Satellite::INDEX_COUNT],
        }
    }

    /// Keeps a satellite's line unless the crate might panic on it or misread it. Tells whether it did.
    pub(super) fn offer(&mut self, line: &Line, satellite: Satellite) -> bool {
        let is_kept = line.byte(1).is_ascii_uppercase()
            && VALUE_COLUMNS.iter().all(|&start| is_in_place(line, start))
            && is_printable(line.bytes)
            && !std::mem::replace(&mut self.is_queued[satellite.index()], true);
        if is_kept {
            let start = self.text.len();
            self.text.extend_from_slice(line.bytes);
            self.lines.push((satellite, line.number, start..self.text.len()));
            self.text.push(b'\n');
        }
        is_kept
    }

    /// Empties the queue, handing each line to `take` with its record, or with `None` if the crate gave none.
    pub(super) fn decode<E>(
        &mut self,
        file: &Path,
        mut take: impl FnMut(&Line, Satellite, Option<Record>) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.lines.is_empty() {
            return Ok(());
        }
        let parsed = SP3::from_reader(&mut BufReader::new(&self.text[..]));
        for (key, entry) in parsed.iter().flat_map(|parsed| &parsed.data) {
            if let Some(satellite) = satellite_of(key.sv) {
                self.decoded[satellite.index()] = Record::from_entry(entry);
            }
        }
        let outcome = self.lines.drain(..).try_for_each(|(satellite, number, place)| {
            let line = Line { file, number, bytes: &self.text[place] };
            take(&line, satellite, self.decoded[satellite.index()].take())
        });
        self.is_queued.fill(false);
        self.text.clear();
        outcome
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::records::satellite_at;

    const SOUND: &str = "PG01 -22335.782004 -14656.280389  -1218.238499   -176.397152 10  9 11 102 EP  MP";

    fn line(bytes: &[u8]) -> Line<'_> {
        Line { file: Path::new(""), number: 1, bytes }
    }

    fn by_the_crate(bytes: &[u8]) -> Option<Record> {
        let (mut queue, mut found) = (Queue::new(), None);
        queue.offer(&line(bytes), satellite_at(&line(bytes), 1).ok()??);
        let keep = |_: &Line, _, record| {
            found = record;
            Ok::<_, ()>(())
        };
        queue.decode(Path::new(""), keep).unwrap();
        found
    }

    #[test]
    fn the_crate_decodes_a_sound_record_and_leaves_a_bad_position_to_us() {
        let record = by_the_crate(SOUND.as_bytes()).unwrap();
        assert_eq!((record.position_km.y, record.clock_us), (-14656.280389, -176.397152));
        assert!(record.has_clock_event && record.is_clock_predicted && record.is_manoeuvring);
        let bad = b"PG23      0.000000      0.000000      0.000000     12.500000                  M";
        assert_eq!(by_the_crate(bad), None);
        assert!(Record::read(&line(bad)).is_some_and(|read| read.is_manoeuvring && read.clock_us == 12.5));
    }

    proptest! {
        #![proptest_config(crate::seeded(3000))]
        #[test]
        fn whatever_the_crate_decodes_has_our_values(
            edits in prop::collection::vec((1..80_usize, prop::sample::select(&b" .-+09eEDPMR\t\x0b\xe9"[..])), 0..3),
            length in 55..=80_usize,
        ) {
            let mut bytes = SOUND.as_bytes().to_vec();
            edits.into_iter().for_each(|(column, byte)| bytes[column] = byte);
            if let Some(record) = by_the_crate(&bytes[..length]) {
                prop_assert_eq!(Some(record), Record::read(&line(&bytes[..length])));
            }
        }
    }
}
