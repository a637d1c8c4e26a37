//! The passes of editing.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::frames::Ecef;
use zenwet_core::statistics::robust_sigma;
use zenwet_measurement::Measurements;

use super::jumps::{Jump, jumps};
use super::outliers::Edits;
use super::weights;
use crate::adjustment::{Adjustment, Noise, Residual};
use crate::error::SolveError;
use crate::options::SolveOptions;

const MOST_PASSES: usize = 10;
/// Editing has finished when the weights change by less than the first factor, and the worst misfit is within the
/// second of its limit.
const SETTLED_RESCALING: f64 = 1.1;
const SETTLED_MISFIT: f64 = 1.5;

/// Edits the data and scales the weights until both settle. Returns the edits and the correction to the marker.
/// `inspect` is shown the jumps of the first pass's residuals.
pub(crate) fn edit(
    data: &mut Measurements,
    noise: &mut Noise,
    options: &SolveOptions,
    diagnostics: &mut Vec<Diagnostic>,
    mut inspect: impl FnMut(&Measurements, &[Jump]) + Send,
) -> Result<(Edits, Ecef), SolveError> {
    let (mut edits, mut pass) = (Edits::default(), 0);
    edits.remove_gross_errors(data);
    let estimates = loop {
        pass += 1;
        let estimates = Estimates::new(data, noise)?;
        let residuals = &estimates.residuals;
        let find_jumps = || {
            let jumps = jumps(data.whole(), |index| residuals[index].phase_m);
            if pass == 1 {
                inspect(data, &jumps);
            }
            jumps
        };
        let rescale = || if options.learns_weights { weights::rescale(noise, data, residuals) } else { 1.0 };
        let (jumps, rescaled_by) = rayon::join(find_jumps, rescale);
        let is_edited = edits.refine(data, noise, residuals, &jumps);
        if rescaled_by < SETTLED_RESCALING && (!is_edited || edits.worst < SETTLED_MISFIT) {
            break estimates;
        }
        if pass == MOST_PASSES {
            let message = format!(
                "editing had not finished after {MOST_PASSES} passes, so outliers or slips may remain in the phases"
            );
            diagnostics.push(Diagnostic::new(Bearing::Assumed, "editing_unfinished", message));
            break estimates;
        }
    };
    if weights::is_at_bound(noise) {
        let message =
            "the residuals are beyond the largest noise that the weights allow, so the sigmas are too small";
        diagnostics.push(Diagnostic::new(Bearing::Assumed, "noise_at_bound", message));
    }
    data.recentre(&estimates.clocks_m);
    Ok((edits, estimates.shift_m))
}

/// Editing keeps only this of a pass, so that the smoother's memory is free again.
struct Estimates {
    residuals: Vec<Residual>,
    clocks_m: Vec<f64>,
    shift_m: Ecef,
}

impl Estimates {
    fn new(data: &Measurements, noise: &Noise) -> Result<Self, SolveError> {
        let adjustment = Adjustment::new(data.whole(), noise)?;
        Ok(Self {
            residuals: adjustment.residuals(data),
            clocks_m: adjustment.clocks_m(),
            shift_m: adjustment.shift_m(),
        })
    }
}

/// A step in the codes usually moves the instant of sampling too, but some converters only renumber the codes.
/// The two differ by up to 0.8 m a millisecond, so the fit tells which.
pub(crate) fn settle_timing(data: &mut Measurements, noise: &Noise) -> Option<Diagnostic> {
    data.epochs.iter().find(|epoch| epoch.code_steps_s != 0.0)?;
    let mut renumbered = data.clone();
    for epoch in &data.epochs {
        for measurement in &mut renumbered.all[epoch.measurements.clone()] {
            let undone_m = measurement.range_rate_m_per_s * epoch.code_steps_s;
            measurement.rough_clock_m += undone_m;
            measurement.code_m -= undone_m;
            measurement.phase_m -= undone_m;
        }
    }
    let misfit_m = |data: &Measurements| {
        let mut screened = data.clone();
        Edits::default().remove_gross_errors(&mut screened);
        let residuals = Estimates::new(&screened, noise).ok()?.residuals;
        robust_sigma(&mut residuals.iter().map(|residual| residual.phase_m).collect::<Vec<_>>())
    };
    (misfit_m(&renumbered)? < misfit_m(data)?).then(|| {
        *data = renumbered;
        let message = "the codes step by milliseconds while the instants of sampling do not; allowed for";
        Diagnostic::new(Bearing::Note, "renumbered_codes", message)
    })
}
