//! Whether a result on disk is what this run would make. Contents decide, never modification times.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use zenwet_core::solution::{InputFile, Summary};
use zenwet_ingest::input::checksum_of;

use super::{Recipe, Task};
use crate::Weather;
use crate::products::Selection;

/// Judges the results of one day.
pub struct Freshness {
    products: blake3::Hasher,
    /// Of the files that the day's stations share.
    checksums: Mutex<HashMap<String, Option<String>>>,
}

impl Freshness {
    pub fn new(selection: &Selection) -> Self {
        let mut products = blake3::Hasher::new();
        products.update(env!("CARGO_PKG_VERSION").as_bytes());
        selection.paths().for_each(|path| add_file(&mut products, path));
        Self { products, checksums: Mutex::default() }
    }

    /// A digest of the version, the settings, and the name and size of every file that is on offer.
    ///
    /// With the checksums of the files that were used, which the summary lists, it determines the result.
    pub fn fingerprint(&self, task: &Task, recipe: &Recipe, weather: &Weather) -> String {
        let mut digest = self.products.clone();
        // Only this day's weather files count, so that tomorrow's do not outdate it.
        let mut conversion = recipe.weather.clone();
        (conversion.met, conversion.sonde) = Default::default();
        digest
            .update(&serde_json::to_vec(&(&recipe.settings, conversion, recipe.preset)).unwrap_or_default());
        task.pieces.iter().chain(&task.neighbours).for_each(|piece| add_file(&mut digest, &piece.path));
        weather.files_for(task.date).iter().for_each(|path| add_file(&mut digest, path));
        digest.finalize().to_string()
    }

    pub fn inputs_are_unchanged(&self, summary: &Summary) -> bool {
        summary.inputs.iter().all(|input| self.checksum(input).as_ref() == Some(&input.xxh128))
    }

    fn checksum(&self, input: &InputFile) -> Option<String> {
        let read = || checksum_of(Path::new(&input.path)).ok();
        if input.role == "observations" {
            return read();
        }
        let mut checksums = self.checksums.lock().unwrap_or_else(PoisonError::into_inner);
        checksums.entry(input.path.clone()).or_insert_with(read).clone()
    }
}

fn add_file(digest: &mut blake3::Hasher, path: &Path) {
    let bytes = path.metadata().map_or(0, |file| file.len());
    digest.update(&[0]).update(path.as_os_str().as_encoded_bytes()).update(&[0]).update(&bytes.to_le_bytes());
}
