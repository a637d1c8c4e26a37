//! The walk along one arc of samples, which a new clock file, antenna, bias or uncertain turn cuts into several.

use zenwet_core::satellite::Satellite;
use zenwet_core::statistics::median;
use zenwet_core::time::GpsTime;
use zenwet_observables::PhaseArc;

use crate::biases::LinkBiases;
use crate::context::EpochOutcome;
use crate::link::Link;
use crate::measurements::{AmbiguityArc, Measurement};
use crate::omissions::{DropReason, Omissions};
use crate::preprocessed::Preprocessed;
use crate::station::StationModel;

/// One epoch of the traced satellite.
pub struct TracedEpoch {
    /// The receiver's time tag.
    pub time: GpsTime,
    /// The satellite.
    pub satellite: Satellite,
    /// The model's terms by name, or why there is no measurement.
    pub terms: Result<Vec<(&'static str, f64)>, DropReason>,
}

#[derive(Default)]
pub(crate) struct ModelledArc {
    /// The pieces that have a measurement.
    pub arcs: Vec<AmbiguityArc>,
    pub omissions: Omissions,
    pub trace: Vec<TracedEpoch>,
}

impl ModelledArc {
    /// Fills each sample's place with its measurement, whose arc is a position in [`Self::arcs`].
    pub fn new(
        preprocessed: &Preprocessed,
        model: &StationModel,
        contexts: &[EpochOutcome],
        source: &PhaseArc,
        places: &mut [&mut Option<Measurement>],
    ) -> Self {
        let (mut modelled, mut slot) = (Self::default(), None::<Link>);
        let is_traced = preprocessed.options.trace == Some(source.satellite);
        for (sample, place) in source.samples.iter().zip(&mut *places) {
            let context = match &contexts[sample.epoch as usize] {
                Ok(context) => context,
                Err(reason) => {
                    reason.iter().for_each(|&reason| modelled.omissions.drop(reason, source.satellite));
                    continue;
                }
            };
            slot.take_if(|link| {
                (link.arc.clock_file, link.antenna_index)
                    != (context.clocks.file, context.station.antenna_index)
            });
            if let Some(link) = slot.as_mut().filter(|link| link.biases.have_expired(context.time)) {
                match LinkBiases::at(source, preprocessed.constellation, context) {
                    Ok(next) if link.biases.are_continued_by(&next) => link.biases = next,
                    _ => slot = None,
                }
            }
            let outcome = (|| {
                let link = match &mut slot {
                    Some(link) => link,
                    None => {
                        slot.insert(Link::new(source, preprocessed.constellation, &model.antennas, context)?)
                    }
                };
                let (measurement, terms) = link.measure(sample, context)?;
                if !std::mem::replace(&mut link.has_measurement, true) {
                    link.note_approximations(context, &mut modelled.omissions);
                    modelled.arcs.push(link.arc.clone());
                }
                if is_traced {
                    let terms = Ok(terms.listed(sample, &measurement, &context.station));
                    modelled.trace.push(TracedEpoch {
                        time: context.time,
                        satellite: source.satellite,
                        terms,
                    });
                }
                **place = Some(Measurement { arc: modelled.arcs.len() - 1, ..measurement });
                Ok(())
            })();
            if let Err(reason) = outcome {
                // An unknown turn may have wound the phase by whole cycles.
                slot.take_if(|_| reason == DropReason::Attitude);
                modelled.omissions.drop(reason, source.satellite);
                modelled.trace.extend(is_traced.then_some(TracedEpoch {
                    time: context.time,
                    satellite: source.satellite,
                    terms: Err(reason),
                }));
            }
        }
        modelled.centre_ambiguities(places.iter_mut().filter_map(|place| place.as_mut()).collect());
        modelled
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
