//! Integer ambiguities for GPS and Galileo: wide lane first, then narrow lane (Ge et al. 2008; Laurichesse et
//! al. 2009). The receiver's own biases are unknown, so only differences between satellites are integers, and only
//! once the satellites' biases are out: by the products, or by a difference with another station.

mod baselines;
mod double;
mod integers;
mod narrow_lane;
mod odds;
mod report;
mod sets;
mod wide_lane;

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::solution::AmbiguityReport;
use zenwet_measurement::{Epoch, FixedDifference, Measurements};

use crate::adjustment::{Adjustment, Noise};
use crate::error::SolveError;
pub use double::DoubleDifference;
pub(crate) use double::fix_jointly;
use integers::{Attempt, fix_narrow_lanes};
pub use report::FLOAT_CODES;
use report::{IN_A_NETWORK, Tally, WITH_PRODUCTS};
pub(crate) use sets::{UsableArc, usable_arcs};

/// What takes the satellites' biases out of one station's ambiguities.
#[derive(Clone, Copy)]
pub(crate) enum Basis<'a> {
    Products,
    /// The arcs of a station in a network's core, whose ambiguities are wholly known.
    Station(&'a [UsableArc]),
}

/// Fixes one station's ambiguities where that can be done safely. The narrow lanes are judged at the epochs given.
pub(crate) fn fix(
    data: &mut Measurements,
    epochs: &[Epoch],
    noise: &Noise,
    basis: Basis,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<AmbiguityReport, SolveError> {
    let unbiased = usable_arcs(data.at_epochs(epochs)).into_iter().filter_map(|arc| match basis {
        Basis::Products => Some(arc),
        Basis::Station(others) => others
            .iter()
            .filter_map(|other| arc.minus(other))
            .max_by(|a, b| a.length_s().total_cmp(&b.length_s())),
    });
    let sets = sets::grouped(unbiased, |arc| arc);
    let mut attempts: Vec<Attempt> = sets.iter().map(|set| Attempt::new(set.iter())).collect();
    let kept: Vec<usize> = (sets.iter().zip(&attempts))
        .flat_map(|(set, attempt)| attempt.lanes.iter().map(|lane| set[lane.member].arc))
        .collect();
    if !kept.is_empty() {
        let float = Adjustment::keeping(data.at_epochs(epochs), noise, &kept)?;
        fix_narrow_lanes(&mut attempts, &float, |set, member| {
            Vec::from_iter(
                float.parameters.arcs[sets[set][member].arc].ambiguity.map(|parameter| (parameter, 1.0)),
            )
        });
    }
    let mut tally = Tally::default();
    for (set, attempt) in sets.iter().zip(&attempts) {
        tally.add(set[0].satellite.system(), attempt, |member| set[member].arc);
        for fixed in &attempt.fixed {
            let (reference_arc, difference_m) = (set[fixed.reference].arc, fixed.difference_m);
            data.arcs[set[fixed.member].arc].fixed = Some(FixedDifference { reference_arc, difference_m });
        }
    }
    let advice = if matches!(basis, Basis::Products) { &WITH_PRODUCTS } else { &IN_A_NETWORK };
    Ok(tally.report(advice, diagnostics))
}
