//! The order of a core's passes, up to its tested float solution.

use std::collections::BTreeMap;

use rayon::prelude::*;
use zenwet_filter::Sums;
use zenwet_measurement::{Epoch, PrefitResiduals, Sighting, UNKNOWN_CLOCK_M2};

use super::membership::{self, Exclusion};
use crate::adjustment::{JointAdjustment, Member, Noise, SatelliteClocks};
use crate::editing::{Findings, edit_jointly};
use crate::error::{Cancellation, SolveError};
use crate::fit::Fit;
use crate::integrity::{Movement, PositionBreak, PositionTest, StepTest};
use crate::options::SolveOptions;
use crate::solve::{LEARNING_SPACING_S, Station, Whereabouts};
use crate::stochastic::learn_jointly;

/// The state of a core between passes. The lists have one entry for each of its members.
pub(super) struct JointFit<'a> {
    /// The members' positions among all the stations that were offered.
    pub indices: Vec<usize>,
    pub options: Vec<&'a SolveOptions>,
    pub fits: Vec<Fit>,
    pub clocks: SatelliteClocks,
    pub noisier_by: Vec<Option<f64>>,
}

/// Steps of one member's antenna.
struct Steps {
    member: usize,
    steps: Vec<PositionBreak>,
}

impl<'a> JointFit<'a> {
    /// Chooses, edits and learns, and starts afresh whenever a station proves unfit or an antenna to have stepped.
    /// `None` if no station is left.
    pub fn tested(
        stations: &[Station<'a>],
        exclusions: &mut [Option<Exclusion>],
        cancellation: Cancellation,
    ) -> Result<Option<Self>, SolveError> {
        let mut whereabouts: Vec<Whereabouts> = stations.iter().copied().map(Whereabouts::new).collect();
        loop {
            let candidates = (0..stations.len()).filter(|&index| exclusions[index].is_none());
            let indices = membership::choose(stations, candidates.collect());
            if indices.is_empty() {
                return Ok(None);
            }
            let Some(mut joint) = Self::modelled(stations, indices, &whereabouts, exclusions) else {
                continue;
            };
            let findings = edit_jointly(&mut joint.fits, &joint.options, &mut joint.clocks, cancellation)?;
            let shifts = joint.indices.iter().zip(&findings);
            if shifts.filter(|&(&index, found)| whereabouts[index].follow(&found.shift_m)).count() > 0 {
                continue;
            }
            let sudden = largest_steps(findings);
            let was_sudden = sudden.is_some();
            if joint.must_restart(sudden, &mut whereabouts, exclusions) {
                continue;
            }
            joint.learn(cancellation)?;
            let hidden = if was_sudden { None } else { joint.likeliest_step()? };
            if hidden.is_none() || !joint.must_restart(hidden, &mut whereabouts, exclusions) {
                return Ok(Some(joint));
            }
        }
    }

    /// Models these stations' measurements, and keeps those of a clock that is known or shared. `None` if that
    /// excludes a station.
    fn modelled(
        stations: &[Station<'a>],
        indices: Vec<usize>,
        whereabouts: &[Whereabouts],
        exclusions: &mut [Option<Exclusion>],
    ) -> Option<Self> {
        let model = |&index: &usize| {
            PrefitResiduals::new(
                stations[index].preprocessed,
                stations[index].model,
                &whereabouts[index].marker(),
            )
        };
        let prefits: Vec<_> = indices.par_iter().map(model).collect();
        let mut witnesses: BTreeMap<Sighting, usize> = BTreeMap::new();
        for (sighting, _) in prefits.iter().flatten().flat_map(|prefit| prefit.measurements.sightings()) {
            *witnesses.entry(sighting).or_default() += 1;
        }
        let mut fits = Vec::new();
        for (&index, prefit) in indices.iter().zip(prefits) {
            let shared = prefit.and_then(|mut prefit| {
                prefit.retain_shared(|sighting, one| {
                    witnesses[&sighting] >= 2 || one.clock_variance_m2 < UNKNOWN_CLOCK_M2
                })?;
                Ok(prefit)
            });
            let place = &whereabouts[index];
            match shared {
                Ok(prefit) => {
                    fits.push(Fit::new(prefit, place.marker(), &place.breaks, stations[index].options))
                }
                Err(error) => exclusions[index] = Some(Exclusion::Unsolvable(error.into())),
            }
        }
        fits.iter_mut().for_each(|fit| fit.noise.bound_gradients(0.0));
        (fits.len() == indices.len()).then(|| Self {
            clocks: SatelliteClocks::take_from(fits.iter_mut().map(|fit| &mut fit.data)),
            options: indices.iter().map(|&index| stations[index].options).collect(),
            noisier_by: Vec::new(),
            indices,
            fits,
        })
    }

    /// Models an antenna's steps, or else excludes the worst station that is unfit. Returns whether it did either.
    fn must_restart(
        &mut self,
        steps: Option<Steps>,
        whereabouts: &mut [Whereabouts],
        exclusions: &mut [Option<Exclusion>],
    ) -> bool {
        if let Some(Steps { member, steps }) = steps {
            if whereabouts[self.indices[member]].add_steps(steps) {
                return true;
            }
            self.fits[member].movement.get_or_insert(Movement::Steps);
        }
        let Some((member, exclusion)) = membership::most_unfit(&self.fits) else { return false };
        exclusions[self.indices[member]] = Some(exclusion);
        true
    }

    fn learning_epochs(&self) -> Vec<Vec<Epoch>> {
        self.fits.iter().map(|fit| fit.data.epochs_every(LEARNING_SPACING_S)).collect()
    }

    fn learn(&mut self, cancellation: Cancellation) -> Result<(), SolveError> {
        self.noisier_by = membership::noisier_by(&self.fits);
        let epochs = self.learning_epochs();
        let editing = members(&self.fits, &epochs, self.fits.iter().map(|fit| &fit.noise));
        let learnt = learn_jointly(&editing, &self.options, &mut self.clocks, cancellation)?;
        for (fit, (noise, said)) in self.fits.iter_mut().zip(learnt) {
            fit.noise = noise;
            fit.diagnostics.extend(said);
        }
        Ok(())
    }

    /// The likeliest step of any antenna, if it is beyond doubt.
    fn likeliest_step(&self) -> Result<Option<Steps>, SolveError> {
        let (epochs, mut sums) = (self.learning_epochs(), Sums::default());
        let noises: Vec<Noise> = self.fits.iter().map(|fit| StepTest::noise(&fit.noise)).collect();
        let members = members(&self.fits, &epochs, noises.iter());
        let joint = JointAdjustment::new(&members, &self.clocks)?;
        let tests: Vec<StepTest> = (members.iter().zip(&joint.stations))
            .map(|(member, adjustment)| StepTest::request(member.data, adjustment, &mut sums))
            .collect();
        let variances_m2 = joint.variances(&sums);
        let found = tests.iter().zip(&self.fits).enumerate().filter_map(|(member, (test, fit))| {
            let (chi_square, step) = test.likeliest(&variances_m2, &fit.marker)?;
            Some((chi_square, Steps { member, steps: vec![step] }))
        });
        Ok(found.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, steps)| steps))
    }

