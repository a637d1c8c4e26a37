//! How well each row of a pass fits, and how much of it the other rows could check.

use zenwet_core::satellite::Satellite;
use zenwet_filter::{Sums, Term};
use zenwet_measurement::Decimated;

use crate::adjustment::{Adjustment, Noise, Process};

/// With less redundancy than this, the wet delay's steps say nothing of its strength.
const LEAST_REDUNDANCY: f64 = 5.0;

/// The kind of error that a row has.
#[derive(Clone, Copy)]
pub(super) enum ErrorSource {
    /// `share` of its variance is not that of the satellite's clock.
    Phase {
        satellite: Satellite,
        sin_elevation: f64,
        share: f64,
    },
    Slant(Satellite),
    Zwd,
    Gradient,
}

pub(super) struct RowFit {
    pub source: ErrorSource,
    pub time_s: f64,
    /// Its residual squared, over its variance.
    pub misfit: f64,
    /// What that should be on average: one, less the share of its variance that its estimate has.
    pub redundancy: f64,
}

/// Rows whose redundancies wait for the backward pass of the covariance.
pub(crate) struct PendingFits {
    /// Each row comes with its variance, and with the position of its request.
    rows: Vec<(RowFit, f64, usize)>,
}

impl PendingFits {
    pub(super) fn finish(self, estimates_m2: &[f64]) -> impl Iterator<Item = RowFit> {
        self.rows.into_iter().map(|(fit, variance_m2, request)| RowFit {
            redundancy: (1.0 - estimates_m2[request] / variance_m2).max(0.0),
            ..fit
        })
    }
}

struct Gathering<'a> {
    adjustment: &'a Adjustment,
    sums: &'a mut Sums,
    fits: PendingFits,
}

impl<'a> Gathering<'a> {
    fn new(adjustment: &'a Adjustment, sums: &'a mut Sums) -> Self {
        Self { adjustment, sums, fits: PendingFits { rows: Vec::new() } }
    }

    fn add(
        &mut self,
        source: ErrorSource,
        time_s: f64,
        terms: impl Iterator<Item = Term>,
        value_m: f64,
        variance_m2: f64,
    ) {
        let (position, values) = (self.sums.push(terms), &self.adjustment.values);
        let estimate_m: f64 =
            self.sums.terms(position).iter().map(|(parameter, by)| by * values[parameter.index()]).sum();
        let misfit = (value_m - estimate_m).powi(2) / variance_m2;
        self.fits.rows.push((RowFit { source, time_s, misfit, redundancy: 1.0 }, variance_m2, position));
    }

    fn add_process(&mut self, source: ErrorSource, process: &Process) {
        for row in process.innovations() {
            self.add(source, row.time_s, row.terms.into_iter().flatten(), 0.0, row.variance_m2);
        }
    }
}

/// Every phase in use, and every step of the slant errors, the wet delay and the gradients.
pub(super) fn all(
    decimated: Decimated,
    noise: &Noise,
    adjustment: &Adjustment,
    sums: &mut Sums,
) -> PendingFits {
    let (data, parameters) = (decimated.data, &adjustment.parameters);
    let (mut gathering, mut terms) = (Gathering::new(adjustment, sums), Vec::new());
    for (index, epoch) in decimated.epochs.iter().enumerate() {
        let activity = noise.phase_activity.factor_at(epoch.time_s);
        for equation in
            parameters.equations(data, index, epoch).filter(|equation| equation.measurement.uses_phase)
        {
            let (phase, satellite) = (equation.measurement, equation.arc.satellite);
            let variance_m2 = noise.phase_variance_m2(satellite.system(), phase, activity);
            let share = 1.0 - phase.clock_variance_m2 / variance_m2;
            equation.shared_terms(|_, term| terms.push(term));
            equation.phase_terms(|_, term| terms.push(term));
            let source = ErrorSource::Phase { satellite, sin_elevation: phase.sin_elevation, share };
            let variance_m2 = variance_m2 * noise.phase_redundancy(epoch);
            gathering.add(source, epoch.time_s, terms.drain(..), equation.phase_m(), variance_m2);
        }
    }
    for (arc, process) in data.arcs.iter().zip(&parameters.slant_errors) {
        gathering.add_process(ErrorSource::Slant(arc.satellite), process);
    }
    gathering.add_process(ErrorSource::Zwd, &parameters.zwd);
    parameters.gradients.iter().for_each(|process| gathering.add_process(ErrorSource::Gradient, process));
    gathering.fits
}

/// Every step of the wet delay.
pub(crate) fn zwd_steps(adjustment: &Adjustment, sums: &mut Sums) -> PendingFits {
    let mut gathering = Gathering::new(adjustment, sums);
    gathering.add_process(ErrorSource::Zwd, &adjustment.parameters.zwd);
    gathering.fits
}

impl PendingFits {
    /// The factor of one step from the rows' assumed sigma towards the likeliest. `None` if the data cannot tell.
    pub fn sigma_factor(self, estimates_m2: &[f64]) -> Option<f64> {
        let (misfit, redundancy) = self
            .finish(estimates_m2)
            .fold((0.0, 0.0), |sums, fit| (sums.0 + fit.misfit, sums.1 + fit.redundancy));
        (redundancy >= LEAST_REDUNDANCY).then(|| (misfit / redundancy).sqrt())
    }
}
