//! A position from the codes alone, starting from the Earth's centre.

use nalgebra::{Matrix5, Vector5};
use rayon::prelude::*;
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::statistics::median;
use zenwet_core::time::GpsTime;
use zenwet_models::propagation::light_time::SignalPath;
use zenwet_models::propagation::orbit::OrbitState;

use crate::clocks::ClocksAt;
use crate::constellation::Constellation;
use crate::error::PreprocessError;
use crate::options::ClockUse;

const EPOCHS_TRIED: usize = 48;
/// Codes scatter by metres, or by tens with poor geometry.
const LARGEST_STATIC_SCATTER_M: f64 = 100.0;
/// A network's clocks may be dithered, or wrong by a microsecond.
const LARGEST_NETWORK_SCATTER_M: f64 = 1000.0;
/// At one epoch, codes agree with each other to metres.
const LARGEST_MISFIT_M: f64 = 30.0;
const TIME_ITERATIONS: usize = 6;
const GROUND_HEIGHTS_M: std::ops::Range<f64> = -1000.0..9000.0;
const ROUGH_ZENITH_DELAY_M: f64 = 2.3;

/// A station's ionosphere-free codes.
pub(crate) struct Codes<'a> {
    pub constellation: &'a Constellation,
    pub clocks: ClockUse,
    pub times: &'a [GpsTime],
    /// Gives each satellite's code at one of those times.
    pub at: &'a (dyn Fn(usize) -> Vec<(Satellite, f64)> + Sync),
}

/// One epoch's solution.
struct Fix {
    position_m: Ecef,
    /// What to add to the time tag; zero unless it was solved for.
    tag_error_s: f64,
    /// The RMS of the codes' residuals, if there were more codes than unknowns.
    misfit_m: Option<f64>,
}

/// Whether the time tags are taken at their word, or solved for from this first guess of their error.
#[derive(Clone, Copy)]
enum Tags {
    Trusted,
    OffBy(f64),
}

/// The solutions at epochs spread over the day.
fn fixes(codes: &Codes, tags: Tags) -> Vec<Result<Fix, Failure>> {
    let every = |step: usize| -> Vec<_> {
        (0..codes.times.len()).into_par_iter().step_by(step).map(|epoch| fix_at(codes, epoch, tags)).collect()
    };
    let spread = every(codes.times.len().div_ceil(EPOCHS_TRIED));
    if spread.iter().flatten().count() < 5 { every(1) } else { spread }
}

#[derive(PartialEq)]
enum Failure {
    TooFewSatellites,
    Diverged,
}

fn median_of(fixes: &[Result<Fix, Failure>], value: impl Fn(&Fix) -> Option<f64>) -> Option<f64> {
    median(&mut fixes.iter().flatten().filter_map(value).collect::<Vec<_>>())
}

/// The median of the positions at epochs spread over the day.
pub(crate) fn static_position_m(codes: &Codes) -> Result<Ecef, PreprocessError> {
    let fixes = fixes(codes, Tags::Trusted);
    let diverged = fixes.iter().filter(|fix| matches!(fix, Err(Failure::Diverged))).count();
    if 2 * diverged > fixes.len() {
        return Err(blame_time(codes));
    }
    let usual = |value: &dyn Fn(&Ecef) -> f64| {
        median_of(&fixes, |fix| Some(value(&fix.position_m))).ok_or(PreprocessError::TooFewSatellites)
    };
    let centre_m = Ecef::new(usual(&|fix| fix.x)?, usual(&|fix| fix.y)?, usual(&|fix| fix.z)?);
    let scatter_m = usual(&|fix| (fix - centre_m).norm())?;
    let height_m = Geodetic::from_ecef(&centre_m).height_m;
    let largest_m =
        if codes.clocks.is_estimated() { LARGEST_NETWORK_SCATTER_M } else { LARGEST_STATIC_SCATTER_M };
    if scatter_m <= largest_m && GROUND_HEIGHTS_M.contains(&height_m) {
        Ok(centre_m)
    } else if median_of(&fixes, |fix| fix.misfit_m).is_some_and(|misfit_m| misfit_m > LARGEST_MISFIT_M) {
        // A moving receiver's codes still agree with each other at each epoch.
        Err(blame_time(codes))
    } else if scatter_m > largest_m {
        Err(PreprocessError::Moving(scatter_m))
    } else {
        Err(PreprocessError::NotOnTheGround(height_m))
    }
}

