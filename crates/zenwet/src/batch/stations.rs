//! Each station's settings and weather.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError};

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::station::StationId;
use zenwet_core::time::Date;
use zenwet_ingest::products::antenna_name;

use super::request::Request;
use super::task::Task;
use crate::{Result, StationSettings, Weather};

/// A station's own weather, held from its first day to its last.
struct OwnWeather {
    days: RangeInclusive<Date>,
    weather: Option<Result<Arc<Weather>>>,
    days_left: usize,
}

/// The general settings, and those of the stations that have their own.
pub struct Stations {
    general: StationSettings,
    general_weather: Arc<Weather>,
    /// The own settings, by [`StationId::key`].
    stations: BTreeMap<String, Vec<(StationId, StationSettings)>>,
    held: Mutex<HashMap<String, OwnWeather>>,
    /// What was wrong with the weather files that have been read.
    diagnostics: Mutex<Vec<Diagnostic>>,
}

impl Stations {
    /// Loads the general weather for the days of the tasks, which must be in the order of their dates.
    pub fn new(request: &Request, tasks: &[&Task]) -> Result<Self> {
        let general = request.settings.clone().with_preset_weather();
        let general_weather = match tasks.first().zip(tasks.last()) {
            Some((first, last)) => Weather::load_for(&general.weather, first.date..=last.date)?,
            None => Weather::default(),
        };
        general_weather
            .expect(tasks.iter().filter_map(|task| task.files.iter().find_map(|file| file.place())));
        let mut by_key: BTreeMap<String, Vec<_>> = BTreeMap::new();
        for (name, settings) in &request.stations {
            let name = StationId::new(name);
            by_key
                .entry(name.key().to_owned())
                .or_default()
                .push((name, settings.clone().with_preset_weather()));
        }
        let mut stations = Self {
            general,
            diagnostics: Mutex::new(general_weather.diagnostics().to_vec()),
            general_weather: Arc::new(general_weather),
            stations: by_key,
            held: Mutex::default(),
        };
        let mut held: HashMap<String, OwnWeather> = HashMap::new();
        for task in tasks.iter().filter(|task| stations.of(task).weather != stations.general.weather) {
            let first = OwnWeather { days: task.date..=task.date, weather: None, days_left: 0 };
            let held = held.entry(task.station.clone()).or_insert(first);
            held.days = task.date.min(*held.days.start())..=task.date.max(*held.days.end());
            held.days_left += 1;
        }
        stations.held = Mutex::new(held);
        Ok(stations)
    }

    /// The antenna models that the settings and the files' headers name.
    pub fn antenna_models(&self, tasks: &[&Task]) -> BTreeSet<String> {
        let named = tasks.iter().filter_map(|task| self.of(task).installation_on(task.date).antenna);
        let files = tasks.iter().flat_map(|task| task.files.iter().chain(&task.neighbours));
        named
            .map(|name| antenna_name(&name).model)
            .chain(files.map(|file| file.antenna_model.clone()))
            .collect()
    }

    pub(super) fn of(&self, task: &Task) -> &StationSettings {
        let mut sections = self.stations.get(StationId::new(&task.station).key()).into_iter().flatten();
        sections.find(|(name, _)| task.is_of(name)).map_or(&self.general, |(_, settings)| settings)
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

    /// This must be called once for each of the tasks that it was made for, when that is over.
    pub(super) fn release(&self, task: &Task) {
        self.with_held(task, |held| {
            held.days_left -= 1;
            held.weather.take_if(|_| held.days_left == 0);
        });
    }

    fn with_held<T>(&self, task: &Task, action: impl FnOnce(&mut OwnWeather) -> T) -> Option<T> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner).get_mut(&task.station).map(action)
    }
}
