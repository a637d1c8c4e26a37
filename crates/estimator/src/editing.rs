//! Outliers and missed slips, found in the residuals between passes.

use zenwet_core::satellite::System;
use zenwet_core::statistics::{median, robust_sigma};

use crate::adjustment::{BySystem, Noise, Residual};
use crate::measurements::Measurements;

const OUTLIER_SIGMAS: f64 = 5.0;
/// A fault spreads into its neighbours' residuals, so one pass edits only down to this share of the worst.
const SHARE_OF_THE_WORST: f64 = 0.15;
/// Before any solution, an unknown wet delay can change a low satellite's range by a metre or two.
const GROSS_JUMP_M: f64 = 5.0;
const GROSS_CODE_M: f64 = 100.0;
/// No slip on two carriers moves the ionosphere-free phase by less and escapes the geometry-free test.
const SMALLEST_SLIP_M: f64 = 0.04;

/// What the passes have changed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edits {
    pub phases: u64,
    pub codes: u64,
    pub slips: u64,
    /// The worst misfit of the latest pass, in units of its limit.
    pub worst: f64,
}

/// A phase's change since the one before it in its arc, less what all satellites share.
#[derive(Clone, Copy)]
pub(crate) struct Jump {
    pub epoch: usize,
    pub index: usize,
    pub previous_epoch: usize,
    pub previous_index: usize,
    pub size_m: f64,
}

/// The jumps of each arc. A slip leaks into the clock, so each epoch's median is removed.
pub(crate) fn jumps(data: &Measurements, phase_m: impl Fn(usize) -> f64) -> Vec<Vec<Jump>> {
    let mut by_arc: Vec<Vec<Jump>> = vec![Vec::new(); data.arcs.len()];
    let mut latest: Vec<Option<(usize, usize, f64)>> = vec![None; data.arcs.len()];
    let (mut common_m, mut changes_m) = (0.0, Vec::new());
    for (epoch_index, epoch) in data.epochs.iter().enumerate() {
        let used = || epoch.measurements.clone().filter(|&index| data.all[index].uses_phase);
        changes_m.clear();
        changes_m.extend(used().filter_map(|index| Some(phase_m(index) - latest[data.all[index].arc]?.2)));
        common_m = median(&mut changes_m).unwrap_or(common_m);
        for index in used() {
            let (arc, level_m) = (data.all[index].arc, phase_m(index) - common_m);
            if let Some((previous_epoch, previous_index, previous_m)) =
                latest[arc].replace((epoch_index, index, level_m))
            {
                by_arc[arc].push(Jump {
                    epoch: epoch_index,
                    index,
                    previous_epoch,
                    previous_index,
                    size_m: level_m - previous_m,
                });
            }
        }
    }
    by_arc
}

impl Edits {
    /// Removes what would wreck a first solution.
    pub fn gross(&mut self, data: &mut Measurements) {
        let mut codes_m: BySystem<Vec<f64>> = Default::default();
        data.all.iter().for_each(|one| codes_m[data.satellite(one).system() as usize].push(one.code_m));
        let usual_m = codes_m.map(|mut codes_m| median(&mut codes_m).unwrap_or(0.0));
        for measurement in &mut data.all {
            let system = data.arcs[measurement.arc].satellite.system();
            if (measurement.code_m - usual_m[system as usize]).abs() > GROSS_CODE_M {
                measurement.uses_code = false;
                self.codes += 1;
            }
        }
        let by_arc = jumps(data, |index| data.all[index].phase_m);
        self.mend(data, &by_arc, |_| GROSS_JUMP_M);
    }

