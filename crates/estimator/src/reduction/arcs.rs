//! The walk along one arc of samples, which a new clock file, antenna, bias or uncertain turn cuts into several.

use zenwet_core::statistics::median;
use zenwet_observables::PhaseArc;

use super::biases::LinkBiases;
use super::link::Link;
use super::scene::Scene;
use super::{Reason, StationModel, Tally, TracedEpoch};
use crate::Survey;
use crate::measurements::{Arc, Measurement};

#[derive(Default)]
pub(super) struct ReducedArc {
    /// The pieces that have a measurement.
    pub arcs: Vec<Arc>,
    pub tally: Tally,
    pub trace: Vec<TracedEpoch>,
}

impl ReducedArc {
    /// Fills each sample's place with its measurement, whose arc is a position in [`Self::arcs`].
    pub fn new(
        survey: &Survey,
        model: &StationModel,
        scenes: &[Result<Scene, Option<Reason>>],
        source: &PhaseArc,
        places: &mut [&mut Option<Measurement>],
    ) -> Self {
        let (mut reduced, mut slot) = (Self::default(), None::<Link>);
        let is_traced = survey.options.trace == Some(source.satellite);
        for (sample, place) in source.samples.iter().zip(&mut *places) {
            let scene = match &scenes[sample.epoch as usize] {
                Ok(scene) => scene,
                Err(reason) => {
                    reason.iter().for_each(|&reason| reduced.tally.drop(reason, source.satellite));
                    continue;
                }
            };
            slot.take_if(|link| {
                (link.arc.clock_file, link.antenna_index) != (scene.clock_file, scene.station.antenna_index)
            });
            if let Some(link) = slot.as_mut().filter(|link| link.biases.have_expired(scene.time)) {
                match LinkBiases::at(source, survey.constellation, scene) {
                    Ok(next) if link.biases.are_continued_by(&next) => link.biases = next,
                    _ => slot = None,
                }
            }
            let outcome = (|| {
                let link = match &mut slot {
                    Some(link) => link,
                    None => slot.insert(Link::new(source, survey.constellation, &model.antennas, scene)?),
                };
                let (measurement, terms) = link.reduce(sample, scene)?;
                if !std::mem::replace(&mut link.has_measurement, true) {
                    reduced.tally.note(link);
                    reduced.arcs.push(link.arc.clone());
                }
                if is_traced {
                    reduced.trace.push((scene.time, Ok(terms.listed(sample, &measurement, &scene.station))));
                }
                **place = Some(Measurement { arc: reduced.arcs.len() - 1, ..measurement });
                Ok(())
            })();
            if let Err(reason) = outcome {
                // An unknown turn may have wound the phase by whole cycles.
                slot.take_if(|_| reason == Reason::Attitude);
                reduced.tally.drop(reason, source.satellite);
                reduced.trace.extend(is_traced.then_some((scene.time, Err(reason))));
            }
        }
        reduced.centre_ambiguities(places.iter_mut().filter_map(|place| place.as_mut()).collect());
        reduced
    }

    /// Takes phase minus code out of each arc, so that the filter works on metres and not on megametres.
    fn centre_ambiguities(&mut self, mut measurements: Vec<&mut Measurement>) {
        for (arc, members) in self.arcs.iter_mut().zip(measurements.chunk_by_mut(|a, b| a.arc == b.arc)) {
            let mut differences_m: Vec<f64> = members.iter().map(|one| one.phase_m - one.code_m).collect();
            arc.rough_ambiguity_m = median(&mut differences_m).unwrap_or(0.0);
            members.iter_mut().for_each(|one| one.phase_m -= arc.rough_ambiguity_m);
        }
    }
}
