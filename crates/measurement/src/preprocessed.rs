//! The first look at a station-day: the filter's epochs, the arcs, and where the station roughly is.

use zenwet_core::frames::Ecef;
use zenwet_core::observations::Observations;
use zenwet_core::time::GpsTime;
use zenwet_observables::{CodeChoice, Combined, Sample, combine};

use crate::constellation::Constellation;
use crate::epochs::Epochs;
use crate::error::{PreprocessError, require_span};
use crate::options::ModelOptions;
use crate::point_position::{Codes, static_position_m};

/// A station-day's arcs, ready to be modelled.
pub struct Preprocessed<'a> {
    pub(crate) constellation: &'a Constellation,
    /// The settings that it was made with.
    pub options: ModelOptions,
    pub(crate) times: Vec<GpsTime>,
    /// Each of those times has the spacing of the epochs around it.
    pub(crate) spacings_s: Vec<f64>,
    /// The arcs, with what was dropped or repaired in forming them.
    pub combined: Combined,
    /// Each epoch lists its samples as positions in the arcs and in their samples.
    samples_by_epoch: Vec<Vec<(u32, u32)>>,
    /// The spacing of the filter's epochs within the day.
    pub sampling_s: f64,
    /// The antenna's position from the codes alone, good to a few metres.
    pub rough_position_m: Ecef,
}

impl<'a> Preprocessed<'a> {
    /// Chooses the epochs, forms the arcs and finds the rough position. The header's position is not used.
    pub fn new(
        observations: &Observations,
        constellation: &'a Constellation,
        options: ModelOptions,
    ) -> Result<Self, PreprocessError> {
        let Epochs { indices: epochs, spacings_s, sampling_s } =
            Epochs::choose(observations, constellation, &options)?;
        let times: Vec<GpsTime> = epochs.iter().map(|&epoch| observations.epochs[epoch as usize]).collect();
        let clocks = options.clocks;
        let codes = if clocks.is_estimated() { CodeChoice::Commonest } else { CodeChoice::OfTheClocks };
        let combined = combine(observations, &options.systems, &epochs, codes);
        let span_s = times.first().zip(times.last()).map_or(0.0, |(first, last)| last.seconds_since(*first));
        if combined.arcs.is_empty() && !times.is_empty() {
            return Err(PreprocessError::SingleFrequency);
        }
        require_span(span_s)?;
        let mut samples_by_epoch = vec![Vec::new(); times.len()];
        for (arc_index, arc) in combined.arcs.iter().enumerate() {
            for (position, sample) in arc.samples.iter().enumerate() {
                samples_by_epoch[sample.epoch as usize].push((arc_index as u32, position as u32));
            }
        }
        let rough_position_m = Ecef::zeros();
        let preprocessed = Self {
            constellation,
            options,
            times,
            spacings_s,
            combined,
            samples_by_epoch,
            sampling_s,
            rough_position_m,
        };
        let codes_at = |epoch: usize| {
            let code =
                |(arc, sample): (usize, &Sample)| (preprocessed.combined.arcs[arc].satellite, sample.code_m);
            preprocessed.samples_at(epoch).map(code).collect()
        };
        let rough_position_m =
            static_position_m(&Codes { constellation, clocks, times: &preprocessed.times, at: &codes_at })?;
        Ok(Self { rough_position_m, ..preprocessed })
    }

    /// The first and last of the filter's epochs.
    pub fn span(&self) -> (GpsTime, GpsTime) {
        (self.times[0], self.times[self.times.len() - 1])
    }

    /// The number of the filter's epochs, and the mean number of satellites at one.
    pub fn size(&self) -> (usize, f64) {
        let samples: usize = self.samples_by_epoch.iter().map(Vec::len).sum();
        (self.times.len(), samples as f64 / self.times.len() as f64)
    }

    /// An epoch's samples, each with the index of its arc.
    pub(crate) fn samples_at(&self, epoch: usize) -> impl Iterator<Item = (usize, &Sample)> {
        (self.samples_by_epoch[epoch].iter()).map(|&(arc, position)| {
            (arc as usize, &self.combined.arcs[arc as usize].samples[position as usize])
        })
    }
}
