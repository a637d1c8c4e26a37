//! Satellite attitude in ORBEX 0.09 (Loyer, Montenbruck and Hilla 2019).

use zenwet_core::diagnostic::Bearing;
use zenwet_core::products::Attitudes;

use super::table::TableBuilder;
use crate::coverage::{Coverage, centre_in};
use crate::damage::{Garbled, Read, survive_cut};
use crate::input::{Line, LineStream, Result, decode_text, number};
use crate::records::{IdleLines, Tally, TimeSystem, satellite_at};

const VALUE_COLUMN: usize = 20;
const NORM_TOLERANCE: f64 = 1e-4;

pub(super) fn read(stream: &mut LineStream) -> Result<Read<Attitudes>> {
    let (coverage, time_system) = read_description(stream)?;
    coverage.unfit.map_or(Ok(()), Err)?;
    let (mut table, mut unusable, mut garbled) =
        (TableBuilder::with_room_for(0), Tally::default(), Garbled::default());
    let mut read_records = || {
        let (mut idle, mut has_epoch) = (IdleLines::default(), false);
        loop {
            let line = stream.line_within("its records, before `%END_ORBEX`")?;
            idle.count(&line)?;
            match line.bytes {
                text if text.starts_with(b"%END_ORBEX") => return Ok(()),
                text if text.starts_with(b"%=ORBEX") => {
                    return Err(stream.cut_short("its records, where another starts"));
                }
                [b'#', b'#', time @ ..] => {
                    let time = time_system.epoch(&line, time);
                    has_epoch = time.is_ok();
                    match time {
                        Ok(time) => table.go_to(&line, time)?,
                        Err(_) => garbled.add(line.number),
                    }
                    idle.reset();
                }
                [b' ', b'A', b'T', b'T', b' ', ..] => match (satellite_at(&line, 5), quaternion(&line)) {
                    (Ok(None), _) => {}
                    (Ok(Some(satellite)), Some(quaternion)) if has_epoch => {
                        table.put(&line, satellite, quaternion)?
                    }
                    (Ok(Some(_)), None) => unusable.add(line.number),
                    _ => garbled.add(line.number),
                },
                _ => {}
            }
        }
    };
    let cut = survive_cut(read_records(), !table.is_empty())?;
    if table.is_empty() {
        return Err(stream.error("it holds no attitude", "use an ORBEX file with `ATT` records"));
    }
    let what = "a record that is no unit quaternion was not used";
    let reports = [
        garbled.report(stream.path(), "attitude_record_garbled"),
        unusable.report(stream.path(), Bearing::Dropped, "attitude_record_unusable", what),
    ];
    Ok(Read { value: table.finish(), diagnostics: reports.into_iter().flatten().collect(), cut })
}

/// The last four numbers of a record.
fn quaternion(line: &Line) -> Option<[f64; 4]> {
    let mut words = line.bytes.rsplit(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let mut next = || number::decimal(words.next()?);
    let (z, y, x, scalar) = (next()?, next()?, next()?, next()?);
    let norm = (scalar * scalar + x * x + y * y + z * z).sqrt();
    ((norm - 1.0).abs() < NORM_TOLERANCE).then(|| [scalar, x, y, z].map(|part| part / norm))
}

pub(super) fn read_description(stream: &mut LineStream) -> Result<(Coverage, TimeSystem)> {
    let (mut coverage, mut time_system, mut idle) =
        (Coverage::default(), TimeSystem::default(), IdleLines::default());
    loop {
        let line = stream.line_within("its description")?;
        idle.count(&line)?;
        let value = line.field(VALUE_COLUMN..usize::MAX);
        let mut words = line.words();
        match (words.next().unwrap_or_default(), words.next().unwrap_or_default()) {
            (b"-FILE/DESCRIPTION", _) => return Ok((coverage, time_system)),
            (b"CREATED_BY", centre) => coverage.centre = centre_in(&decode_text(centre)),
            (b"TIME_SYSTEM", name) => time_system = TimeSystem::named(&line, name)?.unwrap_or_default(),
            (b"START_TIME", _) => coverage.first = Some(time_system.epoch(&line, value)?),
            (b"END_TIME", _) => coverage.last = Some(time_system.epoch(&line, value)?),
            (b"EPOCH_INTERVAL", seconds) => coverage.spacing_s = number::decimal(seconds),
            (b"FRAME_TYPE", frame) if frame != b"ECEF" => {
                coverage.unfit = Some(line.error(
                    "the attitude is not given in an Earth-fixed frame",
                    "use a file with FRAME_TYPE ECEF",
                ));
            }
            _ => {}
        }
    }
}
