//! The final fit, turned into what the outputs hold.

mod doubts;
mod rows;
mod slants;
mod statistics;
mod trace;

use std::collections::{BTreeMap, BTreeSet};

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::frames::Ecef;
use zenwet_core::satellite::System;
use zenwet_core::series::Row;
use zenwet_core::solution::{AmbiguityReport, Residuals, SignalUse, Slant};
use zenwet_measurement::{Measurements, Preprocessed};

use crate::adjustment::Adjustment;
use crate::fit::Fit;
use crate::options::{Smoothness, SolveOptions};
use crate::stochastic::zwd_noise_shown_mm_per_sqrt_h;

/// From this ratio of the strength shown to that assumed, smoothing is the largest part of the error.
const LIVELIER: f64 = 1.7;

/// A station-day's delays and position, and how well they fit.
#[derive(Clone, Debug)]
pub struct Solution {
    /// One for each round UTC epoch, with the total delay, gradients, satellites and flags filled in.
    pub rows: Vec<Row>,
    /// The marker's position.
    pub marker_m: Ecef,
    /// Its standard deviations.
    pub marker_sigma_m: [f64; 3],
    /// The spacing of the filter's epochs.
    pub sampling_s: f64,
    /// The strength of the wet delay's walk as given, or else its RMS change in an hour; `None` for straight pieces.
    pub zwd_noise_mm_per_sqrt_h: Option<f64>,
    /// The RMS strength of the gradients' random walk; `None` without them.
    pub gradient_noise_mm_per_sqrt_h: Option<f64>,
    /// The systems that gave measurements.
    pub systems: Vec<System>,
    /// The signals that were used.
    pub signals: Vec<SignalUse>,
    /// Post-fit residuals.
    pub residuals: Residuals,
    /// Integer ambiguity resolution.
    pub ambiguities: AmbiguityReport,
    /// Samples not used, by reason.
    pub dropped: BTreeMap<String, u64>,
    /// Slant delays, if asked for.
    pub slants: Vec<Slant>,
    /// The traced satellite's model terms as CSV, if asked for.
    pub trace: Option<String>,
    /// What the user should be told.
    pub diagnostics: Vec<Diagnostic>,
}

impl Solution {
    pub(crate) fn new(
        preprocessed: &Preprocessed,
        options: &SolveOptions,
        fit: &Fit,
        adjustment: &Adjustment,
    ) -> Self {
        let (date, data) = (preprocessed.options.date, &fit.data);
        let spans_s = data.whole().phase_spans_s();
        let (smoothed, statistics) = rayon::join(
            || rows::smoothed(date, options.interval_s, fit, &spans_s, adjustment),
            || statistics::of(fit, &spans_s, &adjustment.residuals(data)),
        );
        let rows::Smoothed { mut rows, times_s, marker_sigma_m } = smoothed;
        let used_arcs = || data.arcs.iter().zip(&spans_s).filter(|(_, span_s)| span_s.is_some());
        let systems: BTreeSet<System> = used_arcs().map(|(arc, _)| arc.satellite.system()).collect();

        let mut diagnostics = preprocessed.combined.diagnostics.clone();
        diagnostics.extend(fit.diagnostics.iter().cloned());
        if fit.edits.slips > 0 {
            let message = format!("{} more cycle slip(s) were found in the residuals", fit.edits.slips);
            diagnostics.push(Diagnostic::new(Bearing::Note, "slips_in_residuals", message));
        }
        if data.all.iter().filter(|one| one.clock_variance_m2 > 0.0).count() > data.all.len() / 10 {
            let message = "satellite clocks were interpolated between their records, and the weights allow for the \
                           error of that; denser clocks would give a better result";
            diagnostics.push(Diagnostic::new(Bearing::Assumed, "interpolated_clocks", message));
        }
        if let Smoothness::RandomWalk(Some(given)) = options.smoothness
            && let Some(shown) = zwd_noise_shown_mm_per_sqrt_h(adjustment)
            && shown > LIVELIER * given
        {
            let message = format!(
                "the wet delay changes faster than {given} mm/√h (the data show {shown:.1} or more), so its quickest \
                 changes are smoothed, perhaps beyond the sigmas; --zwd-noise auto follows them"
            );
            diagnostics.push(Diagnostic::new(Bearing::Note, "lively_wet_delay", message));
        }
        diagnostics.extend(doubts::flag(&mut rows, &times_s, fit, &statistics));

        let mut dropped = fit.omissions.counts();
        let others = [
            ("incomplete_signals", preprocessed.combined.incomplete_samples),
            ("wild_phase", preprocessed.combined.outlier_samples),
            ("phase_outlier", fit.edits.phases),
            ("code_outlier", fit.edits.codes),
        ];
        dropped.extend(
            others.into_iter().filter(|(_, count)| *count > 0).map(|(name, count)| (name.to_owned(), count)),
        );
        let mut ambiguities = fit.ambiguities.clone();
        ambiguities.arcs = used_arcs().count() as u64;
        let zwd_noise_mm_per_sqrt_h = match options.smoothness {
            Smoothness::RandomWalk(given) => {
                given.or_else(|| Some(rows::hourly_change_mm(fit, adjustment, &rows)))
            }
            Smoothness::Piecewise(_) => None,
        };
        Self {
            rows,
            marker_m: fit.marker.position_m + adjustment.shift_m(),
            marker_sigma_m,
            sampling_s: preprocessed.sampling_s,
            zwd_noise_mm_per_sqrt_h,
            gradient_noise_mm_per_sqrt_h: fit
                .noise
                .gradient
                .as_ref()
                .map(|model| model.strength_mm_per_sqrt_h()),
            systems: systems.into_iter().collect(),
            signals: signals(data),
            residuals: statistics,
            ambiguities,
            dropped,
            slants: if options.reports_slants { slants::of(date, data, adjustment) } else { Vec::new() },
            trace: preprocessed.options.trace.map(|satellite| trace::table(fit, adjustment, satellite)),
            diagnostics,
        }
    }
}

fn signals(data: &Measurements) -> Vec<SignalUse> {
    let mut satellites: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for arc in &data.arcs {
        satellites.entry((arc.satellite.system(), arc.signals)).or_default().insert(arc.satellite);
    }
    let signal_use = |((_, signals), satellites): ((System, zenwet_observables::Signals), BTreeSet<_>)| {
        let mut used = SignalUse::default();
        (used.observables, used.satellites) = (signals.to_string(), satellites.into_iter().collect());
        used
    };
    satellites.into_iter().map(signal_use).collect()
}
