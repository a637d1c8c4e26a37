//! The first look at a station-day: the filter's epochs, the arcs, and where the station roughly is.

mod point_position;

use zenwet_core::frames::Ecef;
use zenwet_core::observations::Observations;
use zenwet_core::time::GpsTime;
use zenwet_observables::{Combined, Sample, combine};

use crate::{Constellation, Options};

const DEFAULT_SAMPLING_S: f64 = 300.0;
/// Data this far into the neighbouring days make the 30-hour arc.
const OVERLAP_S: f64 = 3.0 * 3600.0;
/// With less, the geometry barely changes and the phases add nothing to the codes.
const LEAST_SPAN_S: f64 = 1200.0;

/// Why a station-day has no solution.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    /// No epoch lies in the day.
    #[error("it has no epoch on that day")]
    NoData,
    /// The clocks do not cover the data.
    #[error("the clocks cover none of its epochs; give products for its day")]
    NoProducts,
    /// The data are single-frequency, or of other systems.
    #[error(
        "no satellite of the chosen systems has code and phase on two frequencies; single-frequency data \
         cannot be freed of the ionosphere, so use a dual-frequency receiver's file, or check --systems"
    )]
    SingleFrequency,
    /// The usable data are too short.
    #[error(
        "its usable data span only {0:.0} minutes; give at least 20 minutes, and for a good result 4 hours"
    )]
    TooShort(f64),
    /// Too few satellites are left.
    #[error(
        "too few satellites have an orbit, a clock and an antenna model; check that the products are of its \
         day and hold its systems, and that --cutoff is not too high"
    )]
    TooFewSatellites,
    /// The receiver moves.
    #[error(
        "the receiver is moving: its positions scatter by {0:.0} m; only a fixed antenna can be processed"
    )]
    Moving(f64),
    /// The measurements place it off the ground.
    #[error("its codes place it {0:.0} m above the ellipsoid; check that its dates and the products agree")]
    NotOnTheGround(f64),
    /// The time tags are off by the leap seconds.
    #[error(
        "its time tags are {0:.0} s behind GPS time, so they are UTC; name the time system GLO in TIME OF FIRST OBS, \
         or convert the file again in GPS time"
    )]
    TagsInUtc(f64),
    /// The time tags are off by something else.
    #[error(
        "its codes fit the orbits only if {0:+.2} s is added to its time tags; correct those, or their time system"
    )]
    TagsOff(f64),
    /// No place and no small change of time fits the codes.
    #[error(
        "its codes fit the orbits and clocks at no place; check its date, that its time tags are not local time, and \
         that the products are of that day"
    )]
    CodesDoNotFit,
    /// No arc is longer than one epoch.
    #[error(
        "none of its phases continues from one epoch to the next, and codes alone give no useful delay; check that \
         the phases are in cycles and follow the codes, and that the epochs are not too far apart"
    )]
    NoPhase,
    /// The arithmetic failed.
    #[error(
        "the filter lost its numerical precision; try the default sampling and noise, and check the file for wild values"
    )]
    Numerical,
}

/// A station-day's arcs, ready to be modelled.
pub struct Survey<'a> {
    pub(crate) constellation: &'a Constellation,
    pub(crate) options: &'a Options,
    pub(crate) times: Vec<GpsTime>,
    /// For each of those, the spacing of the epochs around it.
    pub(crate) spacings_s: Vec<f64>,
    pub(crate) combined: Combined,
    /// For each epoch, its samples as positions in the arcs and in their samples.
    samples_by_epoch: Vec<Vec<(u32, u32)>>,
    pub(crate) sampling_s: f64,
    /// The antenna's position from the codes alone, good to a few metres.
    pub rough_position_m: Ecef,
}

