//! `zenwet report`.

use std::path::PathBuf;

use super::monitor::TerminalMonitor;
use super::pwv::{SondeArguments, TableArguments, parse_site, reclaim_series};
use super::terminal;
use crate::report::{self, Request};
use crate::{Date, Result, Site};

const EXAMPLES: &str = "\
Examples:
  zenwet report results/
  zenwet report kalman/ piecewise/ --sonde soundings/ --out study.html --svg figures
  zenwet report merged.nc --reference era5.nc
  zenwet report results/ --station ZIMM --from 2016-02-01 --to 2016-02-07";

/// Draw results as one HTML page that works offline
///
/// The page has a map, each station's series, diurnal cycle and coordinates, a comparison with soundings or a
/// weather model, the residuals and the warnings. Results of a second estimator for the same station become a second line.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "zenwet report [OPTIONS] <RESULTS>...")]
pub struct Arguments {
    /// What `zenwet process`, `merge` or `pwv` wrote, or any other series with PWV; files or folders
    #[arg(value_name = "RESULTS")]
    results: Vec<PathBuf>,
    /// The page to write
    #[arg(long, value_name = "FILE", default_value = "report.html")]
    out: PathBuf,
    /// Also write each figure as an SVG file into this folder
    #[arg(long, value_name = "DIR")]
    svg: Option<PathBuf>,
    /// Show only these stations
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    station: Vec<String>,
    /// The first day to show, as 2020-06-25 or 2020-177
    #[arg(long, value_name = "DATE")]
    from: Option<Date>,
    /// The last day to show
    #[arg(long, value_name = "DATE")]
    to: Option<Date>,
    /// The antenna: degrees north, degrees east, metres above sea level [default: as the results say]
    #[arg(long, value_name = "LAT,LON,HEIGHT", value_parser = parse_site, allow_hyphen_values = true)]
    site: Option<Site>,
    /// Compare with ERA5 or a forecast in GRIB or netCDF, or with another series, in place of soundings
    #[arg(long, value_name = "PATH", num_args = 1..)]
    reference: Vec<PathBuf>,
    #[command(flatten)]
    table: TableArguments,
    /// Accepted as by the other commands; this one never uses the network
    #[arg(long, hide = true)]
    offline: bool,
    #[command(flatten)]
    sondes: SondeArguments,
}

impl Arguments {
    pub(super) fn request(self) -> Result<Request> {
        let Self { results, out, svg, station, from, to, site, reference, table, sondes, offline: _ } = self;
        let mut request = Request::new(&results, out);
        request.results = table.files(results, station, site);
        (request.svg, request.from, request.to, request.reference) = (svg, from, to, reference);
        sondes.apply(&mut request.weather);
        reclaim_series(
            &mut request.results.paths,
            "RESULTS",
            [&mut request.weather.sonde, &mut request.reference],
        )?;
        Ok(request)
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    let request = arguments.request()?;
    let outcome = report::run(&request, &TerminalMonitor::default())?;
    let (page, figures) = (outcome.page.display(), outcome.figures.len());
    terminal::summarise(match request.svg {
        Some(folder) => format!("Wrote {page}, and {figures} SVG in {}", folder.display()),
        None => format!("Wrote {page}"),
    })
}
