//! The header lines that describe the station.
//!
//! The `rinex` crate reads them together. A line that it would refuse, misread or panic on is read here: one with
//! letters outside ASCII, a name of more than 20 letters, or values out of their columns.

use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::frames::{Ecef, Enu};
use zenwet_core::observations::Station;
use zenwet_core::satellite::{Satellite, System};

use crate::input::{Decoding, Line, Result, decode_text, number};
use crate::products::antenna_name;
use crate::records::{LABEL_COLUMN, has_label, is_printable, remark, satellite_of};
use crate::rinex_header::HeaderLines;

const MARKER_NAME: &str = "MARKER NAME";
const RECEIVER: &str = "REC # / TYPE / VERS";
const ANTENNA: &str = "ANT # / TYPE";
const ECCENTRICITY: &str = "ANTENNA: DELTA H/E/N";
const POSITION: &str = "APPROX POSITION XYZ";
const INTERVAL: &str = "INTERVAL";
const GLONASS_SLOTS: &str = "GLONASS SLOT / FRQ #";
const LABELS: [&str; 7] = [MARKER_NAME, ANTENNA, ECCENTRICITY, RECEIVER, POSITION, INTERVAL, GLONASS_SLOTS];

#[derive(Default)]
pub(super) struct Site {
    pub station: Station,
    pub interval_s: Option<f64>,
    has_eccentricity: bool,
    name_decoding: Decoding,
    /// The lines that wait for the crate, and their labels.
    queued: HeaderLines,
    queued_labels: Vec<&'static str>,
}

impl Site {
    /// Takes a header line if it is about the station. It may count only after [`Self::read_queued`].
    pub(super) fn take(&mut self, line: &Line) -> Result<()> {
        // The crate rewrites a number that looks like a DOMES number.
        if let Some(number) = text_before(line, "MARKER NUMBER") {
            self.station.marker_number = decode_text(number).into_owned();
        }
        let Some(label) = LABELS.into_iter().find(|label| has_label(line, label)) else { return Ok(()) };
        // The crate keeps only the last line of a label, and forgets the eccentricity when the antenna's name follows.
        let is_replaced = |queued: &&str| *queued == label || (*queued, label) == (ECCENTRICITY, ANTENNA);
        if self.queued_labels.iter().any(is_replaced) {
            self.read_queued();
        }
        if suits_the_crate(line, label) && self.queued.offer(line, label) {
            self.queued_labels.push(label);
            return Ok(());
        }
        self.read_by_columns(line, label)
    }

    /// Has the crate read the lines that wait for it.
    pub(super) fn read_queued(&mut self) {
        let labels = std::mem::take(&mut self.queued_labels);
        let Some(header) = self.queued.parse() else { return };
        if let Some(marker) = header.geodetic_marker {
            self.name_marker(marker.name.as_bytes());
        }
        if let Some(receiver) = header.rcvr {
            self.station.receiver = receiver.model;
        }
        if let Some(antenna) = header.rcvr_antenna {
            if labels.contains(&ANTENNA) {
                self.station.antenna.name = antenna_name(&antenna.model).with_serial_number(&antenna.sn);
            }
            if let (Some(up), Some(east), Some(north)) = (antenna.height, antenna.eastern, antenna.northern) {
                self.place_antenna(Enu { east, north, up });
            }
        }
        if let Some((x, y, z)) = header.rx_position {
            self.place_marker(Ecef::new(x, y, z));
        }
        self.interval_s = header.sampling_interval.map(|interval| interval.to_seconds()).or(self.interval_s);
        let channels = header.glo_channels.into_iter();
        let channels = channels.filter_map(|(slot, channel)| Some((satellite_of(slot)?, channel)));
        self.station.glonass_channels.extend(channels);
    }

    fn read_by_columns(&mut self, line: &Line, label: &str) -> Result<()> {
        match label {
            MARKER_NAME => self.name_marker(text_before(line, label).unwrap_or_default()),
            ANTENNA => {
                self.station.antenna.name =
                    antenna_name(&line.text(20..LABEL_COLUMN)).with_serial_number(&line.text(0..20));
            }
            ECCENTRICITY => self.place_antenna(eccentricity_m(line)?),
            RECEIVER => {
                let letter = |&byte: &u8| if is_printable(&[byte]) { char::from(byte) } else { '?' };
                self.station.receiver = line.field(20..40).trim_ascii().iter().map(letter).collect();
            }
            POSITION => {
                if let [Some(x), Some(y), Some(z), ..] = values(line)[..] {
                    self.place_marker(Ecef::new(x, y, z));
                }
            }
            INTERVAL => self.interval_s = interval_s(line).or(self.interval_s),
            _ => self.station.glonass_channels.extend(glonass_channels(line).flatten()),
        }
        Ok(())
    }

    fn name_marker(&mut self, name: &[u8]) {
        self.name_decoding = Decoding::of(name);
        self.station.marker_name = self.name_decoding.decode(name).into_owned();
    }

    fn place_marker(&mut self, position_m: Ecef) {
        if position_m.norm().is_normal() {
            self.station.approximate_position_m.get_or_insert(position_m);
        }
    }

    fn place_antenna(&mut self, eccentricity_m: Enu) {
        (self.station.antenna.eccentricity_m, self.has_eccentricity) = (eccentricity_m, true);
    }

