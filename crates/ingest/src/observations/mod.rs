//! RINEX 2, 3 and 4 observation files, plain or in Hatanaka's compact form.

mod compact;
mod corrections;
mod epoch_line;
mod fields;
mod header;
mod history;
mod join;
mod losses;
mod plain;
mod reader;
mod station;
mod store;
mod types;

use std::collections::BTreeMap;

use zenwet_core::observations::{Observations, Station};
use zenwet_core::satellite::System;
use zenwet_core::signal::Observable;
use zenwet_core::time::GpsTime;

pub use self::join::join;
pub use self::losses::DAMAGED;
use self::reader::Reader;
pub use self::types::Wanted;
use crate::input::{Loaded, Result, Source};

/// Reads the wanted code and phase observations. All else is skipped without being decoded.
///
/// A file that is cut or has damaged lines gives its sound epochs, with a diagnostic of the code [`DAMAGED`].
pub fn read(source: &Source, wanted: Wanted) -> Result<Loaded<Observations>> {
    read_sparing(source, wanted, |_, _| false)
}

/// Like [`read`], but gives a system up once it has a value at an epoch for which `is_enough` holds.
pub fn read_sparing(
    source: &Source,
    wanted: Wanted,
    is_enough: impl Fn(System, GpsTime) -> bool,
) -> Result<Loaded<Observations>> {
    let mut reader = Reader::open(source, wanted)?;
    while let Some(time) = reader.read_epoch()? {
        System::ALL
            .iter()
            .filter(|&&system| is_enough(system, time))
            .for_each(|&system| reader.give_up_if_seen(system));
    }
    reader.finish()
}

/// What the header and first epoch of an observation file tell.
#[derive(Clone, Debug)]
pub struct Preview {
    /// The station.
    pub station: Station,
    /// The RINEX version, such as 2.11.
    pub version: f64,
    /// Whether it is Hatanaka-compressed.
    pub is_compact: bool,
    /// The first epoch of the data.
    pub first_epoch: GpsTime,
    /// The first epoch, if the header tells.
    pub stated_first_epoch: Option<GpsTime>,
    /// The last epoch, if the header tells.
    pub last_epoch: Option<GpsTime>,
    /// The spacing of the epochs, if the header tells.
    pub interval_s: Option<f64>,
    /// The code and phase types that the header declares; they may be blank throughout.
    pub observables: BTreeMap<System, Vec<Observable>>,
}

/// Reads no further than the first epoch.
pub fn peek(source: &Source) -> Result<Preview> {
    let mut reader = Reader::open(source, &|_, _| false)?;
    let first_epoch = reader.read_epoch()?.ok_or_else(|| reader.no_epochs())?;
    let header = reader.header;
    let declared = |&system| {
        let observables: Vec<_> = header.types.observables(system, header.version).flatten().collect();
        (header.covers(system) && !observables.is_empty()).then_some((system, observables))
    };
    Ok(Preview {
        observables: System::ALL.iter().filter_map(declared).collect(),
        version: header.version,
        is_compact: header.is_compact,
        first_epoch,
        stated_first_epoch: header.first_epoch,
        last_epoch: header.last_epoch,
        interval_s: header.site.interval_s,
        station: header.site.station,
    })
}
