//! Telling observations from the files of an option that takes many, as in `--products *.sp3 day.rnx`.

use std::path::{Path, PathBuf};

use zenwet_ingest::{Kind, Source, list_files};

use super::observation_file::is_bystander;

/// Which of the paths after the first value of `--products`, and of the weather's options, are meant as observations.
///
/// A file goes by its content. A folder that holds observations is meant so after `--products`, which once took a
/// single path. If that leaves a run without observations, the last folder or absent path stands for them.
pub fn observations_among(
    after_products: &[PathBuf],
    after_weather: &[PathBuf],
    has_others: bool,
) -> Vec<PathBuf> {
    let paths = || after_products.iter().chain(after_weather);
    let files = paths().filter(|path| !path.is_dir() && !is_bystander(&Source::file(path)));
    let folders = after_products.iter().filter(|path| path.is_dir() && holds_observations(path));
    let mut found: Vec<PathBuf> = files.chain(folders).cloned().collect();
    if found.is_empty() && !has_others {
        found.extend(paths().rfind(|path| !path.is_file()).cloned());
    }
    found
}

fn holds_observations(folder: &Path) -> bool {
    let mut files = list_files(folder).unwrap_or_default().into_iter();
    files.any(|file| Source::file(file).kind() == Ok(Kind::Observations))
}
