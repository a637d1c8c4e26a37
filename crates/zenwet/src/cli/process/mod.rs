//! `zenwet process`.

mod ledger;
mod options;
mod settings_file;
mod single;
mod threads;

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use zenwet_core::time::Date;
use zenwet_output::Format;

use super::terminal;
use crate::batch::{Batch, Plan, Recipes, Shard, Supply};
use crate::products::{Catalogue, Store};
use crate::{Result, Weather};
use ledger::Ledger;
use options::{Options, RunArguments};

const EXAMPLES: &str = "\
Examples:
  zenwet process zimm0010.16o.gz --out results
  zenwet process zimm0010.16o.gz --met zimm0010.16m --products products/ --offline --out results
  zenwet process rinex/ --from 2024-01-01 --to 2024-01-31 --config network.toml --out results
  zenwet process rinex/ --format csv,netcdf --shard 3/8 --out results";

/// Estimate zenith delay and water vapour from RINEX observations
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// RINEX observation files or folders, of any stations and days
    #[arg(value_name = "OBS", required = true)]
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
    /// Redo results that are up to date, and replace those of another station of the same name
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    run: RunArguments,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { observations, out, config, shard, force, run } = arguments;
    let options = Options::new(run, config.as_deref())?;
    let pool = threads::pool(options.jobs)?;
    let downloader = options.downloads.downloader(&indicatif::MultiProgress::new())?;
    pool.install(|| {
        let dates =
            options.from.unwrap_or(Date::from_mjd(i32::MIN))..=options.to.unwrap_or(Date::from_mjd(i32::MAX));
        let (plan, (catalogue, weather)) = rayon::join(
            || Plan::new(&observations, &dates, shard),
            || rayon::join(|| Catalogue::new(&options.products), || Weather::load(&options.general.weather)),
        );
        let (weather, mut plan) = (weather?, plan?);
        if let ([], [_]) = (&plan.tasks[..], &plan.failures[..]) {
            return Err(plan.failures.remove(0).error);
        }
        terminal::tell_all(&options.unmatched_sections(&plan));
        options.check_against(&plan)?;
        let recipes = Recipes::new(options.general.clone(), weather, options.stations.clone(), &plan.tasks);
        let supply =
            Supply::new(catalogue?, downloader, Store::expecting(recipes.antenna_models(&plan.tasks)));
        let formats: &[Format] = &options.formats;
        let batch =
            Batch { recipes: &recipes, supply: &supply, folder: &out, formats, force, report: &|_, _| () };
        if let ([task], []) = (&plan.tasks[..], &plan.failures[..]) {
            let shown = Mutex::new(Ok(()));
            let report = |_: &_, outcome: Result<_>| {
                let outcome = outcome.and_then(|outcome| single::show(task, &outcome, &out, formats));
                *shown.lock().unwrap_or_else(PoisonError::into_inner) = outcome;
            };
            Batch { report: &report, ..batch }.run(&plan.tasks);
            return shown.into_inner().unwrap_or_else(PoisonError::into_inner);
        }
        let ledger = Ledger::new(plan.tasks.len(), plan.failures);
        Batch { report: &|task, outcome| ledger.record(task, outcome), ..batch }.run(&plan.tasks);
        ledger.close(&out)
    })
}
