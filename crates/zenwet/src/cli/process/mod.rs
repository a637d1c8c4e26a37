//! `zenwet process`.

mod ledger;
mod options;
mod settings_file;
mod single;
mod threads;
mod trailing;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use zenwet_archive::Downloader;
use zenwet_core::time::Date;

use super::terminal;
use crate::batch::{Batch, Failure, Plan, Recipes, Shard, Supply, Task, observations_among};
use crate::products::{Catalogue, FileCache};
use crate::{Error, Result, Weather};
use ledger::Ledger;
use options::{Options, RunArguments};
use trailing::Trailing;

const EXAMPLES: &str = "\
Examples:
  zenwet process zimm0010.16o.gz --out results
  zenwet process zimm0010.16o.gz --met zimm0010.16m --products products/ --offline --out results
  zenwet process rinex/ --from 2024-01-01 --to 2024-01-31 --config network.toml --out results
  zenwet process rinex/ --format csv,netcdf --shard 3/8 --out results";

/// Estimate zenith delay and water vapour from RINEX observations
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "zenwet process [OPTIONS] --out <DIR> <OBS>...")]
pub struct Arguments {
    /// RINEX observation files or folders, of any stations and days
    #[arg(value_name = "OBS")]
    observations: Vec<PathBuf>,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// A TOML file of these options, with a [stations.NAME] section for each station that has its own
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Do only part I of N, with I from 1; a station's consecutive days stay together
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Redo results that are up to date, and replace a fuller day or that of another station of the same name
    #[arg(long)]
    force: bool,
    // It comes first, since reading the other options takes their values away.
    #[command(flatten)]
    trailing: Trailing,
    #[command(flatten)]
    run: RunArguments,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { mut observations, out, config, shard, force, trailing, run } = arguments;
    let strays = observations_among(&trailing.products, &trailing.weather, !observations.is_empty());
    observations.extend_from_slice(&strays);
    if observations.is_empty() {
        return Err(Error::usage("no observations are given; name RINEX files or folders (OBS)"));
    }
    let options = Options::new(run, config.as_deref(), &strays)?;
    let pool = threads::pool(options.jobs)?;
    let (downloads, monitor) = (options.downloads.downloads(), super::monitor::TerminalMonitor::default());
    let downloader = downloads.downloader(&monitor)?;
    pool.install(|| {
        let dates =
            options.from.unwrap_or(Date::from_mjd(i32::MIN))..=options.to.unwrap_or(Date::from_mjd(i32::MAX));
        let (plan, catalogue) =
            rayon::join(|| Plan::new(&observations, dates, shard), || Catalogue::new(&options.products));
        let mut plan = plan?;
        if let ([], [_]) = (&plan.tasks[..], &plan.failures[..]) {
            return Err(plan.failures.remove(0).error);
        }
        terminal::tell_all(&options.unmatched_sections(&plan));
        options.narrow_for_trace(&mut plan)?;
        let catalogue = catalogue?;
        terminal::tell_all(catalogue.diagnostics());
        let round = Round { options: &options, catalogue: &catalogue, folder: &out, force };
        let failures = std::mem::take(&mut plan.failures);
        let (overrun, shown) = round.run(&plan.tasks, failures, downloader)?;
        let later = plan.unannounced(&overrun);
        if later.is_empty() || options.traces() {
            return shown;
        }
        shown.and(round.run(&later, Vec::new(), downloads.downloader(&monitor)?)?.1)
    })
}

/// One pass over some station-days. A second is needed only for files that hold more days than they announce.
struct Round<'a> {
    options: &'a Options,
    catalogue: &'a Catalogue,
    folder: &'a Path,
    force: bool,
}

impl Round<'_> {
    /// Returns the tasks whose files ran on into later days, and whether all succeeded.
    fn run(
        &self,
        tasks: &[Task],
        failures: Vec<Failure>,
        downloader: Downloader,
    ) -> Result<(Vec<Task>, Result<()>)> {
        let Self { options, catalogue, folder, force } = *self;
        let weather = match tasks.first().zip(tasks.last()) {
            Some((first, last)) => Weather::load_for(&options.general.weather, first.date..=last.date)?,
            None => Weather::default(),
        };
        let recipes = Recipes::new(options.general.clone(), weather, options.stations.clone(), tasks);
        let supply =
            Supply::new(catalogue.clone(), downloader, FileCache::expecting(recipes.antenna_models(tasks)));
        let formats = &options.formats;
        let batch = Batch { recipes: &recipes, supply: &supply, folder, formats, force, report: &|_, _| () };
        if let ([task], []) = (tasks, &failures[..]) {
            let found = Mutex::new(None);
            let report =
                |_: &_, outcome| *found.lock().unwrap_or_else(PoisonError::into_inner) = Some(outcome);
            let overrun = Batch { report: &report, ..batch }.run(tasks);
            terminal::tell_all(&recipes.weather_diagnostics());
            let outcome = found.into_inner().unwrap_or_else(PoisonError::into_inner);
            return Ok((
                overrun,
                outcome.map_or(Ok(()), |outcome| single::show(task, &outcome?, folder, formats)),
            ));
        }
        let ledger = Ledger::new(tasks.len(), failures);
        let overrun = Batch { report: &|task, outcome| ledger.record(task, outcome), ..batch }.run(tasks);
        terminal::tell_all(&recipes.weather_diagnostics());
        Ok((overrun, ledger.close(folder)))
    }
}
