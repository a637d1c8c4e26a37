//! The states of a pass: those of the whole day, of each epoch and of each arc.

use zenwet_core::satellite::System;

use super::noise::{BySystem, Noise, PositionModel};
use super::process::{Blend, Process, ProcessModel};
use crate::filter::{Plan, Reach, State};
use crate::measurements::{Epoch, Measurements, Thinned};

/// Far wider than what the reduction leaves in each.
const CLOCK_SIGMA_M: f64 = 1e3;
const AMBIGUITY_SIGMA_M: f64 = 1e3;
const FREE_POSITION_SIGMA_M: f64 = 100.0;
const HELD_POSITION_SIGMA_M: f64 = 1e-4;
/// Code delays differ between GLONASS channels by some metres.
const CODE_BIAS_SIGMA_M: f64 = 5.0;

/// The states that all measurements of an epoch share.
#[derive(Clone, Copy)]
pub(crate) struct EpochStates {
    pub clock: State,
    pub position: [State; 3],
    pub wet_delay: Blend,
    pub gradients: [Option<Blend>; 2],
    pub system_biases: BySystem<Option<Blend>>,
    pub horizon_error: Option<Blend>,
    /// Where its measurements' entries start in [`Layout::slant_blends`].
    pub(super) first_slant_blend: usize,
}

/// The constants of one arc.
#[derive(Clone, Copy, Default)]
pub(crate) struct ArcStates {
    /// A tied arc has its leader's.
    pub ambiguity: Option<State>,
    /// One for each satellite would keep three times as many alive, to no gain.
    pub code_bias: Option<State>,
}

pub(crate) struct Layout {
    pub wet_delay: Process,
    /// North and east; empty without gradients.
    pub gradients: Vec<Process>,
    /// By arc; empty if errors are taken as white.
    pub slant_errors: Vec<Process>,
    pub epochs: Vec<EpochStates>,
    /// An epoch of the placement whose position is reported.
    pub main_epoch: usize,
    pub arcs: Vec<ArcStates>,
    /// Each measurement's slant error.
    pub(super) slant_blends: Vec<Blend>,
}

impl Layout {
    /// Each state enters the plan at its first use, and leaves after its last.
    pub fn new(thinned: Thinned, noise: &Noise, plan: &mut Plan) -> Self {
        let data = thinned.data;
        let mut layout = Self {
            wet_delay: Process::new(noise.wet_delay.clone()),
            gradients: noise
                .gradient
                .iter()
                .flat_map(|model| [model; 2])
                .cloned()
                .map(Process::new)
                .collect(),
            slant_errors: data
                .arcs
                .iter()
                .filter_map(|arc| noise.slant_error(arc.satellite))
                .map(Process::new)
                .collect(),
            epochs: Vec::with_capacity(thinned.epochs.len()),
            main_epoch: thinned.main_epoch().0,
            arcs: vec![ArcStates::default(); data.arcs.len()],
            slant_blends: Vec::new(),
        };
        let mut system_biases = SystemBiases::new(data, noise);
        let mut horizon_error = noise.horizon_error().map(Process::new);
        if !layout.slant_errors.is_empty() {
            layout.slant_blends.reserve(thinned.epochs.iter().map(|epoch| epoch.measurements.len()).sum());
        }
        let mut placement = None;
        for epoch in thinned.epochs {
            let first_slant_blend = layout.slant_blends.len();
            for measurement in data.at(epoch) {
                layout.introduce_arc(data, measurement.arc, plan);
                if let Some(process) = layout.slant_errors.get_mut(measurement.arc) {
                    layout.slant_blends.push(process.advance(plan, epoch.time_s));
                }
            }
            let is_same_placement = placement.replace(epoch.placement) == Some(epoch.placement);
            let previous = layout.epochs.last().filter(|_| is_same_placement).map(|states| states.position);
            layout.epochs.push(EpochStates {
                position: position(&noise.position, epoch.placement, previous, plan),
                wet_delay: layout.wet_delay.advance(plan, epoch.time_s),
                gradients: [0, 1]
                    .map(|axis| Some(layout.gradients.get_mut(axis)?.advance(plan, epoch.time_s))),
                system_biases: system_biases.advance(plan, epoch),
                horizon_error: horizon_error.as_mut().map(|process| process.advance(plan, epoch.time_s)),
                clock: plan.introduce_near(Reach::AllSatellites, 0.0, CLOCK_SIGMA_M),
                first_slant_blend,
            });
            layout.add_epoch(data, epoch, plan);
        }
        layout
    }

