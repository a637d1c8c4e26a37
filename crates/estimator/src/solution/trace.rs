//! One satellite's measurements and every term of their model.

use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;
use zenwet_measurement::SATELLITE_CLOCK_TERM;

use crate::adjustment::{Adjustment, Unknown};
use crate::fit::Fit;

struct TraceLine {
    time: GpsTime,
    status: &'static str,
    arc: Option<usize>,
    terms: Vec<(&'static str, f64)>,
}

/// Gives the text of a CSV. A code or phase is the sum of those columns from `range_m` on that apply to it.
pub(super) fn table(fit: &Fit, adjustment: &Adjustment, satellite: Satellite) -> String {
    let lines: Vec<TraceLine> = (fit.trace.iter())
        .filter_map(|traced| match &traced.terms {
            Ok(terms) => estimated(fit, adjustment, satellite, traced.time, terms),
            Err(reason) => {
                Some(TraceLine { time: traced.time, status: reason.name(), arc: None, terms: Vec::new() })
            }
        })
        .collect();
    let fullest = lines.iter().map(|line| &line.terms).max_by_key(|terms| terms.len());
    let names: Vec<&str> = fullest.into_iter().flatten().map(|(name, _)| *name).collect();
    let mut table = [&["time", "status", "arc"], &names[..]].concat().join(",");
    for TraceLine { time, status, arc, terms } in lines {
        let mut cells =
            vec![time.to_string(), status.to_owned(), arc.map(|arc| arc.to_string()).unwrap_or_default()];
        cells.extend(terms.iter().map(|(_, value)| format!("{value:.4}")));
        cells.resize(3 + names.len(), String::new());
        table.push('\n');
        table += &cells.join(",");
    }
    table
}

/// Adds the estimated terms and the residuals to the modelled terms.
fn estimated(
    fit: &Fit,
    adjustment: &Adjustment,
    satellite: Satellite,
    time: GpsTime,
    modelled: &[(&'static str, f64)],
) -> Option<TraceLine> {
    let (data, values) = (&fit.data, &adjustment.values);
    let index = data.epochs.partition_point(|epoch| epoch.time < time);
    let mut equations = adjustment.parameters.equations(data, index, data.epochs.get(index)?);
    let equation = equations.find(|equation| equation.arc.satellite == satellite)?;
    let estimate_m = |is_wanted: fn(Unknown) -> bool| equation.estimate_m(values, is_wanted);
    let (one, arc, residual) = (equation.measurement, equation.arc, equation.residual(values));
    let known_ambiguity_m = arc.rough_ambiguity_m + arc.single_difference_m();
    let terms = [
        ("position_correction_m", estimate_m(|unknown| matches!(unknown, Unknown::Position(_)))),
        ("wet_m", estimate_m(|unknown| unknown == Unknown::Zwd)),
        ("gradient_m", estimate_m(|unknown| matches!(unknown, Unknown::Gradient(_)))),
        ("system_bias_m", estimate_m(|unknown| matches!(unknown, Unknown::Isb(_)))),
        ("receiver_clock_m", one.rough_clock_m + estimate_m(|unknown| unknown == Unknown::ReceiverClock)),
        ("ambiguity_m", known_ambiguity_m + estimate_m(|unknown| matches!(unknown, Unknown::Ambiguity(_)))),
        ("code_residual_m", residual.code_m),
        ("phase_residual_m", residual.phase_m),
    ];
    let status = match (one.uses_phase, one.uses_code) {
        (false, _) => "phase_outlier",
        (true, false) => "code_outlier",
        (true, true) => "used",
    };
    let clock_error_m = estimate_m(|unknown| unknown == Unknown::SatelliteClock);
    let corrected = modelled.iter().map(|&(name, value)| {
        (name, if name == SATELLITE_CLOCK_TERM { value + clock_error_m } else { value })
    });
    Some(TraceLine { time, status, arc: Some(one.arc), terms: corrected.chain(terms).collect() })
}
