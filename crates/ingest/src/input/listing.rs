//! The files that a path stands for.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::{InputError, Result, limits};

/// The file itself, or every file in and below the folder in the order of their paths.
/// Hidden entries and links that lead nowhere are passed over.
pub fn list_files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.metadata().map_err(|cause| InputError::from_io(path, &cause))?.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    collect(path, 0, &mut HashSet::new(), &mut files)?;
    Ok(files)
}

fn collect(folder: &Path, depth: usize, seen: &mut HashSet<PathBuf>, files: &mut Vec<PathBuf>) -> Result<()> {
    let failed = |cause| InputError::from_io(folder, &cause);
    if !seen.insert(folder.canonicalize().map_err(failed)?) {
        return Ok(());
    }
    if depth > limits::FOLDER_DEPTH {
        let problem = format!("it lies deeper than the limit of {} folders", limits::FOLDER_DEPTH);
        return Err(InputError::new(folder, problem, "name a folder nearer to the files"));
    }
    let mut entries =
        fs::read_dir(folder).and_then(Iterator::collect::<std::io::Result<Vec<_>>>).map_err(failed)?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_cached_key(fs::DirEntry::file_name);
    for path in entries.iter().map(fs::DirEntry::path) {
        match path.metadata() {
            Ok(entry) if entry.is_dir() => collect(&path, depth + 1, seen, files)?,
            Ok(entry) if entry.is_file() => files.push(path),
            _ => {}
        }
    }
    Ok(())
}
