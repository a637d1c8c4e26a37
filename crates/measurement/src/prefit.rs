//! Observed minus computed, for every sample. It is done once, and every pass of the filter uses it.
//!
//! What an epoch's satellites share comes first. Then the arcs are modelled side by side, each along its own
//! antenna patterns, orbit and clock, which so stay in the processor's cache.

use rayon::prelude::*;
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::statistics::median;

use crate::arc::{ModelledArc, TracedEpoch};
use crate::context::{EpochContext, EpochOutcome};
use crate::error::{PreprocessError, require_span};
use crate::measurements::{Epoch, Measurement, Measurements};
use crate::omissions::Omissions;
use crate::preprocessed::Preprocessed;
use crate::station::{Marker, StationModel};

/// A station-day's measurements, less their model.
pub struct PrefitResiduals {
    /// The residuals and their partial derivatives.
    pub measurements: Measurements,
    /// What was dropped or approximated.
    pub omissions: Omissions,
    /// The traced satellite's epochs, in time order.
    pub trace: Vec<TracedEpoch>,
}

impl PrefitResiduals {
    /// Linearises the model about a marker. Fails if too few measurements are left for a solution.
    pub fn new(
        preprocessed: &Preprocessed,
        model: &StationModel,
        marker: &Marker,
    ) -> Result<Self, PreprocessError> {
        let contexts: Vec<_> = (0..preprocessed.times.len())
            .into_par_iter()
            .map(|epoch| EpochContext::at(preprocessed, model, marker, epoch))
            .collect();
        let (places, modelled) = model_arcs(preprocessed, model, &contexts);
        let (mut measurements, counts) = number_arcs(preprocessed, places, &modelled);
        measurements.epochs = epochs(preprocessed, &contexts, &counts, &mut measurements.all);

        require_satellites(&measurements)?;

        let (mut omissions, mut trace) = (Omissions::default(), Vec::new());
        for arc in modelled {
            omissions.absorb(arc.omissions);
            trace.extend(arc.trace);
        }
        trace.sort_by_key(|traced| traced.time);
        Ok(Self { measurements, omissions, trace })
    }
}

/// Fails unless three satellites are seen together for long enough.
pub(crate) fn require_satellites(measurements: &Measurements) -> Result<(), PreprocessError> {
    let mut well_observed = measurements.epochs.iter().filter(|epoch| epoch.measurements.len() >= 3);
    let first_s = well_observed.next().ok_or(PreprocessError::TooFewSatellites)?.time_s;
    require_span(well_observed.next_back().map_or(0.0, |last| last.time_s - first_s))
}

/// Gives each sample's epoch and source arc, epoch after epoch.
fn sample_order(preprocessed: &Preprocessed) -> impl Iterator<Item = (usize, usize)> {
    (0..preprocessed.times.len())
        .flat_map(|epoch| preprocessed.samples_at(epoch).map(move |(source, _)| (epoch, source)))
}

/// Gives one place for each sample, in [`sample_order`]. Each arc is handed its own places to fill.
fn model_arcs(
    preprocessed: &Preprocessed,
    model: &StationModel,
    contexts: &[EpochOutcome],
) -> (Vec<Option<Measurement>>, Vec<ModelledArc>) {
    let sources = &preprocessed.combined.arcs;
    let count = sources.iter().map(|source| source.samples.len()).sum();
    let mut places: Vec<Option<Measurement>> = rayon::iter::repeat_n(None, count).collect();
    let mut by_source: Vec<Vec<_>> =
        sources.iter().map(|source| Vec::with_capacity(source.samples.len())).collect();
    sample_order(preprocessed)
        .zip(&mut places)
        .for_each(|((_, source), place)| by_source[source].push(place));
    let modelled = (sources.par_iter().zip(by_source).with_max_len(4))
        .map(|(source, mut places)| ModelledArc::new(preprocessed, model, contexts, source, &mut places))
        .collect();
    (places, modelled)
}

/// Drops the empty places, and numbers the arcs as they first appear. Also counts each epoch's measurements.
fn number_arcs(
    preprocessed: &Preprocessed,
    places: Vec<Option<Measurement>>,
    modelled: &[ModelledArc],
) -> (Measurements, Vec<usize>) {
    let mut numbers: Vec<Vec<Option<usize>>> =
        modelled.iter().map(|one| vec![None; one.arcs.len()]).collect();
    let (mut arcs, mut counts, mut end) = (Vec::new(), vec![0; preprocessed.times.len()], 0);
    let numbered =
        places.into_iter().zip(sample_order(preprocessed)).filter_map(|(place, (epoch, source))| {
            let measurement = place?;
            let arc = *numbers[source][measurement.arc].get_or_insert_with(|| {
                arcs.push(modelled[source].arcs[measurement.arc].clone());
                arcs.len() - 1
            });
            (counts[epoch], end) = (counts[epoch] + 1, end + 1);
            arcs[arc].end = end;
            Some(Measurement { arc, ..measurement })
        });
    let all = numbered.collect();
    (Measurements { epochs: Vec::new(), all, arcs }, counts)
}

/// Lists the epochs that have measurements, and takes the rough receiver clock out of those.
fn epochs(
    preprocessed: &Preprocessed,
    contexts: &[EpochOutcome],
    counts: &[usize],
    all: &mut [Measurement],
) -> Vec<Epoch> {
    let (mut epochs, mut start, mut scratch) = (Vec::new(), 0, Vec::new());
    for ((context, count), code_steps_m) in
        contexts.iter().zip(counts).zip(&preprocessed.combined.code_steps_m)
    {
        let measurements = start..start + count;
        start += count;
        let Ok(context) = context else { continue };
        if remove_receiver_clock(&mut all[measurements.clone()], context.late_s, &mut scratch).is_some() {
            epochs.push(Epoch {
                time: context.time,
                time_s: context.time_s,
                measurements,
                spacing_s: context.spacing_s,
                clock_file: context.clocks.file,
                clock_spacing_s: context.clocks.binding_spacing_s().unwrap_or(context.spacing_s),
                placement: 0,
                zhd_m: context.station.troposphere.hydrostatic_delay_m,
                code_steps_s: code_steps_m / LIGHT_SPEED_M_PER_S,
            });
        }
    }
    epochs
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
