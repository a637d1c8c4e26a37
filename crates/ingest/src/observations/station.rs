//! The header lines that describe the station.
//!
//! The `rinex` crate reads those that it reads rightly. It refuses a whole header for one letter outside
//! ASCII and panics on some malformed lines, so it is handed one checked line at a time. It cuts marker
//! names at 20 letters and passes over unreadable antenna heights, so those are read here.

use std::io::BufReader;
use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::frames::{Ecef, Enu};
use zenwet_core::observations::Station;
use zenwet_core::satellite::{Satellite, System};

use crate::input::{Decoding, Line, Result, decode_text, number};
use crate::products::antenna_name;
use crate::records::{LABEL_COLUMN, has_label, remark};

const GLONASS_SLOTS: &str = "GLONASS SLOT / FRQ #";
const LABELS_FOR_RINEX: [&str; 4] = ["REC # / TYPE / VERS", "APPROX POSITION XYZ", "INTERVAL", GLONASS_SLOTS];

#[derive(Default)]
pub(super) struct Site {
    pub station: Station,
    pub interval_s: Option<f64>,
    has_eccentricity: bool,
    name_decoding: Decoding,
}

impl Site {
    /// Takes a header line if it is about the station.
    pub(super) fn take(&mut self, line: &Line) -> Result<()> {
        if let Some(name) = text_before(line, "MARKER NAME") {
            self.name_decoding = Decoding::of(name);
            self.station.marker_name = self.name_decoding.decode(name).into_owned();
        } else if let Some(number) = text_before(line, "MARKER NUMBER") {
            self.station.marker_number = decode_text(number).into_owned();
        } else if has_label(line, "ANT # / TYPE") {
            self.station.antenna.name =
                antenna_name(&line.text(20..LABEL_COLUMN)).with_serial_number(&line.text(0..20));
        } else if has_label(line, "ANTENNA: DELTA H/E/N") {
            self.station.antenna.eccentricity_m = eccentricity_m(line)?;
            self.has_eccentricity = true;
        } else if let Some(header) = parse_with_rinex(line) {
            self.merge(header);
        }
        Ok(())
    }

    pub(super) fn diagnostics(&self, file: &Path) -> Vec<Diagnostic> {
        let text = "the header has no ANTENNA: DELTA H/E/N, so the antenna's height is taken as zero, and the marker's \
                    position is the antenna's";
        let height =
            (!self.has_eccentricity).then(|| remark(file, Bearing::Assumed, "no_antenna_height", text));
        height.into_iter().chain(self.name_decoding.doubt(file)).collect()
    }

    fn merge(&mut self, header: rinex::prelude::Header) {
        if let Some(receiver) = header.rcvr {
            self.station.receiver = receiver.model;
        }
        let position_m = header.rx_position.map(|(x, y, z)| Ecef::new(x, y, z));
        if let Some(position_m) = position_m.filter(|position_m| position_m.norm().is_normal()) {
            self.station.approximate_position_m.get_or_insert(position_m);
        }
        self.interval_s = header.sampling_interval.map(|interval| interval.to_seconds()).or(self.interval_s);
        for (slot, channel) in header.glo_channels {
            if let Some(satellite) = Satellite::new(System::Glonass, slot.prn)
                && (-7..=13).contains(&channel)
            {
                self.station.glonass_channels.insert(satellite, channel);
            }
        }
    }
}

fn text_before<'a>(line: &Line<'a>, label: &str) -> Option<&'a [u8]> {
    let text =
        line.bytes.trim_ascii_end().strip_suffix(label.as_bytes()).unwrap_or(line.field(0..LABEL_COLUMN));
    has_label(line, label).then(|| text.trim_ascii())
}

fn eccentricity_m(line: &Line) -> Result<Enu> {
    let in_columns = |start: usize| match line.field(start..start + 14).trim_ascii() {
        [] => Some(0.0),
        field => number::decimal(field),
    };
    let values = Line { bytes: line.field(0..LABEL_COLUMN), ..*line };
    let between_blanks: Option<Vec<f64>> = values.words().map(number::decimal).collect();
    match between_blanks
        .filter(|values| values.len() == 3)
        .or_else(|| [0, 14, 28].map(in_columns).into_iter().collect())
        .as_deref()
    {
        Some(&[up, east, north]) => Ok(Enu { east, north, up }),
        _ => Err(line.unreadable("the antenna's height and offsets", values.bytes)),
    }
}

fn parse_with_rinex(line: &Line) -> Option<rinex::prelude::Header> {
    let label = LABELS_FOR_RINEX.into_iter().find(|label| has_label(line, label))?;
    let printable = |&byte: &u8| if (b' '..=b'~').contains(&byte) { char::from(byte) } else { '?' };
    let mut content: String = line.field(0..LABEL_COLUMN).iter().map(printable).collect();
    match label {
        GLONASS_SLOTS => {
            let is_whole = |entry: &&str| {
                matches!(entry.as_bytes(), [b'R', b' ' | b'0'..=b'9', b'0'..=b'9', b' ', _, b'0'..=b'9'])
            };
            let entries: Vec<_> = (0..8)
                .filter_map(|place| content.get(4 + 7 * place..10 + 7 * place))
                .filter(is_whole)
                .collect();
            content = format!("    {}", entries.join(" "));
        }
        "INTERVAL" => {
            _ = number::decimal(line.field(0..20)).filter(|seconds| (1e-3..1e6).contains(seconds))?
        }
        _ => {}
    }
    let text = format!("{content:LABEL_COLUMN$}{label:20}\n");
    rinex::prelude::Header::parse(&mut BufReader::with_capacity(text.len(), text.as_bytes())).ok()
}
