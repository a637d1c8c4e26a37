//! The header of an SP3 file, versions a to d and their unlettered forerunner.
//!
//! The `sp3` crate reads it, once the spellings of the 1990s, which it refuses, are brought up to date
//! and whatever would make it panic has been ruled out.

use std::io::BufReader;

use sp3::prelude::SP3;
use zenwet_core::satellite::System;

use super::Coverage;
use crate::input::{Line, LineStream, Result};
use crate::records::{IdleLines, TimeSystem};

const LINE_COLUMNS: usize = 60;

pub(super) struct Header {
    pub coverage: Coverage,
    pub time_system: TimeSystem,
    pub epoch_count: usize,
}

impl Header {
    /// Reads up to the first epoch line, which stays unread.
    pub(super) fn read(stream: &mut LineStream) -> Result<Self> {
        let (mut text, mut time_system, mut idle) = (String::new(), None, IdleLines::default());
        let mut absent_systems = System::ALL[1..].to_vec();
        let first = loop {
            let line = stream.line_within("the header")?;
            idle.count(&line)?;
            match line.bytes {
                [b'#', b'#', ..] => text += &second_line(&line)?,
                [b'#', ..] => text += &first_line(&line)?,
                [b'%', b'c', ..] if time_system.is_none() => {
                    time_system = TimeSystem::named(&line, line.field(9..12))?
                }
                [b'+', ..] => absent_systems.retain(|system| !line.bytes.contains(&(system.letter() as u8))),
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
        Ok(Self {
            coverage: Coverage {
                centre: parsed.header.agency,
                first: Some(first),
                last: Some(last),
                spacing_s: (spacing_s > 0.0).then_some(spacing_s),
                absent_systems,
                frame: parsed.header.coord_system,
                antenna_model: parsed.comments.iter().find_map(named_model).filter(|model| !model.is_empty()),
            },
            time_system: time_system.unwrap_or_default(),
            epoch_count,
        })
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