/// Seeks the error of the time tags that makes the codes fit, from the satellites' range rates.
fn blame_time(codes: &Codes) -> PreprocessError {
    let mut error_s = 0.0;
    for _ in 0..TIME_ITERATIONS {
        let fixes = fixes(codes, Tags::OffBy(error_s));
        let Some(found_s) = median_of(&fixes, |fix| Some(fix.tag_error_s)) else { break };
        let has_settled = (found_s - std::mem::replace(&mut error_s, found_s)).abs() < 0.1;
        if has_settled
            && median_of(&fixes, |fix| fix.misfit_m).is_some_and(|misfit_m| misfit_m < LARGEST_MISFIT_M)
        {
            let tag = codes.times[0];
            let leap_s = 1e-9 * (tag.nanoseconds() - tag.to_utc().nanoseconds()) as f64;
            return if (error_s - leap_s).abs() < 0.5 {
                PreprocessError::TagsInUtc(leap_s)
            } else {
                PreprocessError::TagsOff(error_s)
            };
        }
    }
    PreprocessError::CodesDoNotFit
}

/// Uses the best-filled system if that suffices, so that there is one clock to solve for.
fn fix_at(codes: &Codes, epoch: usize, tags: Tags) -> Result<Fix, Failure> {
    let (guess_s, unknowns) = match tags {
        Tags::Trusted => (0.0, 4),
        Tags::OffBy(guess_s) => (guess_s, 5),
    };
    let (tag, constellation) = (codes.times[epoch], codes.constellation);
    let time = tag.plus_seconds(guess_s);
    let clocks = ClocksAt::new(constellation, codes.clocks, time).ok_or(Failure::TooFewSatellites)?;
    let orbits = constellation.ephemeris.at(time);
    let mut ranges: Vec<(System, OrbitState, f64)> = ((codes.at)(epoch).into_iter())
        .filter_map(|(satellite, code_m)| {
            Some((satellite.system(), orbits.state(satellite)?, code_m + clocks.state(satellite)?.offset_m))
        })
        .collect();
    let count = |system: System| ranges.iter().filter(|range| range.0 == system).count();
    let fullest = System::ALL.iter().copied().rev().max_by_key(|&system| count(system));
    if let Some(fullest) = fullest.filter(|&system| count(system) > unknowns) {
        ranges.retain(|range| range.0 == fullest);
    }
    if ranges.len() < unknowns {
        return Err(Failure::TooFewSatellites);
    }

    let (mut position_m, mut clock_m, mut error_s) = (Ecef::zeros(), 0.0, 0.0);
    for _ in 0..12 {
        let up = position_m.try_normalize(6e6);
        let (mut normal, mut right, mut squares_m2) = (Matrix5::zeros(), Vector5::zeros(), 0.0);
        // From the Earth's centre the range rates say nothing of time.
        let solves_time = unknowns == 5 && up.is_some();
        normal[(4, 4)] = if solves_time { 0.0 } else { 1.0 };
        for (_, orbit, code_m) in &ranges {
            let path = SignalPath::solve(orbit, &position_m);
            let sine = up.map_or(1.0, |up| up.dot(&path.line_of_sight).max(0.05));
            let late_m = clock_m + path.range_rate_m_per_s * (error_s - clock_m / LIGHT_SPEED_M_PER_S);
            let misfit_m =
                code_m - path.range_m - path.clock_relativity_m - ROUGH_ZENITH_DELAY_M / sine - late_m;
            let row =
                (-path.line_of_sight).push(1.0).push(if solves_time { path.range_rate_m_per_s } else { 0.0 });
            normal += row * row.transpose() * sine;
            right += row * (misfit_m * sine);
            squares_m2 += misfit_m * misfit_m * sine;
        }
        let step = normal.cholesky().ok_or(Failure::Diverged)?.solve(&right);
        (position_m, clock_m, error_s) = (position_m + step.xyz(), clock_m + step[3], error_s + step[4]);
        if step.xyz().norm() < 1.0 {
            let misfit_m =
                (ranges.len() > unknowns).then(|| (squares_m2 / (ranges.len() - unknowns) as f64).sqrt());
            return Ok(Fix { position_m, tag_error_s: guess_s + error_s, misfit_m });
        }
    }
    Err(Failure::Diverged)
}
