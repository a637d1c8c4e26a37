//! Precise products: orbits, clocks, biases, attitude, pole, antenna calibrations and ocean loading.

mod antex;
mod antex_record;
mod bias_sinex;
mod blq;
mod clock;
mod dcb;
mod orbex;
mod pole;
mod sp3;
mod sp3_header;
mod table;

use zenwet_core::products::Biases;
use zenwet_core::satellite::System;
use zenwet_core::time::GpsTime;

pub use self::antex::{AntennaCatalogue, antenna_name};
pub use self::blq::LoadingCatalogue;
pub use self::clock::read_clocks;
pub use self::orbex::read_attitudes;
pub use self::pole::read_pole;
pub use self::sp3::read_orbits;
use crate::input::{Kind, Loaded, Result, Source};

/// Whose product a file is and what time it covers, as far as its first lines tell.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {
    /// The analysis centre, as the header names it; empty if it does not.
    pub centre: String,
    /// The first epoch, or the start of validity.
    pub first: Option<GpsTime>,
    /// The last epoch, or the end of validity. A clock file does not tell.
    pub last: Option<GpsTime>,
    /// The spacing of the epochs.
    pub spacing_s: Option<f64>,
    /// The systems of which an orbit file lists no satellite. GPS is never among them, as it needs no letter.
    pub absent_systems: Vec<System>,
    /// The reference frame of orbits, such as `IGS14`; otherwise empty.
    pub frame: String,
    /// The antenna file that orbits or clocks name.
    pub antenna_model: Option<String>,
}

/// The coverage of a file of this kind, at little cost. Kinds that have none get the default.
pub fn peek(source: &Source, kind: Kind) -> Result<Coverage> {
    match kind {
        Kind::Orbits => Ok(sp3_header::Header::read(&mut source.stream_as(kind)?)?.coverage),
        Kind::Clocks => clock::peek(source),
        Kind::Biases if is_sinex(source)? => bias_sinex::read_first_line(&mut source.stream()?),
        Kind::Biases => dcb::read_title(&mut source.stream_as(kind)?),
        Kind::Attitude => Ok(orbex::read_description(&mut source.stream_as(kind)?)?.0),
        Kind::Pole => pole::peek(source),
        Kind::WeatherModel => crate::grids::peek(source),
        _ => Ok(Coverage::default()),
    }
}

/// Reads the satellites' biases from Bias-SINEX or from a DCB file of CODE.
pub fn read_biases(source: &Source) -> Result<Loaded<Biases>> {
    let stream = source.stream_as(Kind::Biases)?;
    if is_sinex(source)? { bias_sinex::read(stream) } else { dcb::read(stream) }
}

fn is_sinex(source: &Source) -> Result<bool> {
    Ok(source.head()?.trim_ascii_start().starts_with(b"%=BIA"))
}