    pub(super) fn diagnostics(&self, file: &Path) -> Vec<Diagnostic> {
        let text = "the header has no ANTENNA: DELTA H/E/N, so the antenna's height is taken as zero, and the marker's \
                    position is the antenna's";
        let height =
            (!self.has_eccentricity).then(|| remark(file, Bearing::Assumed, "no_antenna_height", text));
        height.into_iter().chain(self.name_decoding.doubt(file)).collect()
    }
}

/// Whether the crate would read all that a line says, and read it rightly.
fn suits_the_crate(line: &Line, label: &str) -> bool {
    let is_blank = |columns| line.field(columns).trim_ascii().is_empty();
    let has_fortran_exponent = line.field(0..LABEL_COLUMN).iter().any(|byte| matches!(byte, b'D' | b'd'));
    match label {
        MARKER_NAME => is_blank(20..LABEL_COLUMN),
        ANTENNA => is_blank(40..LABEL_COLUMN),
        // It cuts these values after 15, 30 and 45 columns, not after every 14.
        ECCENTRICITY => {
            [0, 15, 30].into_iter().all(|start| number::decimal(line.field(start..start + 14)).is_some())
                && [14..15, 29..30, 44..LABEL_COLUMN].into_iter().all(is_blank)
                && !has_fortran_exponent
        }
        // It takes a garbled coordinate for zero.
        POSITION => values(line).iter().all(Option::is_some),
        INTERVAL => interval_s(line).is_some() && !has_fortran_exponent,
        GLONASS_SLOTS => {
            let count = glonass_channels(line).take_while(Option::is_some).count();
            (1..=count).all(|place| line.byte(3 + 7 * place) == b' ') && is_blank(4 + 7 * count..LABEL_COLUMN)
        }
        _ => true,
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
    let between_blanks: Option<Vec<f64>> = values(line).into_iter().collect();
    match between_blanks
        .filter(|values| values.len() == 3)
        .or_else(|| [0, 14, 28].map(in_columns).into_iter().collect())
        .as_deref()
    {
        Some(&[up, east, north]) => Ok(Enu { east, north, up }),
        _ => Err(line.unreadable("the antenna's height and offsets", line.field(0..LABEL_COLUMN))),
    }
}

/// The words before the label, as numbers.
fn values(line: &Line) -> Vec<Option<f64>> {
    Line { bytes: line.field(0..LABEL_COLUMN), ..*line }.words().map(number::decimal).collect()
}

fn interval_s(line: &Line) -> Option<f64> {
    number::decimal(line.field(0..20)).filter(|seconds| (1e-3..1e6).contains(seconds))
}

/// The eight entries of a line, such as `R02 -4`; `None` for one that is blank or garbled.
fn glonass_channels(line: &Line) -> impl Iterator<Item = Option<(Satellite, i8)>> {
    (0..8).map(|place| match line.field(4 + 7 * place..10 + 7 * place) {
        entry @ [b'R', b' ' | b'0'..=b'9', b'0'..=b'9', b' ', _, b'0'..=b'9'] => {
            let channel = number::integer(&entry[4..]).filter(|channel| (-7..=13).contains(channel))?;
            Some((Satellite::new(System::Glonass, number::integer(&entry[1..3])? as u8)?, channel as i8))
        }
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const SOUND: [(&str, &str); 7] = [
        ("ESBC00DNK", MARKER_NAME),
        ("        0.2160       -0.0010        0.0020", ECCENTRICITY),
        ("CR5200327016        ASH701945E_M    SCIS", ANTENNA),
        ("3047937             SEPT POLARX5        5.2.0", RECEIVER),
        ("  3582105.2910   532589.7313  5232754.8054", POSITION),
        ("    30.000", INTERVAL),
        ("  3 R01  1 R02 -4 R03  5", GLONASS_SLOTS),
    ];

    fn line(bytes: &[u8]) -> Line<'_> {
        Line { file: Path::new(""), number: 1, bytes }
    }

    #[test]
    fn sound_lines_go_to_the_crate() {
        for (content, label) in SOUND {
            let mut site = Site::default();
            site.take(&line(format!("{content:60}{label}").as_bytes())).unwrap();
            assert_eq!(site.queued_labels, [label]);
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(2000))]
        #[test]
        fn the_crate_and_the_columns_give_the_same_station(
            edits in prop::collection::vec((0..7_usize, 0..60_usize, prop::sample::select(&b" .-09DR\xe9"[..])), 0..4),
        ) {
            let mut lines = SOUND.map(|(content, label)| format!("{content:60}{label}").into_bytes());
            edits.into_iter().for_each(|(row, column, byte)| lines[row][column] = byte);
            let (mut site, mut expected) = (Site::default(), Site::default());
            for (bytes, (_, label)) in lines.iter().zip(SOUND) {
                prop_assert_eq!(site.take(&line(bytes)), expected.read_by_columns(&line(bytes), label));
            }
            site.read_queued();
            prop_assert_eq!(format!("{:?}", site.station), format!("{:?}", expected.station));
            prop_assert!((site.interval_s.unwrap_or(0.0) - expected.interval_s.unwrap_or(0.0)).abs() < 1e-8);
        }
    }
}
