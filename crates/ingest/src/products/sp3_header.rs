//! The header of an SP3 file, versions a to d and their unlettered forerunner.
//!
//! The `sp3` crate reads it, once the spellings of the 1990s, which it refuses, are brought up to date
//! and whatever would make it panic has been ruled out.

use std::io::BufReader;

use sp3::prelude::SP3;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::satellite::System;

use super::coverage::{Coverage, centre_in, is_broadcast};
use super::parts::without_end_mark;
use crate::input::{InputError, Line, LineStream, Result};
use crate::records::{IdleLines, TimeSystem, remark, satellite_at};

const LINE_COLUMNS: usize = 60;

pub(super) struct Header {
    pub coverage: Coverage,
    pub time_system: TimeSystem,
    pub epoch_count: usize,
    /// About what it says of the records.
    pub diagnostics: Vec<Diagnostic>,
}

impl Header {
    /// Reads up to the first epoch line, which stays unread.
    pub(super) fn read(stream: &mut LineStream) -> Result<Self> {
        let (mut text, mut time_system, mut idle) = (String::new(), None, IdleLines::default());
        let mut absent_systems = System::ALL[1..].to_vec();
        let (mut orbit_type, mut listed) = (String::new(), Listed::default());
        let first = loop {
            let line = without_end_mark(&stream.line_within("the header")?);
            idle.count(&line)?;
            match line.bytes {
                [b'#', b'#', ..] => text += &second_line(&line)?,
                [b'#', ..] => {
                    text += &first_line(&line)?;
                    orbit_type = line.text(52..55).into_owned();
                }
                [b'%', b'c', ..] if time_system.is_none() => {
                    time_system = TimeSystem::named(&line, line.field(9..12))?
                }
                [b'+', b'+', ..] => {}
                [b'+', ..] => {
                    absent_systems.retain(|system| !line.bytes.contains(&(system.letter() as u8)));
                    listed.add(&line);
                }
                [b'/', b'*', ..] => text += &format!("/* {}\n", ascii(line.field(2..80))),
                [b'*', ..] => break time_system.unwrap_or_default().epoch(&line, &line.bytes[1..])?,
                [b'P' | b'V', ..] => return Err(line.damaged("a record comes before the first epoch")),
                _ => {}
            }
        };
        let parsed = SP3::from_reader(&mut BufReader::new(text.as_bytes())).map_err(|cause| {
            stream
                .error(format!("the header cannot be read ({cause})"), "download or copy the file again")
                .at_line(1)
        })?;
        stream.put_back();
        let (spacing_s, epoch_count) =
            (parsed.header.sampling_period.to_seconds(), parsed.header.num_epochs as usize);
        let last = first.plus_seconds(spacing_s * epoch_count.saturating_sub(1) as f64);
        let named_model =
            |comment: &String| Some(comment.split_once("PCV:")?.1.split(' ').next()?.to_owned());
        // The comment's syntax is that of IGS Mail 5490.
        let says = |word: &str| parsed.comments.iter().any(|comment| comment.contains(word));
        let (centre, path) = (centre_in(&parsed.header.agency), stream.path());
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
                antenna_model: parsed.comments.iter().find_map(named_model).filter(|model| !model.is_empty()),
                frame: parsed.header.coord_system,
                ..Coverage::default()
            },
            time_system: time_system.unwrap_or_default(),
            epoch_count,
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

/// Keeps the count of epochs, the frame and the agency. The first epoch line serves for the date.
fn first_line(line: &Line) -> Result<String> {
    if !matches!(line.byte(1), b' ' | b'a'..=b'd') {
        return Err(line.error("only versions a to d of SP3 are read", "use a file in one of those"));
    }
    line.integer::<u32>(32..40, "the number of epochs")?;
    let text = format!("{:LINE_COLUMNS$}", ascii(line.field(0..LINE_COLUMNS + 1)));
    let agency = Some(text[55..].trim()).filter(|agency| !agency.is_empty()).unwrap_or("?");
    Ok(format!("#dP2000  1  1  0  0  0.00000000 {} FIT {agency:>4}\n", &text[32..51]))
}

/// Keeps the spacing of the epochs.
fn second_line(line: &Line) -> Result<String> {
    let spacing_s = line.decimal(24..38, "the interval between epochs")?;
    Ok(format!("## 1042 518400.00000000 {spacing_s:14.8} 51544 0.0000000000000\n"))
}
