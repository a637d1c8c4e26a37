//! Precise products: orbits, clocks, biases, attitude, pole, antenna calibrations and ocean loading.

mod antenna_names;
mod antex;
mod antex_record;
mod bias_sinex;
mod blq;
mod clock;
mod clock_header;
mod dcb;
mod orbex;
mod parts;
mod pole;
mod sp3;
mod sp3_header;
mod sp3_records;
mod table;

use zenwet_core::products::{Attitudes, Biases, Clocks, Orbits};

pub use self::antenna_names::{antenna_name, present_models};
pub use self::antex::AntennaCatalogue;
pub use self::blq::{LoadingCatalogue, LoadingSite};
pub(crate) use self::parts::recognise;
pub use self::pole::read_pole;
pub use self::sp3::PREDICTED_CLOCKS_CODE;
pub use crate::coverage::Coverage;
use crate::damage;
use crate::input::{Kind, LineStream, Loaded, Result, Source};

/// The kinds whose daily files may be joined into one.
pub const JOINED_KINDS: [Kind; 4] = [Kind::Orbits, Kind::Clocks, Kind::Biases, Kind::Attitude];

/// The coverage of a file of this kind, at little cost. Kinds that have none get the default.
pub fn peek(source: &Source, kind: Kind) -> Result<Coverage> {
    match kind {
        Kind::Biases if !is_sinex(source)? => dcb::peek(&mut source.stream_as(kind)?),
        Kind::Orbits | Kind::Clocks | Kind::Biases | Kind::Attitude => {
            peek_part(&mut parts::open(source, kind, 0)?, kind)
        }
        Kind::Antennas => antex::peek(source),
        Kind::Pole => pole::peek(source),
        Kind::Navigation => crate::navigation::peek(source),
        Kind::WeatherModel => crate::grids::peek(source),
        _ => Ok(Coverage::default()),
    }
}

/// The coverage of each product in a file that may join several, at the cost of reading it through.
pub fn peek_joined(source: &Source, kind: Kind) -> Result<Vec<Result<Coverage>>> {
    if !JOINED_KINDS.contains(&kind) || (kind == Kind::Biases && !is_sinex(source)?) {
        return Ok(vec![peek(source, kind)]);
    }
    let (mut stream, mut found) = (parts::open(source, kind, 0)?, Vec::new());
    loop {
        let lines_before = stream.line_number();
        let mut coverage = peek_part(&mut stream, kind);
        // A fault further on is met, and told, when the product is read.
        let (mut last_record, mut is_followed) = (Vec::new(), false);
        while !is_followed && let Ok(Some(line)) = stream.next_line() {
            if line.bytes.starts_with(b"AS ") {
                line.bytes.clone_into(&mut last_record);
            } else {
                is_followed = line.number > lines_before + 1 && parts::is_first_line(kind, &line);
            }
        }
        if let Ok(coverage) = &mut coverage {
            coverage.lines_before = Some(lines_before);
            clock::extend_to(coverage, &last_record);
        }
        found.push(coverage);
        if !is_followed {
            return Ok(found);
        }
        stream.put_back();
    }
}

fn peek_part(stream: &mut LineStream, kind: Kind) -> Result<Coverage> {
    match kind {
        Kind::Orbits => Ok(sp3_header::Header::read(stream)?.coverage),
        Kind::Clocks => clock::peek(stream),
        Kind::Biases => bias_sinex::read_first_line(stream),
        _ => Ok(orbex::read_description(stream)?.0),
    }
}

/// One product of a file.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    source: &'a Source,
    lines_before: Option<usize>,
}

impl<'a> Part<'a> {
    /// The product that has this coverage.
    pub fn new(source: &'a Source, coverage: &Coverage) -> Self {
        Self { source, lines_before: coverage.lines_before }
    }

    /// The reader takes the product's lines, and tells what it had to pass over.
    fn read<T>(self, kind: Kind, read: fn(&mut LineStream) -> Result<damage::Read<T>>) -> Result<Loaded<T>> {
        let mut stream = parts::open(self.source, kind, self.lines_before.unwrap_or(0))?;
        let mut product = read(&mut stream)?;
        if self.lines_before.is_none() && product.cut.is_none() {
            product.diagnostics.extend(parts::unread_rest(&mut stream, kind));
        }
        product.finish(stream)
    }
}

/// The first product of a file, which is usually its only one.
impl<'a> From<&'a Source> for Part<'a> {
    fn from(source: &'a Source) -> Self {
        Self { source, lines_before: None }
    }
}

/// Reads an SP3 file of version a to d. Velocities and accuracies are passed over.
pub fn read_orbits<'a>(part: impl Into<Part<'a>>) -> Result<Loaded<Orbits>> {
    part.into().read(Kind::Orbits, sp3::read)
}

/// Gives what [`read_orbits`] gives, in a third of the time, by doing without the `sp3` crate. It is for the files of a
/// day's neighbours, of which only the hours near midnight are used.
pub fn read_neighbouring_orbits<'a>(part: impl Into<Part<'a>>) -> Result<Loaded<Orbits>> {
    part.into().read(Kind::Orbits, sp3::read_by_columns)
}

/// Gives what [`read_orbits`] gives, but with the predicted clocks among the measured ones, and no warning of them.
pub fn read_orbits_with_predicted_clocks<'a>(part: impl Into<Part<'a>>) -> Result<Loaded<Orbits>> {
    part.into().read(Kind::Orbits, sp3::read_with_predicted_clocks)
}

/// Reads the satellites' clock offsets. Receivers, sigmas and rates are passed over.
pub fn read_clocks<'a>(part: impl Into<Part<'a>>) -> Result<Loaded<Clocks>> {
    part.into().read(Kind::Clocks, clock::read)
}

/// Reads the quaternions of an ORBEX file. Records of other types are passed over.
pub fn read_attitudes<'a>(part: impl Into<Part<'a>>) -> Result<Loaded<Attitudes>> {
    part.into().read(Kind::Attitude, orbex::read)
}

/// Reads the satellites' biases from Bias-SINEX or from a DCB file of CODE.
pub fn read_biases<'a>(part: impl Into<Part<'a>>) -> Result<Loaded<Biases>> {
    let part = part.into();
    if is_sinex(part.source)? {
        return part.read(Kind::Biases, bias_sinex::read);
    }
    let mut stream = part.source.stream_as(Kind::Biases)?;
    dcb::read(&mut stream)?.finish(stream)
}

fn is_sinex(source: &Source) -> Result<bool> {
    Ok(recognise(&source.head()?) == Some(Kind::Biases))
}
