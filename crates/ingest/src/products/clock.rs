//! The satellite records of RINEX clock files, versions 2.00 to 3.04.

use std::ops::{ControlFlow, Range};

use zenwet_core::diagnostic::Bearing;
use zenwet_core::products::Clocks;
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;

use super::clock_header;
use super::parts::is_first_line;
use super::table::{EPOCHS_AT_30_S, TableBuilder};
use crate::coverage::{Coverage, is_broadcast};
use crate::damage::{Garbled, Read, survive_cut};
use crate::input::fixed::{Format, to_float};
use crate::input::{InputError, Kind, Line, LineStream, Result, number};
use crate::records::{IdleLines, Tally, TimeSystem, satellite_at};

/// Where a satellite's name ends. Versions differ in the blanks that follow.
const NAME_END: usize = 6;
/// Satellite clocks stay within milliseconds; some centres write 0.999999 for a missing one.
const MISSING_OFFSET_S: f64 = 0.9;

pub(super) fn read(stream: &mut LineStream) -> Result<Read<Clocks>> {
    let (mut clocks, time_system) = clock_header::read(stream)?;
    let (mut table, mut records) = (TableBuilder::with_room_for(EPOCHS_AT_30_S), Records::new(time_system));
    let mut unusable = Tally::default();
    let reading = records.read(stream, |line, satellite, new_epoch, offset_s| {
        new_epoch.map_or(Ok(()), |time| table.go_to(line, time))?;
        match offset_s.abs() < MISSING_OFFSET_S {
            true => table.put(line, satellite, offset_s)?,
            false => unusable.add(line.number),
        }
        Ok(ControlFlow::Continue(()))
    });
    let cut = survive_cut(reading, !table.is_empty())?;
    if table.is_empty() {
        return Err(records.first_fault.unwrap_or_else(|| no_satellites(stream)));
    }
    clocks.offsets_s = table.finish();
    let what = "a clock record without a usable value was not used";
    let reports = [
        records.garbled.report(stream.path(), "clock_record_garbled"),
        unusable.report(stream.path(), Bearing::Dropped, "clock_record_unusable", what),
    ];
    Ok(Read { value: clocks, diagnostics: reports.into_iter().flatten().collect(), cut })
}

