//! The sets of arcs whose ambiguities differ by integers, with their wide lanes fixed.

use std::collections::BTreeMap;

use zenwet_core::satellite::System;
use zenwet_measurement::Decimated;

use super::wide_lane::{self, WideLanes};

const FIXED_SYSTEMS: [System; 2] = [System::Gps, System::Galileo];
/// Code multipath does not average out of a shorter arc's wide lane.
const SHORTEST_ARC_S: f64 = 1200.0;

/// A set holds the usable arcs of one system under one clock file.
pub(super) struct AmbiguitySet {
    pub system: System,
    pub usable_arcs: usize,
    pub wide_lanes: WideLanes,
}

pub(super) fn of(decimated: Decimated) -> Vec<AmbiguitySet> {
    let data = decimated.data;
    let (spans_s, decimated_spans_s) = (data.whole().phase_spans_s(), decimated.phase_spans_s());
    let mut usable: BTreeMap<(System, usize), Vec<usize>> = BTreeMap::new();
    for (index, arc) in data.arcs.iter().enumerate() {
        if FIXED_SYSTEMS.contains(&arc.satellite.system())
            && arc.is_fixable
            && spans_s[index].is_some_and(|(first_s, last_s)| last_s - first_s >= SHORTEST_ARC_S - 1.0)
            && decimated_spans_s[index].is_some()
        {
            usable.entry((arc.satellite.system(), arc.clock_file)).or_default().push(index);
        }
    }
    if usable.is_empty() {
        return Vec::new();
    }
    let means = wide_lane::means(data);
    let set = |((system, _), arcs): ((System, usize), Vec<usize>)| AmbiguitySet {
        system,
        usable_arcs: arcs.len(),
        wide_lanes: wide_lane::fix(data, &means, &arcs),
    };
    usable.into_iter().map(set).collect()
}
