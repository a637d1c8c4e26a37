//! Observables of zenwet: signal choice, ionosphere-free combination, slips and arcs.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

mod arc;
mod biases;
mod clock_steps;
mod glonass;
mod segment;
mod signals;
mod slips;

use std::collections::BTreeSet;

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::observations::{Observations, Track};
use zenwet_core::satellite::System;

pub use arc::{PhaseArc, Sample, WideLaneSum};
pub use biases::{BiasTable, SignalBiases};
use clock_steps::ClockSteps;
use segment::Segment;
pub use signals::{Carriers, CodeChoice, Signals, is_usable};

/// The outcome of [`combine`].
#[derive(Clone, Debug, Default)]
pub struct Combined {
    /// Every arc that has a sample.
    pub arcs: Vec<PhaseArc>,
    /// Satellite-epochs, of those asked for, that lacked code or phase on two frequencies.
    pub incomplete_samples: u64,
    /// Satellite-epochs, of those asked for, that were wild.
    pub outlier_samples: u64,
    /// For each epoch asked for, the sum so far of the codes' millisecond steps.
    pub code_steps_m: Vec<f64>,
    /// What was dropped or repaired.
    pub diagnostics: Vec<Diagnostic>,
}

/// Forms ionosphere-free arcs. Slips are sought at the full rate; samples are kept at `epochs`, which are
/// ascending indices into [`Observations::epochs`].
pub fn combine(
    observations: &Observations,
    systems: &[System],
    epochs: &[u32],
    codes: CodeChoice,
) -> Combined {
    let mut combined = Combined::default();
    let mut sample_of_epoch = vec![None; observations.epochs.len()];
    for (sample, &epoch) in epochs.iter().enumerate() {
        sample_of_epoch[epoch as usize] = Some(sample as u32);
    }
    let start = observations.epochs.first().copied();
    let times_s: Vec<f64> =
        observations.epochs.iter().filter_map(|time| Some(time.seconds_since(start?))).collect();

    let mut segments: Vec<Segment> = Vec::new();
    let (mut unpaired, mut unknown_channel) = (BTreeSet::new(), BTreeSet::new());
    let tracks: Vec<&Track> =
        observations.tracks.iter().filter(|track| systems.contains(&track.satellite.system())).collect();
    let chosen = tracks.par_iter().map(|track| {
        let stated_channel = observations.station.glonass_channels.get(&track.satellite).copied();
        let choices = signals::choose(track, &times_s, codes).into_iter();
        choices.map(|choice| Segment::new(track, choice, stated_channel)).collect::<Vec<_>>()
    });
    for (track, chosen) in tracks.iter().zip(chosen.collect::<Vec<_>>()) {
        combined.incomplete_samples +=
            track.epochs.iter().filter(|&&epoch| sample_of_epoch[epoch as usize].is_some()).count() as u64;
        unpaired.extend(chosen.is_empty().then_some(track.satellite));
        unknown_channel.extend(chosen.iter().any(Option::is_none).then_some(track.satellite));
        segments.extend(chosen.into_iter().flatten());
    }

    let steps = ClockSteps::find(&segments, &times_s);
    combined.code_steps_m = epochs.iter().map(|&epoch| steps.code_m[epoch as usize]).collect();
    let interval_s = observations.interval_s().unwrap_or(30.0);
    let sample = |points: &mut Vec<_>, segment: &Segment| {
        segment.fill_points(&times_s, &steps.code_minus_phase_m, points);
        (slips::mark(points, interval_s), segment.arcs(points, &sample_of_epoch))
    };
    let mut false_flags = 0;
    for (overruled, (arcs, wild)) in segments.par_iter().map_init(Vec::new, sample).collect::<Vec<_>>() {
        let complete = wild + arcs.iter().map(|arc| arc.samples.len() as u64).sum::<u64>();
        combined.incomplete_samples = combined.incomplete_samples.saturating_sub(complete);
        combined.outlier_samples += wild;
        false_flags += overruled;
        combined.arcs.extend(arcs);
    }

    let mut say =
        |bearing, code, message: String| combined.diagnostics.push(Diagnostic::new(bearing, code, message));
    if !unpaired.is_empty() {
        let message = format!("no code and phase on two frequencies, so not used: {}", listed(&unpaired));
        say(Bearing::Dropped, "single_frequency_satellites", message);
    }
    if !unknown_channel.is_empty() {
        let message =
            format!("too few data to tell the frequency channel, so not used: {}", listed(&unknown_channel));
        say(Bearing::Dropped, "unknown_glonass_channel", message);
    }
    let reversed: BTreeSet<_> = segments.iter().flat_map(Segment::reversed_phases).collect();
    if !reversed.is_empty() {
        let which = listed(reversed.iter().map(|(system, phase)| format!("{system} {phase}")));
        let message = format!("phases run against their codes, so their sign was reversed: {which}");
        say(Bearing::Assumed, "phase_sign", message);
    }
    if false_flags > 0 {
        let message =
            format!("{false_flags} flags of lost lock were overruled, since the phases run on through them");
        say(Bearing::Note, "false_lock_flags", message);
    }
    if steps.repaired() > 0 {
        let message = format!("repaired {} millisecond step(s) between code and phase", steps.repaired());
        say(Bearing::Note, "receiver_clock_steps", message);
    }
    combined
}

#[cfg(test)]
mod tests;
