//! Finding the observation files of a run among its paths.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use zenwet_core::station::StationId;
use zenwet_ingest::{InputError, list_files};

use super::names::named_date;
use super::observation_file::ObservationFile;
use super::outcome::UnreadPath;
use super::request::Request;
use crate::{Monitor, Result};

/// Files, each with whether the user named it and not just its folder.
pub type Listing = BTreeMap<PathBuf, bool>;

/// A look at the headers of a run's files.
pub struct Search<'a> {
    monitor: &'a dyn Monitor,
    /// The stations that are wanted; all if there are none.
    selected: Vec<StationId>,
    /// The files of those stations so far.
    pub files: Vec<ObservationFile>,
    pub unread: Vec<UnreadPath>,
}

impl<'a> Search<'a> {
    /// Lists the files, and looks into none yet.
    pub fn start(request: &Request, monitor: &'a dyn Monitor) -> (Self, Listing) {
        let selected = request.selected_stations.iter().map(|name| StationId::new(name)).collect();
        let mut search = Self { monitor, selected, files: Vec::new(), unread: Vec::new() };
        let mut listing = Listing::new();
        for path in &request.observations {
            match list_files(path) {
                Ok(files) => files
                    .into_iter()
                    .for_each(|file| *listing.entry(file.clone()).or_default() |= file == *path),
                Err(error) => search.unread.push(unread(path, error)),
            }
        }
        (search, listing)
    }

    /// Adds some files. Both lists stay in the order of their paths, whatever the order of the arguments.
    pub fn peek(&mut self, listing: Listing) -> Result<()> {
        let peek = |(path, is_named): (PathBuf, bool)| {
            self.monitor.check_cancelled()?;
            Ok(ObservationFile::peek(&path, is_named).map_err(|error| unread(&path, error)))
        };
        let peeked: Vec<_> = listing.into_par_iter().map(peek).collect::<Result<_>>()?;
        for outcome in peeked {
            match outcome {
                Ok(Some(file)) if self.wants(|name| file.is_of(name)) => self.files.push(file),
                Err(failure) if self.may_want(&failure.path) => self.unread.push(failure),
                _ => {}
            }
        }
        self.files.sort_by(|one, other| one.path.cmp(&other.path));
        self.unread.sort_by(|one, other| one.path.as_os_str().cmp(other.path.as_os_str()));
        Ok(())
    }

    /// Reads some of the files through, to learn when they have data.
    pub fn scan(&mut self, is_needed: impl Fn(&ObservationFile) -> bool + Sync) -> Result<()> {
        let monitor = self.monitor;
        self.files.par_iter_mut().filter(|file| is_needed(file)).try_for_each(|file| {
            monitor.check_cancelled()?;
            file.scan();
            Ok(())
        })
    }

    fn wants(&self, is_of: impl Fn(&StationId) -> bool) -> bool {
        self.selected.is_empty() || self.selected.iter().any(is_of)
    }

    /// Only a standard name tells whose a damaged file is.
    fn may_want(&self, path: &Path) -> bool {
        named_date(path).is_none() || self.wants(|name| name.begins_name_of(path))
    }
}

fn unread(path: &Path, error: InputError) -> UnreadPath {
    UnreadPath { path: path.to_owned(), error: error.into() }
}
