//! The options of a run: the settings file, then the command line, then each station's section.

use std::collections::BTreeMap;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::station::is_same_station;
use zenwet_core::time::Date;
use zenwet_ingest::Source;
use zenwet_output::Format;

use super::settings_file;
use crate::batch::{Plan, Recipe, Task};
use crate::cli::fetch::DownloadArguments;
use crate::cli::pwv::WeatherArguments;
use crate::settings::SettingsArguments;
use crate::{Error, Result};

const SECTIONS_NAMED: usize = 5;

/// What the command line and the top of the settings file have in common.
#[derive(clap::Args, Default)]
#[command(about = None, long_about = None)]
pub struct RunArguments {
    /// Orbits, clocks, antennas, loading, pole, biases, attitude, weather models; files or folders. What they
    /// lack is downloaded
    #[arg(long, value_name = "PATH", num_args = 1..)]
    products: Vec<PathBuf>,
    /// Any of csv, sinex-tro, cost716 and netcdf; a JSON summary is always written [default: csv]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    format: Vec<Format>,
    /// The first day to process, as 2020-06-25 or 2020-177
    #[arg(long, value_name = "DATE")]
    from: Option<Date>,
    /// The last day to process
    #[arg(long, value_name = "DATE")]
    to: Option<Date>,
    /// Threads; the results do not depend on them [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroU16>,
    #[command(flatten)]
    station: StationArguments,
    #[command(flatten)]
    downloads: DownloadArguments,
}

/// What a station's section may hold.
#[derive(clap::Args, Default)]
#[command(about = None, long_about = None)]
struct StationArguments {
    #[command(flatten)]
    settings: SettingsArguments,
    #[command(flatten)]
    weather: WeatherArguments,
}

impl StationArguments {
    fn over(&self, mut recipe: Recipe) -> Recipe {
        self.settings.apply(&mut recipe.settings);
        self.weather.apply(&mut recipe.weather);
        recipe.preset = self.settings.preset.or(recipe.preset);
        recipe
    }
}

/// The options, merged and checked.
pub struct Options {
    pub products: Vec<PathBuf>,
    pub formats: Vec<Format>,
    pub from: Option<Date>,
    pub to: Option<Date>,
    /// Zero for one thread a core.
    pub jobs: usize,
    pub downloads: DownloadArguments,
    pub general: Recipe,
    pub stations: BTreeMap<String, Recipe>,
}

impl Options {
    /// `observations` are paths that the options took, but that are not meant for them.
    pub fn new(mut given: RunArguments, config: Option<&Path>, observations: &[PathBuf]) -> Result<Self> {
        let file =
            config.map(|path| settings_file::read::<RunArguments, StationArguments>(&Source::file(path)));
        let (saved, sections) = file.transpose()?.map(|file| (file.run, file.stations)).unwrap_or_default();
        let mut general = given.station.over(saved.station.over(Recipe::default()));
        for path in observations {
            let lists = [&mut given.products, &mut general.weather.met, &mut general.weather.sonde];
            lists
                .into_iter()
                .find_map(|list| Some(list.remove(list.iter().rposition(|known| known == path)?)));
        }
        general.settings.validate()?;
        let mut stations = BTreeMap::<String, Recipe>::new();
        for (name, section) in sections {
            let place = format!("{}, [stations.{name}]", config.unwrap_or(Path::new("")).display());
            let recipe = section.over(general.clone()).completed();
            recipe.settings.validate().map_err(|error| error.concerning(&place))?;
            if stations.keys().any(|other| is_same_station(other, &name)) {
                return Err(Error::usage(format!(
                    "{place}: another section is for the same station; join them"
                )));
            }
            stations.insert(name, recipe);
        }
        let (from, to) = (given.from.or(saved.from), given.to.or(saved.to));
        if from.zip(to).is_some_and(|(from, to)| from > to) {
            return Err(Error::usage("--from is later than --to; swap them"));
        }
        Ok(Self {
            products: first_filled([given.products, saved.products]),
            formats: first_filled([given.format, saved.format, vec![Format::Csv]]),
            from,
            to,
            jobs: given.jobs.or(saved.jobs).map_or(0, |jobs| jobs.get().into()),
            downloads: given.downloads.or(saved.downloads),
            general: general.completed(),
            stations,
        })
    }

    /// A misspelt name would otherwise leave a station silently without its settings.
    pub fn unmatched_sections(&self, plan: &Plan) -> Option<Diagnostic> {
        let unmatched: Vec<_> = self.stations.keys().filter(|name| !plan.has_station(name)).collect();
        let more = unmatched.len().saturating_sub(SECTIONS_NAMED);
        let message = format!(
            "the settings file has a section, but there are no observations, for {}{}",
            listed(unmatched.iter().take(SECTIONS_NAMED)),
            if more > 0 { format!(" and {more} more") } else { String::new() }
        );
        (!unmatched.is_empty()).then(|| Diagnostic::new(Bearing::Dropped, "section_unused", message))
    }

    pub fn traces(&self) -> bool {
        self.stations.values().chain([&self.general]).any(|recipe| recipe.settings.trace.is_some())
    }

    /// A trace is of one station-day, so it leaves out the margins of a 30-hour file and refuses other days.
    pub fn narrow_for_trace(&self, plan: &mut Plan) -> Result<()> {
        if self.traces() && !plan.tasks.iter().all(Task::is_margin) {
            plan.tasks.retain(|task| !task.is_margin());
        }
        if self.traces() && plan.tasks.len() + plan.failures.len() > 1 {
            return Err(Error::usage(
                "--trace is for one station-day; name one file, or narrow it with --from and --to",
            ));
        }
        Ok(())
    }
}

fn first_filled<T, const N: usize>(lists: [Vec<T>; N]) -> Vec<T> {
    lists.into_iter().find(|list| !list.is_empty()).unwrap_or_default()
}
