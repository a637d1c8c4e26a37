//! The passes of editing a network. Each station is edited as if alone, against the clocks of the others.

use rayon::prelude::*;

use super::jumps::{Jump, jumps};
use super::outliers::Suspects;
use super::passes::{Estimates, Findings, is_settled, unfinished};
use super::witnesses::{Witnesses, Worst};
use super::{timing, weights};
use crate::adjustment::{JointAdjustment, Member, SatelliteClocks};
use crate::error::{Cancellation, SolveError};
use crate::fit::Fit;
use crate::integrity::{self, Movement, PositionBreak};
use crate::options::SolveOptions;

/// Unknown clocks hide slips of hundreds of metres from the first screen, so a network needs more passes.
const MOST_PASSES: usize = 20;
/// The first screen allows for this many sigmas of each satellite's clock.
const CLOCK_SIGMAS: f64 = 6.0;
/// Two witnesses have the same misfit to each other. This tips the blame to the noisier, which is the likelier to slip.
const SUSPICION_EXPONENT: f64 = 0.1;

/// Edits the stations and scales their weights until all settle.
pub(crate) fn edit_jointly(
    fits: &mut [Fit],
    options: &[&SolveOptions],
    clocks: &mut SatelliteClocks,
    cancellation: Cancellation,
) -> Result<Vec<Findings>, SolveError> {
    for (fit, seen) in fits.iter_mut().zip(&clocks.of_measurements) {
        fit.movement = Movement::in_phases(&fit.data);
        fit.edits
            .remove_gross_errors(&mut fit.data, |index| CLOCK_SIGMAS * clocks.claimed_m2(seen[index]).sqrt());
    }
    settle_timing(fits, clocks)?;
    let (mut steps, mut pass) = (Vec::new(), 0);
    let checks = loop {
        cancellation.check()?;
        pass += 1;
        let joint = JointAdjustment::new(&fits.iter().map(Fit::whole).collect::<Vec<Member>>(), clocks)?;
        let witnesses = Witnesses::new(fits, clocks);
        let checks: Vec<Check> = fits
            .par_iter_mut()
            .enumerate()
            .map(|(station, fit)| Check::new(fit, station, &joint, &witnesses, clocks))
            .collect();
        let in_phases = Worst::new(clocks, |station| checks[station].phase_misfits(&fits[station]));
        let in_jumps = Worst::new(clocks, |station| checks[station].jump_misfits());
        if pass == 1 {
            steps = find_movements(fits, &checks);
        }
        let contradicted = witnesses.contradict(&joint, clocks, &in_phases);
        if options.iter().any(|options| options.learns_weights) {
            witnesses.rescale_records(&joint, clocks);
        }

        let refine = |(station, (fit, check)): (usize, (&mut Fit, &Check))| {
            let is_suspect = |worst: &Worst, index: usize| {
                let clock = clocks.of_measurements[station][index];
                worst.is_at(clock, station) && !contradicted.contains(&clocks.all[clock].sighting.satellite)
            };
            let suspects = Suspects {
                in_phase: &|index| is_suspect(&in_phases, index),
                in_jump: &|index| is_suspect(&in_jumps, index),
            };
            check.refine(fit, options[station], suspects)
        };
        let settled: Vec<bool> = fits.par_iter_mut().zip(&checks).enumerate().map(refine).collect();
        if contradicted.is_empty() && !settled.contains(&false) {
            break checks;
        }
        if pass == MOST_PASSES {
            let unsettled = fits.iter_mut().zip(settled).filter(|(_, is_settled)| !is_settled);
            unsettled.for_each(|(fit, _)| fit.diagnostics.push(unfinished(pass)));
            break checks;
        }
    };
    let finish = |((fit, check), steps): ((&mut Fit, Check), _)| {
        fit.diagnostics.extend(weights::at_bound(&fit.noise));
        fit.data.recentre(&check.estimates.clocks_m);
        Findings { shift_m: check.estimates.shift_m, steps }
    };
    Ok(fits.iter_mut().zip(checks).zip(steps).map(finish).collect())
}

/// Notes each station's creep, and gives its steps. A slip that is not yet edited shows at every station, so a step
/// is believed only of the one with that epoch's largest jump.
fn find_movements(fits: &mut [Fit], checks: &[Check]) -> Vec<Vec<PositionBreak>> {
    let largest_at = |check: &Check, time_s: f64| {
        let misfits = check.jumps.iter().zip(check.jump_misfits()).filter(|(jump, _)| jump.time_s == time_s);
        misfits.map(|(_, (_, misfit))| misfit.abs()).fold(0.0, f64::max)
    };
    let steps_of = |(fit, check): (&mut Fit, &Check)| {
        let (mut steps, creep) =
            integrity::in_network_jumps(&fit.data, &fit.noise, &check.jumps, &fit.marker);
        fit.movement = fit.movement.or(creep);
        steps.retain(|step| {
            let own = largest_at(check, step.between_s[1]);
            checks.iter().all(|other| largest_at(other, step.between_s[1]) <= own)
        });
        steps
    };
    fits.iter_mut().zip(checks).map(steps_of).collect()
}

