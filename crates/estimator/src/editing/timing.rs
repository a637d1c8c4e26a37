//! A step in the codes usually moves the instant of sampling too, but some converters only renumber the codes.
//! The two differ by up to 0.8 m a millisecond, so the fit tells which.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::statistics::robust_sigma;
use zenwet_measurement::Measurements;

use crate::adjustment::Residual;

/// The measurements as they are if the steps only renumber the codes; `None` without steps.
pub(super) fn renumbered(data: &Measurements) -> Option<Measurements> {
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
    Some(renumbered)
}

pub(super) fn misfit_m(residuals: &[Residual]) -> Option<f64> {
    robust_sigma(&mut residuals.iter().map(|residual| residual.phase_m).collect::<Vec<_>>())
}

pub(super) fn note() -> Diagnostic {
    let message = "the codes step by milliseconds while the instants of sampling do not; allowed for";
    Diagnostic::new(Bearing::Note, "renumbered_codes", message)
}
