//! The passes of editing one station.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::frames::Ecef;
use zenwet_measurement::{ClockUse, Measurements};

use super::jumps::jumps;
use super::outliers::{Edits, Suspects};
use super::{timing, weights};
use crate::adjustment::{Adjustment, Noise, Residual};
use crate::error::SolveError;
use crate::fit::Fit;
use crate::integrity::{self, Movement, PositionBreak};
use crate::options::SolveOptions;

const MOST_PASSES: usize = 10;
/// Editing has finished when the weights change by less than the first factor, and the worst misfit is within the
/// second of its limit.
const SETTLED_RESCALING: f64 = 1.1;
const SETTLED_MISFIT: f64 = 1.5;

/// What editing shows of the antenna.
pub(crate) struct Findings {
    /// The correction to the marker.
    pub shift_m: Ecef,
    /// Steps that are not modelled yet.
    pub steps: Vec<PositionBreak>,
}

/// Edits the data and scales the weights until both settle.
pub(crate) fn edit(fit: &mut Fit, options: &SolveOptions, clocks: ClockUse) -> Result<Findings, SolveError> {
    let Fit { data, noise, edits, marker, movement, diagnostics, .. } = fit;
    diagnostics.splice(..0, settle_timing(data, noise));
    // Editing takes a movement for slips, so the tests for one look at the jumps from before it.
    *movement = Movement::in_phases(data);
    edits.remove_gross_errors(data, |_| 0.0);
    let (initial, mut steps, mut pass) = (noise.clone(), Vec::new(), 0);
    let estimates = loop {
        pass += 1;
        let estimates = Estimates::new(data, noise)?;
        let residuals = &estimates.residuals;
        let find_jumps = || {
            let jumps = jumps(data.whole(), |index| residuals[index].phase_m);
            if pass == 1 {
                let creep;
                (steps, creep) = match clocks.is_estimated() {
                    true => integrity::in_network_jumps(data, &initial, &jumps, marker),
                    false => integrity::in_jumps(data, &jumps, marker),
                };
                *movement = movement.or(creep);
            }
            jumps
        };
        let rescale = || if options.learns_weights { weights::rescale(noise, data, residuals) } else { 1.0 };
        let (jumps, rescaled_by) = rayon::join(find_jumps, rescale);
        let is_edited = edits.refine(data, noise, residuals, &jumps, Suspects::ALL);
        if is_settled(edits, is_edited, rescaled_by) {
            break estimates;
        }
        if pass == MOST_PASSES {
            diagnostics.push(unfinished(pass));
            break estimates;
        }
    };
    diagnostics.extend(weights::at_bound(noise));
    data.recentre(&estimates.clocks_m);
    Ok(Findings { shift_m: estimates.shift_m, steps })
}

pub(super) fn is_settled(edits: &Edits, is_edited: bool, rescaled_by: f64) -> bool {
    rescaled_by < SETTLED_RESCALING && (!is_edited || edits.worst < SETTLED_MISFIT)
}

pub(super) fn unfinished(passes: usize) -> Diagnostic {
    let message = format!(
        "editing had not finished after {passes} passes, so outliers or slips may remain in the phases"
    );
    Diagnostic::new(Bearing::Assumed, "editing_unfinished", message)
}

/// Editing keeps only this of a pass, so that the smoother's memory is free again.
pub(super) struct Estimates {
    pub residuals: Vec<Residual>,
    pub clocks_m: Vec<f64>,
    pub shift_m: Ecef,
}

impl Estimates {
    fn new(data: &Measurements, noise: &Noise) -> Result<Self, SolveError> {
        Ok(Self::of(data, &Adjustment::new(data.whole(), noise)?))
    }

    pub fn of(data: &Measurements, adjustment: &Adjustment) -> Self {
        Self {
            residuals: adjustment.residuals(data),
            clocks_m: adjustment.clocks_m(),
            shift_m: adjustment.shift_m(),
        }
    }
}

fn settle_timing(data: &mut Measurements, noise: &Noise) -> Option<Diagnostic> {
    let renumbered = timing::renumbered(data)?;
    let misfit_m = |data: &Measurements| {
        let mut screened = data.clone();
        Edits::default().remove_gross_errors(&mut screened, |_| 0.0);
        timing::misfit_m(&Estimates::new(&screened, noise).ok()?.residuals)
    };
    (misfit_m(&renumbered)? < misfit_m(data)?).then(|| {
        *data = renumbered;
        timing::note()
    })
}
