//! What all satellites share at one epoch.

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::frames::LocalFrame;
use zenwet_core::statistics::median;
use zenwet_core::time::GpsTime;
use zenwet_models::propagation::orbit::EphemerisAt;

use crate::clocks::ClocksAt;
use crate::constellation::Constellation;
use crate::omissions::DropReason;
use crate::options::{ClockUse, Corrections};
use crate::preprocessed::Preprocessed;
use crate::station::{Marker, StationAt, StationModel};

/// Up to this error in the instant of reception, the range rate corrects the range to 0.1 mm.
const LINEAR_TIMING_S: f64 = 2e-3;

/// An epoch's context, or why its samples are dropped. There is no reason if it only repeats the second before it.
pub(crate) type EpochOutcome<'a> = Result<EpochContext<'a>, Option<DropReason>>;

pub(crate) struct EpochContext<'a> {
    pub constellation: &'a Constellation,
    pub corrections: &'a Corrections,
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
    pub clocks: ClocksAt<'a>,
    pub clock_use: ClockUse,
}

impl<'a> EpochContext<'a> {
    pub fn at(
        preprocessed: &'a Preprocessed,
        model: &StationModel,
        marker: &'a Marker,
        epoch: usize,
    ) -> EpochOutcome<'a> {
        let (constellation, options, time) =
            (preprocessed.constellation, &preprocessed.options, preprocessed.times[epoch]);
        let covering = ClocksAt::new(constellation, options.clocks, time)
            .filter(|_| constellation.ephemeris.spans(time));
        let clocks = covering.ok_or(Some(DropReason::OutsideProducts))?;
        let time_s =
            |epoch: usize| preprocessed.times[epoch].seconds_since(GpsTime::start_of(options.date)).round();
        if epoch > 0 && time_s(epoch - 1) == time_s(epoch) {
            return Err(None);
        }
        let mut context = Self {
            constellation,
            corrections: &options.corrections,
            frame: &marker.frame,
            sin_cutoff: options.cutoff_deg.to_radians().sin(),
            time,
            time_s: time_s(epoch),
            spacing_s: preprocessed.spacings_s[epoch],
            late_s: 0.0,
            station: StationAt::new(model, marker, &options.corrections, time),
            orbits: constellation.ephemeris.at(time),
            clocks,
            clock_use: options.clocks,
        };
        if let Some(late_s) =
            context.clock_error_s(preprocessed, marker, epoch).filter(|late_s| late_s.abs() > LINEAR_TIMING_S)
        {
            let received = time.plus_seconds(-late_s);
            (context.late_s, context.orbits) = (late_s, constellation.ephemeris.at(received));
            context.clocks.move_to(received);
        }
        Ok(context)
    }

    /// Estimates the receiver's clock error roughly, from three satellites.
    fn clock_error_s(&self, preprocessed: &Preprocessed, marker: &Marker, epoch: usize) -> Option<f64> {
        let errors_m = preprocessed.samples_at(epoch).filter_map(|(arc, sample)| {
            let satellite = preprocessed.combined.arcs[arc].satellite;
            let distance_m = (self.orbits.state(satellite)?.position_m - marker.position_m).norm();
            Some(sample.code_m + self.clocks.state(satellite)?.offset_m - distance_m)
        });
        Some(median(&mut errors_m.take(3).collect::<Vec<_>>())? / LIGHT_SPEED_M_PER_S)
    }
}
