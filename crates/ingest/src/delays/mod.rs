//! Other people's series of zenith delay and water vapour, and our own.

mod bernese;
mod cost716;
mod day_of_year;
mod gipsyx;
mod netcdf;
mod own_table;
mod record;
mod sinex_tro;
mod table;
mod zipped_days;

pub(crate) use self::netcdf::is_start as is_own_netcdf;
pub use self::netcdf::{MergedFile, MergedStation};
pub use self::own_table::read_own_table;
pub use self::record::DelayRecord;
use zenwet_core::constants::POSSIBLE_ZTD_MM;

use crate::atmosphere::TableOptions;
use crate::atmosphere::salvage::{self, Damage, opening_lines};
use crate::input::{Content, InputError, Kind, Loaded, Result, Source};

/// Reads SINEX_TRO, alone or many in a zip, COST-716, Bernese TRP, GipsyX's tdp, SuomiNet, NCAR's records, our netCDF or a table: one record for each
/// station, or for each of its sections.
///
/// A damaged file gives what it holds, with a diagnostic. It is an error only if that is nothing.
pub fn read_delays(source: &Source) -> Result<Loaded<Vec<DelayRecord>>> {
    read_delays_with(source, &TableOptions::default())
}

/// [`read_delays`], with what the user says about a table.
pub fn read_delays_with(source: &Source, options: &TableOptions) -> Result<Loaded<Vec<DelayRecord>>> {
    let (file, head) = (source.path(), source.head()?);
    let mut loaded = match (Kind::of(&head), fixed_format(&head)) {
        (Kind::Delays, _) if sinex_tro::is_start(&head) && source.is_zip() => zipped_days::read(source)?,
        (Kind::Delays, Some(read)) => {
            let mut damage = Damage::default();
            let mut content = salvage::load(source, &mut damage)?;
            let records = read(&mut content, &mut damage)?;
            let has_data = records.iter().any(|record| !record.rows.is_empty());
            content.loaded(records, damage.conclude(has_data)?)
        }
        (Kind::Delays | Kind::Unknown, _) => table::read(source, options)?,
        (Kind::Weather, _) if options.names_columns() || table::has_water(&head) => {
            table::read(source, options)?
        }
        (other, _) => return Err(other.mismatch(file, "a series of delays or water vapour")),
    };
    let records = &mut loaded.value;
    records.retain(|record| !record.rows.is_empty());
    if records.is_empty() {
        return Err(InputError::new(file, "it holds no epochs", "download or copy it again"));
    }
    let mut delays_mm =
        records.iter().flat_map(|record| &record.rows).filter_map(|row| row.ztd_mm).peekable();
    if let Some(first_mm) =
        delays_mm.peek().copied().filter(|_| delays_mm.all(|ztd_mm| !POSSIBLE_ZTD_MM.contains(&ztd_mm)))
    {
        let problem = format!("its total delays are like {first_mm} mm, which no atmosphere gives");
        return Err(InputError::new(file, problem, "check that the file states its unit rightly"));
    }
    Ok(loaded)
}

type Reader = fn(&mut Content, &mut Damage) -> Result<Vec<DelayRecord>>;

fn fixed_format(head: &[u8]) -> Option<Reader> {
    type Test = fn(&[u8]) -> bool;
    let formats: [(Test, Reader); 6] = [
        (netcdf::is_start, netcdf::read),
        (sinex_tro::is_start, sinex_tro::read),
        (cost716::is_start, cost716::read),
        (bernese::is_start, bernese::read),
        (gipsyx::is_start, gipsyx::read),
        (|head| day_of_year::layout(head).is_some(), day_of_year::read),
    ];
    formats.into_iter().find(|(is_start, _)| is_start(head)).map(|(_, read)| read)
}

pub(crate) fn recognise(head: &[u8]) -> Option<Kind> {
    opening_lines(head).next()?;
    (fixed_format(head).is_some() || table::is_start(head)).then_some(Kind::Delays)
}
