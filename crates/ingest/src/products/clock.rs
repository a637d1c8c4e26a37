//! The satellite records of RINEX clock files, versions 2.00 to 3.04.

use std::ops::Range;

use zenwet_core::diagnostic::Bearing;
use zenwet_core::products::Clocks;
use zenwet_core::time::GpsTime;

use super::Coverage;
use super::table::{EPOCHS_AT_30_S, TableBuilder};
use crate::input::fixed::{Format, to_float};
use crate::input::{Kind, Line, LineStream, Loaded, Result, Source, number};
use crate::records::{IdleLines, Tally, TimeSystem, has_label, read_header, satellite_at};

/// Where a satellite's name ends. Versions differ in the blanks that follow.
const NAME_END: usize = 6;
/// Satellite clocks stay within milliseconds; some centres write 0.999999 for a missing one.
const MISSING_OFFSET_S: f64 = 0.9;

/// Reads the satellites' clock offsets. Receivers, sigmas and rates are passed over.
pub fn read_clocks(source: &Source) -> Result<Loaded<Clocks>> {
    let mut stream = source.stream_as(Kind::Clocks)?;
    let (mut clocks, time_system) = header(&mut stream)?;
    let (mut table, mut shape, mut unusable) =
        (TableBuilder::with_room_for(EPOCHS_AT_30_S), Shape::default(), Tally::default());
    let mut idle = IdleLines::default();
    while let Some(line) = stream.next_line()? {
        if !is_satellite_record(&line, &mut idle)? {
            continue;
        }
        let Some(satellite) = satellite_at(&line, 3)? else { continue };
        let offset_s = match shape.offset_s(&line) {
            Some(offset_s) => offset_s,
            None => {
                let (time, offset_s) = shape.learn(&line, time_system)?;
                table.go_to(&line, time)?;
                offset_s
            }
        };
        if offset_s.abs() < MISSING_OFFSET_S {
            table.put(&line, satellite, offset_s)?;
        } else {
            unusable.add(line.number);
        }
    }
    if stream
        .unended_line()
        .is_some_and(|line| !matches!(line.trim_ascii_end(), [] | [.., b'+' | b'-', _, _]))
    {
        return Err(stream.cut_short("its last line"));
    }
    clocks.offsets_s = table.finish();
    if clocks.offsets_s.values.is_empty() {
        return Err(no_satellites(&stream));
    }
    let what = "a clock record without a usable value was not used";
    let diagnostics = unusable.report(stream.path(), Bearing::Dropped, "clock_record_unusable", what);
    stream.finish(clocks, diagnostics.into_iter().collect())
}

/// Reads as far as the second epoch.
pub(super) fn peek(source: &Source) -> Result<Coverage> {
    let mut stream = source.stream_as(Kind::Clocks)?;
    let (clocks, time_system) = header(&mut stream)?;
    let mut coverage =
        Coverage { centre: clocks.centre, antenna_model: clocks.antenna_model, ..Coverage::default() };
    let (mut shape, mut idle) = (Shape::default(), IdleLines::default());
    while let Some(line) = stream.next_line()? {
        if is_satellite_record(&line, &mut idle)? && shape.offset_s(&line).is_none() {
            let time = shape.learn(&line, time_system)?.0;
            let first = *coverage.first.get_or_insert(time);
            if time > first {
                return Ok(Coverage { spacing_s: Some(time.seconds_since(first)), ..coverage });
            }
        }
    }
    if coverage.first.is_some() { Ok(coverage) } else { Err(no_satellites(&stream)) }
}

fn no_satellites(stream: &LineStream) -> crate::InputError {
    stream.error("it holds no satellite clocks", "use a clock product with `AS` records")
}

#[inline(always)]
fn is_satellite_record(line: &Line, idle: &mut IdleLines) -> Result<bool> {
    match line.bytes {
        [b'A', b'S', b' ', ..] | [b'A' | b'C' | b'D', b'R', b' ', ..] | [b'M', b'S', b' ', ..] => {
            idle.reset()
        }
        _ => check_other_line(*line, idle)?,
    }
    Ok(line.bytes.starts_with(b"AS"))
}

#[cold]
fn check_other_line(line: Line, idle: &mut IdleLines) -> Result<()> {
    // A record with rates goes on in a second line.
    if line.words().all(|word| number::decimal(word).is_some()) {
        idle.count(&line)
    } else if has_label(&line, "RINEX VERSION / TYPE") {
        Err(line.error("a second clock file starts here", "give the files one by one, not joined"))
    } else {
        Err(line.unreadable("a clock record", line.bytes))
    }
}

fn header(stream: &mut LineStream) -> Result<(Clocks, TimeSystem)> {
    let (mut clocks, mut time_system) = (Clocks::default(), TimeSystem::default());
    read_header(stream, |line| {
        if has_label(line, "ANALYSIS CENTER") {
            clocks.centre = line.text(0..3).into_owned();
        } else if has_label(line, "TIME SYSTEM ID") {
            time_system = TimeSystem::named(line, line.field(0..10))?.unwrap_or_default();
        } else if has_label(line, "SYS / PCVS APPLIED") && clocks.antenna_model.is_none() {
            clocks.antenna_model = line.text(19..60).split_whitespace().next().map(str::to_owned);
        } else if line.bytes.starts_with(b"WL ") {
            // CNES/CLS write these as comments, in the layout of a record.
            let bias_cycles = line.words().nth(9).and_then(number::decimal);
            if let (Ok(Some(satellite)), Some(bias_cycles)) = (satellite_at(line, 3), bias_cycles) {
                clocks.wide_lane_biases_cycles.insert(satellite, bias_cycles);
            }
        }
        Ok(())
    })?;
    Ok((clocks, time_system))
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
