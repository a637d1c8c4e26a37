//! The files that went into a result.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::solution::{InputFile, InputRole};
use zenwet_ingest::Loaded;
use zenwet_ingest::input::checksum_of;

/// The warning for a damaged product that a day does without.
pub(crate) fn passed_over(fault: impl Display) -> Diagnostic {
    Diagnostic::new(Bearing::BadInput, "unreadable_product", format!("passed over {fault}"))
}

/// The files that went into a result, and what reading them had to say.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    /// Each file once for each role.
    pub inputs: Vec<InputFile>,
    /// In the order in which they arose.
    pub diagnostics: Vec<Diagnostic>,
}

impl Provenance {
    /// Notes a file that served, and its diagnostics.
    pub fn record<T>(&mut self, role: InputRole, file: &Loaded<T>) {
        let input = file.as_input(role);
        add_new(&mut self.diagnostics, &file.diagnostics);
        add_new(&mut self.inputs, &[input]);
    }

    /// Notes a file that serves in part or not at all. It counts as an input, so that mending it outdates the result.
    pub fn record_damage(&mut self, path: &Path, diagnostic: Diagnostic) {
        let checksum = checksum_of(path).unwrap_or_default();
        let file = Loaded { value: (), diagnostics: Vec::new(), path: path.to_owned(), checksum };
        self.extend(&Self { inputs: vec![file.as_input(InputRole::Damaged)], diagnostics: vec![diagnostic] });
    }

    /// Notes a fault for which a file, or one of its records, was passed over.
    pub fn pass_over(&mut self, path: &Path, fault: impl Display) {
        self.record_damage(path, passed_over(fault));
    }

    /// Adds a diagnostic.
    pub fn say(&mut self, bearing: Bearing, code: &'static str, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::new(bearing, code, message));
    }

    /// Adds those of another's files and diagnostics that are new.
    pub fn extend(&mut self, other: &Self) {
        add_new(&mut self.inputs, &other.inputs);
        add_new(&mut self.diagnostics, &other.diagnostics);
    }

    /// What is wrong with the files, as further lines for an error that it may explain.
    pub fn damage(&self) -> String {
        let damage = self.diagnostics.iter().filter(|said| said.bearing == Bearing::BadInput);
        damage.map(|said| format!("\n{said}")).collect()
    }

    /// The file names, without their folders.
    pub fn names(&self) -> String {
        let names: BTreeSet<_> =
            self.inputs.iter().filter_map(|input| Path::new(&input.path).file_name()).collect();
        listed(names.into_iter().map(|name| name.display()))
    }
}

fn add_new<T: Clone + PartialEq>(known: &mut Vec<T>, items: &[T]) {
    for item in items {
        if !known.contains(item) {
            known.push(item.clone());
        }
    }
}
