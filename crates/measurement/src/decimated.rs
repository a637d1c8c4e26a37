//! Some of the epochs, for the passes that gain nothing from all of them.

use crate::measurements::{Epoch, Measurements};

/// Data that would leave fewer epochs are not decimated.
const LEAST_DECIMATED_EPOCHS: usize = 3;

impl Measurements {
    /// The epochs nearest to the multiples of a spacing, rounded up to a multiple of the clocks' own.
    /// The choice goes by time, so that it does not depend on where the data start or have gaps.
    pub fn epochs_every(&self, least_s: f64) -> Vec<Epoch> {
        let step_s = |epoch: &Epoch| (least_s / epoch.clock_spacing_s - 0.01).ceil() * epoch.clock_spacing_s;
        let node_s = |epoch: &Epoch| (epoch.time_s / step_s(epoch)).round() * step_s(epoch);
        let distance_s = |epoch: &Epoch| (epoch.time_s - node_s(epoch)).abs();
        let mut chosen: Vec<Epoch> = Vec::new();
        for near in self.epochs.chunk_by(|a, b| node_s(a) == node_s(b)) {
            let Some(nearest) = near.iter().min_by(|a, b| distance_s(a).total_cmp(&distance_s(b))) else {
                continue;
            };
            if nearest.spacing_s >= step_s(nearest) {
                chosen.extend_from_slice(near);
            } else if distance_s(nearest) <= 0.5 * nearest.spacing_s.max(0.5 * step_s(nearest)) {
                chosen.push(Epoch { spacing_s: step_s(nearest), ..nearest.clone() });
            }
        }
        if chosen.len() < LEAST_DECIMATED_EPOCHS { self.epochs.clone() } else { chosen }
    }

    /// The measurements of these epochs only.
    pub fn at_epochs<'a>(&'a self, epochs: &'a [Epoch]) -> Decimated<'a> {
        Decimated { data: self, epochs }
    }

    /// The measurements of every epoch.
    pub fn whole(&self) -> Decimated<'_> {
        self.at_epochs(&self.epochs)
    }
}

/// Some or all of the epochs of some measurements; at least one.
#[derive(Clone, Copy)]
pub struct Decimated<'a> {
    /// All the measurements.
    pub data: &'a Measurements,
    /// The epochs that are meant.
    pub epochs: &'a [Epoch],
}

impl Decimated<'_> {
    /// The position of the first epoch of the placement that has most epochs within the day.
    pub fn main_epoch(self) -> usize {
        let in_day =
            |epochs: &&[Epoch]| epochs.iter().filter(|epoch| (0.0..86_400.0).contains(&epoch.time_s)).count();
        let main = self.epochs.chunk_by(|a, b| a.placement == b.placement).max_by_key(in_day);
        let placement = main.map_or(0, |epochs| epochs[0].placement);
        self.epochs.partition_point(|epoch| epoch.placement < placement)
    }

    /// For each arc, the times of its first and last phase in use.
    pub fn phase_spans_s(self) -> Vec<Option<(f64, f64)>> {
        let mut spans_s = vec![None; self.data.arcs.len()];
        for epoch in self.epochs {
            for one in self.data.at(epoch).iter().filter(|one| one.uses_phase) {
                spans_s[one.arc].get_or_insert((epoch.time_s, epoch.time_s)).1 = epoch.time_s;
            }
        }
        spans_s
    }
}
