//! Each station's settings and weather.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError};

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::station::StationId;
use zenwet_core::time::Date;
use zenwet_ingest::products::antenna_name;

use super::Task;
use crate::{Preset, Result, Settings, Weather, WeatherSettings};

/// How one station is processed.
#[derive(Clone, Debug, Default)]
pub struct Recipe {
    pub settings: Settings,
    pub weather: WeatherSettings,
    pub preset: Option<Preset>,
}

impl Recipe {
    /// Adds the preset's share of the weather settings, once it is known whether there are soundings.
    pub fn completed(mut self) -> Self {
        if self.wants_soundings() && !self.weather.sonde.is_empty() {
            self.weather.tm = Some("sonde".into());
        }
        self
    }

    /// Says so if the preset cannot be followed.
    pub(super) fn shortfall(&self) -> Option<Diagnostic> {
        let message =
            "the preset takes the mean temperature from soundings, but there are none; give --sonde";
        self.wants_soundings().then(|| Diagnostic::new(Bearing::Assumed, "preset_without_soundings", message))
    }

    fn wants_soundings(&self) -> bool {
        let has_choice = self.weather.tm.is_some() || self.weather.tm_coefficients.is_some();
        self.preset == Some(Preset::Ohtani1997) && !has_choice
    }
}

/// A station's own weather, held from its first day to its last.
struct Held {
    days: RangeInclusive<Date>,
    weather: Option<Result<Arc<Weather>>>,
    days_left: usize,
}

/// The general recipe, and those of the stations that have their own.
pub struct Recipes {
    general: Recipe,
    general_weather: Arc<Weather>,
    /// By [`StationId::key`].
    stations: BTreeMap<String, Vec<(StationId, Recipe)>>,
    held: Mutex<HashMap<String, Held>>,
    /// What was wrong with the weather files that have been read.
    diagnostics: Mutex<Vec<Diagnostic>>,
}

impl Recipes {
    pub fn new(
        general: Recipe,
        general_weather: Weather,
        stations: BTreeMap<String, Recipe>,
        tasks: &[Task],
    ) -> Self {
        let mut by_key: BTreeMap<String, Vec<_>> = BTreeMap::new();
        for (name, recipe) in stations {
            let name = StationId::new(&name);
            by_key.entry(name.key().to_owned()).or_default().push((name, recipe));
        }
        let mut recipes = Self {
            general,
            diagnostics: Mutex::new(general_weather.diagnostics().to_vec()),
            general_weather: Arc::new(general_weather),
            stations: by_key,
            held: Mutex::default(),
        };
        let mut held: HashMap<String, Held> = HashMap::new();
        for task in tasks.iter().filter(|task| recipes.of(task).weather != recipes.general.weather) {
            let first = Held { days: task.date..=task.date, weather: None, days_left: 0 };
            let held = held.entry(task.station.clone()).or_insert(first);
            held.days = task.date.min(*held.days.start())..=task.date.max(*held.days.end());
            held.days_left += 1;
        }
        recipes.held = Mutex::new(held);
        recipes
    }

    /// Those that the settings and the files' headers name.
    pub fn antenna_models(&self, tasks: &[Task]) -> BTreeSet<String> {
        let named = tasks.iter().filter_map(|task| self.of(task).settings.antenna.as_deref());
        let pieces = tasks.iter().flat_map(|task| task.pieces.iter().chain(&task.neighbours));
        named
            .map(|name| antenna_name(name).model)
            .chain(pieces.map(|piece| piece.antenna_model.clone()))
            .collect()
    }

    pub(super) fn of(&self, task: &Task) -> &Recipe {
        let mut sections = self.stations.get(StationId::new(&task.station).key()).into_iter().flatten();
        sections.find(|(name, _)| task.is_of(name)).map_or(&self.general, |(_, recipe)| recipe)
    }

    pub(super) fn weather(&self, task: &Task) -> Result<Arc<Weather>> {
        let Some((loaded, days)) = self.with_held(task, |held| (held.weather.clone(), held.days.clone()))
        else {
            return Ok(Arc::clone(&self.general_weather));
        };
        // Loading uses the thread pool, so no lock may be held meanwhile.
        loaded.unwrap_or_else(|| {
            let weather = Weather::load_for(&self.of(task).weather, days).map(Arc::new);
            let told = weather.iter().flat_map(|weather| weather.diagnostics()).cloned();
            self.diagnostics.lock().unwrap_or_else(PoisonError::into_inner).extend(told);
            self.with_held(task, |held| held.weather = Some(weather.clone()));
            weather
        })
    }

    /// What is wrong with the weather files as they are now. It is complete once every task is over.
    pub fn weather_diagnostics(&self) -> Vec<Diagnostic> {
        self.diagnostics.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// To be called once for each task, when it is over.
    pub(super) fn release(&self, task: &Task) {
        self.with_held(task, |held| {
            held.days_left -= 1;
            held.weather.take_if(|_| held.days_left == 0);
        });
    }

    fn with_held<T>(&self, task: &Task, action: impl FnOnce(&mut Held) -> T) -> Option<T> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner).get_mut(&task.station).map(action)
    }
}