    #[inline]
    fn introduce_arc(&mut self, data: &Measurements, index: usize, plan: &mut Plan) {
        let mut constant = |sigma_m| plan.introduce_near(Reach::OneSatellite, 0.0, sigma_m);
        let arc = &data.arcs[index];
        if self.arcs[index].ambiguity.is_none() {
            let leader = &mut self.arcs[arc.tie.map_or(index, |tie| tie.0)];
            self.arcs[index].ambiguity =
                Some(*leader.ambiguity.get_or_insert_with(|| constant(AMBIGUITY_SIGMA_M)));
        }
        if arc.needs_code_bias {
            self.arcs[index].code_bias.get_or_insert_with(|| constant(CODE_BIAS_SIGMA_M));
        }
    }

    /// Tells the plan of the latest epoch.
    fn add_epoch(&self, data: &Measurements, epoch: &Epoch, plan: &mut Plan) {
        let states = &self.epochs[self.epochs.len() - 1];
        plan.add_epoch(self.epochs.len() - 1);
        states.position.into_iter().chain([states.clock]).for_each(|state| plan.mention(state));
        let shared = states
            .gradients
            .iter()
            .chain(&states.system_biases)
            .flatten()
            .chain([&states.wet_delay])
            .chain(&states.horizon_error);
        for blend in shared.chain(&self.slant_blends[states.first_slant_blend..]) {
            blend.states().into_iter().for_each(|state| plan.mention(state));
        }
        for measurement in data.at(epoch) {
            let ArcStates { ambiguity, code_bias } = self.arcs[measurement.arc];
            ambiguity.into_iter().chain(code_bias).for_each(|state| plan.mention(state));
        }
    }
}

/// The states of an epoch's position, given those of the epoch before if that is of the same placement.
fn position(
    model: &PositionModel,
    placement: usize,
    previous: Option<[State; 3]>,
    plan: &mut Plan,
) -> [State; 3] {
    match (previous, model) {
        (Some(states), PositionModel::Stepping(sigma_m)) => {
            let next = states.map(|state| plan.introduce_after((state, 1.0), None, sigma_m * sigma_m));
            // All six must be alive together, so that the step has a covariance.
            states.into_iter().for_each(|state| plan.mention(state));
            next
        }
        (Some(states), _) => states,
        (None, _) => {
            let is_held = matches!(model, PositionModel::Held(placements) if placements.contains(&placement));
            let sigma_m = if is_held { HELD_POSITION_SIGMA_M } else { FREE_POSITION_SIGMA_M };
            [(); 3].map(|()| plan.introduce_near(Reach::AllSatellites, 0.0, sigma_m))
        }
    }
}

/// The offsets of the other systems' clocks from that of the first system present.
struct SystemBiases {
    model: ProcessModel,
    is_estimated: BySystem<bool>,
    processes: BySystem<Option<Process>>,
    clock_file: Option<usize>,
}

impl SystemBiases {
    fn new(data: &Measurements, noise: &Noise) -> Self {
        let systems = || data.arcs.iter().map(|arc| arc.satellite.system());
        let (reference, mut is_estimated): (Option<System>, BySystem<bool>) = (systems().min(), [false; _]);
        systems().for_each(|system| is_estimated[system as usize] = Some(system) != reference);
        Self {
            model: noise.inter_system_bias.clone(),
            is_estimated,
            processes: [const { None }; _],
            clock_file: None,
        }
    }

    fn advance(&mut self, plan: &mut Plan, epoch: &Epoch) -> BySystem<Option<Blend>> {
        if self.clock_file.replace(epoch.clock_file) != Some(epoch.clock_file) {
            self.processes =
                self.is_estimated.map(|is_estimated| is_estimated.then(|| Process::new(self.model.clone())));
        }
        self.processes.each_mut().map(|process| Some(process.as_mut()?.advance(plan, epoch.time_s)))
    }
}
