//! Whether a result on disk is what this run would make. Contents decide, never modification times.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use zenwet_core::frames::Geodetic;
use zenwet_core::solution::{InputFile, InputRole, Summary};
use zenwet_ingest::input::checksum_of;

use super::network::DayNetwork;
use super::observation_file::ObservationFile;
use super::stations::Stations;
use super::task::Task;
use crate::pipeline::Excerpt;
use crate::products::Selection;
use crate::weather::site_of;
use crate::{Observations, Producer, StationSettings, Weather};

/// This stands between the parts of a fingerprint.
const SEPARATOR: &str = "-";
/// The roles of the files that count only by what they hold of the day.
const DIGESTED_ROLES: [InputRole; 4] =
    [InputRole::Observations, InputRole::Weather, InputRole::Soundings, InputRole::Pole];

/// Judges the results of one day.
pub struct Freshness {
    products: blake3::Hasher,
    /// The checksums of the files that the day's stations share, by path.
    checksums: Mutex<HashMap<String, Option<String>>>,
}

pub enum Validity {
    Current,
    /// Only files that also hold other days have changed. It is current if the observations have this digest.
    CurrentIfObserved(String),
    Outdated,
}

impl Freshness {
    /// `core` is the [`core_digest`] of a network.
    pub fn new(selection: &Selection, producer: &Producer, core: Option<blake3::Hash>) -> Self {
        let mut products = blake3::Hasher::new();
        products.update(env!("CARGO_PKG_VERSION").as_bytes()).update(&selection.pole_digest());
        match core {
            Some(core) => {
                selection.network_paths().for_each(|path| add_file(&mut products, path));
                products.update(core.as_bytes());
            }
            None => selection.paths().for_each(|path| add_file(&mut products, path)),
        }
        if *producer != Producer::default() {
            products.update(&serde_json::to_vec(producer).unwrap_or_default());
        }
        Self { products, checksums: Mutex::default() }
    }

    /// A digest of the version, the settings, the day's weather, and the name and size of the day's own files. If
    /// some observation files also hold other days, a digest of their names and sizes and one of the observations
    /// follow.
    ///
    /// With the checksums of the files that were used, which the summary lists, it determines the result.
    pub fn fingerprint(
        &self,
        task: &Task,
        settings: &StationSettings,
        weather: &Weather,
        summary: &Summary,
        observations: &Observations,
    ) -> String {
        let shared = shared_digest(task).map(|files| [files, observations.digest().to_string()]);
        let parts = [self.own_digest(task, settings, weather, summary)]
            .into_iter()
            .chain(shared.into_iter().flatten());
        parts.collect::<Vec<_>>().join(SEPARATOR)
    }

    pub fn judge(
        &self,
        task: &Task,
        settings: &StationSettings,
        weather: &Weather,
        summary: &Summary,
    ) -> Validity {
        let mut parts = summary.fingerprint.split(SEPARATOR);
        let (own, shared, observed) = (parts.next(), parts.next(), parts.next());
        let are_unchanged = |is_shared: bool| {
            let mut inputs = summary.inputs.iter().filter(|input| InputRole::Observations.is_of(input));
            inputs.all(|input| {
                !files(task, is_shared).any(|file| file.path.to_string_lossy() == input.path)
                    || checksum_of(input.path.as_ref()).is_ok_and(|now| now == input.xxh128)
            })
        };
        let mut products =
            (summary.inputs.iter()).filter(|input| !DIGESTED_ROLES.iter().any(|role| role.is_of(input)));
        let is_own_current = own == Some(&self.own_digest(task, settings, weather, summary))
            && products.all(|input| self.checksum(input).as_ref() == Some(&input.xxh128))
            && are_unchanged(false);
        match observed {
            _ if !is_own_current => Validity::Outdated,
            _ if shared == shared_digest(task).as_deref() && are_unchanged(true) => Validity::Current,
            Some(observed) => Validity::CurrentIfObserved(observed.to_owned()),
            None => Validity::Outdated,
        }
    }

    fn own_digest(
        &self,
        task: &Task,
        settings: &StationSettings,
        weather: &Weather,
        summary: &Summary,
    ) -> String {
        let mut digest = self.products.clone();
        add_settings(&mut digest, task, settings);
        // The summary of a day that grows may be that of an earlier window, with other files.
        if task.window.is_some() {
            add_contents(&mut digest, task);
        }
        files(task, false).for_each(|file| add_file(&mut digest, &file.path));
        task.strays.iter().for_each(|stray| _ = digest.update(stray.message.as_bytes()));
        digest.update(weather.digest(&task.station, summary.site.as_ref(), task.date).as_bytes());
        digest.finalize().to_string()
    }

    fn checksum(&self, input: &InputFile) -> Option<String> {
        let mut checksums = self.checksums.lock().unwrap_or_else(PoisonError::into_inner);
        checksums.entry(input.path.clone()).or_insert_with(|| checksum_of(input.path.as_ref()).ok()).clone()
    }
}

/// A task's observation files that do, or do not, also hold other days.
fn files(task: &Task, is_shared: bool) -> impl Iterator<Item = &ObservationFile> {
    let all = task.files.iter().chain(&task.neighbours);
    all.filter(move |file| (file.span.days != [task.date]) == is_shared).map(|file| &**file)
}

fn shared_digest(task: &Task) -> Option<String> {
    let mut digest = blake3::Hasher::new();
    files(task, true).for_each(|file| add_file(&mut digest, &file.path));
    (digest.count() > 0).then(|| digest.finalize().to_string())
}

/// A digest of the clock mode, and of the files, settings and weather of the stations that are offered to the core.
pub fn core_digest(network: &DayNetwork, stations: &Stations) -> blake3::Hash {
    let of_station = |task: &Task| {
        let mut digest = blake3::Hasher::new();
        digest.update(task.station.as_bytes());
        add_settings(&mut digest, task, stations.of(task));
        add_contents(&mut digest, task);
        // Its result may be another shard's, so its header must place it.
        let site = task.position_m().map(|position_m| site_of(&Geodetic::from_ecef(&position_m)));
        if let Ok(weather) = stations.weather(task) {
            digest.update(weather.digest(&task.station, site.as_ref(), task.date).as_bytes());
        }
        digest.finalize()
    };
    let digests: Vec<_> = network.core.par_iter().map(of_station).collect();
    let mut digest = blake3::Hasher::new();
    digest.update(network.clocks.to_string().as_bytes());
    digests.iter().for_each(|station| _ = digest.update(station.as_bytes()));
    digest.finalize()
}

fn add_settings(digest: &mut blake3::Hasher, task: &Task, settings: &StationSettings) {
    let mut conversion = settings.weather.clone();
    (conversion.met, conversion.sonde) = Default::default();
    digest.update(
        &serde_json::to_vec(&(settings.on(task.date), conversion, settings.preset)).unwrap_or_default(),
    );
    let excerpt = task.excerpt(settings);
    if excerpt != Excerpt::of_day(task.date) {
        excerpt.ends().iter().for_each(|end| _ = digest.update(&end.nanoseconds().to_le_bytes()));
    }
}

fn add_contents(digest: &mut blake3::Hasher, task: &Task) {
    for file in task.files.iter().chain(&task.neighbours) {
        digest.update(&[0]).update(checksum_of(&file.path).unwrap_or_default().as_bytes());
    }
}

fn add_file(digest: &mut blake3::Hasher, path: &Path) {
    let bytes = path.metadata().map_or(0, |file| file.len());
    digest.update(&[0]).update(path.as_os_str().as_encoded_bytes()).update(&[0]).update(&bytes.to_le_bytes());
}
