//! The changes of the phases from epoch to epoch, in which slips and movements of the antenna stand out.

use zenwet_core::statistics::median;
use zenwet_measurement::Decimated;

/// A phase's change since the one before it in its arc, less what all satellites share.
#[derive(Clone, Copy)]
pub(crate) struct Jump {
    pub index: usize,
    pub time_s: f64,
    pub previous_index: usize,
    pub previous_s: f64,
    pub size_m: f64,
}

/// Gives them in time order. A slip leaks into the clock, so each epoch's median is removed.
pub(crate) fn jumps(decimated: Decimated, phase_m: impl Fn(usize) -> f64) -> Vec<Jump> {
    let data = decimated.data;
    let mut jumps = Vec::with_capacity(decimated.epochs.iter().map(|epoch| epoch.measurements.len()).sum());
    let mut latest: Vec<Option<(usize, f64, f64)>> = vec![None; data.arcs.len()];
    let (mut common_m, mut changes_m) = (0.0, Vec::new());
    for epoch in decimated.epochs {
        let used = || epoch.measurements.clone().filter(|&index| data.all[index].uses_phase);
        changes_m.clear();
        changes_m.extend(used().filter_map(|index| Some(phase_m(index) - latest[data.all[index].arc]?.2)));
        common_m = median(&mut changes_m).unwrap_or(common_m);
        for index in used() {
            let (time_s, level_m) = (epoch.time_s, phase_m(index) - common_m);
            if let Some((previous_index, previous_s, previous_m)) =
                latest[data.all[index].arc].replace((index, time_s, level_m))
            {
                jumps.push(Jump { index, time_s, previous_index, previous_s, size_m: level_m - previous_m });
            }
        }
    }
    jumps
}
