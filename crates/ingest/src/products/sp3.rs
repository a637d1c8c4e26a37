//! SP3 orbits and the clocks beside them.

use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::frames::Ecef;
use zenwet_core::products::{Clocks, Orbits};
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;

use super::parts::is_first_line;
use super::sp3_header::Header;
use super::sp3_records::{Queue, Record};
use super::table::TableBuilder;
use crate::coverage::Coverage;
use crate::damage::{Garbled, Read, survive_cut};
use crate::input::{Kind, Line, LineStream, Result};
use crate::records::{IdleLines, Tally, remark, satellite_at};

/// The code of the warning that a file's predicted clocks were left out.
pub const PREDICTED_CLOCKS_CODE: &str = "clock_predicted";
/// A missing clock is written 999999.999999.
const MISSING_CLOCK_US: f64 = 999_999.0;
/// From well below GLONASS to well above the apogee of QZSS.
const ORBIT_RADII_KM: std::ops::Range<f64> = 15_000.0..60_000.0;

pub(super) fn read(stream: &mut LineStream) -> Result<Read<Orbits>> {
    let header = Header::read(stream)?;
    read_body(stream, Body::new(header.epoch_count, header.is_version_c_or_d), header)
}

pub(super) fn read_by_columns(stream: &mut LineStream) -> Result<Read<Orbits>> {
    let header = Header::read(stream)?;
    read_body(stream, Body::new(header.epoch_count, false), header)
}

pub(super) fn read_with_predicted_clocks(stream: &mut LineStream) -> Result<Read<Orbits>> {
    let header = Header::read(stream)?;
    read_body(stream, Body { keeps_predicted_clocks: true, ..Body::new(header.epoch_count, false) }, header)
}

fn read_body(stream: &mut LineStream, mut body: Body, header: Header) -> Result<Read<Orbits>> {
    let reading = body.read(stream, &header);
    let cut = survive_cut(reading, !body.positions_m.is_empty())?;
    let mut diagnostics = header.diagnostics;
    diagnostics.extend(body.diagnostics(stream));
    if cut.is_none() && body.positions_m.epoch_count() < header.epoch_count {
        let text = format!(
            "it has {} of the {} epochs that its header counts",
            body.positions_m.epoch_count(),
            header.epoch_count
        );
        diagnostics.push(remark(stream.path(), Bearing::Dropped, "orbit_epochs_missing", text));
    }
    let Coverage { centre, frame, antenna_model, .. } = header.coverage;
    let clocks = Clocks {
        centre: centre.clone(),
        antenna_model: antenna_model.clone(),
        offsets_s: body.offsets_s.finish(),
        ..Clocks::default()
    };
    let value = Orbits { centre, frame, antenna_model, positions_m: body.positions_m.finish(), clocks };
    Ok(Read { value, diagnostics, cut })
}

struct Body {
    uses_the_crate: bool,
    keeps_predicted_clocks: bool,
    positions_m: TableBuilder<Ecef>,
    offsets_s: TableBuilder<f64>,
    /// The satellites of this epoch so far. One that comes again shows that an epoch line is missing.
    seen: [bool; Satellite::INDEX_COUNT],
    has_lost_its_epoch: bool,
    epoch: Option<GpsTime>,
    garbled: Garbled,
    undated: Tally,
    manoeuvring: Tally,
    predicted: Tally,
    predicted_from: Option<GpsTime>,
}

impl Body {
    fn new(epochs: usize, uses_the_crate: bool) -> Self {
        Self {
            uses_the_crate,
            keeps_predicted_clocks: false,
            positions_m: TableBuilder::with_room_for(epochs),
            offsets_s: TableBuilder::with_room_for(epochs),
            seen: [false; Satellite::INDEX_COUNT],
            has_lost_its_epoch: false,
            epoch: None,
            garbled: Garbled::default(),
            undated: Tally::default(),
            manoeuvring: Tally::default(),
            predicted: Tally::default(),
            predicted_from: None,
        }
    }

    /// Reads to the end of the file, or to the start of the next that is joined to it.
    fn read(&mut self, stream: &mut LineStream, header: &Header) -> Result<()> {
        let mut queue = Queue::new();
        let reading = self.read_lines(stream, header, &mut queue);
        self.take_queued(stream.path(), &mut queue)?;
        let has_end_mark = reading?;
        let lacks_epochs = self.positions_m.epoch_count() < header.epoch_count;
        let ends_in_record =
            stream.unended_line().is_some_and(|line| line.len() < 60 && line.starts_with(b"P"));
        if !has_end_mark && (lacks_epochs || ends_in_record) {
            self.garbled.forget_line(stream.line_number());
            return Err(stream.cut_short(&format!("its {} epochs", header.epoch_count)));
        }
        Ok(())
    }

