//! The walk through a file: epochs, events and the headers of joined files.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::observations::{AntennaSetup, Observations, Station};
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::time::GpsTime;

use super::header::Header;
use super::store::{SPLIT_OR_THIN, Store};
use super::types::Layout;
use super::{Wanted, compact, join, plain};
use crate::input::{InputError, Kind, Line, LineStream, Loaded, Result, Source, limits};
use crate::records::{IdleLines, Tally, has_label, remark, satellite_at};

pub(super) const AN_EPOCH: &str = "an epoch";
const COMPACT_3_SATELLITES_COLUMN: usize = 41;

/// The epoch flags.
const POWER_FAILURE: u8 = 1;
const ANTENNA_STARTS_MOVING: u8 = 2;
const NEW_OCCUPATION: u8 = 3;
const CYCLE_SLIP_RECORDS: u8 = 6;

/// What an epoch line announces.
enum Entry {
    Epoch { time: GpsTime, count: usize },
    Event { flag: u8, count: usize },
    Header,
}

pub(super) struct Reader<'a> {
    pub header: Header,
    stream: LineStream,
    wanted: Wanted<'a>,
    layouts: Vec<Layout>,
    store: Store,
    compact: compact::Decoder,
    satellites: Vec<Option<Satellite>>,
    idle: IdleLines,
    history: History,
}

/// What has happened to the station in the course of the file.
#[derive(Default)]
struct History {
    first: Option<Station>,
    antennas: Vec<(GpsTime, AntennaSetup)>,
    is_moving: bool,
    latest: Option<GpsTime>,
    moving: Tally,
    elsewhere: Tally,
    unordered: Tally,
}

impl<'a> Reader<'a> {
    pub(super) fn open(source: &Source, wanted: Wanted<'a>) -> Result<Self> {
        let mut reader = Self {
            header: Header::default(),
            stream: source.stream_as(Kind::Observations)?,
            wanted,
            layouts: Vec::new(),
            store: Store::new(),
            compact: compact::Decoder::new(),
            satellites: Vec::new(),
            idle: IdleLines::default(),
            history: History::default(),
        };
        reader.header.read(&mut reader.stream)?;
        reader.apply_types()?;
        Ok(reader)
    }

    /// Reads up to and including the next epoch of observations, and returns its time.
    pub(super) fn read_epoch(&mut self) -> Result<Option<GpsTime>> {
        while let Some(entry) = self.next_entry()? {
            match entry {
                Entry::Epoch { time, count } => {
                    self.idle.reset();
                    self.history.note_epoch(time, &self.header.site.station, self.stream.line_number());
                    self.read_records(count)?;
                    return Ok(Some(time));
                }
                Entry::Event { flag, count } => self.read_event(flag, count)?,
                Entry::Header => {
                    self.stream.put_back();
                    self.header.read(&mut self.stream)?;
                }
            }
            self.compact.restart();
            self.apply_types()?;
        }
        Ok(None)
    }

    /// Skips a system's records from now on, if the latest epoch has a value of it.
    pub(super) fn give_up_if_seen(&mut self, system: System) {
        let fields = &mut self.layouts[system as usize].fields;
        if !fields.is_empty() && self.store.has_just_seen(system) {
            fields.clear();
        }
    }

    fn is_version_2(&self) -> bool {
        self.header.version < 3.0
    }

    fn apply_types(&mut self) -> Result<()> {
        if std::mem::take(&mut self.header.has_new_types) {
            let Header { types, version, .. } = &self.header;
            if let Some(fault) = types.fault() {
                return Err(self.stream.error(fault, "correct the header"));
            }
            let layout = |&system| types.layout(system, *version, self.wanted, &mut self.store);
            self.layouts = System::ALL.iter().map(layout).collect();
        }
        Ok(())
    }

