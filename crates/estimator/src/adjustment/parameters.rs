//! The parameters of a pass: those of the whole day, of each epoch and of each arc.

use zenwet_core::satellite::System;
use zenwet_filter::Parameter;
use zenwet_measurement::{Decimated, Epoch, Measurements};

use super::noise::{BySystem, Noise, PositionModel};
use super::process::{Interpolation, Process, ProcessModel};
use super::unknown::{Schedule, Unknown};

/// These priors are far wider than what the prefit residuals can hold.
const CLOCK_SIGMA_M: f64 = 1e3;
pub(super) const AMBIGUITY_SIGMA_M: f64 = 1e3;
const FREE_POSITION_SIGMA_M: f64 = 100.0;
const HELD_POSITION_SIGMA_M: f64 = 1e-4;
/// Code delays differ between GLONASS channels by some metres.
const CODE_BIAS_SIGMA_M: f64 = 5.0;

/// The parameters that all measurements of an epoch share.
#[derive(Clone, Copy)]
pub(crate) struct EpochParameters {
    pub clock: Parameter,
    pub position: [Parameter; 3],
    pub zwd: Interpolation,
    pub gradients: [Option<Interpolation>; 2],
    pub isbs: BySystem<Option<Interpolation>>,
    pub horizon_error: Option<Interpolation>,
    /// Its measurements' entries in [`Parameters::slants`] and [`Parameters::satellite_clocks`] start here.
    pub(super) first_measurement: usize,
}

/// The constants of one arc.
#[derive(Clone, Copy, Default)]
pub(crate) struct ArcParameters {
    /// A fixed arc shares the parameter of its reference ambiguity.
    pub ambiguity: Option<Parameter>,
    /// A bias for each satellite instead would keep three times as many active, to no gain.
    pub code_bias: Option<Parameter>,
}

pub(crate) struct Parameters {
    pub zwd: Process,
    /// The northward gradient comes first. There are none if gradients are not estimated.
    pub gradients: Vec<Process>,
    /// Each arc has one, unless errors are taken as white.
    pub slant_errors: Vec<Process>,
    pub epochs: Vec<EpochParameters>,
    /// The position of this epoch is the one reported.
    pub main_epoch: usize,
    pub arcs: Vec<ArcParameters>,
    /// Each measurement's slant error lies between these knots.
    pub(super) slants: Vec<Interpolation>,
    /// In a network, each measurement has the parameter of its satellite's clock.
    pub(super) satellite_clocks: Vec<Parameter>,
}

/// Lays out one station's parameters, epoch by epoch. Each enters the schedule at its first use, and leaves after
/// its last.
pub(super) struct Layout<'a> {
    pub parameters: Parameters,
    decimated: Decimated<'a>,
    noise: &'a Noise,
    isbs: Isbs,
    horizon_error: Option<Process>,
    measurement_count: usize,
}

impl<'a> Layout<'a> {
    pub fn new(decimated: Decimated<'a>, noise: &'a Noise) -> Self {
        let data = decimated.data;
        let gradient = |axis| Some(Process::new(Unknown::Gradient(axis), noise.gradient.clone()?));
        let slant_error = |arc: usize| {
            Some(Process::new(Unknown::SlantError(arc), noise.slant_error(data.arcs[arc].satellite)?))
        };
        let parameters = Parameters {
            zwd: Process::new(Unknown::Zwd, noise.zwd.clone()),
            gradients: (0..2).filter_map(gradient).collect(),
            slant_errors: (0..data.arcs.len()).filter_map(slant_error).collect(),
            epochs: Vec::with_capacity(decimated.epochs.len()),
            main_epoch: decimated.main_epoch(),
            arcs: vec![ArcParameters::default(); data.arcs.len()],
            slants: Vec::new(),
            satellite_clocks: Vec::new(),
        };
        let horizon_error = noise.horizon_error().map(|model| Process::new(Unknown::HorizonError, model));
        Self {
            parameters,
            decimated,
            noise,
            isbs: Isbs::new(data, noise),
            horizon_error,
            measurement_count: 0,
        }
    }

