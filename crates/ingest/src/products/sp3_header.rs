//! The header of an SP3 file, versions a to d and their unlettered forerunner.
//!
//! The `sp3` crate reads the first two lines of versions c and d. Those that it refuses, as it does the spellings of
//! the 1990s, are read here, and so is the list of satellites, which it passes over.

use std::io::BufReader;

use sp3::prelude::SP3;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::satellite::System;
use zenwet_core::time::Date;

use super::parts::without_end_mark;
use crate::coverage::{Coverage, centre_in, is_broadcast};
use crate::input::{InputError, Line, LineStream, Result};
use crate::records::{IdleLines, TimeSystem, is_printable, remark, satellite_at};

const LINE_COLUMNS: usize = 60;

pub(super) struct Header {
    pub coverage: Coverage,
    pub time_system: TimeSystem,
    pub epoch_count: usize,
    pub is_version_c_or_d: bool,
    /// About what it says of the records.
    pub diagnostics: Vec<Diagnostic>,
}

impl Header {
    /// Reads up to the first epoch line, which stays unread.
    pub(super) fn read(stream: &mut LineStream) -> Result<Self> {
        let (mut comments, mut time_system, mut idle) = (Vec::new(), None, IdleLines::default());
        let mut absent_systems = System::ALL[1..].to_vec();
        let (mut first_line, mut spacing_s, mut listed) = (FirstLine::default(), 0.0, Listed::default());
        let first = loop {
            let line = without_end_mark(&stream.line_within("the header")?);
            idle.count(&line)?;
            match line.bytes {
                [b'#', b'#', ..] => spacing_s = epoch_spacing_s(&line, first_line.is_version_c_or_d)?,
                [b'#', ..] => first_line = FirstLine::read(&line)?,
                [b'%', b'c', ..] if time_system.is_none() => {
                    time_system = TimeSystem::named(&line, line.field(9..12))?
                }
                [b'+', b'+', ..] => {}
                [b'+', ..] => {
                    absent_systems.retain(|system| !line.bytes.contains(&(system.letter() as u8)));
                    listed.add(&line);
                }
                [b'/', b'*', ..] => comments.push(ascii(line.field(2..80))),
                [b'*', ..] => break time_system.unwrap_or_default().epoch(&line, &line.bytes[1..])?,
                [b'P' | b'V', ..] => return Err(line.damaged("a record comes before the first epoch")),
                _ => {}
            }
        };
        stream.put_back();
        let FirstLine { is_version_c_or_d, epoch_count, frame, orbit_type, agency } = first_line;
        let last = first.plus_seconds(spacing_s * epoch_count.saturating_sub(1) as f64);
        let named_model =
            |comment: &String| Some(comment.split_once("PCV:")?.1.split(' ').next()?.to_owned());
        // The comment's syntax is that of IGS Mail 5490.
        let says = |word: &str| comments.iter().any(|comment| comment.contains(word));
        let (centre, path) = (centre_in(&agency), stream.path());
        let unfit = if listed.navigation == 0 && listed.others > 0 {
            Some(("it holds no navigation satellites, and may be a low orbiter's", "give the orbits of GPS"))
        } else if orbit_type == "BCT" || is_broadcast(&centre) {
            Some(("its orbits are the broadcast ones, which are metres in error", "give precise orbits"))
        } else {
            None
        };
        let mut diagnostics = Vec::new();
        if orbit_type == "EXT" {
            let text = "its header calls the orbits predicted; final ones give better delays";
            diagnostics.push(remark(path, Bearing::Assumed, "orbit_predicted", text));
        }
        if says("ORB:CoM") || says("CLK:CoM") {
            let text = "its orbits or clocks refer to the Earth's centre of mass (CoM), whose tidal motion of some \
                        millimetres is not modelled";
            diagnostics.push(remark(path, Bearing::Unmodelled, "orbit_centre_of_mass", text));
        }
        Ok(Self {
            coverage: Coverage {
                centre,
                first: Some(first),
                last: Some(last),
                spacing_s: (spacing_s > 0.0).then_some(spacing_s),
                absent_systems,
                gps_satellites: listed.gps,
                has_broadcast_clocks: says("CLK:BRD"),
                unfit: unfit.map(|(problem, remedy)| InputError::new(path, problem, remedy)),
                antenna_model: comments.iter().find_map(named_model).filter(|model| !model.is_empty()),
                frame,
                ..Coverage::default()
            },
            time_system: time_system.unwrap_or_default(),
            epoch_count,
            is_version_c_or_d,
            diagnostics,
        })
    }
}