    fn next_entry(&mut self) -> Result<Option<Entry>> {
        let (is_version_2, is_compact) = (self.is_version_2(), self.header.is_compact);
        loop {
            // In Compact RINEX an empty line repeats the epoch, unless it merely trails the file.
            if is_compact && self.stream.is_at_end()? {
                return Ok(None);
            }
            let Some(mut line) = self.stream.next_line()? else { return Ok(None) };
            self.idle.count(&line)?;
            if Header::starts_at(&line) {
                return Ok(Some(Entry::Header));
            }
            let is_filler = if is_compact { !is_version_2 && line.byte(0) == b'&' } else { line.is_blank() };
            if is_filler || has_label(&line, "COMMENT") {
                continue;
            }
            if is_compact {
                self.compact.take_epoch_line(line.bytes);
                line.bytes = &self.compact.epoch_line;
            }
            let (flag, count, time_text) = split_epoch_line(&line, is_version_2)?;
            if flag > POWER_FAILURE {
                return Ok(Some(Entry::Event { flag, count }));
            }
            let time = self.header.time_system.epoch(&line, time_text)?;
            self.store.start_epoch(&line, time, flag == POWER_FAILURE)?;
            if is_compact {
                let first = if is_version_2 { plain::SATELLITES_COLUMN } else { COMPACT_3_SATELLITES_COLUMN };
                self.satellites.clear();
                for place in 0..count {
                    self.satellites.push(satellite_at(&line, first + 3 * place)?);
                }
            }
            return Ok(Some(Entry::Epoch { time, count }));
        }
    }

    fn read_records(&mut self, count: usize) -> Result<()> {
        let is_version_2 = self.is_version_2();
        let Self { stream, layouts, store, satellites, .. } = self;
        if self.header.is_compact {
            self.compact.read_records(stream, satellites, layouts, is_version_2, store)
        } else if is_version_2 {
            stream.put_back();
            plain::read_satellite_list(stream, count, satellites)?;
            plain::read_listed_records(stream, satellites, layouts, store)
        } else {
            plain::read_named_records(stream, count, layouts, store)
        }
    }

    fn read_event(&mut self, flag: u8, mut count: usize) -> Result<()> {
        match flag {
            ANTENNA_STARTS_MOVING => self.history.is_moving = true,
            NEW_OCCUPATION => self.history.is_moving = false,
            // These slips have been repaired already. Their records look like observations.
            CYCLE_SLIP_RECORDS if self.is_version_2() && !self.header.is_compact => {
                self.stream.put_back();
                plain::read_satellite_list(&mut self.stream, count, &mut self.satellites)?;
                count *= plain::lines_per_record(&self.layouts);
            }
            _ => {}
        }
        for _ in 0..count {
            let line = self.stream.line_within("an event record")?;
            self.idle.count(&line)?;
            if flag != CYCLE_SLIP_RECORDS {
                self.header.take(&line)?;
            }
        }
        Ok(())
    }

    pub(super) fn no_epochs(&self) -> InputError {
        self.stream.error("it has a header but no observations", "download or copy it again")
    }

    pub(super) fn finish(self) -> Result<Loaded<Observations>> {
        let (Some(first), Some(latest)) = (&self.history.first, self.history.latest) else {
            return Err(self.no_epochs());
        };
        if self.header.is_compact
            && self.stream.unended_line().is_some_and(|line| !line.trim_ascii().is_empty())
        {
            return Err(self.stream.cut_short("its last line"));
        }
        let diagnostics = self.diagnostics(latest);
        let station =
            Station { glonass_channels: self.header.site.station.glonass_channels, ..first.clone() };
        let Some((epochs, tracks)) = self.store.finish() else {
            let problem = format!("it holds more than the limit of {} values", limits::OBSERVATION_VALUES);
            return Err(self.stream.error(problem, SPLIT_OR_THIN));
        };
        let antenna_changes = self.history.antennas[1..].to_vec();
        let mut observations = Observations { station, antenna_changes, epochs, tracks };
        if !observations.epochs.is_sorted_by(|earlier, later| earlier < later) {
            observations = join(vec![observations], None);
        }
        self.stream.finish(observations, diagnostics)
    }

