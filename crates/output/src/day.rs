//! The set of files that one station-day becomes.

use std::path::{Path, PathBuf};
use std::{fs, io, slice};

use zenwet_core::solution::StationDay;
use zenwet_core::time::Date;

use crate::atomic::Staged;
use crate::error::OutputError;
use crate::exchange::cost716::{self, Schedule};
use crate::exchange::{Origin, creation_time, netcdf, sinex_tro};
use crate::format::Format;
use crate::summary::summary_json;
use crate::table::{series_csv, slants_csv};
use crate::text::file_name_part;

/// Where a station-day goes in these formats, and last its summary.
pub fn day_paths(folder: &Path, station: &str, date: Date, formats: &[Format]) -> Vec<PathBuf> {
    let asked = Format::ALL.iter().filter(|format| formats.contains(format));
    let paths = asked.map(|&format| format_path(folder, station, date, format));
    paths.chain([summary_path(folder, station, date)]).collect()
}

/// Where a station-day's JSON summary goes.
pub fn summary_path(folder: &Path, station: &str, date: Date) -> PathBuf {
    path_ending(folder, station, date, ".json")
}

/// Where a station-day's slant delays go, if it has any.
pub fn slants_path(folder: &Path, station: &str, date: Date) -> PathBuf {
    path_ending(folder, station, date, "_slants.csv")
}

fn format_path(folder: &Path, station: &str, date: Date, format: Format) -> PathBuf {
    path_ending(folder, station, date, &format!(".{}", format.extension()))
}

fn path_ending(folder: &Path, station: &str, date: Date, ending: &str) -> PathBuf {
    let (year, day) = date.year_day();
    folder.join(format!("{}_{year:04}-{day:03}{ending}", file_name_part(station)))
}

/// Writes a station-day in these formats, with its slant delays and its summary, and gives the paths.
///
/// All are on the disk before any gets its name, and the summary is named last: where it exists, the day is
/// complete and all its files are of one solution. To keep that so, formats that an earlier run left are
/// written again, and an earlier solution's slant delays are removed.
pub fn write_station_day(
    day: &StationDay,
    folder: &Path,
    formats: &[Format],
) -> Result<Vec<PathBuf>, OutputError> {
    write_station_day_from(day, folder, formats, Origin::default())
}

/// [`write_station_day`], with the producer's codes in the exchange formats.
pub fn write_station_day_from(
    day: &StationDay,
    folder: &Path,
    formats: &[Format],
    origin: Origin,
) -> Result<Vec<PathBuf>, OutputError> {
    let station = &day.summary.station;
    let date = day.summary.date.or_else(|| day.series.rows.first().map(|row| row.time.date()));
    let date = date.ok_or_else(|| OutputError::writing(folder, "the result has no date and no rows"))?;

    let mut files = Vec::new();
    for &format in Format::ALL {
        let path = format_path(folder, station, date, format);
        if formats.contains(&format) || path.is_file() {
            let bytes =
                render(day, date, format, origin).map_err(|reason| OutputError::writing(&path, reason))?;
            files.push((path, bytes));
        }
    }
    let (slants, summary) = (slants_path(folder, station, date), summary_path(folder, station, date));
    let json = summary_json(&day.summary);
    let mut outdated = vec![&summary];
    if !day.slants.is_empty() {
        files.push((slants.clone(), slants_csv(&day.series.station, &day.slants)));
    } else if fs::read(&summary).ok().as_ref() != Some(&json) {
        outdated.push(&slants);
    }
    files.push((summary.clone(), json));

    let staged = files.iter().map(|(path, bytes)| Staged::new(path, bytes)).collect::<Result<Vec<_>, _>>()?;
    outdated.into_iter().try_for_each(|path| remove_if_present(path))?;
    staged.into_iter().try_for_each(Staged::publish)?;
    Ok(files.into_iter().map(|(path, _)| path).collect())
}

fn render(day: &StationDay, date: Date, format: Format, origin: Origin) -> Result<Vec<u8>, String> {
    let site = || day.summary.site.or(day.series.site).ok_or("this format needs the station's position");
    Ok(match format {
        Format::Csv => series_csv(slice::from_ref(&day.series)),
        Format::SinexTro => sinex_tro::render(day, site()?, date, creation_time(date)?, origin.agency).into(),
        Format::Cost716 => {
            cost716::render([(day, site()?)], creation_time(date)?, origin, Schedule::Daily).into()
        }
        Format::Netcdf => netcdf::render(day, site()?)?,
    })
}

fn remove_if_present(path: &Path) -> Result<(), OutputError> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
            Err(OutputError::refused_write(path, &cause))
        }
        _ => Ok(()),
    }
}
