//! Which messages are shown, and the count of the others.

use std::collections::{BTreeMap, HashSet};

use zenwet_core::diagnostic::{Bearing, Diagnostic};

/// So many warnings of one kind are shown.
const EXAMPLES: usize = 3;
const ERRORS_SHOWN: usize = 10;

/// Warnings that most good days have, and that call for nothing from the user.
const ROUTINE: &[&str] = &[
    "interpolated_clocks",
    "invalid_bias",
    "no_clock",
    "no_orbit",
    "no_pole_tide",
    "other_signal_pair",
    "receiver_antenna_frequency",
    "satellite_antenna_frequency",
    "single_frequency_satellites",
    "system_without_products",
    "uncertain_attitude",
    "unknown_glonass_channel",
];

/// Notes that the user may want to act on.
const NOTABLE: &[&str] =
    &["archived_products", "lively_wet_delay", "no_weather_grids", "provisional_products"];

/// How much is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verbosity {
    /// Only what makes the exit status other than 0.
    Quiet,
    /// What the user can act on.
    #[default]
    Normal,
    /// Everything.
    Verbose,
}

/// The label of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// Nothing is wrong.
    Note,
    /// The result is there, but may be the worse.
    Warning,
    /// Something failed.
    Error,
}

/// The messages of one command so far.
#[derive(Default)]
pub struct MessageFilter {
    pub(super) verbosity: Verbosity,
    /// The digests of the messages so far.
    seen: HashSet<blake3::Hash>,
    counts_by_code: BTreeMap<String, (Severity, usize)>,
    errors: usize,
    /// Notes and routine warnings that were held back.
    details: usize,
    has_bad_input: bool,
}

impl MessageFilter {
    /// A filter that has seen nothing.
    pub fn new(verbosity: Verbosity) -> Self {
        Self { verbosity, ..Self::default() }
    }

    /// The label to show a diagnostic under, if it is to be shown.
    pub fn admit(&mut self, diagnostic: &Diagnostic) -> Option<Severity> {
        let is_bad_input = diagnostic.bearing == Bearing::BadInput;
        self.has_bad_input |= is_bad_input;
        let label = if diagnostic.is_warning() { Severity::Warning } else { Severity::Note };
        let code = &*diagnostic.code;
        let is_detail =
            if label == Severity::Note { !NOTABLE.contains(&code) } else { ROUTINE.contains(&code) };
        let verbosity = self.verbosity;
        let is_shown = match verbosity {
            Verbosity::Quiet if !is_bad_input => false,
            _ if !self.is_new(&diagnostic.message) => false,
            Verbosity::Verbose => true,
            _ if is_detail => {
                self.details += 1;
                false
            }
            _ => {
                let (_, count) = self.counts_by_code.entry(code.to_owned()).or_insert((label, 0));
                *count += 1;
                *count <= EXAMPLES
            }
        };
        is_shown.then_some(label)
    }

    /// Whether an error is to be shown.
    pub fn admit_error(&mut self, message: &str) -> bool {
        self.has_bad_input = true;
        if !self.is_new(message) {
            return false;
        }
        self.errors += usize::from(self.verbosity != Verbosity::Verbose);
        self.errors <= ERRORS_SHOWN
    }

    /// Lines on what was held back, and whether every input was sound.
    pub fn close(&self) -> (Vec<(Severity, String)>, bool) {
        let beyond = |count: usize, shown: usize| count.checked_sub(shown).filter(|more| *more > 0);
        let warnings = self.counts_by_code.iter().filter_map(|(code, &(label, count))| {
            Some((label, format!("{} more of the kind `{code}`", beyond(count, EXAMPLES)?)))
        });
        let errors = beyond(self.errors, ERRORS_SHOWN).map(|more| (Severity::Error, format!("{more} more")));
        let details = beyond(self.details, 0).map(|count| {
            (Severity::Note, format!("{count} lesser remark{}", if count == 1 { "" } else { "s" }))
        });
        let lines = warnings.chain(errors).chain(details);
        (lines.map(|(label, text)| (label, text + "; --verbose shows all")).collect(), !self.has_bad_input)
    }

    pub(super) fn has_seen(&self, message: &str) -> bool {
        self.seen.contains(&blake3::hash(message.as_bytes()))
    }

    fn is_new(&mut self, message: &str) -> bool {
        self.seen.insert(blake3::hash(message.as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_are_counted_and_a_bad_input_shows_at_every_verbosity() {
        let mut diagnostics = vec![
            Diagnostic::new(Bearing::Note, "products", "a note"),
            Diagnostic::new(Bearing::Unmodelled, "no_pole_tide", "routine"),
            Diagnostic::new(Bearing::BadInput, "cut", "a cut file"),
        ];
        let numbers = [0, 0, 1, 2, 3, 4];
        diagnostics
            .extend(numbers.map(|number| Diagnostic::new(Bearing::Dropped, "same", number.to_string())));
        for (verbosity, shown, closing_lines) in
            [(Verbosity::Quiet, 1, 0), (Verbosity::Normal, 4, 2), (Verbosity::Verbose, 8, 0)]
        {
            let mut filter = MessageFilter::new(verbosity);
            assert_eq!(diagnostics.iter().filter_map(|diagnostic| filter.admit(diagnostic)).count(), shown);
            let (lines, is_sound) = filter.close();
            assert_eq!((lines.len(), is_sound), (closing_lines, false), "{lines:?}");
        }
    }
}
