//! What the `--products` files and folders hold, from a look at each file's first lines.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::products::{Coverage, JOINED_KINDS, peek, peek_joined};
use zenwet_ingest::{InputError, Kind, Result, Source, list_files};

use crate::entry::CatalogueEntry;
use crate::names;
use crate::provenance::passed_over;

const PRODUCT_KINDS: [Kind; 10] = [
    Kind::Orbits,
    Kind::Clocks,
    Kind::Antennas,
    Kind::Loading,
    Kind::Pole,
    Kind::Biases,
    Kind::Attitude,
    Kind::WeatherModel,
    Kind::OceanTides,
    Kind::Navigation,
];

/// A file that cannot serve, and that the user may have counted on.
#[derive(Clone, Debug)]
pub(crate) struct PassedOver {
    pub path: PathBuf,
    /// The day that it would be of, if that can be told.
    date: Option<Date>,
    /// Only a note if the file is sound and merely lies in a folder.
    pub diagnostic: Diagnostic,
}

/// The product files at hand.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    pub(crate) entries: Vec<CatalogueEntry>,
    pub(crate) passed_over: Vec<PassedOver>,
    /// Whether the user has a way to give files. To `fetch` none can be given.
    pub(crate) takes_files: bool,
}

impl Catalogue {
    /// Fails only for a path that does not exist.
    pub fn new(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let mut files = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            files.extend(list_files(path)?.into_iter().map(|file| (file == path, file)));
        }
        let mut catalogue = Self { takes_files: true, ..Self::default() };
        catalogue.look_at(files, false);
        Ok(catalogue)
    }

    /// Adds files that the user did not name, such as downloads.
    pub fn add(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        self.look_at(files.into_iter().map(|file| (false, file)).collect(), false);
    }

    fn look_at(&mut self, files: Vec<(bool, PathBuf)>, is_searched: bool) {
        let looks: Vec<_> = files
            .into_par_iter()
            .flat_map_iter(|(is_named, path)| look(&path, is_named, is_searched))
            .collect();
        for look in looks {
            match look {
                Ok(entry) => match self.entries.iter_mut().find(|known| known.is(&entry)) {
                    Some(known) => known.is_named |= entry.is_named,
                    None => self.entries.push(entry),
                },
                Err(file) if self.passed_over.iter().any(|known| known.diagnostic == file.diagnostic) => {}
                Err(file) => self.passed_over.push(file),
            }
        }
    }

    /// The catalogue once the files of the latest earlier orbits' day are searched for products joined to them.
    /// `None` if there is none to search.
    pub(crate) fn searched_before(&self, date: Date) -> Option<Self> {
        let latest =
            self.of_kind(Kind::Orbits).filter_map(CatalogueEntry::date).filter(|&day| day < date).max()?;
        let mut catalogue = self.clone();
        let is_believed = |entry: &mut CatalogueEntry| {
            JOINED_KINDS.contains(&entry.kind)
                && entry.coverage.lines_before.is_none()
                && entry.date() == Some(latest)
        };
        let files: Vec<_> =
            catalogue.entries.extract_if(.., is_believed).map(|entry| (entry.is_named, entry.path)).collect();
        (!files.is_empty()).then(|| {
            catalogue.look_at(files, true);
            catalogue
        })
    }

    /// The warnings about files that cannot serve on any day.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.passed_over.iter().map(|file| &file.diagnostic).filter(|diagnostic| diagnostic.is_warning())
    }

    /// Whether there is an antenna file with satellites.
    pub fn has_antennas(&self) -> bool {
        self.of_kind(Kind::Antennas).any(|entry| !entry.coverage.has_only_receivers)
    }

    pub(crate) fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &CatalogueEntry> + Clone {
        self.entries.iter().filter(move |entry| entry.kind == kind)
    }

    /// The files that cannot serve, but for those of days other than this and its neighbours.
    pub(crate) fn passed_over_around(&self, date: Date) -> impl Iterator<Item = &PassedOver> {
        self.passed_over
            .iter()
            .filter(move |file| file.date.is_none_or(|day| (day.mjd() - date.mjd()).abs() <= 1))
    }
}

type Look = std::result::Result<CatalogueEntry, PassedOver>;

/// Nothing for a file in a folder that has nothing to do with products. With `is_searched`, its name is not believed.
fn look(path: &Path, is_named: bool, is_searched: bool) -> Vec<Look> {
    let source = Source::file(path);
    let is_meant = is_named || names::has_product_ending(path);
    let pass_over = |diagnostic, date: Option<Date>| {
        Err(PassedOver { path: path.to_owned(), date: date.or_else(|| names::date(path)), diagnostic })
    };
    let unfit = |why: InputError, date| {
        let bearing = if is_named { Bearing::Dropped } else { Bearing::Note };
        pass_over(Diagnostic::new(bearing, "unfit_product", format!("passed over {why}")), date)
    };
    let kind = match source.kind() {
        Ok(kind) => kind,
        Err(fault) if is_meant => return vec![pass_over(passed_over(fault), None)],
        Err(fault) => {
            return vec![pass_over(
                Diagnostic::new(Bearing::Dropped, "unreadable_product", passed_over(fault).message),
                None,
            )];
        }
    };
    if !PRODUCT_KINDS.contains(&kind) {
        let wanted =
            "a product (orbits, clocks, antennas, loading, pole, biases, attitude or a weather model)";
        return Vec::from_iter(is_meant.then(|| pass_over(passed_over(kind.mismatch(path, wanted)), None)));
    }
    let entry =
        |coverage| CatalogueEntry { path: path.to_owned(), kind, coverage, is_named, is_damaged: false };
    let judge = |coverage: Result<Coverage>| match coverage.map(entry) {
        Ok(entry) => match entry.coverage.unfit.clone() {
            Some(why) => unfit(why, entry.date()),
            None => Ok(entry),
        },
        // A lone station never reads one, so its faults must not bear on that station's result.
        Err(fault) if kind == Kind::Navigation => {
            Ok(entry(Coverage { unfit: Some(fault), ..Coverage::default() }))
        }
        Err(fault) => pass_over(passed_over(fault), None),
    };
    coverages(&source, kind, is_searched).into_iter().map(judge).collect()
}

/// Searching a file for further products means reading it through, so a name that fits the first is believed.
fn coverages(source: &Source, kind: Kind, is_searched: bool) -> Vec<Result<Coverage>> {
    if !is_searched && let Ok(coverage) = peek(source, kind) {
        let is_alone = |first: GpsTime| names::is_of_one_day(source.path(), first.date());
        if !JOINED_KINDS.contains(&kind) || coverage.first.is_some_and(is_alone) {
            return vec![Ok(coverage)];
        }
    }
    peek_joined(source, kind).unwrap_or_else(|fault| vec![Err(fault)])
}
