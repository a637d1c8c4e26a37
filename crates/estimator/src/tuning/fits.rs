//! How well each row of a pass fits, and how much of it the other rows could check.

use zenwet_core::satellite::Satellite;

use crate::adjustment::{Adjustment, Noise, Process};
use crate::filter::{State, Variances};
use crate::measurements::Thinned;

/// With less redundancy than this, the wet delay's steps say nothing of its strength.
const LEAST_REDUNDANCY: f64 = 5.0;

/// The kind of error that a row has.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// `share` of its variance is not that of the satellite's clock.
    Phase {
        satellite: Satellite,
        sin_elevation: f64,
        share: f64,
    },
    Slant(Satellite),
    WetDelay,
    Gradient,
}

pub(super) struct RowFit {
    pub source: Source,
    pub time_s: f64,
    /// Its residual squared, over its variance.
    pub misfit: f64,
    /// What that should be on average: one, less the share of its variance that its estimate has.
    pub redundancy: f64,
}

struct Gathering<'a> {
    adjustment: &'a Adjustment,
    sums: Variances,
    /// Each with its variance. The redundancies are yet to be filled in.
    rows: Vec<(RowFit, f64)>,
}

impl<'a> Gathering<'a> {
    fn new(adjustment: &'a Adjustment) -> Self {
        Self { adjustment, sums: Variances::default(), rows: Vec::new() }
    }

    fn add(
        &mut self,
        source: Source,
        time_s: f64,
        terms: impl Iterator<Item = (State, f64)>,
        value_m: f64,
        variance_m2: f64,
    ) {
        let (position, values) = (self.sums.request(terms), &self.adjustment.values);
        let estimate_m: f64 =
            self.sums.sum(position).iter().map(|(state, by)| by * values[state.index()]).sum();
        let misfit = (value_m - estimate_m).powi(2) / variance_m2;
        self.rows.push((RowFit { source, time_s, misfit, redundancy: 1.0 }, variance_m2));
    }

    fn add_process(&mut self, source: Source, process: &Process) {
        for row in process.innovations() {
            self.add(source, row.time_s, row.terms.into_iter().flatten(), 0.0, row.variance_m2);
        }
    }

    fn finish(self) -> impl Iterator<Item = RowFit> + use<> {
        let estimates_m2 = self.sums.evaluate(&self.adjustment.smoother);
        self.rows.into_iter().zip(estimates_m2).map(|((fit, variance_m2), estimate_m2)| RowFit {
            redundancy: (1.0 - estimate_m2 / variance_m2).max(0.0),
            ..fit
        })
    }
}

/// Every phase in use, and every step of the slant errors, the wet delay and the gradients.
pub(super) fn all(thinned: Thinned, noise: &Noise, adjustment: &Adjustment) -> impl Iterator<Item = RowFit> {
    let (data, layout) = (thinned.data, &adjustment.states);
    let (mut gathering, mut terms) = (Gathering::new(adjustment), Vec::new());
    for (epoch, states) in thinned.epochs.iter().zip(&layout.epochs) {
        let activity = noise.phase_activity.factor_at(epoch.time_s);
        for (rank, phase) in data.at(epoch).iter().enumerate().filter(|(_, one)| one.uses_phase) {
            let (arc, sin_elevation) = (&data.arcs[phase.arc], phase.sin_elevation);
            let variance_m2 = noise.phase_variance_m2(arc.satellite.system(), phase, activity);
            let share = 1.0 - phase.clock_variance_m2 / variance_m2;
            let variance_m2 = variance_m2 * noise.phase_redundancy(epoch);
            layout.phase_row(arc.satellite.system(), states, rank, phase, &mut terms);
            let source = Source::Phase { satellite: arc.satellite, sin_elevation, share };
            gathering.add(
                source,
                epoch.time_s,
                terms.iter().copied(),
                phase.phase_m - arc.excess_m(),
                variance_m2,
            );
        }
    }
    for (arc, process) in data.arcs.iter().zip(&layout.slant_errors) {
        gathering.add_process(Source::Slant(arc.satellite), process);
    }
    gathering.add_process(Source::WetDelay, &layout.wet_delay);
    layout.gradients.iter().for_each(|process| gathering.add_process(Source::Gradient, process));
    gathering.finish()
}

/// One step from the wet delay's assumed strength towards the likeliest. `None` if the data cannot tell.
pub(crate) fn wet_noise_shown_mm_per_sqrt_h(adjustment: &Adjustment) -> Option<f64> {
    let (mut gathering, process) = (Gathering::new(adjustment), &adjustment.states.wet_delay);
    gathering.add_process(Source::WetDelay, process);
    let (misfit, redundancy) =
        gathering.finish().fold((0.0, 0.0), |sums, fit| (sums.0 + fit.misfit, sums.1 + fit.redundancy));
    (redundancy >= LEAST_REDUNDANCY)
        .then(|| process.model.strength_mm_per_sqrt_h() * (misfit / redundancy).sqrt())
}
