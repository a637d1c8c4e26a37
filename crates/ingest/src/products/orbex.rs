//! Satellite attitude in ORBEX 0.09 (Loyer, Montenbruck and Hilla 2019).

use zenwet_core::diagnostic::Bearing;
use zenwet_core::products::Attitudes;

use super::Coverage;
use super::table::TableBuilder;
use crate::input::{Kind, Line, LineStream, Loaded, Result, Source, decode_text, number};
use crate::records::{IdleLines, Tally, TimeSystem, satellite_at};

const VALUE_COLUMN: usize = 20;
const NORM_TOLERANCE: f64 = 1e-4;

/// Reads the quaternions. Records of other types are passed over.
pub fn read_attitudes(source: &Source) -> Result<Loaded<Attitudes>> {
    let mut stream = source.stream_as(Kind::Attitude)?;
    let time_system = read_description(&mut stream)?.1;
    let (mut table, mut unusable, mut idle) =
        (TableBuilder::with_room_for(0), Tally::default(), IdleLines::default());
    loop {
        let line = stream.line_within("its records, before `%END_ORBEX`")?;
        idle.count(&line)?;
        match line.bytes {
            text if text.starts_with(b"%END_ORBEX") => break,
            [b'#', b'#', time @ ..] => {
                table.go_to(&line, time_system.epoch(&line, time)?)?;
                idle.reset();
            }
            [b' ', b'A', b'T', b'T', b' ', ..] => {
                if table.epoch_count() == 0 {
                    return Err(line.damaged("a record comes before the first epoch"));
                }
                match (satellite_at(&line, 5)?, quaternion(&line)) {
                    (Some(satellite), Some(quaternion)) => table.put(&line, satellite, quaternion)?,
                    (Some(_), None) => unusable.add(line.number),
                    (None, _) => {}
                }
            }
            _ => {}
        }
    }
    let attitudes = table.finish();
    if attitudes.values.is_empty() {
        return Err(stream.error("it holds no attitude", "use an ORBEX file with `ATT` records"));
    }
    let what = "a record that is no unit quaternion was not used";
    let diagnostics = unusable.report(stream.path(), Bearing::Dropped, "attitude_record_unusable", what);
    stream.finish(attitudes, diagnostics.into_iter().collect())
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
            (b"CREATED_BY", centre) => coverage.centre = decode_text(centre).into_owned(),
            (b"TIME_SYSTEM", name) => time_system = TimeSystem::named(&line, name)?.unwrap_or_default(),
            (b"START_TIME", _) => coverage.first = Some(time_system.epoch(&line, value)?),
            (b"END_TIME", _) => coverage.last = Some(time_system.epoch(&line, value)?),
            (b"EPOCH_INTERVAL", seconds) => coverage.spacing_s = number::decimal(seconds),
            (b"FRAME_TYPE", frame) if frame != b"ECEF" => {
                return Err(line.error(
                    "the attitude is not given in an Earth-fixed frame",
                    "use a file with FRAME_TYPE ECEF",
                ));
            }
            _ => {}
        }
    }
}