    /// One pass. Returns whether anything changed.
    pub fn refine(&mut self, data: &mut Measurements, noise: &Noise, residuals: &[Residual]) -> bool {
        let before = (self.phases, self.codes, self.slips);
        let systems: Vec<System> = data.all.iter().map(|one| data.satellite(one).system()).collect();
        let variances_m2: Vec<f64> = data
            .all
            .iter()
            .zip(&systems)
            .map(|(one, &system)| noise.phase_variance_m2(system, one))
            .collect();
        let jump_sigma_m =
            |jump: &Jump| (variances_m2[jump.index] + variances_m2[jump.previous_index]).sqrt();
        let by_arc = jumps(data, |index| residuals[index].phase_m);

        let jump_misfits = by_arc.iter().flatten().map(|jump| (jump.index, jump.size_m / jump_sigma_m(jump)));
        let jump_misfits = Misfits::new(jump_misfits.collect(), &systems);
        let used = || data.all.iter().enumerate();
        let phases = used()
            .filter(|(_, one)| one.uses_phase)
            .map(|(index, _)| (index, residuals[index].phase_m / variances_m2[index].sqrt()));
        let phases = Misfits::new(phases.collect(), &systems);
        let codes = used().filter(|(_, one)| one.uses_code).map(|(index, one)| {
            (index, residuals[index].code_m / noise.code_variance_m2(systems[index], one).sqrt())
        });
        let codes = Misfits::new(codes.collect(), &systems);

        self.worst = jump_misfits.worst.max(phases.worst);
        let caution = (SHARE_OF_THE_WORST * self.worst).max(1.0);
        let mended = self.mend(data, &by_arc, |jump| {
            (caution * jump_misfits.limits[systems[jump.index] as usize] * jump_sigma_m(jump))
                .max(SMALLEST_SLIP_M)
        });
        // Both sides of a slip look like outliers until the next pass has given each its ambiguity.
        for index in phases.beyond(caution, &systems).filter(|&index| !mended[index]) {
            data.all[index].uses_phase = false;
            self.phases += 1;
        }
        for index in codes.beyond(caution, &systems) {
            data.all[index].uses_code = false;
            self.codes += 1;
        }
        before != (self.phases, self.codes, self.slips)
    }

    /// Drops spikes and splits arcs at steps. Returns, for each measurement, whether its arc was touched.
    fn mend(
        &mut self,
        data: &mut Measurements,
        by_arc: &[Vec<Jump>],
        limit_m: impl Fn(&Jump) -> f64,
    ) -> Vec<bool> {
        let mut mended = vec![false; data.all.len()];
        for arc in by_arc {
            let mut remaining = arc.iter().peekable();
            while let Some(jump) = remaining.next() {
                if jump.size_m.abs() <= limit_m(jump) {
                    continue;
                }
                arc.iter().for_each(|jump| (mended[jump.index], mended[jump.previous_index]) = (true, true));
                let returns = |next: &&Jump| {
                    (jump.size_m + next.size_m).abs() < limit_m(next).min(0.5 * jump.size_m.abs())
                };
                if remaining.next_if(returns).is_some() {
                    data.all[jump.index].uses_phase = false;
                    self.phases += 1;
                } else {
                    data.split_arc_at(jump.index, jump.size_m);
                    self.slips += 1;
                }
            }
        }
        mended
    }
}

/// Misfits in units of their a priori sigma, with each system's limit from their own spread.
struct Misfits {
    values: Vec<(usize, f64)>,
    limits: BySystem<f64>,
    worst: f64,
}

impl Misfits {
    fn new(values: Vec<(usize, f64)>, systems: &[System]) -> Self {
        let mut by_system: BySystem<Vec<f64>> = Default::default();
        values.iter().for_each(|&(index, misfit)| by_system[systems[index] as usize].push(misfit));
        // Residuals understate the errors where there is little redundancy, so the a priori sigma is the floor.
        let limits =
            by_system.map(|mut misfits| OUTLIER_SIGMAS * robust_sigma(&mut misfits).unwrap_or(1.0).max(1.0));
        let ratio = |&(index, misfit): &(usize, f64)| misfit.abs() / limits[systems[index] as usize];
        let worst = values.iter().map(ratio).fold(0.0, f64::max);
        Self { values, limits, worst }
    }

    fn beyond(&self, caution: f64, systems: &[System]) -> impl Iterator<Item = usize> {
        (self.values.iter())
            .filter(move |(index, misfit)| misfit.abs() > caution * self.limits[systems[*index] as usize])
            .map(|(index, _)| *index)
    }
}
