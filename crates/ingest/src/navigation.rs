//! RINEX navigation files, versions 2 to 4, whose clocks serve a network when the orbits have none.
//!
//! The `rinex` crate decodes each ephemeris. Where it refuses the header or a message, or would panic on a date, the
//! satellite, the epoch and the clock are read here.

use std::io::BufReader;

use rinex::prelude::{Header, Record};
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::time::GpsTime;

use crate::coverage::Coverage;
use crate::damage::{Garbled, Read, survive_cut};
use crate::input::{Kind, Line, LineStream, Lines, Loaded, Result, Source, limits, number};
use crate::records::{
    IdleLines, TimeSystem, has_label, is_printable, read_header, satellite_at, satellite_of,
};
use crate::rinex_header::{HeaderLines, VERSION_LABEL};

/// The epoch and each value of a message take this many columns.
const FIELD_WIDTH: usize = 19;
/// No message has more than ten lines.
const MOST_MESSAGE_BYTES: usize = 2 << 10;
/// So many messages date a file. The very first may be one that the receiver kept for weeks.
const DATING_MESSAGES: usize = 25;

/// What a navigation file holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Navigation {
    /// The RINEX version, such as 3.04.
    pub version: f64,
    /// The clock of each ephemeris, in the file's order.
    pub ephemerides: Vec<BroadcastClock>,
    /// The count of messages that are of other systems, such as SBAS, or are no ephemerides.
    pub other_messages: usize,
}

/// A satellite's clock as one message gives it. For GLONASS, RINEX has already turned the sign of τn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BroadcastClock {
    /// The satellite.
    pub satellite: Satellite,
    /// The time of clock.
    pub time: GpsTime,
    /// Clock minus system time then; zero if the field is blank.
    pub offset_s: f64,
    /// Its rate.
    pub drift_s_per_s: f64,
}

/// Tells about when a file starts, from its first messages. One without any ephemeris has no start.
pub(crate) fn peek(source: &Source) -> Result<Coverage> {
    let mut reader = Reader::default();
    let reading = reader.read(&mut source.stream_as(Kind::Navigation)?, DATING_MESSAGES);
    survive_cut(reading, !reader.found.ephemerides.is_empty())?;
    let mut times: Vec<GpsTime> = reader.found.ephemerides.iter().map(|clock| clock.time).collect();
    times.sort();
    Ok(Coverage { first: times.get(times.len() / 2).copied(), ..Coverage::default() })
}

/// Reads a navigation file in bounded memory. A cut or garbled one gives its sound messages.
pub fn read(source: &Source) -> Result<Loaded<Navigation>> {
    let (mut stream, mut reader) = (source.stream_as(Kind::Navigation)?, Reader::default());
    let cut = survive_cut(reader.read(&mut stream, usize::MAX), !reader.found.ephemerides.is_empty())?;
    let diagnostics = Vec::from_iter(reader.garbled.report(stream.path(), "navigation_message_garbled"));
    Read { value: reader.found, diagnostics, cut }.finish(stream)
}

#[derive(Default)]
struct Reader {
    found: Navigation,
    garbled: Garbled,
    /// `None` if the crate refuses the header.
    header: Option<Header>,
    /// A file of version 2 holds one system, and numbers its satellites without a letter.
    only_system: Option<System>,
    /// The lines of the latest message, and the number of the first.
    message: Vec<u8>,
    first_line: usize,
}

impl Reader {
    /// Reads to the end, or until it has so many ephemerides.
    fn read(&mut self, stream: &mut LineStream, wanted: usize) -> Result<()> {
        let mut idle = IdleLines::default();
        read_header(stream, |line| self.take_header_line(line))?;
        while let Some(line) = stream.next_line()? {
            idle.count(&line)?;
            if has_label(&line, VERSION_LABEL) {
                self.end_message(line.file);
                stream.put_back();
                read_header(stream, |line| self.take_header_line(line))?;
            } else if !line.is_blank() && !has_label(&line, "COMMENT") && self.take_line(&line)? {
                idle.reset();
            }
            if self.found.ephemerides.len() >= wanted {
                return Ok(());
            }
        }
        self.end_message(stream.path());
        Ok(())
    }

    fn take_header_line(&mut self, line: &Line) -> Result<()> {
        if has_label(line, VERSION_LABEL) {
            self.found.version = line.decimal(0..20, "the RINEX version")?;
            self.only_system = match line.byte(20).to_ascii_uppercase() {
                b'N' => System::from_letter(line.byte(40).into()).or(Some(System::Gps)),
                b'G' => Some(System::Glonass),
                b'E' => Some(System::Galileo),
                _ => None,
            };
            let mut lines = HeaderLines::default();
            lines.offer(line, VERSION_LABEL);
            let is_alike = |header: &Header| f64::from(header.version.major) == self.found.version.floor();
            self.header = lines.parse().filter(|header| header.nav.is_some() && is_alike(header));
        }
        Ok(())
    }

