//! One pass of the filter and smoother over a network.
//!
//! The stations' rows meet in the satellites' clocks. With no prior on those, eliminating all clocks at each epoch
//! gives the estimates of double differences with their full covariance.

use std::collections::BTreeMap;
use std::sync::Arc;

use zenwet_filter::{Observation, Parameter, Sums, Term};
use zenwet_measurement::Decimated;

use super::noise::Noise;
use super::parameters::{AMBIGUITY_SIGMA_M, Layout};
use super::satellite_clocks::SatelliteClocks;
use super::unknown::{Schedule, Unknown};
use super::{Adjustment, smoothed};
use crate::error::SolveError;

/// A fixed difference holds to this, which is far below any phase's noise and far above the rounding.
const TIE_SIGMA_M: f64 = 1e-4;

/// One station's part in a pass.
#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub data: Decimated<'a>,
    pub noise: &'a Noise,
}

/// An arc of one of a network's stations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StationArc {
    pub station: usize,
    pub arc: usize,
}

/// A fixed ambiguity: the first arc's less the second's exceeds the bias of their cluster by a known amount.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tie {
    pub arcs: [StationArc; 2],
    /// Both arcs have begun by this time.
    pub time_s: f64,
    pub cluster: usize,
    pub difference_m: f64,
}

/// What the filter is given at one step.
enum Step {
    Epoch { station: usize, index: usize },
    Tie { terms: [Term; 3], difference_m: f64 },
}

pub(crate) struct JointAdjustment {
    pub stations: Vec<Adjustment>,
    /// The parameter of each of the [`SatelliteClocks`] that the pass's epochs see.
    pub clocks: Vec<Option<Parameter>>,
}

impl JointAdjustment {
    pub fn new(members: &[Member], clocks: &SatelliteClocks) -> Result<Self, SolveError> {
        Self::with(members, clocks, &[], &[])
    }

    /// The ties are in time order. The ambiguities of the kept arcs also get their joint covariance.
    pub fn with(
        members: &[Member],
        clocks: &SatelliteClocks,
        mut ties: &[Tie],
        kept_arcs: &[StationArc],
    ) -> Result<Self, SolveError> {
        let mut plan = JointLayout {
            schedule: Schedule::default(),
            stations: members.iter().map(|member| Layout::new(member.data, member.noise)).collect(),
            steps: Vec::new(),
            clocks: vec![None; clocks.all.len()],
            biases: BTreeMap::new(),
        };
        while let Some(time_s) = plan.next_time_s() {
            plan.add_epochs(time_s, clocks);
            let due;
            (due, ties) = ties.split_at(ties.partition_point(|tie| tie.time_s <= time_s));
            due.iter().for_each(|tie| plan.add_tie(tie));
        }
        let kept: Vec<Parameter> = kept_arcs.iter().filter_map(|&arc| plan.ambiguity(arc)).collect();
        plan.schedule.keep(kept);

        let JointLayout { schedule, stations, steps, clocks, .. } = plan;
        let smoother = smoothed(&schedule, |step, rows| match steps[step] {
            Step::Epoch { station, index } => {
                let Member { data, noise } = members[station];
                stations[station].parameters.measure(data.data, noise, index, &data.epochs[index], rows);
            }
            Step::Tie { ref terms, difference_m } => {
                rows.add(
                    &[],
                    &[Observation { own: terms, value: difference_m, weight: TIE_SIGMA_M.powi(-2) }],
                );
            }
        })?;
        let values = Arc::new(smoother.values());
        let adjustment = |layout: Layout| Adjustment {
            smoother: Arc::clone(&smoother),
            values: Arc::clone(&values),
            parameters: layout.parameters,
        };
        Ok(Self { stations: stations.into_iter().map(adjustment).collect(), clocks })
    }

    pub fn variances(&self, sums: &Sums) -> Vec<f64> {
        self.stations[0].smoother.variances(sums)
    }

    pub fn value(&self, parameter: Parameter) -> f64 {
        self.stations[0].values[parameter.index()]
    }

    pub fn ambiguity(&self, arc: StationArc) -> Option<Parameter> {
        self.stations[arc.station].parameters.arcs[arc.arc].ambiguity
    }
}

struct JointLayout<'a> {
    schedule: Schedule,
    stations: Vec<Layout<'a>>,
    steps: Vec<Step>,
    clocks: Vec<Option<Parameter>>,
    /// The bias of each cluster of ties.
    biases: BTreeMap<usize, Parameter>,
}

impl JointLayout<'_> {
    fn next_time_s(&self) -> Option<f64> {
        self.stations.iter().filter_map(|layout| Some(layout.next_epoch()?.time_s)).min_by(f64::total_cmp)
    }

    fn ambiguity(&self, arc: StationArc) -> Option<Parameter> {
        self.stations[arc.station].parameters.arcs[arc.arc].ambiguity
    }

    fn add_epochs(&mut self, time_s: f64, priors: &SatelliteClocks) {
        let mut compared = Vec::new();
        for (station, layout) in self.stations.iter_mut().enumerate() {
            let Some(epoch) = layout.next_epoch().filter(|epoch| epoch.time_s == time_s) else { continue };
            let parameter = |&clock: &usize| {
                let add = || self.schedule.add(Unknown::SatelliteClock, 0.0, priors.prior_m2(clock).sqrt());
                *self.clocks[clock].get_or_insert_with(add)
            };
            let seen: Vec<Parameter> =
                priors.of_measurements[station][epoch.measurements.clone()].iter().map(parameter).collect();
            let index = layout.parameters.epochs.len();
            layout.advance(&mut self.schedule, self.steps.len(), &seen);
            self.steps.push(Step::Epoch { station, index });

            let latest = &layout.parameters.epochs[index];
            let delays = latest.gradients.iter().flatten().chain([&latest.zwd]);
            compared.extend(delays.flat_map(|delay| delay.knots()).chain(latest.position));
        }
        // These stay active together, so that the stations' errors have a covariance.
        self.schedule.extend(compared);
    }

    fn add_tie(&mut self, tie: &Tie) {
        let [Some(one), Some(other)] = tie.arcs.map(|arc| self.ambiguity(arc)) else { return };
        let add = || self.schedule.add(Unknown::BaselineBias, 0.0, AMBIGUITY_SIGMA_M);
        let bias = *self.biases.entry(tie.cluster).or_insert_with(add);
        self.schedule.add_epoch(self.steps.len(), [one, other, bias]);
        let terms = [(one, 1.0), (other, -1.0), (bias, -1.0)];
        self.steps.push(Step::Tie { terms, difference_m: tie.difference_m });
    }
}

#[cfg(test)]
mod tests;
