//! The series that `pwv` and `compare` work on.

use std::path::PathBuf;

use zenwet_core::series::Site;
use zenwet_ingest::Kind;

use crate::settings::keys::numbers;
use crate::weather::{SeriesFiles, checked_site, kind_of};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(crate) struct SeriesArguments {
    /// Files or folders: zenwet's results, SINEX_TRO, COST-716, Bernese TRP, SuomiNet or a table
    #[arg(value_name = "SERIES")]
    series: Vec<PathBuf>,
    /// Use only these stations
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    station: Vec<String>,
    /// The antenna: degrees north, degrees east, metres above sea level [default: as the file says]
    #[arg(long, value_name = "LAT,LON,HEIGHT", value_parser = parse_site, allow_hyphen_values = true)]
    site: Option<Site>,
    #[command(flatten)]
    table: TableArguments,
}

/// What a table of delays may leave in doubt.
#[derive(clap::Args)]
pub(crate) struct TableArguments {
    /// Columns of a table of delays that its header leaves in doubt, by name or number, as in
    /// time=1,ztd=Delay:m,ztd-sigma=3:mm
    #[arg(long, value_name = "LIST")]
    columns: Option<String>,
    /// Zone of its times, if it states none: UTC, a name such as Europe/Zurich, or an offset such as -07:00
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    timezone: Option<String>,
}

impl TableArguments {
    pub fn files(self, paths: Vec<PathBuf>, stations: Vec<String>, site: Option<Site>) -> SeriesFiles {
        let site = site.map(|site| [site.latitude_deg, site.longitude_deg, site.sea_level_height_m]);
        SeriesFiles { paths, stations, site, columns: self.columns, timezone: self.timezone }
    }
}

impl SeriesArguments {
    pub fn files(self) -> SeriesFiles {
        self.table.files(self.series, self.station, self.site)
    }
}

/// An option that takes many paths swallows those after it, as in `--sonde *.html tucson.csv`. If no series is
/// left, the files of delays in such lists are the series. One that is in both is only a series.
pub(crate) fn reclaim_series<const N: usize>(
    series: &mut Vec<PathBuf>,
    name: &str,
    lists: [&mut Vec<PathBuf>; N],
) -> Result<()> {
    let is_swallowed = series.is_empty();
    for paths in lists.into_iter().filter(|paths| paths.len() > 1) {
        if is_swallowed {
            series.extend(paths.extract_if(.., |path| kind_of(path) == Some(Kind::Delays)));
        } else if !paths.iter().all(|path| series.contains(path)) {
            paths.retain(|path| !series.contains(path));
        }
    }
    if series.is_empty() {
        return Err(Error::usage(format!(
            "no {name} are given; name their files or folders before the options"
        )));
    }
    Ok(())
}

/// The value of `--site`.
pub(crate) fn parse_site(text: &str) -> std::result::Result<Site, String> {
    checked_site(numbers(text)?)
}
