//! The state of the work between passes.

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::solution::AmbiguityReport;
use zenwet_measurement::{Marker, Measurements, Omissions, TracedEpoch};

use crate::adjustment::Noise;
use crate::editing::Edits;
use crate::integrity::{Disagreement, Movement, PositionBreak};

pub(crate) struct Fit {
    pub marker: Marker,
    pub data: Measurements,
    pub noise: Noise,
    pub edits: Edits,
    pub omissions: Omissions,
    pub trace: Vec<TracedEpoch>,
    pub movement: Option<Movement>,
    /// The modelled steps of the antenna are in time order.
    pub breaks: Vec<PositionBreak>,
    pub disagreement: Option<Disagreement>,
    pub ambiguities: AmbiguityReport,
    pub diagnostics: Vec<Diagnostic>,
}
