//! The groups of states that live for part of the day: each enters at its first use and leaves after its last.

use zenwet_core::satellite::System;

use super::noise::{BySystem, Noise};
use super::process::{Blend, Process, ProcessModel};
use crate::filter::{Filter, Reach, State};
use crate::measurements::{Epoch, Measurements};

/// Constants that groups of arcs share. A group goes by the index of one of its arcs.
pub(super) struct Constants {
    group_of_arc: Vec<Option<usize>>,
    last_epochs: Vec<usize>,
    states: Vec<Option<State>>,
    sigma_m: f64,
}

impl Constants {
    fn new(data: &Measurements, group_of_arc: Vec<Option<usize>>, sigma_m: f64) -> Self {
        let mut last_epochs = vec![0; data.arcs.len()];
        for (arc, group) in data.arcs.iter().zip(&group_of_arc) {
            group.iter().for_each(|&group| last_epochs[group] = arc.last_epoch.max(last_epochs[group]));
        }
        Self { group_of_arc, last_epochs, states: vec![None; data.arcs.len()], sigma_m }
    }

    pub fn ambiguities(data: &Measurements, sigma_m: f64, kept_arcs: &[usize]) -> Self {
        let leaders =
            data.arcs.iter().enumerate().map(|(index, arc)| Some(arc.tie.map_or(index, |tie| tie.0)));
        let mut ambiguities = Self::new(data, leaders.collect(), sigma_m);
        kept_arcs.iter().for_each(|&arc| ambiguities.last_epochs[arc] = usize::MAX);
        ambiguities
    }

    /// One for each arc that needs it. One for each satellite would keep three times as many alive, to no gain.
    pub fn code_biases(data: &Measurements, sigma_m: f64) -> Self {
        let groups = data.arcs.iter().enumerate().map(|(index, arc)| arc.needs_code_bias.then_some(index));
        Self::new(data, groups.collect(), sigma_m)
    }

    #[inline]
    pub fn state(&mut self, filter: &mut Filter, arc: usize) -> Option<State> {
        Some(
            *self.states[self.group_of_arc[arc]?]
                .get_or_insert_with(|| filter.introduce_near(Reach::OneSatellite, 0.0, self.sigma_m)),
        )
    }

    #[inline]
    pub fn retire(&mut self, filter: &mut Filter, arc: usize, epoch_index: usize) {
        if let Some(group) = self.group_of_arc[arc]
            && self.last_epochs[group] == epoch_index
            && let Some(state) = self.states[group]
        {
            filter.eliminate(state);
            self.last_epochs[group] = usize::MAX;
        }
    }

    pub fn by_arc(&self) -> Vec<Option<State>> {
        self.group_of_arc.iter().map(|group| self.states[(*group)?]).collect()
    }
}

/// Each arc's slowly changing error.
pub(super) struct SlantErrors {
    processes: Vec<Option<Process>>,
    last_epochs: Vec<usize>,
}

impl SlantErrors {
    pub fn new(data: &Measurements, noise: &Noise) -> Self {
        let processes = data.arcs.iter().map(|_| noise.slant_error().map(Process::new));
        Self {
            processes: processes.collect(),
            last_epochs: data.arcs.iter().map(|arc| arc.last_epoch).collect(),
        }
    }

    #[inline]
    pub fn advance(&mut self, filter: &mut Filter, arc: usize, time_s: f64) -> Option<Blend> {
        Some(self.processes[arc].as_mut()?.advance(filter, time_s))
    }

    #[inline]
    pub fn retire(&mut self, filter: &mut Filter, arc: usize, epoch_index: usize) {
        if let Some(process) = &mut self.processes[arc]
            && self.last_epochs[arc] == epoch_index
        {
            process.end(filter);
        }
    }

    pub fn log_variances(&self) -> f64 {
        self.processes.iter().flatten().map(|process| process.log_variances).sum()
    }
}

/// The offsets of the other systems' clocks from that of the first system present.
pub(super) struct SystemBiases {
    model: ProcessModel,
    is_estimated: BySystem<bool>,
    processes: BySystem<Option<Process>>,
    clock_file: Option<usize>,
}

impl SystemBiases {
    pub fn new(data: &Measurements, noise: &Noise) -> Self {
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

    pub fn advance(&mut self, filter: &mut Filter, epoch: &Epoch) -> BySystem<Option<Blend>> {
        if self.clock_file.replace(epoch.clock_file) != Some(epoch.clock_file) {
            self.processes.iter_mut().flatten().for_each(|process| process.end(filter));
            self.processes =
                self.is_estimated.map(|is_estimated| is_estimated.then(|| Process::new(self.model.clone())));
        }
        self.processes.each_mut().map(|process| Some(process.as_mut()?.advance(filter, epoch.time_s)))
    }
}
