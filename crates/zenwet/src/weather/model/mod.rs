//! A run's GRIB and netCDF files of weather models, read for one place at a time.

mod cache;
mod describe;
mod grid;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock, PoisonError};

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::solution::InputRole;
use zenwet_core::weather::Place;
use zenwet_ingest::atmosphere::Period;
use zenwet_ingest::fields::{FieldSet, open_fields};
use zenwet_ingest::input::checksum_of;
use zenwet_ingest::{Kind, Loaded, Source, list_files};
use zenwet_vapour::Span;
use zenwet_vapour::model::{GAP_H, ModelEpoch, ModelExtent, ModelReading, ModelSource};
use zenwet_vapour::sources::{SourceFile, name_files};

use self::cache::Cache;
pub(super) use self::describe::describe;
use self::grid::Grid;
use super::files::{FileSearch, kind_of};
use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// The epochs of one place are read so many at a time.
const EPOCHS_AT_ONCE: usize = 8784;

/// The files, and what has lately been read from them.
#[derive(Debug)]
pub(crate) struct ModelFiles {
    /// Each with its checksum, which is worked out only for a file that a result names.
    files: Vec<(Loaded<()>, OnceLock<String>)>,
    /// Each with the index of its file.
    sets: Vec<(FieldSet, usize)>,
    cache: Mutex<Cache>,
}

/// Finds the fields that can bear on a period.
pub(super) fn open(source: &Source, period: &Period) -> zenwet_ingest::Result<Loaded<Vec<FieldSet>>> {
    open_fields(source, &Span { from: *period.start(), to: *period.end() }.widened(GAP_H).range())
}

impl ModelFiles {
    /// `None` without any file.
    pub(super) fn new(opened: Vec<Loaded<Vec<FieldSet>>>) -> Option<Self> {
        let (mut files, mut sets) = (Vec::new(), Vec::new());
        for (index, file) in opened.into_iter().enumerate() {
            files.push((
                file.map(|own| sets.extend(own.into_iter().map(|set| (set, index)))),
                OnceLock::new(),
            ));
        }
        (!files.is_empty()).then(|| Self { files, sets, cache: Mutex::default() })
    }

    /// Whether some paths of `--reference` stand for a weather model. A folder that also holds series does not.
    pub fn are_meant_by(paths: &[PathBuf]) -> Result<bool> {
        let has = |files: &[PathBuf], kind| files.iter().any(|file| kind_of(file) == Some(kind));
        let files: Vec<PathBuf> =
            paths.iter().flat_map(|path| list_files(path).unwrap_or_default()).collect();
        match has(&files, Kind::Delays) {
            true if has(paths, Kind::ModelFields) => {
                Err(Error::usage("--reference names both series and a weather model; give one of them"))
            }
            true => Ok(false),
            false => Ok(has(&files, Kind::ModelFields)),
        }
    }

    /// Opens the files of a model to compare with. It is an error if none can be.
    pub fn load(
        paths: &[PathBuf],
        period: &Period,
        monitor: &dyn Monitor,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        let search =
            FileSearch { what: "weather-model file", is_kind: &|kind| kind == Kind::ModelFields, monitor };
        let mut told = Vec::new();
        let opened = search.read_optional(paths, |source| open(source, period), &mut told)?;
        told.extend(opened.iter().flat_map(|file| file.diagnostics.clone()));
        let reasons: Vec<&str> = told.iter().map(|told| &*told.message).collect();
        let model = Self::new(opened).ok_or_else(|| Error::input(reasons.join("\nerror: ")))?;
        diagnostics.append(&mut told);
        Ok(model)
    }

    /// The files' paths.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().map(|(file, _)| &file.path)
    }
}

impl ModelSource for ModelFiles {
    fn read(&self, place: Place, span: Span, take: &mut dyn FnMut(ModelEpoch)) -> ModelReading {
        let (mut files, mut diagnostics) = (BTreeSet::new(), Vec::new());
        let grids = Grid::around(&self.sets, place, span);
        let place_bytes = grids.iter().map(|grid| grid.bytes(&self.sets)).sum();
        let mut values_of = |part: &grid::Part, times: &[_]| {
            let (set, file) = &self.sets[part.set];
            // The lock is held while decoding, so that stations on other threads wait for the same fields.
            let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
            files.insert(*file);
            cache.values((part.set, set), &part.corners, times, place, place_bytes).unwrap_or_else(|error| {
                diagnostics.push(Diagnostic::new(Bearing::BadInput, "model_file_damaged", error.to_string()));
                Vec::new()
            })
        };
        for grid in &grids {
            for times in grid.times.chunks(EPOCHS_AT_ONCE) {
                grid.read(&self.sets, times, &mut values_of, take);
            }
        }
        diagnostics.dedup();
        ModelReading { files: files.into_iter().collect(), diagnostics }
    }

    fn file(&self, index: usize) -> SourceFile {
        let (file, checksum) = &self.files[index];
        let mut input = file.as_input(InputRole::Weather);
        input.xxh128.clone_from(checksum.get_or_init(|| checksum_of(&file.path).unwrap_or_default()));
        SourceFile { input, diagnostics: file.diagnostics.clone() }
    }

    fn extent(&self, place: Place) -> ModelExtent {
        // The ground's height alone is no weather, so it counts only if there is nothing else.
        let is_timeless = self.sets.iter().all(|(set, _)| set.ends.is_none());
        let all: Vec<_> = self.sets.iter().filter(|(set, _)| is_timeless || set.ends.is_some()).collect();
        let near: Vec<_> = all.iter().copied().filter(|(set, _)| set.mesh.around(place).is_some()).collect();
        let named = if near.is_empty() { &all } else { &near };
        ModelExtent {
            files: name_files(named.iter().map(|(_, file)| &self.files[*file].0.path)),
            other_area: near.is_empty().then(|| all[0].0.mesh.to_string()),
            span: Span::of(near.iter().filter_map(|(set, _)| set.ends).flatten()),
        }
    }

    fn expect(&self, places: Vec<Place>) {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner).expect(places);
    }
}
