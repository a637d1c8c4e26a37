//! One satellite's measurements and every term of their model, as CSV.

use zenwet_core::satellite::Satellite;

use super::Fit;
use crate::adjustment::{Adjustment, Blend, Residual};

/// Observed = the sum of the columns from `range_m` on, each with those that apply to code or to phase.
pub(super) fn table(
    fit: &Fit,
    adjustment: &Adjustment,
    satellite: Satellite,
    residuals: &[Residual],
) -> String {
    let data = &fit.data;
    let (mut names, mut lines) = (Vec::new(), Vec::new());
    for (time, outcome) in &fit.trace {
        let modelled = match outcome {
            Ok(terms) => terms,
            Err(reason) => {
                lines.push((time, reason.name(), String::new(), Vec::new()));
                continue;
            }
        };
        let epoch = data.epochs.partition_point(|epoch| epoch.time < *time);
        let mut members =
            data.epochs[epoch].measurements.clone().map(|index| (&data.all[index], &residuals[index]));
        let Some((one, residual)) = members.find(|(one, _)| data.satellite(one) == satellite) else {
            continue;
        };
        let states = &adjustment.states.epochs[epoch];
        let value_m = |blend: Option<Blend>| blend.map_or(0.0, |blend| blend.value(&adjustment.values));
        let arc = &data.arcs[one.arc];
        let ambiguity_m =
            adjustment.states.arcs[one.arc].ambiguity.map_or(0.0, |state| adjustment.values[state.index()]);
        let mut terms = modelled.clone();
        terms.extend([
            ("position_correction_m", -one.line_of_sight.dot(&adjustment.shift_at_m(epoch))),
            ("wet_m", one.wet_factor * value_m(Some(states.wet_delay))),
            (
                "gradient_m",
                [0, 1].map(|axis| one.gradient_factors[axis] * value_m(states.gradients[axis])).iter().sum(),
            ),
            ("system_bias_m", value_m(states.system_biases[arc.satellite.system() as usize])),
            ("receiver_clock_m", one.rough_clock_m + adjustment.values[states.clock.index()]),
            ("ambiguity_m", arc.rough_ambiguity_m + ambiguity_m + arc.excess_m()),
            ("code_residual_m", residual.code_m),
            ("phase_residual_m", residual.phase_m),
        ]);
        let status = match (one.uses_phase, one.uses_code) {
            (false, _) => "phase_outlier",
            (true, false) => "code_outlier",
            (true, true) => "used",
        };
        names = terms.iter().map(|(name, _)| *name).collect();
        lines.push((
            time,
            status,
            one.arc.to_string(),
            terms.iter().map(|(_, value)| format!("{value:.4}")).collect(),
        ));
    }
    let mut table = [&["time", "status", "arc"], &names[..]].concat().join(",");
    for (time, status, arc, mut values) in lines {
        values.resize(names.len(), String::new());
        table.push('\n');
        table += &[vec![time.to_string(), status.to_owned(), arc], values].concat().join(",");
    }
    table
}
