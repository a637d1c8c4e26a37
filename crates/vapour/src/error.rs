//! The error of this crate.

/// Why a station's delays could not be converted or compared. Its text names the remedy.
#[derive(Debug, thiserror::Error)]
pub enum VapourError {
    /// The series, weather or soundings cannot be used as they are.
    #[error("{0}")]
    UnfitInput(String),
    /// Tm was to come from GPT3, whose grid is not there.
    #[error("--tm gpt3 needs the GPT3 grid; give it with --products")]
    NoGpt3Grid,
}

pub(crate) type Result<T> = std::result::Result<T, VapourError>;
