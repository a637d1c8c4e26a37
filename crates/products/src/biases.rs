//! Which biases may be applied. Integer clocks keep their wide lanes whole only with the biases that they were
//! made with; any others shift them by fractions of a cycle.

use std::collections::BTreeSet;

use zenwet_core::diagnostic::{Bearing, listed};
use zenwet_core::products::{Bias, Biases};
use zenwet_core::satellite::System;
use zenwet_core::signal::{Observable, Quantity};

use crate::entry::CatalogueEntry;
use crate::provenance::Provenance;
use crate::selection::Selection;

fn systems(biases: &Biases, quantity: Quantity) -> BTreeSet<System> {
    let of_quantity = biases.records.iter().filter(|bias| bias.observable.quantity == quantity);
    of_quantity.map(|bias| bias.satellite.system()).collect()
}

/// Clocks that come without code biases refer to the P codes, and their makers convert C1 with CODE's P1-C1.
fn is_conventional(entry: &CatalogueEntry, bias: &Bias) -> bool {
    let [precise, civil] = ["C1W", "C1C"].map(Observable::from_name);
    let pair = [Some(bias.observable), bias.relative_to];
    (pair == [precise, civil] || pair == [civil, precise]) && entry.centre() == "COD"
}

/// The records that go with the clocks. `in_clock_header` are the systems whose wide-lane biases the clocks hold.
pub(crate) fn consistent(
    files: &[(&CatalogueEntry, &Biases)],
    in_clock_header: BTreeSet<System>,
    selection: &Selection,
    provenance: &mut Provenance,
) -> Vec<Bias> {
    let own_phases = |entry, biases| match selection.owns(entry) {
        true => systems(biases, Quantity::Phase),
        false => BTreeSet::new(),
    };
    let (mut with_phases, mut with_codes_too) = (BTreeSet::new(), BTreeSet::new());
    for &(entry, biases) in files.iter().filter(|(entry, _)| entry.hours_on(selection.date) > 0) {
        let phases = own_phases(entry, biases);
        with_codes_too.extend(phases.intersection(&systems(biases, Quantity::Code)).copied());
        with_phases.extend(phases);
    }
    let mut records = Vec::new();
    for &(entry, biases) in files {
        let (phases, is_own) = (own_phases(entry, biases), selection.owns(entry));
        let (mut has_foreign_phases, mut foreign_codes) = (false, BTreeSet::new());
        for bias in &biases.records {
            let system = bias.satellite.system();
            let is_consistent = match bias.observable.quantity {
                _ if phases.contains(&system) => true,
                Quantity::Phase => false,
                _ if with_codes_too.contains(&system) => false,
                _ if with_phases.contains(&system) => is_own || is_conventional(entry, bias),
                _ => !in_clock_header.contains(&system) || is_conventional(entry, bias),
            };
            match bias.observable.quantity {
                _ if is_consistent => records.push(bias.clone()),
                Quantity::Phase => has_foreign_phases = true,
                _ => _ = foreign_codes.insert(system),
            }
        }
        let (path, product) =
            (entry.path.display(), selection.clocks.as_ref().unwrap_or(&selection.main).path.display());
        if has_foreign_phases {
            let message = format!(
                "the phase biases in {path} are not used: they are not of the same centre and product as {product}"
            );
            provenance.say(Bearing::Dropped, "foreign_phase_biases", message);
        }
        if !foreign_codes.is_empty() {
            let message = format!(
                "the code biases of {} in {path} are not used: the integer clocks of {product} were not made with them",
                listed(foreign_codes)
            );
            provenance.say(
                if entry.is_named { Bearing::Dropped } else { Bearing::Note },
                "foreign_code_biases",
                message,
            );
        }
    }
    records
}