    /// Tells whether the file has its end mark. The last records may be left in the queue.
    fn read_lines(&mut self, stream: &mut LineStream, header: &Header, queue: &mut Queue) -> Result<bool> {
        let (mut idle, mut has_end_mark) = (IdleLines::default(), false);
        while let Some(line) = stream.next_line()? {
            idle.count(&line)?;
            let is_queued = match line.bytes {
                [b'P', ..] if self.uses_the_crate && !has_end_mark => {
                    matches!(satellite_at(&line, 1), Ok(Some(satellite)) if queue.offer(&line, satellite))
                }
                // Velocities, correlations and comments are passed over.
                [b'V', ..] | [b'E', b'P' | b'V', ..] | [b'/', b'*', ..] => continue,
                _ => false,
            };
            if is_queued {
                continue;
            }
            self.take_queued(line.file, queue)?;
            match line.bytes {
                [b'P', ..] if !has_end_mark => match satellite_at(&line, 1) {
                    Ok(Some(satellite)) => self.take_record(&line, satellite, None)?,
                    Ok(None) => {}
                    Err(_) => self.garbled.add(line.number),
                },
                [b'*', time @ ..] => match header.time_system.epoch(&line, time) {
                    Ok(time) => {
                        self.start_epoch(&line, time)?;
                        has_end_mark = false;
                        idle.reset();
                    }
                    Err(_) => {
                        self.garbled.add_stray(line.number);
                        self.has_lost_its_epoch = true;
                    }
                },
                _ if is_first_line(Kind::Orbits, &line) => {
                    has_end_mark |= line.bytes.starts_with(b"EOF");
                    stream.put_back();
                    break;
                }
                [b'E', b'O', b'F', ..] => has_end_mark = true,
                _ if line.is_blank() => {}
                _ => self.garbled.add_stray(line.number),
            }
        }
        Ok(has_end_mark)
    }

    fn take_queued(&mut self, file: &Path, queue: &mut Queue) -> Result<()> {
        queue.decode(file, |line, satellite, decoded| self.take_record(line, satellite, decoded))
    }

    fn start_epoch(&mut self, line: &Line, time: GpsTime) -> Result<()> {
        self.garbled.note_record();
        self.seen.fill(false);
        (self.has_lost_its_epoch, self.epoch) = (false, Some(time));
        self.positions_m.go_to(line, time)?;
        self.offsets_s.go_to(line, time)
    }

    /// `decoded` is what the `sp3` crate made of the line, if anything.
    fn take_record(&mut self, line: &Line, satellite: Satellite, decoded: Option<Record>) -> Result<()> {
        let Some(record @ Record { position_km, clock_us, .. }) = decoded.or_else(|| Record::read(line))
        else {
            self.garbled.add(line.number);
            return Ok(());
        };
        self.garbled.note_record();
        self.has_lost_its_epoch |= std::mem::replace(&mut self.seen[satellite.index()], true);
        if self.has_lost_its_epoch {
            self.undated.add(line.number);
            return Ok(());
        }
        if record.is_manoeuvring {
            self.manoeuvring.add(line.number);
        } else if ORBIT_RADII_KM.contains(&position_km.norm()) {
            self.positions_m.put(line, satellite, position_km * 1e3)?;
        } else if position_km != Ecef::zeros() {
            self.garbled.add(line.number);
        }
        if record.is_clock_predicted && !self.keeps_predicted_clocks {
            self.predicted.add(line.number);
            self.predicted_from = self.predicted_from.or(self.epoch);
        } else if clock_us != 0.0 && clock_us.abs() < MISSING_CLOCK_US && !record.has_clock_event {
            self.offsets_s.put(line, satellite, clock_us / 1e6)?;
        }
        Ok(())
    }

    fn diagnostics(&self, stream: &LineStream) -> Vec<Diagnostic> {
        let predicted = self.predicted_from.map_or(String::new(), |time| {
            format!(
                "its clocks from {time} on are predicted, and were not used, as they are decimetres or more in \
                 error; a later ultra-rapid, rapid or final product has measured ones, and stations solved \
                 together with --network need none"
            )
        });
        let undated = "a record that lacks its epoch line was not used";
        let manoeuvring = "the position of a manoeuvring satellite was not used";
        let path = stream.path();
        let reports = [
            self.garbled.report(path, "orbit_record_garbled"),
            self.undated.report(path, Bearing::BadInput, "orbit_record_undated", undated),
            self.manoeuvring.report(path, Bearing::Dropped, "orbit_manoeuvre", manoeuvring),
            self.predicted.report(path, Bearing::Dropped, PREDICTED_CLOCKS_CODE, &predicted),
        ];
        reports.into_iter().flatten().collect()
    }
}
