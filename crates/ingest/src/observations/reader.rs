//! The walk through a file: epochs, events, the headers of joined files, and the way on after damage.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::observations::{Observations, Station};
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::time::GpsTime;

use super::epoch_line::{
    AN_EPOCH, ANTENNA_STARTS_MOVING, CYCLE_SLIP_RECORDS, EpochLine, NEW_OCCUPATION, POWER_FAILURE, is_prose,
};
use super::header::Header;
use super::history::History;
use super::join::join_kept;
use super::losses::Losses;
use super::store::{SPLIT_OR_THIN, Store};
use super::types::{Layout, Wanted};
use super::{compact, plain};
use crate::input::{FETCH_AGAIN, Fault, InputError, Kind, LineStream, Loaded, Result, Source, limits};
use crate::records::{IdleLines, Tally, has_label, remark, satellite_at};

const COMPACT_3_SATELLITES_COLUMN: usize = 41;

/// What a line between epochs announces.
enum Entry {
    Line(EpochLine),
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
    losses: Losses,
    prose: Tally,
    /// The line on which the latest entry began.
    entry_line: usize,
    follows_header: bool,
    /// Whether a header or an event is half read, so that the layout of the records is in doubt.
    is_in_header: bool,
    is_over: bool,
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
            losses: Losses::default(),
            prose: Tally::default(),
            entry_line: 0,
            follows_header: true,
            is_in_header: false,
            is_over: false,
        };
        reader.header.read(&mut reader.stream)?;
        reader.apply_types()?;
        Ok(reader)
    }

    /// Reads up to and including the next sound epoch of observations, and returns its time.
    pub(super) fn read_epoch(&mut self) -> Result<Option<GpsTime>> {
        while !self.is_over {
            let place = self.store.epochs.len();
            match self.try_epoch() {
                Err(error) => self.pass_over(error, place)?,
                found => return found,
            }
        }
        Ok(None)
    }

    fn try_epoch(&mut self) -> Result<Option<GpsTime>> {
        while let Some(entry) = self.next_entry()? {
            if let Entry::Line(opening @ EpochLine { time: Some(time), .. }) = entry {
                self.read_records(opening)?;
                self.idle.reset();
                let follows_header = std::mem::take(&mut self.follows_header);
                self.losses.note_epoch(self.store.epochs.len() - 1, time, self.entry_line, follows_header);
                self.history.note_epoch(time, &self.header.site.station, self.stream.path(), self.entry_line);
                return Ok(Some(time));
            }
            self.is_in_header = true;
            if let Entry::Line(opening) = entry {
                self.read_event(opening)?;
            } else {
                self.stream.put_back();
                self.header.read(&mut self.stream)?;
                self.follows_header = true;
            }
            self.compact.restart();
            self.apply_types()?;
            self.is_in_header = false;
        }
        Ok(None)
    }

    /// Gives up the epoch at `place`, in which the error arose, and looks for where to go on.
    fn pass_over(&mut self, mut error: InputError, place: usize) -> Result<()> {
        if error.fault == Fault::Whole {
            return Err(error);
        }
        if error.fault == Fault::Content && self.stream.is_at_unended_line() {
            error = self.stream.cut_short(AN_EPOCH);
        }
        self.is_over = error.is_cut_short();
        // Where records go by their order, a lost line spoils an epoch and may be noticed only in the next.
        let spoils_previous =
            !self.is_over && !self.is_in_header && (self.header.is_compact || self.is_version_2());
        self.losses.add(error, place.saturating_sub(spoils_previous.into())..self.store.epochs.len());
        if !self.is_over {
            match self.find_fresh_start() {
                Ok(is_found) => self.is_over = !is_found,
                Err(error) if error.fault == Fault::Whole => return Err(error),
                Err(error) => {
                    self.is_over = true;
                    self.losses.add(error, 0..0);
                }
            }
        }
        Ok(())
    }

    /// Skips to a header, or to an epoch line that does not depend on those before it.
    fn find_fresh_start(&mut self) -> Result<bool> {
        // The line that did not fit an epoch may open the next.
        if self.stream.line_number() > self.entry_line {
            self.stream.put_back();
        }
        let (is_version_2, Header { is_compact, time_system, .. }) = (self.is_version_2(), &self.header);
        while let Some(line) = self.stream.next_line()? {
            self.idle.count(&line)?;
            let is_epoch = match is_compact {
                true => matches!(line.byte(0), b'&' | b'>'),
                false => EpochLine::parse(&line, is_version_2, *time_system).is_ok(),
            };
            if Header::starts_at(&line) || (is_epoch && !self.is_in_header) {
                self.stream.put_back();
                return Ok(true);
            }
        }
        Ok(false)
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
            let Header { types, version, is_compact, .. } = &self.header;
            if let Some(fault) = types.fault(*is_compact) {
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
            self.entry_line = self.stream.line_number() + 1;
            // In Compact RINEX an empty line repeats the epoch, unless it merely trails the file.
            if is_compact && self.stream.is_at_end()? {
                let is_cut =
                    self.stream.unended_line().is_some_and(|line| line.iter().all(|&byte| byte == b' '));
                return if is_cut { Err(self.stream.cut_short(AN_EPOCH)) } else { Ok(None) };
            }
            // A trailer or a banner may have empty lines before and in it.
            let is_before_text = is_compact && is_prose(&self.stream.next_filled_line());
            let Some(mut line) = self.stream.next_line()? else { return Ok(None) };
            self.idle.count(&line)?;
            if Header::starts_at(&line) {
                return Ok(Some(Entry::Header));
            }
            let is_filler = (line.is_blank() && (is_before_text || !is_compact))
                || (is_compact && !is_version_2 && line.byte(0) == b'&');
            if is_filler || has_label(&line, "COMMENT") {
                continue;
            }
            let text = line;
            if is_compact && !is_prose(&line) {
                self.compact.take_epoch_line(line.bytes);
                line.bytes = &self.compact.epoch_line;
            }
            let opening = match EpochLine::parse(&line, is_version_2, self.header.time_system) {
                Err(_) if is_prose(&text) => {
                    self.prose.add(line.number);
                    continue;
                }
                parsed => parsed?,
            };
            let Some(time) = opening.time else { return Ok(Some(Entry::Line(opening))) };
            self.store.start_epoch(&line, time, opening.flag == POWER_FAILURE)?;
            if is_compact {
                let first = if is_version_2 { opening.count_end } else { COMPACT_3_SATELLITES_COLUMN };
                self.satellites.clear();
                for place in 0..opening.count {
                    self.satellites.push(satellite_at(&line, first + 3 * place)?);
                }
            }
            return Ok(Some(Entry::Line(opening)));
        }
    }

    fn read_records(&mut self, opening: EpochLine) -> Result<()> {
        let is_version_2 = self.is_version_2();
        let Self { stream, layouts, store, satellites, .. } = self;
        if self.header.is_compact {
            self.compact.read_records(stream, satellites, layouts, is_version_2, store)?;
        } else if is_version_2 {
            stream.put_back();
            plain::read_satellite_list(stream, opening.count, opening.count_end, satellites)?;
            plain::read_listed_records(stream, satellites, layouts, store)?;
        } else {
            plain::read_named_records(stream, opening.count, layouts, store)?;
        }
        // A difference that has lost its last digits looks like any other.
        let is_cut = |line: &[u8]| self.header.is_compact || plain::ends_within_value(line, is_version_2);
        match stream.unended_line() {
            Some(line) if stream.is_at_unended_line() && is_cut(line) => Err(stream.cut_short(AN_EPOCH)),
            _ => Ok(()),
        }
    }

    fn read_event(&mut self, EpochLine { flag, mut count, count_end, .. }: EpochLine) -> Result<()> {
        match flag {
            ANTENNA_STARTS_MOVING => self.history.is_moving = true,
            NEW_OCCUPATION => self.history.is_moving = false,
            // These slips have been repaired already. Their records look like observations.
            CYCLE_SLIP_RECORDS if self.is_version_2() && !self.header.is_compact => {
                self.stream.put_back();
                plain::read_satellite_list(&mut self.stream, count, count_end, &mut self.satellites)?;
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
        let empty = || self.stream.error("it has a header but no observations", "download or copy it again");
        self.losses.first_error().unwrap_or_else(empty)
    }

    pub(super) fn finish(mut self) -> Result<Loaded<Observations>> {
        let kept = self.losses.kept(self.store.epochs.len());
        let last =
            self.store.epochs.iter().zip(&kept).filter(|(_, is_kept)| **is_kept).map(|(time, _)| *time).max();
        let (Some(first), Some(last)) = (self.history.first.take(), last) else {
            return Err(self.no_epochs());
        };
        let diagnostics = self.diagnostics(last);
        let station = Station { glonass_channels: self.header.site.station.glonass_channels, ..first };
        let Some((epochs, tracks)) = self.store.finish() else {
            let problem = format!("it holds more than the limit of {} values", limits::OBSERVATION_VALUES);
            return Err(self.stream.error(problem, SPLIT_OR_THIN));
        };
        let antenna_changes = self.history.antennas[1..].to_vec();
        let mut observations = Observations { station, antenna_changes, epochs, tracks };
        if kept.contains(&false) || !observations.epochs.is_sorted_by(|earlier, later| earlier < later) {
            observations = join_kept(vec![observations], |place, _| kept[place]);
        }
        self.stream.finish(observations, diagnostics)
    }

    fn diagnostics(&mut self, last: GpsTime) -> Vec<Diagnostic> {
        let early_end = self.early_end(last);
        let file = self.stream.path();
        let mut diagnostics = self.losses.diagnostics(file, last);
        diagnostics.extend(early_end);
        diagnostics.extend(self.header.diagnostics(file).into_iter().chain(self.history.diagnostics(file)));
        diagnostics.extend(self.prose.report(
            file,
            Bearing::Note,
            "text_passed_over",
            "text that is not RINEX was passed over",
        ));
        diagnostics
    }

    /// A file that ends with a whole epoch may still be cut. Sound files show either sign too, but not both.
    fn early_end(&mut self, last: GpsTime) -> Option<Diagnostic> {
        let slack_s = 2.0 * self.header.site.interval_s.unwrap_or(0.0).max(30.0);
        let is_unended = self.stream.unended_line().is_some() && self.prose.is_empty();
        let sign = match self.header.last_epoch {
            _ if self.losses.is_cut() => return None,
            Some(promised) if promised.seconds_since(last) <= slack_s => return None,
            Some(_) if is_unended => {
                self.losses
                    .add(self.stream.error("the file is cut short", FETCH_AGAIN).of_fault(Fault::Cut), 0..0);
                return None;
            }
            Some(promised) => format!("the header promises data until {promised}"),
            None => is_unended.then(|| "the last line has no line end".to_owned())?,
        };
        let line = self.stream.line_number();
        let text = format!(
            "the data ends in line {line} at {last}, but {sign}; if the file was cut short, download or copy it again"
        );
        Some(remark(self.stream.path(), Bearing::Dropped, "observations_end_early", text))
    }
}
