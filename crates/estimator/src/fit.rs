//! The state of the work between passes.

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::solution::AmbiguityReport;
use zenwet_measurement::{Epoch, Marker, Measurements, Omissions, PrefitResiduals, TracedEpoch};

use crate::adjustment::{Member, Noise};
use crate::editing::Edits;
use crate::integrity::{self, Disagreement, Movement, PositionBreak};
use crate::options::SolveOptions;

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

impl Fit {
    /// The state before any pass.
    pub fn new(
        prefit: PrefitResiduals,
        marker: Marker,
        breaks: &[PositionBreak],
        options: &SolveOptions,
    ) -> Self {
        let PrefitResiduals { measurements: mut data, omissions, trace } = prefit;
        integrity::divide(&mut data, breaks);
        Self {
            marker,
            data,
            noise: Noise::initial(options),
            edits: Edits::default(),
            diagnostics: omissions.diagnostics(),
            omissions,
            trace,
            movement: None,
            breaks: breaks.to_vec(),
            disagreement: None,
            ambiguities: AmbiguityReport::default(),
        }
    }

    /// The share of the phases that editing removed or split at.
    pub fn edited_share(&self) -> f64 {
        (self.edits.phases + self.edits.slips) as f64 / self.data.all.len() as f64
    }

    /// The weight of each phase, which is zero if it is not in use.
    pub fn phase_weights(&self) -> Vec<f64> {
        let (data, noise) = (&self.data, &self.noise);
        let of_epoch = |epoch: &Epoch| {
            let activity = noise.phase_activity.factor_at(epoch.time_s);
            data.all[epoch.measurements.clone()].iter().map(move |one| {
                f64::from(one.uses_phase)
                    / noise.phase_variance_m2(data.satellite(one).system(), one, activity)
            })
        };
        data.epochs.iter().flat_map(of_epoch).collect()
    }

    /// The station's part in a pass over all its epochs.
    pub fn whole(&self) -> Member<'_> {
        Member { data: self.data.whole(), noise: &self.noise }
    }

    /// Says whether some arc has two phases in use.
    pub fn has_continuing_phase(&self) -> bool {
        let mut is_seen = vec![false; self.data.arcs.len()];
        self.data.all.iter().any(|one| one.uses_phase && std::mem::replace(&mut is_seen[one.arc], true))
    }
}
