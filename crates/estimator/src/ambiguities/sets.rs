//! The sets of ambiguities that differ by integers.

use std::collections::BTreeMap;

use zenwet_core::satellite::{Satellite, System};
use zenwet_measurement::Decimated;
use zenwet_observables::Carriers;

use super::wide_lane::{self, FloatWideLane};

pub(super) const FIXED_SYSTEMS: [System; 2] = [System::Gps, System::Galileo];
/// Code multipath does not average out of a shorter arc's wide lane.
const SHORTEST_ARC_S: f64 = 1200.0;

/// An arc that is long enough to try, or the difference between two stations' arcs of one satellite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UsableArc {
    /// Its position among the station's arcs, or among the first station's.
    pub arc: usize,
    pub satellite: Satellite,
    pub carriers: Carriers,
    pub clock_file: usize,
    /// The times of its first and last phase.
    pub span_s: (f64, f64),
    pub wide_lane: FloatWideLane,
    /// The part of its ambiguity that is known, and is not in the filter's parameters.
    pub known_m: f64,
}

impl UsableArc {
    pub fn length_s(&self) -> f64 {
        self.span_s.1 - self.span_s.0
    }

    /// The single difference with another station's arc, if they overlap for long enough.
    pub(super) fn minus(&self, other: &Self) -> Option<Self> {
        let span_s = (self.span_s.0.max(other.span_s.0), self.span_s.1.min(other.span_s.1));
        let is_usable =
            (self.satellite, self.carriers) == (other.satellite, other.carriers) && is_long(span_s);
        is_usable.then(|| Self {
            span_s,
            wide_lane: self.wide_lane.minus(&other.wide_lane),
            known_m: self.known_m - other.known_m,
            ..*self
        })
    }
}

fn is_long((first_s, last_s): (f64, f64)) -> bool {
    last_s - first_s >= SHORTEST_ARC_S - 1.0
}

/// A station's usable arcs, of those that have a phase at these epochs.
pub(crate) fn usable_arcs(decimated: Decimated) -> Vec<UsableArc> {
    let data = decimated.data;
    if !data.arcs.iter().any(|arc| arc.is_fixable) {
        return Vec::new();
    }
    let (spans_s, decimated_spans_s) = (data.whole().phase_spans_s(), decimated.phase_spans_s());
    let usable =
        data.arcs.iter().zip(wide_lane::of_arcs(data)).enumerate().filter_map(|(index, (arc, wide_lane))| {
            let span_s = decimated_spans_s[index].and(spans_s[index]).filter(|&span_s| is_long(span_s))?;
            (FIXED_SYSTEMS.contains(&arc.satellite.system()) && arc.is_fixable).then_some(UsableArc {
                arc: index,
                satellite: arc.satellite,
                carriers: arc.carriers,
                clock_file: arc.clock_file,
                span_s,
                wide_lane,
                known_m: arc.rough_ambiguity_m,
            })
        });
    usable.collect()
}

/// Sorts items into sets of one system, one pair of carriers and one clock file.
pub(super) fn grouped<T>(items: impl Iterator<Item = T>, arc: impl Fn(&T) -> &UsableArc) -> Vec<Vec<T>> {
    let mut sets: BTreeMap<_, Vec<T>> = BTreeMap::new();
    for item in items {
        let UsableArc { satellite, carriers, clock_file, .. } = *arc(&item);
        sets.entry((satellite.system(), carriers.frequencies_hz.map(f64::to_bits), clock_file))
            .or_default()
            .push(item);
    }
    sets.into_values().collect()
}
