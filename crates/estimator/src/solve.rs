//! The order of one station's passes.

use zenwet_core::frames::Ecef;
use zenwet_filter::Sums;
use zenwet_measurement::{Marker, PrefitResiduals, Preprocessed, StationModel};

use crate::adjustment::Adjustment;
use crate::ambiguities::Basis;
use crate::error::SolveError;
use crate::fit::Fit;
use crate::integrity::{self, Movement, PositionBreak};
use crate::network::Core;
use crate::options::SolveOptions;
use crate::solution::{Draft, Solution};
use crate::{ambiguities, editing, stochastic};

/// An antenna that steps more often than this is taken to be moving.
const MOST_BREAKS: usize = 3;
/// The model's height dependence changes no delay by 0.1 mm within this distance.
const LINEAR_WITHIN_M: f64 = 10.0;
/// Integers are judged on epochs this far apart: errors are correlated, and denser ones add only time.
pub(crate) const FIXING_SPACING_S: f64 = 300.0;
/// The noise and the position are judged on epochs this far apart. Denser ones gave no better delays.
pub(crate) const LEARNING_SPACING_S: f64 = 600.0;

/// A station-day, ready to be solved.
#[derive(Clone, Copy)]
pub struct Station<'a> {
    /// Its arcs.
    pub preprocessed: &'a Preprocessed<'a>,
    /// What holds at its place.
    pub model: &'a StationModel,
    /// What is asked of it.
    pub options: &'a SolveOptions,
}

/// Models the measurements, edits them, learns the noise, tests the position, fixes ambiguities, and smooths.
/// With a network's core, the satellites' clocks are that core's.
pub fn solve(station: Station, core: Option<&Core>) -> Result<Solution, SolveError> {
    let (mut fit, options) = (tested_fit(station, core)?, station.options);
    if options.known_marker_m.is_some() {
        let epochs = fit.data.epochs_every(LEARNING_SPACING_S);
        (fit.noise.position, fit.disagreement) =
            integrity::hold(fit.data.at_epochs(&epochs), &fit.noise, &fit.marker)?;
    }
    if options.fixes_ambiguities {
        let epochs = fit.data.epochs_every(FIXING_SPACING_S);
        let basis = core.map_or(Basis::Products, |core| Basis::Station(core.nearest(&fit.marker.position_m)));
        fit.ambiguities = ambiguities::fix(&mut fit.data, &epochs, &fit.noise, basis, &mut fit.diagnostics)?;
    }
    let (adjustment, mut sums) = (Adjustment::new(fit.data.whole(), &fit.noise)?, Sums::default());
    let draft = Draft::request(station.preprocessed, options, &fit, &adjustment, &mut sums);
    let mut solution = draft.finish(&adjustment.smoother.variances(&sums));
    if let Some(core) = core {
        core.shared_errors.add_to(&mut solution, station);
    }
    Ok(solution)
}

/// Where the antenna is taken to be. The passes start afresh whenever they show that it was elsewhere.
pub(crate) struct Whereabouts {
    position_m: Ecef,
    is_linearised: bool,
    pub breaks: Vec<PositionBreak>,
}

impl Whereabouts {
    pub fn new(station: Station) -> Self {
        let known_m = station.options.known_marker_m;
        let position_m = known_m.unwrap_or(station.preprocessed.rough_position_m);
        Self { position_m, is_linearised: known_m.is_some(), breaks: Vec::new() }
    }

    pub fn marker(&self) -> Marker {
        Marker::at(self.position_m)
    }

    /// Follows a large correction to the marker, once. Returns whether it did.
    pub fn follow(&mut self, shift_m: &Ecef) -> bool {
        let is_due = shift_m.norm() > LINEAR_WITHIN_M && !std::mem::replace(&mut self.is_linearised, true);
        self.position_m += if is_due { *shift_m } else { Ecef::zeros() };
        is_due
    }

    /// Adds steps of the antenna. Returns false if there would then be too many to model.
    pub fn add_steps(&mut self, steps: Vec<PositionBreak>) -> bool {
        if self.breaks.len() + steps.len() > MOST_BREAKS {
            return false;
        }
        self.breaks.extend(steps);
        self.breaks.sort_by_key(|step| step.times[0]);
        true
    }
}

/// Edits and learns the noise, and starts afresh with each step of the antenna that the result shows.
fn tested_fit(station: Station, core: Option<&Core>) -> Result<Fit, SolveError> {
    let mut whereabouts = Whereabouts::new(station);
    loop {
        let marker = whereabouts.marker();
        let mut prefit = PrefitResiduals::new(station.preprocessed, station.model, &marker)?;
        if let Some(core) = core {
            prefit.correct_clocks(|sighting, one| core.clocks.correction(sighting, one))?;
        }
        let mut fit = Fit::new(prefit, marker, &whereabouts.breaks, station.options);
        let editing::Findings { shift_m, steps } =
            editing::edit(&mut fit, station.options, station.preprocessed.options.clocks)?;
        if fit.movement.is_none() && !fit.has_continuing_phase() {
            return Err(SolveError::NoPhase);
        }
        let is_stepping = !steps.is_empty();
        if whereabouts.follow(&shift_m) || (is_stepping && whereabouts.add_steps(steps)) {
            continue;
        }
        let epochs = fit.data.epochs_every(LEARNING_SPACING_S);
        let decimated = fit.data.at_epochs(&epochs);
        fit.noise = stochastic::learn(decimated, &fit.noise, station.options, &mut fit.diagnostics)?;
        if !is_stepping {
            let Some(step) = integrity::find_break(decimated, &fit.noise, &fit.marker)? else {
                return Ok(fit);
            };
            if whereabouts.add_steps(vec![step]) {
                continue;
            }
        }
        return Ok(Fit { movement: fit.movement.or(Some(Movement::Steps)), ..fit });
    }
}