    fn diagnostics(&self, latest: GpsTime) -> Vec<Diagnostic> {
        let (file, history) = (self.stream.path(), &self.history);
        let slack_s = 2.0 * self.header.site.interval_s.unwrap_or(0.0).max(30.0);
        let cut = match self.header.last_epoch {
            Some(promised) if promised.seconds_since(latest) > slack_s => {
                Some(format!("the header promises data until {promised}"))
            }
            Some(_) => None,
            None => self.stream.unended_line().map(|_| "the last line has no line end".into()),
        };
        let cut = cut.map(|sign| {
            let line = self.stream.line_number();
            let text = format!("the data ends in line {line} at {latest}, but {sign}; if the file was cut short, download or copy it again");
            remark(file, Bearing::Dropped, "observations_end_early", text)
        });
        let halves = self.header.has_half_wavelengths.then(|| {
            remark(
                file,
                Bearing::Note,
                "half_wavelengths",
                "the receiver squares a carrier, so slips and ambiguities may be half cycles",
            )
        });
        let tallies = [
            history.moving.report(
                file,
                Bearing::Doubtful,
                "antenna_moving",
                "an event record says that the antenna is moving at this epoch, but it is taken as static",
            ),
            history.elsewhere.report(
                file,
                Bearing::Doubtful,
                "marker_changed",
                "this epoch is of another marker than the first; split the file by station",
            ),
            history.unordered.report(
                file,
                Bearing::Note,
                "epochs_unordered",
                "an epoch is repeated or out of order; the epochs were sorted and the first of each kept",
            ),
        ];
        [cut, halves].into_iter().chain(tallies).flatten().collect()
    }
}

impl History {
    fn note_epoch(&mut self, time: GpsTime, station: &Station, line_number: usize) {
        let first = self.first.get_or_insert_with(|| station.clone());
        let site_code = |station: &Station| {
            let name = station.marker_name.as_bytes();
            std::array::from_fn::<_, 4, _>(|index| name.get(index).map(u8::to_ascii_uppercase))
        };
        if site_code(first) != site_code(station) {
            self.elsewhere.add(line_number);
        }
        if self.antennas.last().is_none_or(|(_, antenna)| *antenna != station.antenna) {
            self.antennas.push((time, station.antenna.clone()));
        }
        if self.is_moving {
            self.moving.add(line_number);
        }
        if Some(time) <= self.latest {
            self.unordered.add(line_number);
        }
        self.latest = self.latest.max(Some(time));
    }
}

/// The flag, the count of satellites or special records, and the text of the date.
fn split_epoch_line<'a>(line: &Line<'a>, is_version_2: bool) -> Result<(u8, usize, &'a [u8])> {
    let (mark, flag_column) = if is_version_2 { (b' ', 28) } else { (b'>', 31) };
    let count = line.field(flag_column + 1..flag_column + 4);
    let flag = match line.byte(flag_column) {
        b' ' if !count.trim_ascii().is_empty() => 0,
        digit => digit.wrapping_sub(b'0'),
    };
    if line.byte(0) != mark || flag > CYCLE_SLIP_RECORDS || line.byte(flag_column - 1) != b' ' {
        return Err(line.unreadable("the first line of an epoch", line.bytes));
    }
    let is_bare_event = flag > POWER_FAILURE && count.trim_ascii().is_empty();
    let count = if is_bare_event {
        0
    } else {
        line.integer(flag_column + 1..flag_column + 4, "the number of satellites")?
    };
    Ok((flag, count, line.field(1..flag_column - 1)))
}

#[inline]
pub(super) fn layout_of<'a>(line: &Line, satellite: Satellite, layouts: &'a [Layout]) -> Result<&'a Layout> {
    let layout = &layouts[satellite.system() as usize];
    if layout.type_count == 0 {
        let problem = format!("{satellite} is observed, but the header lists no types for its system");
        return Err(line.error(problem, "correct the header"));
    }
    Ok(layout)
}
