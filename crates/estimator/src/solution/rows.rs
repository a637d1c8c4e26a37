//! The smoothed parameters at the round UTC epochs of the day.

use zenwet_core::series::{Flag, Row};
use zenwet_core::time::{Date, GpsTime, UtcTime};
use zenwet_filter::Sums;
use zenwet_measurement::Epoch;

use crate::adjustment::{Adjustment, Interpolation};
use crate::fit::Fit;

/// A row has values if a filter epoch lies this near, or within one sampling interval.
const NEARBY_S: f64 = 600.0;
const LEAST_SATELLITES: u32 = 4;
/// In a shorter arc the satellite moves too little, and the ambiguity takes up nearly all that the phase says.
const LONG_ARC_S: f64 = 1790.0;

/// The wet delay or a gradient at a row's time.
struct RowEstimate {
    interpolation: Interpolation,
    between_knots_m2: f64,
    request: usize,
}

/// The rows, of which the values and sigmas wait for the backward pass of the covariance.
pub(super) struct PendingRows {
    rows: Vec<Row>,
    times_s: Vec<f64>,
    /// Each row that has data comes with its ZHD, and with its wet delay and gradients.
    estimates: Vec<(usize, f64, Vec<RowEstimate>)>,
    position_requests: [usize; 3],
}

/// What that pass yields.
pub(super) struct Smoothed {
    pub rows: Vec<Row>,
    /// The rows' times, on the scale of the epochs.
    pub times_s: Vec<f64>,
    pub marker_sigma_m: [f64; 3],
}

pub(super) fn request(
    date: Date,
    interval_s: f64,
    fit: &Fit,
    spans_s: &[Option<(f64, f64)>],
    adjustment: &Adjustment,
    requests: &mut Sums,
) -> PendingRows {
    let data = &fit.data;
    let satellites = |epoch: &Epoch| data.at(epoch).iter().filter(|one| one.uses_phase).count() as u32;
    let is_long = |arc: usize| spans_s[arc].is_some_and(|(first_s, last_s)| last_s - first_s >= LONG_ARC_S);
    let long_arcs =
        |epoch: &Epoch| data.at(epoch).iter().filter(|one| one.uses_phase && is_long(one.arc)).count() as u32;
    // With one satellite the clock takes up everything.
    let informative: Vec<&Epoch> = data.epochs.iter().filter(|epoch| satellites(epoch) >= 2).collect();
    let position_requests = adjustment.parameters.epochs[adjustment.parameters.main_epoch]
        .position
        .map(|parameter| requests.push([(parameter, 1.0)]));
    let (mut rows, mut times_s) = (Vec::new(), Vec::new());
    let mut pending: Vec<(usize, f64, Vec<RowEstimate>)> = Vec::new();
    for step in 0..(86_400.0 / interval_s).ceil() as usize {
        let mut row = Row::empty(UtcTime::start_of(date).plus_seconds(step as f64 * interval_s));
        let time_s = row.time.to_gps().seconds_since(GpsTime::start_of(date));
        let next = informative.partition_point(|epoch| epoch.time_s < time_s);
        let around = &informative[next.saturating_sub(1)..(next + 1).min(informative.len())];
        let distance_s = |epoch: &Epoch| (epoch.time_s - time_s).abs();
        let nearest = around.iter().min_by(|a, b| distance_s(a).total_cmp(&distance_s(b)));
        match nearest.filter(|epoch| distance_s(epoch) <= NEARBY_S.max(epoch.spacing_s)) {
            None => row.flags.push(Flag::NoData),
            Some(nearest) => {
                row.satellites = Some(satellites(nearest));
                if satellites(nearest) < LEAST_SATELLITES {
                    row.flags.push(Flag::FewSatellites);
                } else if long_arcs(nearest) < LEAST_SATELLITES {
                    row.flags.push(Flag::WeakPhase);
                }
                let processes =
                    [&adjustment.parameters.zwd].into_iter().chain(&adjustment.parameters.gradients);
                let interpolations = processes.map(|process| process.at(time_s));
                let interpolations = interpolations.map(|(interpolation, between_knots_m2)| RowEstimate {
                    interpolation,
                    between_knots_m2,
                    request: requests.push(interpolation.times(1.0).into_iter().flatten()),
                });
                pending.push((step, zhd_m(around, time_s), interpolations.collect()));
            }
        }
        rows.push(row);
        times_s.push(time_s);
    }
    PendingRows { rows, times_s, estimates: pending, position_requests }
}

pub(super) fn smoothed(pending: PendingRows, adjustment: &Adjustment, variances_m2: &[f64]) -> Smoothed {
    let PendingRows { mut rows, times_s, estimates, position_requests } = pending;
    for (step, hydrostatic_m, interpolations) in estimates {
        let millimetres = |which: usize, origin_m: f64| {
            let estimate =
                interpolations.get(which).map(|RowEstimate { interpolation, between_knots_m2, request }| {
                    (
                        1e3 * (origin_m + interpolation.value(&adjustment.values)),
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
    let marker_sigma_m = position_requests.map(|request| variances_m2[request].sqrt());
    Smoothed { rows, times_s, marker_sigma_m }
}

/// The RMS change of the wet delay in an hour, which is the strength of the random walk most like it. The smoother
/// leaves out of the estimates what it is unsure of, so that variance is added back.
pub(super) fn hourly_change_mm(fit: &Fit, adjustment: &Adjustment, rows: &[Row]) -> f64 {
    let (epochs, parameters) = (&fit.data.epochs, &adjustment.parameters);
    let wet_mm = |epoch: usize| 1e3 * parameters.epochs[epoch].zwd.value(&adjustment.values);
    let squares_mm2 = epochs.iter().enumerate().filter_map(|(index, epoch)| {
        let later = epochs.partition_point(|later| later.time_s < epoch.time_s + 3599.0);
        let lag_h = (epochs.get(later)?.time_s - epoch.time_s) / 3600.0;
        Some((wet_mm(later) - wet_mm(index)).powi(2) / lag_h)
    });
    let variances_mm2 = rows.iter().filter_map(|row| Some(row.ztd_sigma_mm?.powi(2)));
    let assumed_mm = parameters.zwd.model.strength_mm_per_sqrt_h();
    mean(squares_mm2).zip(mean(variances_mm2)).map_or(assumed_mm, |(square_mm2, variance_mm2)| {
        (square_mm2 + 1.0 / (0.5 / variance_mm2 + assumed_mm.powi(-2))).sqrt()
    })
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Interpolated like the wet part, so that their sum is what the measurements saw.
fn zhd_m(around: &[&Epoch], time_s: f64) -> f64 {
    let (before, after) = (around[0], around[around.len() - 1]);
    let share =
        if around.len() == 1 { 0.0 } else { (time_s - before.time_s) / (after.time_s - before.time_s) };
    before.zhd_m + share * (after.zhd_m - before.zhd_m)
}
