//! Why a station-day has no solution.

use zenwet_measurement::PreprocessError;

/// Why a station-day has no solution.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SolveError {
    /// The measurements could not be modelled.
    #[error(transparent)]
    Preprocess(#[from] PreprocessError),
    /// No arc is longer than one epoch.
    #[error(
        "none of its phases continues from one epoch to the next, and codes alone give no useful delay; check that \
         the phases are in cycles and follow the codes, and that the epochs are not too far apart"
    )]
    NoPhase,
    /// The arithmetic failed at the quantity named.
    #[error(
        "the filter lost its numerical precision at {0}; try the default sampling and noise, and check the file for \
         wild values"
    )]
    Numerical(String),
    /// The caller asked to stop.
    #[error("the run was cancelled")]
    Cancelled,
}

/// Says whether the caller has asked to stop. A network asks between its passes.
#[derive(Clone, Copy)]
pub(crate) struct Cancellation<'a>(pub &'a (dyn Fn() -> bool + Sync));

impl Cancellation<'_> {
    pub fn check(self) -> Result<(), SolveError> {
        if self.0() { Err(SolveError::Cancelled) } else { Ok(()) }
    }
}
