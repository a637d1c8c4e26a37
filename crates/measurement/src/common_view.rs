//! A station's measurements as one of a network: those that the others share, and the clocks that they give.

use zenwet_core::satellite::Satellite;
use zenwet_core::statistics::median;
use zenwet_core::time::GpsTime;

use crate::arc::TracedEpoch;
use crate::error::PreprocessError;
use crate::measurements::{Epoch, Measurement, Measurements};
use crate::omissions::DropReason;
use crate::prefit::{PrefitResiduals, require_satellites};
use crate::terms::SATELLITE_CLOCK_TERM;

/// One satellite at one epoch. All stations that see it then see the same clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sighting {
    /// Whole seconds since 00:00 of the day.
    pub time_s: i64,
    /// The satellite.
    pub satellite: Satellite,
}

/// What other stations found of the error in a satellite's clock.
#[derive(Clone, Copy, Debug)]
pub struct ClockCorrection {
    /// What the error adds to a code or a phase.
    pub error_m: f64,
    /// Its variance.
    pub variance_m2: f64,
    /// The phases continue only from one correction to another of the same datum.
    pub datum: u32,
}

impl Measurements {
    /// Every measurement in order, with what it saw.
    pub fn sightings(&self) -> impl Iterator<Item = (Sighting, &Measurement)> {
        self.epochs.iter().flat_map(|epoch| self.at(epoch).iter().map(|one| (self.sighting(epoch, one), one)))
    }

    fn sighting(&self, epoch: &Epoch, measurement: &Measurement) -> Sighting {
        Sighting { time_s: epoch.time_s as i64, satellite: self.satellite(measurement) }
    }
}

impl PrefitResiduals {
    /// Drops the measurements that are not shared. Fails if too few are left.
    pub fn retain_shared(
        &mut self,
        is_shared: impl Fn(Sighting, &Measurement) -> bool,
    ) -> Result<(), PreprocessError> {
        let (old, mut all, mut epochs) = (&self.measurements, Vec::new(), Vec::new());
        for epoch in &old.epochs {
            let start = all.len();
            for one in old.at(epoch) {
                let sighting = old.sighting(epoch, one);
                if is_shared(sighting, one) {
                    all.push(one.clone());
                    continue;
                }
                self.omissions.drop(DropReason::NoCommonView, sighting.satellite);
                if let Some(traced) = traced_at(&mut self.trace, epoch.time, sighting.satellite) {
                    traced.terms = Err(DropReason::NoCommonView);
                }
            }
            epochs.extend(
                (all.len() > start).then(|| Epoch { measurements: start..all.len(), ..epoch.clone() }),
            );
        }
        let data = &mut self.measurements;
        (data.all, data.epochs) = (all, epochs);
        data.arcs.iter_mut().for_each(|arc| arc.end = 0);
        data.all.iter().enumerate().for_each(|(index, one)| data.arcs[one.arc].end = index + 1);
        require_satellites(data).map_err(|_| PreprocessError::NoCommonView)
    }

    /// Takes the errors of the satellites' clocks out of the measurements, and drops those without a correction.
    pub fn correct_clocks(
        &mut self,
        correction: impl Fn(Sighting, &Measurement) -> Option<ClockCorrection>,
    ) -> Result<(), PreprocessError> {
        self.retain_shared(|sighting, one| correction(sighting, one).is_some())?;
        let data = &mut self.measurements;
        let corrections: Vec<_> =
            data.sightings().filter_map(|(sighting, one)| correction(sighting, one)).collect();
        for epoch in &data.epochs {
            let members = &mut data.all[epoch.measurements.clone()];
            let corrections = &corrections[epoch.measurements.clone()];
            let mut codes_m: Vec<f64> = members
                .iter()
                .zip(corrections)
                .map(|(one, correction)| one.code_m - correction.error_m)
                .collect();
            // The rough receiver clock came from the uncorrected codes.
            let receiver_m = median(&mut codes_m).unwrap_or(0.0);
            for (one, correction) in members.iter_mut().zip(corrections) {
                one.rough_clock_m += receiver_m;
                one.code_m -= receiver_m + correction.error_m;
                one.phase_m -= receiver_m + correction.error_m;
                one.clock_variance_m2 = correction.variance_m2;
                let traced = traced_at(&mut self.trace, epoch.time, data.arcs[one.arc].satellite);
                for (name, value_m) in traced.into_iter().flat_map(|traced| traced.terms.iter_mut().flatten())
                {
                    *value_m += if *name == SATELLITE_CLOCK_TERM { correction.error_m } else { 0.0 };
                }
            }
        }
        split_at_new_datums(data, &corrections);
        Ok(())
    }
}

fn traced_at(trace: &mut [TracedEpoch], time: GpsTime, satellite: Satellite) -> Option<&mut TracedEpoch> {
    let position = trace.partition_point(|traced| traced.time < time);
    trace.get_mut(position).filter(|traced| (traced.time, traced.satellite) == (time, satellite))
}

fn split_at_new_datums(data: &mut Measurements, corrections: &[ClockCorrection]) {
    let mut datums: Vec<Option<u32>> = vec![None; data.arcs.len()];
    for (index, correction) in corrections.iter().enumerate() {
        if *datums[data.all[index].arc].get_or_insert(correction.datum) != correction.datum {
            data.split_arc_at(index, 0.0);
            datums.push(Some(correction.datum));
        }
    }
}