    /// Tells whether the line starts a message.
    fn take_line(&mut self, line: &Line) -> Result<bool> {
        let is_first = match self.found.version {
            4.0.. => line.byte(0) == b'>',
            _ => !line.field(0..2).trim_ascii().is_empty(),
        };
        if is_first || self.message.is_empty() {
            self.end_message(line.file);
            self.first_line = line.number;
        }
        if self.message.len() <= MOST_MESSAGE_BYTES {
            self.message.extend(line.bytes.iter().chain(b"\n"));
        }
        if self.found.ephemerides.len() > limits::PRODUCT_CELLS {
            let problem = format!("it holds more than the limit of {} records", limits::PRODUCT_CELLS);
            return Err(line.error(problem, "split it into shorter files"));
        }
        Ok(is_first)
    }

    fn end_message(&mut self, file: &std::path::Path) {
        let text = std::mem::take(&mut self.message);
        let lines: Vec<Line> = Lines::new(file, &text).collect();
        let (label, body) = match &lines[..] {
            [] => return,
            [label, body @ ..] if self.found.version >= 4.0 => (Some(label), body),
            body => (None, body),
        };
        let satellite = match (label, body.first()) {
            (Some(label), _) if matches!(label.field(0..5), b"> STO" | b"> EOP" | b"> ION") => Some(None),
            (Some(label), Some(first)) if label.field(0..9) != [b"> EPH ", first.field(0..3)].concat() => {
                None
            }
            (_, first) => first.and_then(|first| self.satellite(first)),
        };
        match satellite.map(|known| known.map(|satellite| self.ephemeris(satellite, body, &text))) {
            Some(Some(Some(ephemeris))) => self.found.ephemerides.push(ephemeris),
            Some(None) => self.found.other_messages += 1,
            Some(Some(None)) | None => self.garbled.add(self.first_line),
        }
    }

    /// `None` if the line is garbled, and `Some(None)` for a satellite of another system.
    fn satellite(&self, first: &Line) -> Option<Option<Satellite>> {
        if self.found.version >= 3.0 || first.byte(0).is_ascii_uppercase() {
            return satellite_at(first, 0).ok().filter(|_| first.byte(0).is_ascii_uppercase());
        }
        let number = first.integer(0..2, "a satellite").ok()?;
        Some(self.only_system.and_then(|system| Satellite::new(system, number)))
    }

    /// `None` if the message is garbled or lacks lines.
    fn ephemeris(&mut self, satellite: Satellite, body: &[Line], text: &[u8]) -> Option<BroadcastClock> {
        let indent = if self.found.version < 3.0 && !body[0].byte(0).is_ascii_uppercase() { 3 } else { 4 };
        let (time_system, fewest_lines) = match satellite.system() {
            System::Glonass => (TimeSystem::Utc, 4),
            System::Beidou => (TimeSystem::Beidou, 8),
            _ => (TimeSystem::Gps, 8),
        };
        let epoch = body[0].field(indent..indent + FIELD_WIDTH);
        let time = time_system.epoch(&body[0], epoch).ok().filter(|_| body.len() >= fewest_lines)?;
        let is_safe = is_ordinary(epoch)
            && body.iter().all(|line| is_printable(line.bytes))
            && body[1..].iter().all(|line| line.field(0..3) == b"   ")
            && (indent == 3) == (self.found.version < 3.0);
        let decoded = self.header.as_mut().filter(|_| is_safe).and_then(|header| decode(header, text));
        decoded.or_else(|| {
            let [offset_s, drift_s_per_s] = [1, 2].map(|field| {
                let start = indent + field * FIELD_WIDTH;
                number::decimal(body[0].field(start..start + FIELD_WIDTH)).unwrap_or(0.0)
            });
            has_only_numbers(body, indent).then_some(BroadcastClock {
                satellite,
                time,
                offset_s,
                drift_s_per_s,
            })
        })
    }
}

/// The crate panics on hour 24, second 60 and more than one decimal, and misreads the year 79.
fn is_ordinary(epoch: &[u8]) -> bool {
    let words: Vec<_> = epoch.split(|&byte| byte == b' ').filter(|word| !word.is_empty()).collect();
    let [year, _, _, hour, _, second] = words[..] else { return false };
    let whole_second = second.strip_suffix(b".0").unwrap_or(second);
    matches!(number::integer(year), Some(0..=78 | 80..=99 | 1980..2080))
        && matches!([hour, whole_second].map(number::integer), [Some(0..24), Some(0..60)])
}

