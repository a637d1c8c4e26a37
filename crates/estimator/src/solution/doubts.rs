//! Signs that a solution should not be trusted.

use nalgebra::{Matrix4, Vector4};
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Flag, Row};
use zenwet_core::solution::Residuals;
use zenwet_core::statistics::robust_sigma;
use zenwet_core::time::GpsTime;

use super::Fit;
use crate::adjustment::Residual;
use crate::editing::{Jump, jumps};
use crate::measurements::Measurements;

/// In less, the satellites' elevations change too little to tell delay from height to a centimetre.
const SHORT_SPAN_S: f64 = 4.0 * 3600.0;
/// Good stations show 5 to 15 mm, and poor ones 20.
const LARGE_RESIDUALS_MM: f64 = 35.0;
/// Editing that removes or splits at more than this share of the phases is hiding a fault.
const LARGEST_EDITED_SHARE: f64 = 0.1;
const SMALLEST_MOVEMENT_M: f64 = 0.05;

/// A step of the antenna between two epochs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Movement {
    time: GpsTime,
    distance_m: f64,
}

/// The largest step that explains an epoch at which most phases jump. Needs residuals from before editing.
pub(crate) fn find_movement(data: &Measurements, residuals: &[Residual]) -> Option<Movement> {
    let mut all: Vec<Jump> = jumps(data, |index| residuals[index].phase_m).concat();
    let weighted_m = |jump: &Jump| jump.size_m * data.all[jump.index].sin_elevation.sqrt();
    let usual_m = robust_sigma(&mut all.iter().map(weighted_m).collect::<Vec<_>>())?;
    all.sort_unstable_by_key(|jump| jump.index);
    let movement = |epoch: &[Jump]| {
        let misfit_m = robust_sigma(&mut epoch.iter().map(weighted_m).collect::<Vec<_>>())?;
        (epoch.len() >= 7 && misfit_m > 3.0 * usual_m).then_some(())?;
        let (mut normal, mut right, mut squares_m2) = (Matrix4::zeros(), Vector4::zeros(), 0.0);
        for jump in epoch {
            let one = &data.all[jump.index];
            let row = (-one.line_of_sight).push(1.0) * one.sin_elevation.sqrt();
            normal += row * row.transpose();
            right += row * weighted_m(jump);
            squares_m2 += weighted_m(jump).powi(2);
        }
        let step_m = normal.cholesky()?.solve(&right);
        let left_m = ((squares_m2 - step_m.dot(&right)).max(0.0) / (epoch.len() - 4) as f64).sqrt();
        let distance_m = step_m.xyz().norm();
        (left_m < 0.25 * misfit_m && distance_m > SMALLEST_MOVEMENT_M)
            .then(|| Movement { time: data.epochs[epoch[0].epoch].time, distance_m })
    };
    all.chunk_by(|a, b| a.epoch == b.epoch)
        .filter_map(movement)
        .max_by(|a, b| a.distance_m.total_cmp(&b.distance_m))
}

/// Flags the rows, and says why.
pub(super) fn flag(rows: &mut [Row], fit: &Fit, statistics: &Residuals) -> Vec<Diagnostic> {
    let mut doubts: Vec<(Flag, String)> = Vec::new();
    let span_s = fit.data.epochs.iter().filter(|epoch| epoch.measurements.len() >= 2).count() as f64
        * fit.noise.sampling_s;
    if span_s < SHORT_SPAN_S {
        let why = format!(
            "only {:.1} h of data, too short a span to tell delay from height; give 4 h or more",
            span_s / 3600.0
        );
        doubts.push((Flag::ShortSpan, why));
    }
    let edited_share = (fit.edits.phases + fit.edits.slips) as f64 / fit.data.all.len() as f64;
    if statistics.phase.rms_mm > LARGE_RESIDUALS_MM || edited_share > LARGEST_EDITED_SHARE {
        let why = format!(
            "large phase residuals: {:.0} mm RMS, after editing {:.0} % of the phases; check that the antenna is \
             fixed and rightly named, and that the products belong together",
            statistics.phase.rms_mm,
            100.0 * edited_share
        );
        doubts.push((Flag::LargeResiduals, why));
    }
    if let Some(Movement { time, distance_m }) = fit.movement {
        let why = format!(
            "the antenna seems to be moving: a step of {distance_m:.2} m just before {time}; process the parts before and after it apart"
        );
        doubts.push((Flag::MovingAntenna, why));
    }
    for row in rows.iter_mut().filter(|row| row.ztd_mm.is_some()) {
        row.flags.extend(doubts.iter().map(|(flag, _)| *flag));
    }

    let count = |flag: Flag| rows.iter().filter(|row| row.flags.contains(&flag)).count();
    if count(Flag::FewSatellites) > 0 {
        let why = format!(
            "{} of {} rows rest on fewer than four satellites",
            count(Flag::FewSatellites),
            rows.len()
        );
        doubts.push((Flag::FewSatellites, why));
    }
    let mut said: Vec<Diagnostic> =
        doubts.into_iter().map(|(flag, why)| Diagnostic::new(Bearing::Doubtful, flag.name(), why)).collect();
    if count(Flag::NoData) > 0 {
        let why = format!(
            "{} of {} rows are empty, with no usable measurement near them",
            count(Flag::NoData),
            rows.len()
        );
        said.push(Diagnostic::new(Bearing::Dropped, Flag::NoData.name(), why));
    }
    said
}