    /// The first epoch that is not laid out yet.
    pub fn next_epoch(&self) -> Option<&'a Epoch> {
        self.decimated.epochs.get(self.parameters.epochs.len())
    }

    /// Lays out the next epoch, whose rows the filter will ask for as `step`. A lone station has no satellite clocks.
    pub fn advance(&mut self, schedule: &mut Schedule, step: usize, satellite_clocks: &[Parameter]) {
        let Self { parameters, decimated: Decimated { data, epochs }, noise, .. } = self;
        let index = parameters.epochs.len();
        let epoch = &epochs[index];
        for measurement in data.at(epoch) {
            parameters.add_arc(data, measurement.arc, schedule);
            if let Some(process) = parameters.slant_errors.get_mut(measurement.arc) {
                parameters.slants.push(process.advance(schedule, epoch.time_s));
            }
        }
        parameters.satellite_clocks.extend(satellite_clocks);
        let previous = parameters.epochs.last().filter(|_| epochs[index - 1].placement == epoch.placement);
        parameters.epochs.push(EpochParameters {
            position: position(
                &noise.position,
                epoch.placement,
                previous.map(|last| last.position),
                schedule,
            ),
            zwd: parameters.zwd.advance(schedule, epoch.time_s),
            gradients: [0, 1]
                .map(|axis| Some(parameters.gradients.get_mut(axis)?.advance(schedule, epoch.time_s))),
            isbs: self.isbs.advance(schedule, epoch),
            horizon_error: self.horizon_error.as_mut().map(|process| process.advance(schedule, epoch.time_s)),
            clock: schedule.add(Unknown::ReceiverClock, 0.0, CLOCK_SIGMA_M),
            first_measurement: self.measurement_count,
        });
        self.measurement_count += epoch.measurements.len();
        parameters.add_epoch(data, epoch, step, schedule);
        schedule.extend(satellite_clocks.iter().copied());
    }
}

impl Parameters {
    #[inline]
    fn add_arc(&mut self, data: &Measurements, index: usize, schedule: &mut Schedule) {
        let arc = &data.arcs[index];
        if self.arcs[index].ambiguity.is_none() {
            let reference = arc.fixed.map_or(index, |fixed| fixed.reference_arc);
            let add = || schedule.add(Unknown::Ambiguity(reference), 0.0, AMBIGUITY_SIGMA_M);
            self.arcs[index].ambiguity = Some(*self.arcs[reference].ambiguity.get_or_insert_with(add));
        }
        if arc.needs_code_bias {
            let add = || schedule.add(Unknown::CodeBias(index), 0.0, CODE_BIAS_SIGMA_M);
            self.arcs[index].code_bias.get_or_insert_with(add);
        }
    }

    /// Tells the schedule of the latest epoch, and of every parameter in its rows.
    fn add_epoch(&self, data: &Measurements, epoch: &Epoch, step: usize, schedule: &mut Schedule) {
        let latest = &self.epochs[self.epochs.len() - 1];
        schedule.add_epoch(step, latest.position.into_iter().chain([latest.clock]));
        let optional = latest.gradients.iter().chain(&latest.isbs).chain([&latest.horizon_error]).flatten();
        let slants = self.slants.get(latest.first_measurement..).unwrap_or_default();
        for interpolation in optional.chain([&latest.zwd]).chain(slants) {
            schedule.extend(interpolation.knots());
        }
        for measurement in data.at(epoch) {
            let ArcParameters { ambiguity, code_bias } = self.arcs[measurement.arc];
            schedule.extend(ambiguity.into_iter().chain(code_bias));
        }
    }
}

/// Gives an epoch's position its parameters. `previous` are those of the epoch before, if it has the same placement.
fn position(
    model: &PositionModel,
    placement: usize,
    previous: Option<[Parameter; 3]>,
    schedule: &mut Schedule,
) -> [Parameter; 3] {
    match (previous, model) {
        (Some(previous), PositionModel::Stepping(sigma_m)) => {
            let next = [0, 1, 2].map(|axis| {
                schedule.add_successor(Unknown::Position(axis), &[(previous[axis], 1.0)], sigma_m * sigma_m)
            });
            // All six must be active together, so that the step has a covariance.
            schedule.extend(previous);
            next
        }
        (Some(previous), _) => previous,
        (None, _) => {
            let is_held = matches!(model, PositionModel::Held(placements) if placements.contains(&placement));
            let sigma_m = if is_held { HELD_POSITION_SIGMA_M } else { FREE_POSITION_SIGMA_M };
            [0, 1, 2].map(|axis| schedule.add(Unknown::Position(axis), 0.0, sigma_m))
        }
    }
}

/// Every system but the first present has an ISB, which starts afresh with each clock file.
struct Isbs {
    model: ProcessModel,
    systems: BySystem<Option<System>>,
    processes: BySystem<Option<Process>>,
    clock_file: Option<usize>,
}

impl Isbs {
    fn new(data: &Measurements, noise: &Noise) -> Self {
        let present = || data.arcs.iter().map(|arc| arc.satellite.system());
        let (reference, mut systems): (_, BySystem<_>) = (present().min(), [None; _]);
        present()
            .filter(|&system| Some(system) != reference)
            .for_each(|system| systems[system as usize] = Some(system));
        Self { model: noise.isb.clone(), systems, processes: [const { None }; _], clock_file: None }
    }

    fn advance(&mut self, schedule: &mut Schedule, epoch: &Epoch) -> BySystem<Option<Interpolation>> {
        if self.clock_file.replace(epoch.clock_file) != Some(epoch.clock_file) {
            self.processes =
                self.systems.map(|system| Some(Process::new(Unknown::Isb(system?), self.model.clone())));
        }
        self.processes.each_mut().map(|process| Some(process.as_mut()?.advance(schedule, epoch.time_s)))
    }
}
