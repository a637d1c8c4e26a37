//! `zenwet process`.

mod monitor;
mod network;
mod single;
mod table;
mod threads;
mod trailing;

use std::path::PathBuf;

use super::flags::BatchArguments;
use super::terminal;
use crate::batch::{self, Request, SettingsFile, Shard, observations_among};
use crate::{Downloads, Result};
use monitor::{BatchMonitor, Seen};
pub use threads::pool;
use trailing::Trailing;

const EXAMPLES: &str = "\
Examples:
  zenwet process zimm0010.16o.gz --out results
  zenwet process zimm0010.16o.gz --met zimm0010.16m --products products/ --offline --out results
  zenwet process rinex/ --from 2024-01-01 --to 2024-01-31 --config network.toml --out results
  zenwet process rinex/ --format csv,netcdf --shard 3/8 --out results
  zenwet process rinex/ --network --satellite-clocks free --out results
  zenwet process hourly/ --network --window 12 --centre ABC1 --out results";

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
    /// Do only part I of N, with I from 1; a station's consecutive days, or a network's days, stay together
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Redo results that are up to date, and replace a fuller day or that of another station of the same name
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    trailing: Trailing,
    #[command(flatten)]
    flags: BatchArguments,
}

impl Arguments {
    /// A station's section overrides the command line, which overrides the top of the settings file.
    pub(super) fn request(self) -> Result<Request> {
        let misplaced = observations_among(
            &self.trailing.products,
            &self.trailing.weather,
            !self.observations.is_empty(),
        );
        let mut request = Request::new(&[self.observations, misplaced.clone()].concat(), self.out);
        (request.shard, request.force, request.downloads) =
            (self.shard, self.force, Downloads::from_environment());
        let file = self.config.map(SettingsFile::read).transpose()?;
        file.iter().for_each(|file| file.apply_general(&mut request));
        self.flags.apply(&mut request);
        for path in &misplaced {
            let weather = &mut request.settings.weather;
            [&mut request.products, &mut weather.met, &mut weather.sonde]
                .into_iter()
                .find_map(|list| Some(list.remove(list.iter().rposition(|known| known == path)?)));
        }
        file.iter().try_for_each(|file| file.apply_sections(&mut request))?;
        Ok(request)
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    let mut request = arguments.request()?;
    let pool = pool(std::mem::take(&mut request.jobs))?;
    let monitor = BatchMonitor::default();
    let outcome = pool.install(|| batch::run(&request, &monitor))?;
    let (later, announced): (Vec<_>, Vec<_>) = outcome.days.iter().partition(|day| day.is_unannounced);
    let passes = monitor.close().into_iter().zip([(announced, &outcome.unread[..]), (later, &[])]);
    let shown = passes.map(|(Seen { first, table }, (days, unread))| match (first, &days[..], unread) {
        (Some(first), [day], []) => first.show(day),
        _ => table.show(&days, unread, &request.out),
    });
    // Every pass is shown, even after one that failed.
    let shown: Vec<_> = shown.collect();
    if let Some(path) = &outcome.hour_file {
        terminal::summarise(format_args!("The newest hour is in {}", path.display()))?;
    }
    shown.into_iter().collect()
}