fn decode(header: &mut Header, message: &[u8]) -> Option<BroadcastClock> {
    let (record, _) = Record::parse(header, &mut BufReader::with_capacity(message.len(), message)).ok()?;
    let (key, frame) = record.as_nav()?.iter().next()?;
    let (offset_s, drift_s_per_s, _) = frame.as_ephemeris()?.sv_clock();
    let nanoseconds = key.epoch.to_gpst_duration().total_nanoseconds().try_into().ok()?;
    let (satellite, time) = (satellite_of(key.sv)?, GpsTime::from_nanoseconds(nanoseconds));
    Some(BroadcastClock { satellite, time, offset_s, drift_s_per_s })
}

/// Whether every field after the epoch is blank or a number that fills its columns.
fn has_only_numbers(body: &[Line], indent: usize) -> bool {
    let fields =
        body.iter().flat_map(|line| line.field(indent..indent + 4 * FIELD_WIDTH).chunks(FIELD_WIDTH));
    fields.skip(1).all(|field| {
        field.trim_ascii().is_empty() || (field.len() == FIELD_WIDTH && number::decimal(field).is_some())
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn header(version: &str, kind: &str) -> String {
        format!("{version:>9}{:11}{kind:40}{VERSION_LABEL}\n{:60}END OF HEADER\n", "", "")
    }

    fn message(start: &str, lines: usize) -> String {
        let (value, indent) = (" 0.000000000000D+00", " ".repeat(start.len() - FIELD_WIDTH));
        let later = format!("{indent}{}\n", value.repeat(4));
        format!("{start}-1.250000000000D-04 2.000000000000D-12{value}\n{}", later.repeat(lines - 1))
    }

    /// One file of each version, with G07 at 02:00 GPS time and, where it can be, R03 at 00:15 UTC.
    fn files() -> [String; 3] {
        let (gps, glonass) = (message("G07 2020 06 25 02 00 00", 8), message("R03 2020 06 25 00 15 00", 4));
        let mixed = "N: GNSS NAV DATA    M";
        [
            header("2.11", "N: GPS NAV DATA") + &message(" 7 20  6 25  2  0  0.0", 8),
            header("3.04", mixed) + &gps + &glonass + &message("S23 2020 06 25 00 15 00", 4),
            format!(
                "{}> EPH G07 LNAV\n{gps}> EPH R03 FDMA\n{glonass}> ION G07 LNAV\n",
                header("4.00", mixed)
            ),
        ]
    }

    fn listed(text: &str) -> (Vec<String>, usize, Vec<String>) {
        let file = read(&Source::bytes("nav", text)).unwrap();
        let clocks = || file.value.ephemerides.iter();
        assert!(clocks().all(|clock| (clock.offset_s, clock.drift_s_per_s) == (-1.25e-4, 2e-12)));
        let found = clocks().map(|clock| format!("{} {:?}", clock.satellite, clock.time.hms()));
        (
            found.collect(),
            file.value.other_messages,
            file.diagnostics.iter().map(|said| said.to_string()).collect(),
        )
    }

    #[test]
    fn every_version_is_read_alike_whether_or_not_the_crate_takes_the_header() {
        for (text, count) in files().iter().zip([1, 2, 2]) {
            let (found, others, said) = listed(text);
            assert_eq!(found, ["G07 (2, 0, 0.0)", "R03 (0, 15, 18.0)"][..count]);
            assert_eq!((others, said.len()), (count - 1, 0));
            assert_eq!(listed(&text.replace("NAV DATA", "MESSAGES")).0, found);
        }
    }

    #[test]
    fn the_crate_decodes_a_sound_message() {
        let mut header = Header::parse(&mut BufReader::new(files()[1].as_bytes())).unwrap();
        let BroadcastClock { satellite, time, .. } =
            decode(&mut header, message("G07 2020 06 25 02 00 00", 8).as_bytes()).unwrap();
        assert_eq!((satellite.number(), time.hms()), (7, (2, 0, 0.0)));
    }

    #[test]
    fn an_impossible_date_costs_only_its_message() {
        let (found, _, said) = listed(&files()[1].replace("R03 2020 06 25", "R03 2020 06 31"));
        assert_eq!(found, ["G07 (2, 0, 0.0)"]);
        assert!(said[0].contains("nav, line 11: a garbled record"), "{said:?}");
    }

    proptest! {
        #![proptest_config(crate::seeded(3000))]
        #[test]
        fn damage_brings_no_panic_and_no_further_ephemerides(
            version in 0..3_usize,
            edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b" .-3699DR>\n\xe9"[..])), 1..6),
        ) {
            let mut bytes = files()[version].clone().into_bytes();
            edits.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = byte);
            if let Ok(file) = read(&Source::bytes("nav", bytes)) {
                prop_assert!(file.value.ephemerides.len() <= 3);
            }
        }
    }
}