/// Reads as far as the second epoch.
pub(super) fn peek(stream: &mut LineStream) -> Result<Coverage> {
    let (Clocks { centre, antenna_model, .. }, time_system) = clock_header::read(stream)?;
    let (mut coverage, mut records) =
        (Coverage { centre, antenna_model, ..Coverage::default() }, Records::new(time_system));
    records.read(stream, |_, _, new_epoch, _| {
        coverage.first = coverage.first.or(new_epoch);
        let since_first_s = new_epoch.zip(coverage.first).map(|(time, first)| time.seconds_since(first));
        coverage.spacing_s = since_first_s.filter(|&seconds| seconds > 0.0);
        Ok(if coverage.spacing_s.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    if coverage.first.is_none() {
        records.first_fault.map_or(Ok(()), Err)?;
        coverage.unfit = Some(no_satellites(stream));
    } else if is_broadcast(&coverage.centre) {
        let problem = "its clocks are the broadcast ones, which are metres in error";
        coverage.unfit = Some(InputError::new(stream.path(), problem, "give precise clocks"));
    }
    Ok(coverage)
}

/// Gives a file of several days the end that its last record shows.
pub(super) fn extend_to(coverage: &mut Coverage, last_record: &[u8]) {
    let line = Line { file: "".as_ref(), number: 0, bytes: last_record };
    // The seconds between time systems make no difference to the days that it covers.
    if let (Some(first), Ok((last, _))) = (coverage.first, Shape::default().learn(&line, TimeSystem::Gps))
        && last.date() > first.plus_seconds(3600.0).date()
    {
        coverage.last = Some(last);
    }
}

fn no_satellites(stream: &LineStream) -> InputError {
    let problem = "it holds no clocks of navigation satellites";
    InputError::new(stream.path(), problem, "use a clock product with `AS` records of GPS")
}

/// The walk through the records.
struct Records {
    time_system: TimeSystem,
    garbled: Garbled,
    first_fault: Option<InputError>,
}

impl Records {
    fn new(time_system: TimeSystem) -> Self {
        Self { time_system, garbled: Garbled::default(), first_fault: None }
    }

    /// Hands on each satellite's offset, with its epoch unless that is known to be the one before. Stops at the
    /// start of the next file that is joined to this.
    #[inline(always)]
    fn read(
        &mut self,
        stream: &mut LineStream,
        mut take: impl FnMut(&Line, Satellite, Option<GpsTime>, f64) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let (mut shape, mut idle) = (Shape::default(), IdleLines::default());
        while let Some(line) = stream.next_line()? {
            match line.bytes {
                [b'A', b'S', b' ', ..] => {}
                [b'A' | b'C' | b'D', b'R', b' ', ..] | [b'M', b'S', b' ', ..] => {
                    idle.reset();
                    continue;
                }
                _ if is_first_line(Kind::Clocks, &line) => {
                    stream.put_back();
                    return Ok(());
                }
                _ => {
                    self.take_other(line, &mut idle)?;
                    continue;
                }
            }
            idle.reset();
            self.garbled.note_record();
            let record = match (satellite_at(&line, 3), shape.offset_s(&line)) {
                (Ok(None), _) => continue,
                (Ok(Some(satellite)), Some(offset_s)) => Ok((satellite, None, offset_s)),
                (Ok(Some(satellite)), None) => shape
                    .learn(&line, self.time_system)
                    .map(|(time, offset_s)| (satellite, Some(time), offset_s)),
                // Low orbiters go by names too.
                (Err(_), _) if line.field(3..NAME_END).iter().all(u8::is_ascii_alphabetic) => continue,
                (Err(fault), _) => Err(fault),
            };
            match record {
                Ok((satellite, new_epoch, offset_s)) => {
                    if take(&line, satellite, new_epoch, offset_s)?.is_break() {
                        return Ok(());
                    }
                }
                Err(fault) => {
                    shape = Shape::default();
                    self.garbled.add(line.number);
                    self.first_fault.get_or_insert(fault);
                }
            }
        }
        let is_cut =
            |line: &[u8]| line.starts_with(b"A") && !matches!(line.trim_ascii_end(), [.., b'+' | b'-', _, _]);
        if stream.unended_line().is_some_and(is_cut) {
            self.garbled.forget_line(stream.line_number());
            return Err(stream.cut_short("its last line"));
        }
        Ok(())
    }

    #[cold]
    fn take_other(&mut self, line: Line, idle: &mut IdleLines) -> Result<()> {
        // A record with rates goes on in a second line.
        if !line.words().all(|word| number::decimal(word).is_some()) {
            self.garbled.add_stray(line.number);
        }
        idle.count(&line)
    }
}

/// The form of the latest record. Those of one epoch differ only in name and value, so a record that
/// fits it needs neither its date read nor its fields found.
#[derive(Default)]
struct Shape {
    /// From the name to the end of the count of values.
    middle: Vec<u8>,
    value: Range<usize>,
}

impl Shape {
    #[inline(always)]
    fn offset_s(&self, line: &Line) -> Option<f64> {
        let fits = line.field(NAME_END..NAME_END + self.middle.len()) == self.middle
            && line.byte(self.value.end) == b' ';
        if fits { offset_s(line.field(self.value.clone())) } else { None }
    }

    /// Reads a record word by word. The offset is NaN where the file has a placeholder.
    fn learn(&mut self, line: &Line, time_system: TimeSystem) -> Result<(GpsTime, f64)> {
        let end_of_word = |start: usize| {
            let rest = line.field(start..usize::MAX);
            let word = rest.trim_ascii_start();
            start + rest.len() - word.len() + word.iter().position(|&byte| byte == b' ').unwrap_or(word.len())
        };
        let time_end = (0..6).fold(NAME_END, |start, _| end_of_word(start));
        let time = time_system.epoch(line, line.field(NAME_END..time_end))?;
        let count_end = end_of_word(time_end);
        line.integer::<u8>(time_end..count_end, "the number of values")?;
        self.middle = line.field(NAME_END..count_end + 1).to_vec();
        self.value = count_end..end_of_word(count_end);
        let text = line.field(self.value.clone()).trim_ascii();
        let is_placeholder = text.starts_with(b"*") || text.to_ascii_lowercase().ends_with(b"nan");
        let offset_s = if is_placeholder { Some(f64::NAN) } else { offset_s(text) };
        Ok((time, offset_s.ok_or_else(|| line.unreadable("a clock offset with its exponent", text))?))
    }
}

#[inline(always)]
fn offset_s(text: &[u8]) -> Option<f64> {
    usual_offset_s(text).or_else(|| unusual_offset_s(text))
}

/// In Fortran's E19.12, such as `-0.123456789012E-03`, after one to three blanks.
#[inline(always)]
fn usual_offset_s(text: &[u8]) -> Option<f64> {
    const MANTISSA: Format = Format::new(b"###.############");
    let (rest, &[b'E' | b'e', b'-', tens @ b'0'..=b'9', units @ b'0'..=b'9']) = text.split_last_chunk()?
    else {
        return None;
    };
    let (b"" | b" " | b"  ", window) = rest.split_last_chunk()? else { return None };
    // With both factors exact, one division rounds correctly.
    let power = number::POWERS_OF_TEN.get(12 + usize::from(10 * (tens - b'0') + (units - b'0')))?;
    Some(to_float(MANTISSA.read(window)?) / power)
}

/// The exponent must be there, as a number cut before it would be read a thousand times too large.
#[inline(never)]
fn unusual_offset_s(text: &[u8]) -> Option<f64> {
    let has_exponent = matches!(text, [.., b'+' | b'-', _, _] | [.., b'+' | b'-', b'0', _, _]);
    number::decimal(text).filter(|_| has_exponent)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn usual_offsets_equal_the_standard_parser(
            sound in " {1,3}[ -][0-9]\\.[0-9]{12}[Ee]-0[0-9]",
            any in "[ 1]{0,3}[ 0+-][0-9 ]\\.[0-9]{6}[0-9 :][0-9]{5}E[+-][0-2][0-9]",
        ) {
            prop_assert_eq!(super::usual_offset_s(sound.as_bytes()), sound.trim().parse().ok());
            prop_assert!(super::usual_offset_s(any.as_bytes()).is_none_or(|value| any.trim().parse() == Ok(value)));
        }
    }
}