/// Counts of the satellites that a header lists.
#[derive(Default)]
struct Listed {
    gps: usize,
    navigation: usize,
    others: usize,
}

impl Listed {
    fn add(&mut self, line: &Line) {
        for column in (9..LINE_COLUMNS).step_by(3) {
            match satellite_at(line, column) {
                Ok(Some(satellite)) => {
                    self.navigation += 1;
                    self.gps += usize::from(satellite.system() == System::Gps);
                }
                _ => self.others += usize::from(line.byte(column).is_ascii_alphabetic()),
            }
        }
    }
}

fn ascii(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| if byte.is_ascii_graphic() { char::from(byte) } else { ' ' }).collect()
}

/// What the first line says, but for the date, for which the first epoch line serves.
#[derive(Debug, Default, PartialEq)]
struct FirstLine {
    is_version_c_or_d: bool,
    epoch_count: usize,
    frame: String,
    orbit_type: String,
    agency: String,
}

impl FirstLine {
    fn read(line: &Line) -> Result<Self> {
        if !matches!(line.byte(1), b' ' | b'a'..=b'd') {
            return Err(line.error("only versions a to d of SP3 are read", "use a file in one of those"));
        }
        Self::by_the_crate(line).map_or_else(|| Self::by_columns(line), Ok)
    }

    fn by_the_crate(line: &Line) -> Option<Self> {
        // The crate panics on an impossible date, and takes whatever follows the agency for part of its name.
        let small = |columns| line.integer::<u8>(columns, "a date").ok();
        Date::from_ymd(line.integer(3..7, "a year").ok()?, small(8..11)?, small(11..13)?)?;
        let is_safe = matches!(line.byte(1), b'c' | b'd')
            && (small(14..16)? < 24 && small(17..19)? < 60 && small(20..22)? < 60)
            && line.bytes.trim_ascii_end().len() <= LINE_COLUMNS + 1;
        let header = is_safe.then(|| parse_with_sp3(line))??;
        Some(Self {
            is_version_c_or_d: true,
            epoch_count: header.num_epochs.try_into().ok()?,
            frame: header.coord_system,
            orbit_type: header.orbit_type.to_string(),
            agency: header.agency,
        })
    }

    fn by_columns(line: &Line) -> Result<Self> {
        let text = |columns| ascii(line.field(columns)).trim().to_owned();
        Ok(Self {
            is_version_c_or_d: matches!(line.byte(1), b'c' | b'd'),
            epoch_count: line.integer(32..40, "the number of epochs")?,
            frame: text(45..51),
            orbit_type: text(52..55),
            agency: text(55..LINE_COLUMNS + 1),
        })
    }
}

/// From the second line.
fn epoch_spacing_s(line: &Line, is_version_c_or_d: bool) -> Result<f64> {
    const WHAT: &str = "the interval between epochs";
    // The crate takes the decimals for eight, however many there are.
    let is_safe =
        is_version_c_or_d && line.byte(29) == b'.' && line.field(30..38).iter().all(u8::is_ascii_digit);
    if let Some(header) = is_safe.then(|| parse_with_sp3(line)).flatten() {
        return Ok(header.sampling_period.to_seconds());
    }
    let spacing_s = Some(line.decimal(24..38, WHAT)?).filter(|seconds| (0.0..1e5).contains(seconds));
    spacing_s.ok_or_else(|| line.unreadable(WHAT, line.field(24..38)))
}

fn parse_with_sp3(line: &Line) -> Option<sp3::prelude::Header> {
    let text = Some(line.bytes).filter(|text| is_printable(text))?;
    Some(SP3::from_reader(&mut BufReader::with_capacity(text.len(), text)).ok()?.header)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_crate_reads_a_modern_first_line_as_its_columns_say_and_is_spared_an_impossible_date() {
        let sound = "#dP2020  6 25  0  0  0.00000000      96 TRACK IGb14 EXT GRGS";
        let line = Line { file: "".as_ref(), number: 1, bytes: sound.as_bytes() };
        let expected = FirstLine::by_columns(&line).unwrap();
        assert_eq!(FirstLine::by_the_crate(&line).as_ref(), Some(&expected));
        let misdated = sound.replace("6 25", "6 31");
        assert_eq!(FirstLine::read(&Line { bytes: misdated.as_bytes(), ..line }).unwrap(), expected);
    }
}
