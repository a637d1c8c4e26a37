//! A position from the codes alone, starting from the Earth's centre.

use nalgebra::{Matrix4, Vector4};
use rayon::prelude::*;
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::satellite::System;
use zenwet_core::statistics::median;
use zenwet_models::propagation::light_time::SignalPath;
use zenwet_models::propagation::orbit::OrbitState;

use super::{Refusal, Survey};

const EPOCHS_TRIED: usize = 48;
/// Codes scatter by metres, or by tens with poor geometry.
const LARGEST_STATIC_SCATTER_M: f64 = 100.0;
const GROUND_HEIGHTS_M: std::ops::Range<f64> = -1000.0..9000.0;
const ROUGH_ZENITH_DELAY_M: f64 = 2.3;

/// The median of the positions at epochs spread over the day.
pub(super) fn static_position_m(survey: &Survey) -> Result<Ecef, Refusal> {
    let fixes = |step: usize| -> Vec<Ecef> {
        (0..survey.times.len())
            .into_par_iter()
            .step_by(step)
            .filter_map(|epoch| position_at_m(survey, epoch))
            .collect()
    };
    let mut positions_m = fixes(survey.times.len().div_ceil(EPOCHS_TRIED));
    if positions_m.len() < 5 {
        positions_m = fixes(1);
    }
    let median_of = |value: &dyn Fn(&Ecef) -> f64| {
        median(&mut positions_m.iter().map(value).collect::<Vec<_>>()).ok_or(Refusal::TooFewSatellites)
    };
    let centre_m = Ecef::new(median_of(&|fix| fix.x)?, median_of(&|fix| fix.y)?, median_of(&|fix| fix.z)?);
    let scatter_m = median_of(&|fix| (fix - centre_m).norm())?;
    let height_m = Geodetic::from_ecef(&centre_m).height_m;
    if scatter_m > LARGEST_STATIC_SCATTER_M {
        Err(Refusal::Moving(scatter_m))
    } else if !GROUND_HEIGHTS_M.contains(&height_m) {
        Err(Refusal::NotOnTheGround(height_m))
    } else {
        Ok(centre_m)
    }
}

/// Uses the best-filled system if that suffices, so that there is one clock to solve for.
fn position_at_m(survey: &Survey, epoch: usize) -> Option<Ecef> {
    let time = survey.times[epoch];
    let (orbits, (_, clocks)) =
        (survey.constellation.ephemeris.at(time), survey.constellation.clocks_at(time)?);
    let mut ranges: Vec<(System, OrbitState, f64)> = (survey.samples_at(epoch))
        .filter_map(|(arc, sample)| {
            let satellite = survey.combined.arcs[arc].satellite;
            Some((
                satellite.system(),
                orbits.state(satellite)?,
                sample.code_m + clocks.state(satellite)?.offset_m,
            ))
        })
        .collect();
    let count = |system: System| ranges.iter().filter(|range| range.0 == system).count();
    let fullest = System::ALL.iter().copied().rev().max_by_key(|&system| count(system))?;
    if count(fullest) >= 5 {
        ranges.retain(|range| range.0 == fullest);
    }
    if ranges.len() < 4 {
        return None;
    }

    let (mut position_m, mut clock_m) = (Ecef::zeros(), 0.0);
    for _ in 0..12 {
        let up = position_m.try_normalize(6e6);
        let (mut normal, mut right) = (Matrix4::zeros(), Vector4::zeros());
        for (_, orbit, code_m) in &ranges {
            let path = SignalPath::solve(orbit, &position_m);
            let sine = up.map_or(1.0, |up| up.dot(&path.line_of_sight).max(0.05));
            let late_m = clock_m * (1.0 - path.range_rate_m_per_s / LIGHT_SPEED_M_PER_S);
            let misfit_m =
                code_m - path.range_m - path.clock_relativity_m - ROUGH_ZENITH_DELAY_M / sine - late_m;
            let row = (-path.line_of_sight).push(1.0);
            normal += row * row.transpose() * sine;
            right += row * (misfit_m * sine);
        }
        let step_m = normal.cholesky()?.solve(&right);
        position_m += step_m.xyz();
        clock_m += step_m.w;
        if step_m.xyz().norm() < 1.0 {
            return Some(position_m);
        }
    }
    None
}
