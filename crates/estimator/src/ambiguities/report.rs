//! The account of one station's ambiguity fixing.

use std::collections::{BTreeMap, BTreeSet};

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::satellite::System;
use zenwet_core::solution::{AmbiguityReport, FixRate};

use super::integers::Attempt;

/// The diagnostics with these codes say why ambiguities stayed float: for want of products or partners, or after
/// failed tests.
pub const FLOAT_CODES: [&str; 2] = ["float_ambiguities", "ambiguities_not_fixed"];

/// What fixing needs, and what to check when it fails.
pub(super) struct Advice {
    needs: &'static str,
    check: &'static str,
}

pub(super) const WITH_PRODUCTS: Advice = Advice {
    needs: "phase biases (Bias-SINEX) or integer clocks for GPS or Galileo, and with civil GPS codes their code biases too",
    check: "check that biases and clocks are of one centre and day",
};
pub(super) const IN_A_NETWORK: Advice = Advice {
    needs: "another station that tracks the same GPS or Galileo satellites for 20 minutes",
    check: "a nearer station or a longer span would help, or a DCB file if the receivers log different codes",
};

#[derive(Default)]
struct Tests {
    usable_arcs: BTreeSet<usize>,
    fixed_arcs: BTreeSet<usize>,
    wide_fractions: Vec<f64>,
    narrow_fractions: Vec<f64>,
}

/// Each system's tests, gathered over its sets.
#[derive(Default)]
pub(super) struct Tally(BTreeMap<System, Tests>);

impl Tally {
    /// `arc` gives the station's arc in each of the set's members.
    pub fn add(&mut self, system: System, attempt: &Attempt, arc: impl Fn(usize) -> usize) {
        let tests = self.0.entry(system).or_default();
        tests.usable_arcs.extend((0..attempt.usable).map(&arc));
        tests.fixed_arcs.extend(attempt.fixed.iter().map(|fixed| arc(fixed.member)));
        tests.wide_fractions.extend(&attempt.wide_fractions);
        tests.narrow_fractions.extend(&attempt.narrow_fractions);
    }

    pub fn report(self, advice: &Advice, diagnostics: &mut Vec<Diagnostic>) -> AmbiguityReport {
        if self.0.is_empty() {
            let message = format!("ambiguities are float: fixing needs {}", advice.needs);
            diagnostics.push(Diagnostic::new(Bearing::Note, FLOAT_CODES[0], message));
        }
        let mut report = AmbiguityReport::default();
        let rms = |values: &[f64]| {
            (values.iter().fold(0.0, |sum, value| sum + value * value) / values.len().max(1) as f64).sqrt()
        };
        for (system, tests) in self.0 {
            let mut rate = FixRate::default();
            (rate.usable_arcs, rate.fixed_arcs) =
                (tests.usable_arcs.len() as u64, tests.fixed_arcs.len() as u64);
            (rate.wide_lane_spread_cycles, rate.narrow_lane_spread_cycles) =
                (rms(&tests.wide_fractions), rms(&tests.narrow_fractions));
            if rate.fixed_arcs == 0 {
                let message = format!(
                    "{system} ambiguities stay float: its {} usable arcs are too few or short, or too far from integers \
                     (wide lane {:.2}, narrow lane {:.2} cycles RMS); {}",
                    rate.usable_arcs,
                    rate.wide_lane_spread_cycles,
                    rate.narrow_lane_spread_cycles,
                    advice.check
                );
                diagnostics.push(Diagnostic::new(Bearing::Unmodelled, FLOAT_CODES[1], message));
            }
            report.fixed |= rate.fixed_arcs > 0;
            report.by_system.insert(system, rate);
        }
        report
    }
}
