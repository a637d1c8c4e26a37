//! What the `--products` files and folders hold, from a look at each file's first lines.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_ingest::products::{Coverage, peek};
use zenwet_ingest::{Kind, Source, list_files};

use crate::{Error, Result};

const PRODUCT_KINDS: [Kind; 9] = [
    Kind::Orbits,
    Kind::Clocks,
    Kind::Antennas,
    Kind::Loading,
    Kind::Pole,
    Kind::Biases,
    Kind::Attitude,
    Kind::WeatherModel,
    Kind::OceanTides,
];

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub path: PathBuf,
    pub kind: Kind,
    pub coverage: Coverage,
    /// Whether the user named this very file, and not just its folder.
    pub is_named: bool,
}

impl Entry {
    pub fn source(&self) -> Source {
        Source::file(&self.path)
    }
}

/// The product files at hand.
#[derive(Clone, Debug, Default)]
pub(crate) struct Catalogue {
    pub(super) entries: Vec<Entry>,
    /// Files in folders that could not be read, and so were passed over.
    pub(super) unreadable: Vec<Diagnostic>,
}

impl Catalogue {
    /// A file that is named must be a product. In a folder, other files are passed over.
    pub fn new(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let mut files = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            files
                .extend(list_files(path).map_err(Error::input)?.into_iter().map(|file| (file == path, file)));
        }
        let mut catalogue = Self::default();
        catalogue.look_at(files)?;
        Ok(catalogue)
    }

    /// Adds files that the user did not name, such as downloads.
    pub fn add(&mut self, files: impl IntoIterator<Item = PathBuf>) -> Result<()> {
        self.look_at(files.into_iter().map(|file| (false, file)).collect())
    }

    fn look_at(&mut self, files: Vec<(bool, PathBuf)>) -> Result<()> {
        let looks: Vec<_> =
            files.into_par_iter().map(|(is_named, path)| (is_named, look(path, is_named))).collect();
        for (is_named, outcome) in looks {
            match outcome {
                Ok(Some(entry)) => match self.entries.iter_mut().find(|known| known.path == entry.path) {
                    Some(known) => known.is_named |= is_named,
                    None => self.entries.push(entry),
                },
                Ok(None) => {}
                Err(error) if is_named => return Err(Error::input(error)),
                Err(error) => {
                    self.unreadable.push(Diagnostic::new(
                        Bearing::Dropped,
                        "unreadable_product",
                        format!("passed over {error}"),
                    ));
                }
            }
        }
        Ok(())
    }

    pub fn has_antennas(&self) -> bool {
        self.of_kind(Kind::Antennas).next().is_some()
    }

    pub(super) fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Entry> + Clone {
        self.entries.iter().filter(move |entry| entry.kind == kind)
    }
}

fn look(path: PathBuf, is_named: bool) -> zenwet_ingest::Result<Option<Entry>> {
    let source = Source::file(&path);
    let kind = source.kind()?;
    if PRODUCT_KINDS.contains(&kind) {
        Ok(Some(Entry { coverage: peek(&source, kind)?, path, kind, is_named }))
    } else if (is_named && kind != Kind::Navigation)
        || (matches!(kind, Kind::WebPage | Kind::Empty) && super::names::line(&path).is_some())
    {
        Err(kind.mismatch(
            &path,
            "a product (orbits, clocks, antennas, loading, pole, biases, attitude or a weather model)",
        ))
    } else {
        Ok(None)
    }
}
