//! Observed minus modelled, for every sample. Done once; the passes of the filter reuse it.
//!
//! What an epoch's satellites share comes first. Then the arcs are modelled side by side, each along its own
//! antenna patterns, orbit and clock, which so stay in the processor's cache.

mod arcs;
mod biases;
mod link;
mod scene;
mod station;
mod tally;
mod terms;

use rayon::prelude::*;
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::statistics::median;
use zenwet_core::time::GpsTime;

use crate::Survey;
use crate::measurements::{Epoch, Measurement, Measurements};
use arcs::ReducedArc;
use scene::Scene;
pub use station::{AprioriTroposphere, ReceiverAntenna, StationModel};
pub(crate) use {station::Marker, tally::Reason, tally::Tally};

/// One epoch of the traced satellite: its model, or why it has no measurement.
pub(crate) type TracedEpoch = (GpsTime, Result<Vec<(&'static str, f64)>, Reason>);

#[derive(Default)]
pub(crate) struct Reduction {
    pub measurements: Measurements,
    pub tally: Tally,
    pub trace: Vec<TracedEpoch>,
}

pub(crate) fn reduce(survey: &Survey, model: &StationModel, marker: &Marker) -> Reduction {
    let (sources, epochs) = (&survey.combined.arcs, 0..survey.times.len());
    let scenes: Vec<_> =
        epochs.clone().into_par_iter().map(|epoch| Scene::at(survey, model, marker, epoch)).collect();

    // One place for each sample, epoch after epoch; each arc is handed its own.
    let order =
        || epochs.clone().flat_map(|epoch| survey.samples_at(epoch).map(move |(source, _)| (epoch, source)));
    let count = sources.iter().map(|source| source.samples.len()).sum();
    let mut places: Vec<Option<Measurement>> = rayon::iter::repeat_n(None, count).collect();
    let mut by_source: Vec<Vec<_>> =
        sources.iter().map(|source| Vec::with_capacity(source.samples.len())).collect();
    order().zip(&mut places).for_each(|((_, source), place)| by_source[source].push(place));
    let reduced: Vec<ReducedArc> = (sources.par_iter().zip(by_source).with_max_len(4))
        .map(|(source, mut places)| ReducedArc::new(survey, model, &scenes, source, &mut places))
        .collect();

    let mut reduction = Reduction::default();
    let Measurements { epochs, all, arcs } = &mut reduction.measurements;
    let mut numbers: Vec<Vec<Option<usize>>> = reduced.iter().map(|one| vec![None; one.arcs.len()]).collect();
    let (mut counts, mut end) = (vec![0; scenes.len()], 0);
    let numbered = places.into_iter().zip(order()).filter_map(|(place, (epoch, source))| {
        let measurement = place?;
        let arc = *numbers[source][measurement.arc].get_or_insert_with(|| {
            arcs.push(reduced[source].arcs[measurement.arc].clone());
            arcs.len() - 1
        });
        (counts[epoch], end) = (counts[epoch] + 1, end + 1);
        arcs[arc].end = end;
        Some(Measurement { arc, ..measurement })
    });
    *all = numbered.collect();

    let (mut start, mut scratch) = (0, Vec::new());
    for ((scene, count), code_steps_m) in scenes.iter().zip(counts).zip(&survey.combined.code_steps_m) {
        let measurements = start..start + count;
        start += count;
        let Ok(scene) = scene else { continue };
        if remove_receiver_clock(&mut all[measurements.clone()], scene.late_s, &mut scratch).is_some() {
            epochs.push(Epoch {
                time: scene.time,
                time_s: scene.time_s,
                measurements,
                spacing_s: scene.spacing_s,
                clock_file: scene.clock_file,
                clock_spacing_s: survey.constellation.clock_files[scene.clock_file].spacing_s(),
                placement: 0,
                hydrostatic_delay_m: scene.station.troposphere.hydrostatic_delay_m,
                code_steps_s: code_steps_m / LIGHT_SPEED_M_PER_S,
            });
        }
    }
    for ReducedArc { tally, trace, .. } in reduced {
        reduction.tally.absorb(tally);
        reduction.trace.extend(trace);
    }
    reduction.trace.sort_by_key(|(time, _)| *time);
    reduction
}

/// Subtracts the median code, and moves the model to the instant of reception that it implies.
fn remove_receiver_clock(epoch: &mut [Measurement], allowed_s: f64, scratch: &mut Vec<f64>) -> Option<()> {
    scratch.clear();
    scratch.extend(epoch.iter().map(|measurement| measurement.code_m));
    let clock_m = median(scratch)?;
    for measurement in epoch {
        let modelled_m =
            clock_m - measurement.range_rate_m_per_s * (clock_m / LIGHT_SPEED_M_PER_S - allowed_s);
        measurement.rough_clock_m = modelled_m;
        measurement.code_m -= modelled_m;
        measurement.phase_m -= modelled_m;
    }
    Some(())
}
