//! The order of the passes.

use zenwet_core::frames::Ecef;
use zenwet_core::solution::AmbiguityReport;
use zenwet_measurement::{Marker, Measurements, PrefitResiduals, Preprocessed, StationModel};

use crate::adjustment::{Adjustment, Noise};
use crate::error::SolveError;
use crate::fit::Fit;
use crate::integrity::{self, Movement, PositionBreak};
use crate::options::SolveOptions;
use crate::solution::Solution;
use crate::{ambiguities, editing, stochastic};

/// An antenna that steps more often than this is taken to be moving.
const MOST_BREAKS: usize = 3;
/// The model's height dependence changes no delay by 0.1 mm within this distance.
const LINEAR_WITHIN_M: f64 = 10.0;
/// Integers are judged on epochs this far apart: errors are correlated, and denser ones add only time.
const FIXING_SPACING_S: f64 = 300.0;
/// The noise and the position are judged on epochs this far apart. Denser ones gave no better delays.
const LEARNING_SPACING_S: f64 = 600.0;

/// Models the measurements, edits them, learns the noise, tests the position, fixes ambiguities, and smooths.
pub fn solve(
    preprocessed: &Preprocessed,
    model: &StationModel,
    options: &SolveOptions,
) -> Result<Solution, SolveError> {
    let mut fit = tested_fit(preprocessed, model, options)?;
    if options.known_marker_m.is_some() {
        let epochs = fit.data.epochs_every(LEARNING_SPACING_S);
        (fit.noise.position, fit.disagreement) =
            integrity::hold(fit.data.at_epochs(&epochs), &fit.noise, &fit.marker)?;
    }
    if options.fixes_ambiguities {
        let epochs = fit.data.epochs_every(FIXING_SPACING_S);
        fit.ambiguities = ambiguities::fix(&mut fit.data, &epochs, &fit.noise, &mut fit.diagnostics)?;
    }
    let adjustment = Adjustment::new(fit.data.whole(), &fit.noise)?;
    Ok(Solution::new(preprocessed, options, &fit, &adjustment))
}

/// Edits and learns the noise, and starts afresh with each step of the antenna that the result shows.
fn tested_fit(
    preprocessed: &Preprocessed,
    model: &StationModel,
    options: &SolveOptions,
) -> Result<Fit, SolveError> {
    let mut position_m = options.known_marker_m.unwrap_or(preprocessed.rough_position_m);
    let (mut breaks, mut is_linearised) = (Vec::new(), options.known_marker_m.is_some());
    loop {
        let Edited { mut fit, shift_m, mut steps } =
            edited_fit(preprocessed, model, options, position_m, &breaks)?;
        if shift_m.norm() > LINEAR_WITHIN_M && !std::mem::replace(&mut is_linearised, true) {
            position_m += shift_m;
            continue;
        }
        let epochs = fit.data.epochs_every(LEARNING_SPACING_S);
        let decimated = fit.data.at_epochs(&epochs);
        fit.noise = stochastic::learn(decimated, &fit.noise, options, &mut fit.diagnostics)?;
        if steps.is_empty() {
            steps.extend(integrity::find_break(decimated, &fit.noise, &fit.marker)?);
        }
        if steps.is_empty() {
            return Ok(fit);
        }
        breaks.extend(steps);
        if breaks.len() > MOST_BREAKS {
            return Ok(Fit { movement: fit.movement.or(Some(Movement::Steps)), ..fit });
        }
        breaks.sort_by_key(|step| step.times[0]);
    }
}

struct Edited {
    fit: Fit,
    /// The correction to the marker.
    shift_m: Ecef,
    /// Steps of the antenna that are not modelled yet.
    steps: Vec<PositionBreak>,
}

fn edited_fit(
    preprocessed: &Preprocessed,
    model: &StationModel,
    options: &SolveOptions,
    position_m: Ecef,
    breaks: &[PositionBreak],
) -> Result<Edited, SolveError> {
    let marker = Marker::at(position_m);
    let PrefitResiduals { measurements: mut data, omissions, trace } =
        PrefitResiduals::new(preprocessed, model, &marker)?;
    integrity::divide(&mut data, breaks);
    let mut noise = Noise::initial(options);
    let mut diagnostics = Vec::from_iter(editing::settle_timing(&mut data, &noise));
    diagnostics.extend(omissions.diagnostics());

    // Editing takes a movement for slips, so the tests for one look at the jumps from before it.
    let (mut movement, mut steps) = (Movement::in_phases(&data), Vec::new());
    let (edits, shift_m) = editing::edit(&mut data, &mut noise, options, &mut diagnostics, |data, jumps| {
        steps = integrity::sudden_steps(data, jumps, &marker);
        movement = movement.or_else(|| Movement::in_residuals(data, jumps));
    })?;
    if movement.is_none() && !has_continuing_phase(&data) {
        return Err(SolveError::NoPhase);
    }
    let (ambiguities, breaks, disagreement) = (AmbiguityReport::default(), breaks.to_vec(), None);
    let fit = Fit {
        marker,
        data,
        noise,
        edits,
        omissions,
        trace,
        movement,
        breaks,
        disagreement,
        ambiguities,
        diagnostics,
    };
    Ok(Edited { fit, shift_m, steps })
}

/// Says whether some arc has two phases in use.
fn has_continuing_phase(data: &Measurements) -> bool {
    let mut is_seen = vec![false; data.arcs.len()];
    data.all.iter().any(|one| one.uses_phase && std::mem::replace(&mut is_seen[one.arc], true))
}
