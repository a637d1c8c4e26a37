//! The errors that a core's stations have in common. Its clocks hand them on to every other station, whose own
//! filter cannot see them.

use std::collections::BTreeMap;

use zenwet_core::time::{GpsTime, UtcTime};
use zenwet_filter::{Sums, Term};

use crate::adjustment::JointAdjustment;
use crate::fit::Fit;
use crate::solution::Solution;
use crate::solve::Station;

/// The ZWD, the two gradients and the three coordinates.
const QUANTITIES: usize = 6;
const FIRST_GRADIENT: usize = 1;
const FIRST_COORDINATE: usize = 3;

/// At each epoch, each quantity's mean covariance between two stations.
pub(crate) struct SharedErrors(Vec<(f64, [f64; QUANTITIES])>);

/// The requests for one quantity's variance at each station, and for that of their sum.
struct Request {
    each: Vec<usize>,
    sum: usize,
}

pub(super) struct PendingErrors(Vec<(f64, [Request; QUANTITIES])>);

impl SharedErrors {
    pub(super) fn request(fits: &[Fit], joint: &JointAdjustment, sums: &mut Sums) -> PendingErrors {
        let mut by_time: BTreeMap<i64, [Vec<Vec<Term>>; QUANTITIES]> = BTreeMap::new();
        for (fit, adjustment) in fits.iter().zip(&joint.stations) {
            for (epoch, parameters) in fit.data.epochs.iter().zip(&adjustment.parameters.epochs) {
                let delays = [Some(parameters.zwd), parameters.gradients[0], parameters.gradients[1]]
                    .map(|delay| Some(delay?.times(1.0).into_iter().flatten().collect()));
                let coordinates = parameters.position.map(|parameter| Some(vec![(parameter, 1.0)]));
                let stations = by_time.entry(epoch.time_s as i64).or_default();
                stations
                    .iter_mut()
                    .zip(delays.into_iter().chain(coordinates))
                    .for_each(|(all, terms)| all.extend(terms));
            }
        }
        let mut request = |stations: Vec<Vec<Term>>| Request {
            each: stations.iter().map(|terms| sums.push(terms.iter().copied())).collect(),
            sum: sums.push(stations.concat()),
        };
        PendingErrors(
            by_time.into_iter().map(|(time_s, all)| (time_s as f64, all.map(&mut request))).collect(),
        )
    }

    fn at(&self, time_s: f64) -> [f64; QUANTITIES] {
        let next = self.0.partition_point(|(epoch_s, _)| *epoch_s < time_s);
        let around = self.0[next.saturating_sub(1)..].iter().take(2);
        let nearest = around.min_by(|a, b| (a.0 - time_s).abs().total_cmp(&(b.0 - time_s).abs()));
        nearest.map_or([0.0; QUANTITIES], |(_, variances_m2)| *variances_m2)
    }

    /// Widens the sigmas of a station that was solved with the core's clocks.
    pub fn add_to(&self, solution: &mut Solution, station: Station) {
        let start = GpsTime::start_of(station.preprocessed.options.date);
        let at = |time: UtcTime| self.at(time.to_gps().seconds_since(start));
        let widen =
            |sigma_mm: &mut f64, variance_m2: f64| *sigma_mm = sigma_mm.hypot(1e3 * variance_m2.sqrt());
        for row in &mut solution.rows {
            let variances_m2 = at(row.time);
            let sigmas_mm =
                [&mut row.ztd_sigma_mm, &mut row.gradient_north_sigma_mm, &mut row.gradient_east_sigma_mm];
            for (sigma_mm, variance_m2) in sigmas_mm.into_iter().zip(variances_m2) {
                sigma_mm.iter_mut().for_each(|sigma_mm| widen(sigma_mm, variance_m2));
            }
        }
        for slant in &mut solution.slants {
            let variances_m2 = at(slant.time);
            let gradient_m2 = 0.5 * (variances_m2[FIRST_GRADIENT] + variances_m2[FIRST_GRADIENT + 1]);
            widen(
                &mut slant.total_sigma_mm,
                slant.wet_factor.powi(2) * variances_m2[0] + slant.gradient_factor.powi(2) * gradient_m2,
            );
        }
        if station.options.known_marker_m.is_none() {
            for (sigma_m, variance_m2) in
                solution.marker_sigma_m.iter_mut().zip(&self.at(43_200.0)[FIRST_COORDINATE..])
            {
                *sigma_m = sigma_m.hypot(variance_m2.sqrt());
            }
        }
    }
}

impl PendingErrors {
    pub fn finish(self, variances_m2: &[f64]) -> SharedErrors {
        // The variance of a sum is that of its parts, and twice the covariance of each pair.
        let mean_covariance_m2 = |Request { each, sum }| {
            let own_m2: f64 = each.iter().map(|&request| variances_m2[request]).sum();
            let pairs = each.len() * each.len().saturating_sub(1);
            if pairs == 0 { 0.0 } else { ((variances_m2[sum] - own_m2) / pairs as f64).max(0.0) }
        };
        SharedErrors(
            self.0.into_iter().map(|(time_s, requests)| (time_s, requests.map(mean_covariance_m2))).collect(),
        )
    }
}
