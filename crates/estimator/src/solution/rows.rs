//! The smoothed states at the round UTC epochs of the day.

use zenwet_core::series::{Flag, Row};
use zenwet_core::time::{GpsTime, UtcTime};

use super::Fit;
use crate::Options;
use crate::adjustment::{Adjustment, Blend};
use crate::filter::Variances;
use crate::measurements::Epoch;
use crate::tuning::WetStep;

/// A row has values if a filter epoch lies this near, or within one sampling interval.
const NEARBY_S: f64 = 600.0;
const LEAST_SATELLITES: u32 = 4;

/// The wet delay or a gradient at a row's time.
struct Pending {
    blend: Blend,
    between_knots_m2: f64,
    request: usize,
}

/// What the backward pass of the covariance yields.
pub(super) struct Smoothed {
    pub rows: Vec<Row>,
    pub marker_sigma_m: [f64; 3],
    pub wet_steps: Vec<WetStep>,
}

pub(super) fn smoothed(options: &Options, fit: &Fit, adjustment: &Adjustment) -> Smoothed {
    let data = &fit.data;
    let satellites = |epoch: &Epoch| data.at(epoch).iter().filter(|one| one.uses_phase).count() as u32;
    // With one satellite the clock takes up everything.
    let informative: Vec<&Epoch> = data.epochs.iter().filter(|epoch| satellites(epoch) >= 2).collect();
    let mut requests = Variances::default();
    WetStep::request_all(adjustment, &mut requests);
    let position = adjustment.states.position.map(|state| requests.request([(state, 1.0)]));
    let mut rows = Vec::new();
    let mut pending: Vec<(usize, f64, Vec<Pending>)> = Vec::new();
    for step in 0..(86_400.0 / options.interval_s).ceil() as usize {
        let mut row =
            Row::empty(UtcTime::start_of(options.date).plus_seconds(step as f64 * options.interval_s));
        let time_s = row.time.to_gps().seconds_since(GpsTime::start_of(options.date));
        let next = informative.partition_point(|epoch| epoch.time_s < time_s);
        let around = &informative[next.saturating_sub(1)..(next + 1).min(informative.len())];
        let distance_s = |epoch: &Epoch| (epoch.time_s - time_s).abs();
        let nearest = around.iter().min_by(|a, b| distance_s(a).total_cmp(&distance_s(b)));
        match nearest.filter(|epoch| distance_s(epoch) <= NEARBY_S.max(fit.noise.sampling_s)) {
            None => row.flags.push(Flag::NoData),
            Some(nearest) => {
                row.satellites = Some(satellites(nearest));
                row.flags.extend((satellites(nearest) < LEAST_SATELLITES).then_some(Flag::FewSatellites));
                let processes =
                    [&adjustment.states.wet_delay].into_iter().chain(&adjustment.states.gradients);
                let blends = processes.map(|process| process.at(time_s));
                let blends = blends.map(|(blend, between_knots_m2)| Pending {
                    blend,
                    between_knots_m2,
                    request: requests.request(blend.times(1.0).into_iter().flatten()),
                });
                pending.push((step, hydrostatic_delay_m(around, time_s), blends.collect()));
            }
        }
        rows.push(row);
    }

    let variances_m2 = requests.evaluate(&adjustment.smoother);
    for (step, hydrostatic_m, blends) in pending {
        let millimetres = |which: usize, origin_m: f64| {
            let estimate = blends.get(which).map(|Pending { blend, between_knots_m2, request }| {
                (
                    1e3 * (origin_m + blend.value(&adjustment.values)),
                    1e3 * (variances_m2[*request] + between_knots_m2).sqrt(),
                )
            });
            estimate.unzip()
        };
        let row = &mut rows[step];
        (row.ztd_mm, row.ztd_sigma_mm) = millimetres(0, hydrostatic_m);
        (row.gradient_north_mm, row.gradient_north_sigma_mm) = millimetres(1, 0.0);
        (row.gradient_east_mm, row.gradient_east_sigma_mm) = millimetres(2, 0.0);
    }
    let marker_sigma_m = position.map(|request| variances_m2[request].sqrt());
    Smoothed { rows, marker_sigma_m, wet_steps: WetStep::all(adjustment, &variances_m2) }
}

/// Interpolated like the wet part, so that their sum is what the measurements saw.
fn hydrostatic_delay_m(around: &[&Epoch], time_s: f64) -> f64 {
    let (before, after) = (around[0], around[around.len() - 1]);
    let share =
        if around.len() == 1 { 0.0 } else { (time_s - before.time_s) / (after.time_s - before.time_s) };
    before.hydrostatic_delay_m + share * (after.hydrostatic_delay_m - before.hydrostatic_delay_m)
}
