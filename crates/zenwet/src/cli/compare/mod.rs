//! `zenwet compare`.

mod findings;

use std::path::PathBuf;

use findings::Findings;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::Series;
use zenwet_vapour::comparison::Quantity;

use super::pwv::{
    SeriesArguments, SondeArguments, check_is_no_input, check_names_csv, progress, reclaim_series,
};
use super::terminal;
use crate::conversion::{
    HALF_WINDOW_S, Matched, SeriesSet, Sondes, WeatherSettings, period_of, table_options,
};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  zenwet compare results/ --sonde soundings/
  zenwet compare tucson.csv --sonde USM00072274-data.txt.zip --pairs pairs.csv --json
  zenwet compare results/ZIMM_2016-001.csv --reference zimm0010.16zpd.gz";

/// Compare a series with radiosondes or with another series
///
/// Differences are GNSS minus the other. The other is first carried to the antenna's height, and the
/// figures are given with and without that.
#[derive(clap::Args)]
#[command(override_usage = "zenwet compare [OPTIONS] <SERIES>... <--sonde <PATH>...|--reference <PATH>...>")]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("other").required(true).args(["sonde", "reference"]))]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// Another series, in any format that SERIES may have
    #[arg(long, value_name = "PATH", num_args = 1..)]
    reference: Vec<PathBuf>,
    /// Columns of its table, as for --columns
    #[arg(long, value_name = "LIST")]
    reference_columns: Option<String>,
    /// Zone of its table's times, as for --timezone
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    reference_timezone: Option<String>,
    /// Pair differently named stations that are at most this far apart
    #[arg(long, value_name = "KM", default_value_t = 10.0)]
    reference_distance: f64,
    /// What to compare [default: pwv if both have it, else ztd]
    #[arg(long, value_parser = ["pwv", "ztd"])]
    quantity: Option<String>,
    /// Average GNSS this long either side of a sounding; interpolate a series across twice this
    #[arg(long, value_name = "MINUTES", default_value_t = HALF_WINDOW_S / 60.0)]
    window: f64,
    /// Write the matched pairs to this CSV file
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Accepted as by the other commands; this one never uses the network
    #[arg(long, hide = true)]
    offline: bool,
    #[command(flatten)]
    sondes: SondeArguments,
}

pub fn run(mut arguments: Arguments) -> Result<()> {
    for (flag, value, most) in [
        ("--window", arguments.window, 720.0),
        ("--reference-distance", arguments.reference_distance, 1000.0),
    ] {
        if !(0.0..=most).contains(&value) {
            return Err(Error::usage(format!("{flag} is {value}, but must be from 0 to {most}")));
        }
    }
    let (half_window_s, mut settings) = (60.0 * arguments.window, WeatherSettings::default());
    arguments.sondes.apply(&mut settings);
    arguments.pairs.iter().try_for_each(|path| check_names_csv("--pairs", path))?;
    reclaim_series(&mut arguments.series.series, "SERIES", [&mut settings.sonde])?;
    let (columns, zone) = (&arguments.reference_columns, &arguments.reference_timezone);
    let reference_table = table_options("--reference-", columns, zone, &settings.date_order)?;

    let (ours, mut diagnostics) = (arguments.series.load(&settings)?, Vec::new());
    let sondes = Sondes::load(&settings, &period_of(&ours.series), progress, &mut diagnostics)?;
    let is_sonde = arguments.reference.is_empty();
    let theirs = match is_sonde {
        true => SeriesSet::default(),
        false => SeriesSet::load(&arguments.reference, &[], &reference_table, progress)?,
    };
    diagnostics.extend(ours.diagnostics.into_iter().chain(theirs.diagnostics));

    let has_pwv =
        |series: &[Series]| series.iter().flat_map(|series| &series.rows).any(|row| row.pwv_mm.is_some());
    let quantity = match arguments.quantity.as_deref() {
        Some("ztd") => Quantity::Ztd,
        None if !has_pwv(&ours.series) || !(is_sonde || has_pwv(&theirs.series)) => {
            let message = "ZTD is compared, since a series has no PWV; `zenwet pwv` makes it";
            diagnostics.push(Diagnostic::new(Bearing::Note, "ztd_compared", message));
            Quantity::Ztd
        }
        _ => Quantity::Pwv,
    };
    let pairing = (arguments.reference_distance, ours.series.len() == 1);
    let match_up = |series| match is_sonde {
        true => Matched::with_soundings(series, &sondes, quantity, half_window_s),
        false => Ok(Matched::with_reference(series, &theirs.series, quantity, half_window_s, pairing)),
    };
    let (mut stations, mut failures) = (Vec::new(), [ours.failures, theirs.failures].concat());
    let advance = progress(ours.series.len(), "stations");
    for series in &ours.series {
        match match_up(series) {
            Ok(matched) => stations.push(matched),
            Err(error) => failures.push(error),
        }
        advance();
    }
    drop(advance);
    if is_sonde && quantity == Quantity::Pwv {
        let fed = stations.iter_mut().filter(|matched| ours.with_soundings.contains(&matched.station));
        fed.for_each(Matched::warn_of_shared_soundings);
    }
    diagnostics.extend(stations.iter_mut().flat_map(|station| station.diagnostics.drain(..)));
    stations.retain(|station| !station.pairs.is_empty());
    terminal::tell_all(&diagnostics);
    failures.into_iter().for_each(terminal::fail);

    match Findings::of(&stations, quantity, is_sonde, &diagnostics) {
        Some(findings) => {
            if let Some(path) = &arguments.pairs {
                let series_files =
                    ours.inputs.iter().chain(&theirs.inputs).map(|input| PathBuf::from(&input.path));
                check_is_no_input(path, series_files.chain(settings.sonde))?;
                zenwet_output::write_atomically(path, &findings::pairs_csv(&stations)?)
                    .map_err(Error::output)?;
            }
            terminal::say(if arguments.json { findings.json()? } else { findings.table() })
        }
        None => {
            let others =
                settings.sonde.iter().chain(&arguments.reference).map(|path| path.display().to_string());
            let others = others.take(3).collect::<Vec<_>>().join(", ");
            Err(Error::input(format!("nothing in {others} matches the series; check their dates and places")))
        }
    }
}
