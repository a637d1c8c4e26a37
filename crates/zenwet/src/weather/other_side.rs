//! What series are compared with: soundings, other series or a weather model.

use std::path::{Path, PathBuf};

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::{Series, Site};
use zenwet_ingest::atmosphere::{Period, TableOptions};
use zenwet_vapour::comparison::{Against, Matched, Quantity, ReferenceChoice};
use zenwet_vapour::model::ModelSource;
use zenwet_vapour::sources::Sondes;

use super::model::ModelFiles;
use super::series::SeriesSet;
use crate::error::{Error, Result};
use crate::monitor::Monitor;

pub(crate) enum OtherSide {
    Soundings(Sondes),
    Series(SeriesSet, ReferenceChoice),
    Model(ModelFiles),
}

/// The files of `--reference`, and how to take them.
pub(crate) struct ReferenceFiles<'a> {
    pub paths: &'a [PathBuf],
    pub table: &'a TableOptions,
    pub choice: ReferenceChoice,
}

impl ReferenceFiles<'_> {
    /// Reads them for a period. A model's fields are decoded once for all the `sites`.
    pub fn load(
        &self,
        period: &Period,
        sites: impl Iterator<Item = Site>,
        monitor: &dyn Monitor,
        (diagnostics, failures): (&mut Vec<Diagnostic>, &mut Vec<Error>),
    ) -> Result<OtherSide> {
        if ModelFiles::are_meant_by(self.paths)? {
            let model = ModelFiles::load(self.paths, period, monitor, diagnostics)?;
            model.expect(sites.map(|site| site.place()).collect());
            return Ok(OtherSide::Model(model));
        }
        let mut theirs = SeriesSet::load(self.paths, &[], self.table, monitor)?;
        diagnostics.extend(theirs.diagnostics.drain(..).map(|told| told.diagnostic));
        failures.append(&mut theirs.failures);
        Ok(OtherSide::Series(theirs, self.choice))
    }
}

impl OtherSide {
    pub fn kind(&self) -> Against {
        match self {
            Self::Soundings(_) => Against::Sonde,
            Self::Series(..) => Against::Reference,
            Self::Model(_) => Against::Model,
        }
    }

    /// The files that were read, but for soundings.
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            Self::Soundings(_) => Vec::new(),
            Self::Series(theirs, _) => theirs.inputs.iter().map(|input| Path::new(&input.path)).collect(),
            Self::Model(model) => model.paths().map(PathBuf::as_path).collect(),
        }
    }

    /// Pairs a series with it. `has_soundings` tells that soundings went into the series' PWV.
    pub fn matched(
        &self,
        series: &Series,
        has_soundings: bool,
        quantity: Quantity,
        half_window_s: f64,
    ) -> Result<Matched> {
        Ok(match self {
            Self::Soundings(sondes) => {
                let mut matched = Matched::with_soundings(series, sondes, quantity, half_window_s)?;
                if has_soundings && quantity == Quantity::Pwv {
                    matched.warn_of_shared_soundings();
                }
                matched
            }
            Self::Series(theirs, choice) => {
                Matched::with_reference(series, &theirs.series, quantity, half_window_s, *choice)
            }
            Self::Model(model) => Matched::with_model(series, model, quantity, half_window_s)?,
        })
    }
}