/// One station's misfits to the others. Until it is refined, its measurements carry the variance of their clocks.
struct Check {
    estimates: Estimates,
    jumps: Vec<Jump>,
    variances_m2: Vec<f64>,
    /// Each phase's misfit counts so many times in finding the worst.
    suspicions: Vec<f64>,
}

impl Check {
    fn new(
        fit: &mut Fit,
        station: usize,
        joint: &JointAdjustment,
        witnesses: &Witnesses,
        clocks: &SatelliteClocks,
    ) -> Self {
        let Fit { data, noise, .. } = fit;
        let mut estimates = Estimates::of(data, &joint.stations[station]);
        let clocks_m2 = witnesses.check(station, clocks, &mut estimates.residuals);
        data.all.iter_mut().zip(clocks_m2).for_each(|(one, clock_m2)| one.clock_variance_m2 = clock_m2);
        let variances_m2: Vec<f64> = data
            .all
            .iter()
            .map(|one| noise.phase_variance_m2(data.satellite(one).system(), one, 1.0))
            .collect();
        let own_shares =
            data.all.iter().zip(&variances_m2).map(|(one, total_m2)| 1.0 - one.clock_variance_m2 / total_m2);
        Self {
            jumps: jumps(data.whole(), |index| estimates.residuals[index].phase_m),
            suspicions: own_shares.map(|share| share.powf(SUSPICION_EXPONENT)).collect(),
            variances_m2,
            estimates,
        }
    }

    fn phase_misfits<'a>(&'a self, fit: &'a Fit) -> impl Iterator<Item = (usize, f64)> + 'a {
        let used = (0..fit.data.all.len()).filter(|&index| fit.data.all[index].uses_phase);
        let misfit = |index: usize| self.estimates.residuals[index].phase_m / self.variances_m2[index].sqrt();
        used.map(move |index| (index, self.suspicions[index] * misfit(index)))
    }

    fn jump_misfits(&self) -> impl Iterator<Item = (usize, f64)> {
        let sigma_m =
            |jump: &Jump| (self.variances_m2[jump.index] + self.variances_m2[jump.previous_index]).sqrt();
        self.jumps
            .iter()
            .map(move |jump| (jump.index, self.suspicions[jump.index] * jump.size_m / sigma_m(jump)))
    }

    /// Makes one pass of edits, and says whether the station has settled.
    fn refine(&self, fit: &mut Fit, options: &SolveOptions, suspects: Suspects) -> bool {
        let (Fit { data, noise, edits, .. }, residuals) = (fit, &self.estimates.residuals);
        let rescaled_by = if options.learns_weights { weights::rescale(noise, data, residuals) } else { 1.0 };
        let is_edited = edits.refine(data, noise, residuals, &self.jumps, suspects);
        data.all.iter_mut().for_each(|one| one.clock_variance_m2 = 0.0);
        is_settled(edits, is_edited, rescaled_by)
    }
}

/// Tries the other reading of each station's millisecond steps, and keeps it if that station then fits better.
fn settle_timing(fits: &mut [Fit], clocks: &SatelliteClocks) -> Result<(), SolveError> {
    let misfits_m = |fits: &[Fit]| -> Result<Vec<Option<f64>>, SolveError> {
        let joint = JointAdjustment::new(&fits.iter().map(Fit::whole).collect::<Vec<Member>>(), clocks)?;
        let residuals =
            fits.iter().zip(&joint.stations).map(|(fit, adjustment)| adjustment.residuals(&fit.data));
        Ok(residuals.map(|residuals| timing::misfit_m(&residuals)).collect())
    };
    let mut known_m = None;
    for station in 0..fits.len() {
        let Some(renumbered) = timing::renumbered(&fits[station].data) else { continue };
        let before_m = known_m.take().map_or_else(|| misfits_m(fits), Ok)?;
        let as_read = std::mem::replace(&mut fits[station].data, renumbered);
        let after_m = misfits_m(fits)?;
        if after_m[station] < before_m[station] {
            fits[station].diagnostics.insert(0, timing::note());
            known_m = Some(after_m);
        } else {
            fits[station].data = as_read;
            known_m = Some(before_m);
        }
    }
    Ok(())
}
