//! Observed minus modelled, for every sample. Done once; the passes of the filter reuse it.

mod link;
mod station;
mod tally;
mod terms;

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::satellite::System;
use zenwet_core::statistics::median;
use zenwet_core::time::GpsTime;

use crate::Survey;
use crate::measurements::{Epoch, Measurement, Measurements};
use link::{Link, Scene};
use station::StationAt;
pub use station::{AprioriTroposphere, ReceiverAntenna, StationModel};
pub(crate) use {station::Marker, tally::Reason, tally::Tally};

/// Up to this error in the instant of reception, the range rate corrects the range to 0.1 mm.
const LINEAR_TIMING_S: f64 = 2e-3;

/// GLONASS receivers delay each channel differently; BeiDou's generations and orbits differ among themselves.
fn has_satellite_code_biases(system: System) -> bool {
    matches!(system, System::Glonass | System::Beidou | System::Qzss)
}

/// One epoch of the traced satellite: its measurement's index and model, or why it has none.
pub(crate) type TracedEpoch = (GpsTime, Result<(usize, Vec<(&'static str, f64)>), Reason>);

#[derive(Default)]
pub(crate) struct Reduction {
    pub measurements: Measurements,
    pub tally: Tally,
    pub trace: Vec<TracedEpoch>,
}

pub(crate) fn reduce(survey: &Survey, model: &StationModel, marker: &Marker) -> Reduction {
    let (constellation, options, arcs) = (survey.constellation, survey.options, &survey.combined.arcs);
    let mut reduction = Reduction::default();
    let Reduction { measurements, tally, trace } = &mut reduction;
    measurements.all.reserve(arcs.iter().map(|arc| arc.samples.len()).sum());
    let mut links: Vec<Option<Link>> = arcs.iter().map(|_| None).collect();
    let mut scratch = Vec::new();

    for (epoch, &time) in survey.times.iter().enumerate() {
        let Some((clock_file, clocks)) =
            constellation.clocks_at(time).filter(|_| constellation.ephemeris.spans(time))
        else {
            survey
                .samples_at(epoch)
                .for_each(|(arc, _)| tally.drop(Reason::OutsideProducts, arcs[arc].satellite));
            continue;
        };
        let time_s = time.seconds_since(GpsTime::start_of(options.date)).round();
        if measurements.epochs.last().is_some_and(|last| last.time_s == time_s) {
            continue;
        }
        let station = StationAt::new(model, marker, &options.effects, time);
        let late_s = large_clock_error_s(survey, epoch, marker, &mut scratch).unwrap_or(0.0);
        let received = time.plus_seconds(-late_s);
        let scene = Scene {
            constellation,
            effects: &options.effects,
            frame: &marker.frame,
            sin_cutoff: options.cutoff_deg.to_radians().sin(),
            time,
            station: &station,
            orbits: constellation.ephemeris.at(received),
            clocks: &constellation.clock_files[clock_file].at(received).unwrap_or(clocks),
            clock_file,
        };
        let first = measurements.all.len();
        for (source, sample) in survey.samples_at(epoch) {
            let (satellite, slot) = (arcs[source].satellite, &mut links[source]);
            slot.take_if(|link| {
                (link.arc.clock_file, link.antenna_index) != (clock_file, station.antenna_index)
            });
            let outcome = (|| {
                let link = match slot {
                    Some(link) => link,
                    None => slot.insert(Link::new(&arcs[source], constellation, &model.antennas, &scene)?),
                };
                let (measurement, terms) = link.reduce(sample, &scene)?;
                let arc = link.arc_index.unwrap_or_else(|| {
                    tally.note(link);
                    measurements.arcs.push(link.arc.clone());
                    measurements.arcs.len() - 1
                });
                link.arc_index = Some(arc);
                Ok((Measurement { arc, ..measurement }, terms))
            })();
            if options.trace == Some(satellite) {
                let listed = |(measurement, terms): &(Measurement, terms::Terms)| {
                    (measurements.all.len(), terms.listed(sample, measurement, &station))
                };
                trace.push((time, outcome.as_ref().map(listed).map_err(|reason| *reason)));
            }
            match outcome {
                Ok((measurement, _)) => measurements.all.push(measurement),
                Err(reason) => {
                    // An unknown turn may have wound the phase by whole cycles.
                    links[source].take_if(|_| reason == Reason::Attitude);
                    tally.drop(reason, satellite);
                }
            }
        }
        if remove_receiver_clock(&mut measurements.all[first..], late_s, &mut scratch).is_some() {
            measurements.push_epoch(Epoch {
                time,
                time_s,
                measurements: first..measurements.all.len(),
                clock_file,
                hydrostatic_delay_m: station.troposphere.hydrostatic_delay_m,
                code_steps_s: survey.combined.code_steps_m[epoch] / LIGHT_SPEED_M_PER_S,
            });
        }
    }
    centre_ambiguities(measurements);
    reduction
}

/// The receiver's clock error from three satellites, if it is too large to correct afterwards.
fn large_clock_error_s(
    survey: &Survey,
    epoch: usize,
    marker: &Marker,
    scratch: &mut Vec<f64>,
) -> Option<f64> {
    let time = survey.times[epoch];
    let (orbits, (_, clocks)) =
        (survey.constellation.ephemeris.at(time), survey.constellation.clocks_at(time)?);
    scratch.clear();
    let errors_m = survey.samples_at(epoch).filter_map(|(arc, sample)| {
        let satellite = survey.combined.arcs[arc].satellite;
        let distance_m = (orbits.state(satellite)?.position_m - marker.position_m).norm();
        Some(sample.code_m + clocks.state(satellite)?.offset_m - distance_m)
    });
    scratch.extend(errors_m.take(3));
    Some(median(scratch)? / LIGHT_SPEED_M_PER_S).filter(|error_s| error_s.abs() > LINEAR_TIMING_S)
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

/// Takes phase minus code out of each arc, so that the filter works on metres and not on megametres.
fn centre_ambiguities(measurements: &mut Measurements) {
    let mut differences_m = vec![Vec::new(); measurements.arcs.len()];
    for measurement in &measurements.all {
        differences_m[measurement.arc].push(measurement.phase_m - measurement.code_m);
    }
    for (arc, differences_m) in measurements.arcs.iter_mut().zip(&mut differences_m) {
        arc.rough_ambiguity_m = median(differences_m).unwrap_or(0.0);
    }
    for measurement in &mut measurements.all {
        measurement.phase_m -= measurements.arcs[measurement.arc].rough_ambiguity_m;
    }
}
