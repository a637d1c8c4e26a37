//! Reading back a station-day that was written.

use std::path::Path;

use zenwet_ingest::delays::read_delays;
use zenwet_ingest::{InputError, Source};
use zenwet_output::{Format, read_summary, slants_path};

use crate::{Error, Result, Row, Series, Slant, StationDay};

/// Opens a station-day that this or an earlier release wrote, by the path of its rows or of its JSON summary.
///
/// The rows come from the CSV, or else from another format, as far as that holds them and rounded as they are there.
/// Slant delays are read if they were written.
pub fn open(path: impl AsRef<Path>) -> Result<StationDay> {
    let json = path.as_ref().with_extension("json");
    let mut day = StationDay::default();
    day.summary = read_summary(&json).map_err(|cause| Error::input(cause).in_file(&json))?;
    let files = Format::ALL.iter().map(|format| json.with_extension(format.extension()));
    let rows = files
        .into_iter()
        .find(|file| file.is_file())
        .ok_or_else(|| InputError::new(&json, "no file of rows lies beside it", "process that day again"))?;
    day.series = Series::new(&day.summary.station, day.summary.site, read_rows(&rows)?);
    let slants = day.summary.date.zip(json.parent());
    let slants = slants.map(|(date, folder)| slants_path(folder, &day.summary.station, date));
    if let Some(slants) = slants.filter(|slants| slants.is_file()) {
        day.slants = read_slants(&slants)?;
    }
    Ok(day)
}

/// A damaged file is refused, since its rows would pass for the whole day.
fn read_rows(path: &Path) -> Result<Vec<Row>> {
    let file = read_delays(&Source::file(path))?;
    match file.diagnostics.iter().find(|said| said.bearing == crate::Bearing::BadInput) {
        Some(damage) => Err(Error::input(damage.message.clone()).in_file(path)),
        None => Ok(file.value.into_iter().flat_map(|record| record.rows).collect()),
    }
}

pub(crate) fn read_slants(path: &Path) -> Result<Vec<Slant>> {
    let read = || csv::Reader::from_path(path)?.deserialize().collect::<csv::Result<_>>();
    read().map_err(|cause| {
        let mut error =
            InputError::new(path, format!("it cannot be read ({cause})"), "process that day again");
        error.line = cause.position().and_then(|position| position.line().try_into().ok());
        error.into()
    })
}
