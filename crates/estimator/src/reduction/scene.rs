//! What all satellites share at one epoch.

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::frames::LocalFrame;
use zenwet_core::statistics::median;
use zenwet_core::time::GpsTime;
use zenwet_models::propagation::clock::ClockTableAt;
use zenwet_models::propagation::orbit::EphemerisAt;

use super::station::{Marker, StationAt, StationModel};
use super::tally::Reason;
use crate::{Constellation, Effects, Survey};

/// Up to this error in the instant of reception, the range rate corrects the range to 0.1 mm.
const LINEAR_TIMING_S: f64 = 2e-3;

pub(super) struct Scene<'a> {
    pub constellation: &'a Constellation,
    pub effects: &'a Effects,
    pub frame: &'a LocalFrame,
    pub sin_cutoff: f64,
    /// The receiver's time tag.
    pub time: GpsTime,
    /// Whole seconds since 00:00 of the day.
    pub time_s: f64,
    pub spacing_s: f64,
    /// The part of the receiver's clock error that `orbits` and `clocks` allow for.
    pub late_s: f64,
    pub station: StationAt,
    pub orbits: EphemerisAt<'a>,
    pub clocks: ClockTableAt<'a>,
    pub clock_file: usize,
}

impl<'a> Scene<'a> {
    /// Else why the epoch's samples are dropped, or `None` if it only repeats the second of the one before.
    pub fn at(
        survey: &Survey<'a>,
        model: &StationModel,
        marker: &'a Marker,
        epoch: usize,
    ) -> Result<Self, Option<Reason>> {
        let (constellation, options, time) = (survey.constellation, survey.options, survey.times[epoch]);
        let covering = constellation.clocks_at(time).filter(|_| constellation.ephemeris.spans(time));
        let (clock_file, clocks) = covering.ok_or(Some(Reason::OutsideProducts))?;
        let time_s =
            |epoch: usize| survey.times[epoch].seconds_since(GpsTime::start_of(options.date)).round();
        if epoch > 0 && time_s(epoch - 1) == time_s(epoch) {
            return Err(None);
        }
        let mut scene = Self {
            constellation,
            effects: &options.effects,
            frame: &marker.frame,
            sin_cutoff: options.cutoff_deg.to_radians().sin(),
            time,
            time_s: time_s(epoch),
            spacing_s: survey.spacings_s[epoch],
            late_s: 0.0,
            station: StationAt::new(model, marker, &options.effects, time),
            orbits: constellation.ephemeris.at(time),
            clocks,
            clock_file,
        };
        if let Some(late_s) =
            scene.clock_error_s(survey, marker, epoch).filter(|late_s| late_s.abs() > LINEAR_TIMING_S)
        {
            let received = time.plus_seconds(-late_s);
            (scene.late_s, scene.orbits) = (late_s, constellation.ephemeris.at(received));
            scene.clocks = constellation.clock_files[clock_file].at(received).unwrap_or(scene.clocks);
        }
        Ok(scene)
    }

    /// The receiver's, roughly, from three satellites.
    fn clock_error_s(&self, survey: &Survey, marker: &Marker, epoch: usize) -> Option<f64> {
        let errors_m = survey.samples_at(epoch).filter_map(|(arc, sample)| {
            let satellite = survey.combined.arcs[arc].satellite;
            let distance_m = (self.orbits.state(satellite)?.position_m - marker.position_m).norm();
            Some(sample.code_m + self.clocks.state(satellite)?.offset_m - distance_m)
        });
        Some(median(&mut errors_m.take(3).collect::<Vec<_>>())? / LIGHT_SPEED_M_PER_S)
    }
}
