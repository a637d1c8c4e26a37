//! Outliers and missed slips, found in the residuals between passes.

use zenwet_core::satellite::System;
use zenwet_core::statistics::{median, robust_sigma};
use zenwet_measurement::Measurements;

use super::jumps::{Jump, jumps};
use crate::adjustment::{BySystem, Noise, Residual};

pub(super) const OUTLIER_SIGMAS: f64 = 5.0;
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

/// Say, by a measurement's index, whether a fault in its phase or its jump may be this station's own.
#[derive(Clone, Copy)]
pub(super) struct Suspects<'a> {
    pub in_phase: &'a dyn Fn(usize) -> bool,
    pub in_jump: &'a dyn Fn(usize) -> bool,
}

impl Suspects<'_> {
    pub const ALL: Self = Self { in_phase: &|_| true, in_jump: &|_| true };
}

impl Edits {
    /// Removes what would wreck a first solution. `allowance_m` is what each measurement's satellite clock may add.
    pub(super) fn remove_gross_errors(
        &mut self,
        data: &mut Measurements,
        allowance_m: impl Fn(usize) -> f64,
    ) {
        let usual_codes_m = || {
            let mut codes_m: BySystem<Vec<f64>> = Default::default();
            data.all.iter().for_each(|one| codes_m[data.satellite(one).system() as usize].push(one.code_m));
            codes_m.map(|mut codes_m| median(&mut codes_m).unwrap_or(0.0))
        };
        let (jumps, usual_m) =
            rayon::join(|| jumps(data.whole(), |index| data.all[index].phase_m), usual_codes_m);
        for (index, measurement) in data.all.iter_mut().enumerate() {
            let system = data.arcs[measurement.arc].satellite.system();
            if (measurement.code_m - usual_m[system as usize]).abs() > GROSS_CODE_M + allowance_m(index) {
                measurement.uses_code = false;
                self.codes += 1;
            }
        }
        let limit_m = |jump: &Jump| GROSS_JUMP_M + allowance_m(jump.index) + allowance_m(jump.previous_index);
        self.repair(data, &jumps, limit_m, Suspects::ALL);
    }

    /// Makes one pass of edits, given the residuals and their jumps. Returns whether anything changed.
    pub(super) fn refine(
        &mut self,
        data: &mut Measurements,
        noise: &Noise,
        residuals: &[Residual],
        jumps: &[Jump],
        suspects: Suspects,
    ) -> bool {
        let before = (self.phases, self.codes, self.slips);
        let (systems, variances_m2): (Vec<System>, Vec<f64>) = (data.all.iter())
            .map(|one| {
                let system = data.satellite(one).system();
                (system, noise.phase_variance_m2(system, one, 1.0))
            })
            .unzip();
        let jump_sigma_m =
            |jump: &Jump| (variances_m2[jump.index] + variances_m2[jump.previous_index]).sqrt();
        let in_jumps = jumps.iter().map(|jump| (jump.index, jump.size_m / jump_sigma_m(jump)));
        let in_phases = (data.all.iter().enumerate().filter(|(_, one)| one.uses_phase))
            .map(|(index, _)| (index, residuals[index].phase_m / variances_m2[index].sqrt()));
        let in_codes = (data.all.iter().enumerate().filter(|(_, one)| one.uses_code)).map(|(index, one)| {
            (index, residuals[index].code_m / noise.code_variance_m2(systems[index], one).sqrt())
        });
        let (jump_misfits, (phases, codes)) = rayon::join(
            || Misfits::new(in_jumps, &systems),
            || rayon::join(|| Misfits::new(in_phases, &systems), || Misfits::new(in_codes, &systems)),
        );

        self.worst = jump_misfits.worst.max(phases.worst);
        let caution = (SHARE_OF_THE_WORST * self.worst).max(1.0);
        let phases: Vec<(usize, usize)> =
            phases.beyond(caution).into_iter().map(|index| (index, data.all[index].arc)).collect();
        let (codes, jump_limits) = (codes.beyond(caution), jump_misfits.limits);
        let limit_m = |jump: &Jump| {
            (caution * jump_limits[systems[jump.index] as usize] * jump_sigma_m(jump)).max(SMALLEST_SLIP_M)
        };
        let repaired = self.repair(data, jumps, limit_m, suspects);
        // Both sides of a slip look like outliers until the next pass has given each its ambiguity.
        for (index, _) in
            phases.into_iter().filter(|&(index, arc)| !repaired[arc] && (suspects.in_phase)(index))
        {
            data.all[index].uses_phase = false;
            self.phases += 1;
        }
        for index in codes {
            data.all[index].uses_code = false;
            self.codes += 1;
        }
        before != (self.phases, self.codes, self.slips)
    }

    /// Drops spikes and splits arcs at steps. Returns, for each arc that there was, whether it has a large jump.
    fn repair(
        &mut self,
        data: &mut Measurements,
        jumps: &[Jump],
        limit_m: impl Fn(&Jump) -> f64,
        suspects: Suspects,
    ) -> Vec<bool> {
        let is_large = |jump: &&Jump| jump.size_m.abs() > limit_m(jump);
        let mut repaired = vec![false; data.arcs.len()];
        jumps.iter().filter(is_large).for_each(|jump| repaired[data.all[jump.index].arc] = true);
        let mut by_arc: Vec<Vec<&Jump>> = vec![Vec::new(); data.arcs.len()];
        if repaired.contains(&true) {
            let with_arcs = jumps.iter().map(|jump| (data.all[jump.index].arc, jump));
            with_arcs.filter(|&(arc, _)| repaired[arc]).for_each(|(arc, jump)| by_arc[arc].push(jump));
        }
        for arc in by_arc {
            let mut remaining = arc.into_iter().peekable();
            while let Some(jump) = remaining.find(|jump| is_large(jump) && (suspects.in_jump)(jump.index)) {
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
        repaired
    }
}

/// Measurements' misfits in units of their a priori sigma, with each system's limit from their own spread.
struct Misfits<'a, Values> {
    values: Values,
    systems: &'a [System],
    limits: BySystem<f64>,
    worst: f64,
}

impl<'a, Values: Iterator<Item = (usize, f64)> + Clone> Misfits<'a, Values> {
    fn new(values: Values, systems: &'a [System]) -> Self {
        let (mut by_system, mut largest): (BySystem<Vec<f64>>, BySystem<f64>) = Default::default();
        values.clone().for_each(|(index, misfit)| {
            let system = systems[index] as usize;
            by_system[system].push(misfit);
            largest[system] = largest[system].max(misfit.abs());
        });
        // Residuals understate the errors where there is little redundancy, so the a priori sigma is the floor.
        let limits =
            by_system.map(|mut misfits| OUTLIER_SIGMAS * robust_sigma(&mut misfits).unwrap_or(1.0).max(1.0));
        let worst = largest.iter().zip(limits).map(|(largest, limit)| largest / limit).fold(0.0, f64::max);
        Self { values, systems, limits, worst }
    }

    fn beyond(self, caution: f64) -> Vec<usize> {
        if self.worst <= caution {
            return Vec::new();
        }
        let is_beyond = |&(index, misfit): &(usize, f64)| {
            misfit.abs() > caution * self.limits[self.systems[index] as usize]
        };
        self.values.filter(is_beyond).map(|(index, _)| index).collect()
    }
}