    /// Tests the given positions, and holds them.
    pub fn hold_known_positions(&mut self) -> Result<(), SolveError> {
        if self.options.iter().all(|options| options.known_marker_m.is_none()) {
            return Ok(());
        }
        let (epochs, mut sums) = (self.learning_epochs(), Sums::default());
        let members = members(&self.fits, &epochs, self.fits.iter().map(|fit| &fit.noise));
        let joint = JointAdjustment::new(&members, &self.clocks)?;
        let tests: Vec<PositionTest> = (members.iter().zip(&joint.stations))
            .map(|(member, adjustment)| PositionTest::request(member.data, adjustment, &mut sums))
            .collect();
        let variances_m2 = joint.variances(&sums);
        for ((fit, test), options) in self.fits.iter_mut().zip(tests).zip(&self.options) {
            if options.known_marker_m.is_some() {
                (fit.noise.position, fit.disagreement) = test.hold(&variances_m2, &fit.marker);
            }
        }
        Ok(())
    }
}

fn members<'a>(
    fits: &'a [Fit],
    epochs: &'a [Vec<Epoch>],
    noises: impl Iterator<Item = &'a Noise>,
) -> Vec<Member<'a>> {
    let parts = fits.iter().zip(epochs).zip(noises);
    parts.map(|((fit, epochs), noise)| Member { data: fit.data.at_epochs(epochs), noise }).collect()
}

/// One antenna's step shows at the others too, but smaller, so only the largest is believed.
fn largest_steps(findings: Vec<Findings>) -> Option<Steps> {
    let size_m = |found: &Steps| {
        let sizes_m =
            found.steps.iter().map(|step| step.displacement_m).map(|by| by.east.hypot(by.north).hypot(by.up));
        sizes_m.fold(0.0, f64::max)
    };
    let stepping =
        findings.into_iter().enumerate().map(|(member, found)| Steps { member, steps: found.steps });
    stepping.filter(|found| !found.steps.is_empty()).max_by(|a, b| size_m(a).total_cmp(&size_m(b)))
}