impl<'a> Survey<'a> {
    /// Chooses the epochs, forms the arcs and finds the rough position. The header's position is not used.
    pub fn new(
        observations: &Observations,
        constellation: &'a Constellation,
        options: &'a Options,
    ) -> Result<Self, Refusal> {
        let noon = GpsTime::start_of(options.date).plus_seconds(43_200.0);
        let in_day = |time: &GpsTime| time.seconds_since(noon).abs() <= 43_200.0;
        if !observations.epochs.iter().any(in_day) {
            return Err(Refusal::NoData);
        }
        let clock_spacing_s = |time: GpsTime| {
            let (file, _) =
                constellation.clocks_at(time.plus_seconds(2.0)).or(constellation.clocks_at(time))?;
            Some(constellation.clock_files[file].spacing_s())
        };
        let days_clock_spacing_s = (observations.epochs.iter().filter(|time| in_day(time)))
            .find_map(|&time| clock_spacing_s(time))
            .ok_or(Refusal::NoProducts)?;
        let interval_s = observations.interval_s().ok_or(Refusal::TooShort(0.0))?;
        let sampling_for = |clock_spacing_s: f64| {
            options.sampling_s.unwrap_or(DEFAULT_SAMPLING_S.max(clock_spacing_s)).max(interval_s.round())
        };
        let sampling_s = sampling_for(days_clock_spacing_s);
        // A neighbouring day's clocks may be spaced differently, and must not be interpolated either.
        let sampling_at_s = |time: GpsTime| match in_day(&time) {
            true => sampling_s,
            false => clock_spacing_s(time).map_or(sampling_s, sampling_for),
        };

        let epochs = nearest_to_grid(&observations.epochs, noon, sampling_at_s, interval_s);
        let times: Vec<GpsTime> = epochs.iter().map(|&epoch| observations.epochs[epoch as usize]).collect();
        let spacings_s = times.iter().map(|&time| sampling_at_s(time)).collect();
        let combined = combine(observations, &options.systems, &epochs);
        let span_s = times.first().zip(times.last()).map_or(0.0, |(first, last)| last.seconds_since(*first));
        if combined.arcs.is_empty() && !times.is_empty() {
            return Err(Refusal::SingleFrequency);
        }
        require_span(span_s)?;
        let mut samples_by_epoch = vec![Vec::new(); times.len()];
        for (arc_index, arc) in combined.arcs.iter().enumerate() {
            for (position, sample) in arc.samples.iter().enumerate() {
                samples_by_epoch[sample.epoch as usize].push((arc_index as u32, position as u32));
            }
        }
        let rough_position_m = Ecef::zeros();
        let survey = Self {
            constellation,
            options,
            times,
            spacings_s,
            combined,
            samples_by_epoch,
            sampling_s,
            rough_position_m,
        };
        Ok(Self { rough_position_m: point_position::static_position_m(&survey)?, ..survey })
    }

    /// The first and last of the filter's epochs.
    pub fn span(&self) -> (GpsTime, GpsTime) {
        (self.times[0], self.times[self.times.len() - 1])
    }

    /// An epoch's samples, each with the index of its arc.
    pub(crate) fn samples_at(&self, epoch: usize) -> impl Iterator<Item = (usize, &Sample)> {
        (self.samples_by_epoch[epoch].iter()).map(|&(arc, position)| {
            (arc as usize, &self.combined.arcs[arc as usize].samples[position as usize])
        })
    }
}

pub(crate) fn require_span(span_s: f64) -> Result<(), Refusal> {
    if span_s < LEAST_SPAN_S - 1.0 { Err(Refusal::TooShort(span_s / 60.0)) } else { Ok(()) }
}

/// The epoch nearest to each multiple of the sampling in GPS time, where the clocks are tabulated.
/// Where one lies midway between two epochs both are taken, to offset the error of interpolating the clocks.
fn nearest_to_grid(
    times: &[GpsTime],
    noon: GpsTime,
    sampling_at_s: impl Fn(GpsTime) -> f64,
    interval_s: f64,
) -> Vec<u32> {
    let mut chosen: Vec<(f64, f64, u32)> = Vec::new();
    for (index, time) in times.iter().enumerate() {
        let (second_of_day, sampling_s) = (time.seconds_since(noon) + 43_200.0, sampling_at_s(*time));
        // Midway between two nodes, an epoch goes to the earlier one.
        let node = (second_of_day / sampling_s - 1e-4).round() * sampling_s;
        let distance_s = (second_of_day - node).abs();
        if distance_s > (0.51 * interval_s).max(0.01)
            || time.seconds_since(noon).abs() > 43_200.0 + OVERLAP_S + 1.0
        {
            continue;
        }
        match chosen.last_mut() {
            Some(last) if last.0 == node && last.1.min(distance_s) > (0.49 * interval_s).max(1.0) => {
                chosen.push((node, distance_s, index as u32));
            }
            Some(last) if last.0 == node && last.1 <= distance_s => {}
            Some(last) if last.0 == node => *last = (node, distance_s, index as u32),
            _ => chosen.push((node, distance_s, index as u32)),
        }
    }
    chosen.into_iter().map(|(.., index)| index).collect()
}
