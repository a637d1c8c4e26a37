//! The baselines on which a network's ambiguities are fixed. They form a tree, so no double difference is a sum of
//! others.

use zenwet_core::frames::Ecef;
use zenwet_core::satellite::System;

use super::sets::UsableArc;
use crate::adjustment::StationArc;

/// Stations nearer than about this share their air and their orbit errors, so distance matters no more.
const NEAR_M: f64 = 100e3;

/// One satellite's ambiguity at one station less that at another.
pub(super) struct SingleDifference {
    pub ends: [StationArc; 2],
    pub arc: UsableArc,
}

/// One station's position and usable arcs.
pub(super) struct End<'a> {
    pub position_m: Ecef,
    pub arcs: &'a [UsableArc],
}

/// The single differences of one system's baselines, best baseline first. Short ones with much in common are best.
pub(super) fn spanning(stations: &[End], system: System) -> Vec<Vec<SingleDifference>> {
    let pairs = (0..stations.len()).flat_map(|one| (0..one).map(move |other| [one, other]));
    let mut candidates: Vec<(f64, [usize; 2], Vec<SingleDifference>)> = pairs
        .filter_map(|[one, other]| {
            let differences = between(stations, [one, other], system);
            let shared_s: f64 = differences.iter().map(|difference| difference.arc.length_s()).sum();
            let length_m = (stations[one].position_m - stations[other].position_m).norm();
            (differences.len() >= 2)
                .then(|| ((length_m + NEAR_M) / shared_s.powi(2), [one, other], differences))
        })
        .collect();
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));

    // Kruskal's method: a baseline is taken if it joins two trees.
    let mut trees: Vec<usize> = (0..stations.len()).collect();
    let joining = candidates.into_iter().filter(|(_, ends, _)| {
        let [kept, merged] = ends.map(|station| trees[station]);
        trees.iter_mut().filter(|tree| **tree == merged).for_each(|tree| *tree = kept);
        kept != merged
    });
    joining.map(|(.., differences)| differences).collect()
}

fn between(stations: &[End], ends: [usize; 2], system: System) -> Vec<SingleDifference> {
    let mut differences = Vec::new();
    for one in stations[ends[0]].arcs.iter().filter(|arc| arc.satellite.system() == system) {
        for other in stations[ends[1]].arcs {
            let ends = [
                StationArc { station: ends[0], arc: one.arc },
                StationArc { station: ends[1], arc: other.arc },
            ];
            differences.extend(one.minus(other).map(|arc| SingleDifference { ends, arc }));
        }
    }
    differences
}
