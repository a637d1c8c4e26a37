//! The series that `pwv` and `compare` work on.

use std::path::{Path, PathBuf};

use zenwet_core::series::Site;
use zenwet_core::weather::{Height, Place};
use zenwet_vapour::geoid::site_at;

use super::weather_arguments::numbers;
use crate::cli::terminal;
use crate::conversion::SeriesSet;
use crate::{Error, Result};

#[derive(clap::Args)]
pub(crate) struct SeriesArguments {
    /// Files or folders: zenwet's CSV, SINEX_TRO, COST-716, Bernese TRP or SuomiNet
    #[arg(value_name = "SERIES", required = true)]
    series: Vec<PathBuf>,
    /// Use only these stations
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    station: Vec<String>,
    /// The antenna: degrees north, degrees east, metres above sea level [default: as the file says]
    #[arg(long, value_name = "LAT,LON,HEIGHT", value_parser = parse_site, allow_hyphen_values = true)]
    site: Option<Site>,
}

impl SeriesArguments {
    pub fn load(&self) -> Result<SeriesSet> {
        let mut set = SeriesSet::load(&self.series, &self.station)?;
        set.place_at(self.site)?;
        Ok(set)
    }
}

/// The value of `--site`.
pub(crate) fn parse_site(text: &str) -> std::result::Result<Site, String> {
    let [latitude_deg, longitude_deg, height_m] = numbers(text)?;
    let place = Place::new(latitude_deg, longitude_deg)
        .ok_or("latitude comes first, from -90 to 90, then longitude")?;
    let height = (-500.0..=9000.0).contains(&height_m).then_some(Height::SeaLevel(height_m));
    Ok(site_at(place, height.ok_or("the height is in metres above sea level, from -500 to 9000")?))
}

/// Refuses to write over a file that was read.
pub(crate) fn check_is_no_input(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.into_iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == target)) {
        return Err(Error::usage(format!(
            "{} is an input, and would be overwritten; choose another name",
            output.display()
        )));
    }
    Ok(())
}

/// Tells what failed while the rest was done, and gives the exit status for it.
pub(crate) fn finish(mut failures: Vec<Error>) -> Result<()> {
    let last = failures.pop();
    failures.iter().for_each(|error| terminal::tell(format_args!("error: {error}")));
    last.map_or(Ok(()), Err)
}
