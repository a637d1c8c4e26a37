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
use zenwet_filter::Sums;
use zenwet_measurement::{Measurements, Preprocessed};

use crate::adjustment::Adjustment;
use crate::fit::Fit;
use crate::options::{Smoothness, SolveOptions};
use crate::stochastic::{PendingFits, zwd_steps};
pub(crate) use doubts::LARGEST_EDITED_SHARE;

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

/// A solution that waits for the backward pass of the covariance, which one network's stations share.
pub(crate) struct Draft<'a> {
    preprocessed: &'a Preprocessed<'a>,
    options: &'a SolveOptions,
    fit: &'a Fit,
    adjustment: &'a Adjustment,
    spans_s: Vec<Option<(f64, f64)>>,
    rows: rows::PendingRows,
    slants: Vec<(usize, Slant)>,
    /// The wet delay's steps, if its strength was given.
    zwd_steps: Option<PendingFits>,
}

impl<'a> Draft<'a> {
    pub fn request(
        preprocessed: &'a Preprocessed<'a>,
        options: &'a SolveOptions,
        fit: &'a Fit,
        adjustment: &'a Adjustment,
        sums: &mut Sums,
    ) -> Self {
        let (date, spans_s) = (preprocessed.options.date, fit.data.whole().phase_spans_s());
        let is_strength_given = matches!(options.smoothness, Smoothness::RandomWalk(Some(_)));
        Self {
            rows: rows::request(date, options.interval_s, fit, &spans_s, adjustment, sums),
            slants: if options.reports_slants {
                slants::request(date, &fit.data, adjustment, sums)
            } else {
                Vec::new()
            },
            zwd_steps: is_strength_given.then(|| zwd_steps(adjustment, sums)),
            preprocessed,
            options,
            fit,
            adjustment,
            spans_s,
        }
    }

    pub fn finish(self, variances_m2: &[f64]) -> Solution {
        let Self { preprocessed, options, fit, adjustment, spans_s, rows, slants, zwd_steps } = self;
        let data = &fit.data;
        let statistics = statistics::of(fit, &spans_s, &adjustment.residuals(data));
        let rows::Smoothed { mut rows, times_s, marker_sigma_m } =
            rows::smoothed(rows, adjustment, variances_m2);
        let used_arcs = || data.arcs.iter().zip(&spans_s).filter(|(_, span_s)| span_s.is_some());
        let systems: BTreeSet<System> = used_arcs().map(|(arc, _)| arc.satellite.system()).collect();

        let mut diagnostics = preprocessed.combined.diagnostics.clone();
        diagnostics.extend(fit.diagnostics.iter().cloned());
        if fit.edits.slips > 0 {
            let message = format!("{} more cycle slip(s) were found in the residuals", fit.edits.slips);
            diagnostics.push(Diagnostic::new(Bearing::Note, "slips_in_residuals", message));
        }
        let interpolated = data.all.iter().filter(|one| one.clock_variance_m2 > 0.0).count();
        if interpolated > data.all.len() / 10 && !preprocessed.options.clocks.is_estimated() {
            let message = "satellite clocks were interpolated between their records, and the weights allow for the \
                           error of that; denser clocks would give a better result";
            diagnostics.push(Diagnostic::new(Bearing::Assumed, "interpolated_clocks", message));
        }
        if let Smoothness::RandomWalk(Some(given)) = options.smoothness
            && let Some(factor) = zwd_steps.and_then(|steps| steps.sigma_factor(variances_m2))
            && factor > LIVELIER
        {
            let shown = factor * given;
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
        let with_sigma = |(request, slant): (usize, Slant)| Slant {
            total_sigma_mm: 1e3 * variances_m2[request].sqrt(),
            ..slant
        };
        Solution {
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
            slants: slants.into_iter().map(with_sigma).collect(),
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
