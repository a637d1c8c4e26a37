//! The order of the passes.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::frames::Ecef;
use zenwet_core::solution::AmbiguityReport;
use zenwet_core::statistics::robust_sigma;

use crate::adjustment::{Adjustment, Noise, Residual};
use crate::editing::{Edits, jumps};
use crate::measurements::Measurements;
use crate::movement::{Movement, sudden_steps};
use crate::placement::{self, PositionBreak};
use crate::reduction::{Marker, Reduction, reduce};
use crate::solution::Fit;
use crate::survey::require_span;
use crate::{Refusal, Solution, StationModel, Survey, ambiguities, tuning};

const MOST_PASSES: usize = 10;
/// An antenna that steps more often than this is taken to be moving.
const MOST_BREAKS: usize = 3;
/// The model's height dependence changes no delay by 0.1 mm within this distance.
const LINEAR_WITHIN_M: f64 = 10.0;
/// Integers are judged on epochs this far apart: errors are correlated, and denser ones add only time.
const FIXING_SPACING_S: f64 = 300.0;
/// Likewise the noise and the position. The witnesses find the noise no better learnt from denser epochs.
const LEARNING_SPACING_S: f64 = 600.0;

impl Survey<'_> {
    /// Models the measurements, then filters, smooths, edits, learns the noise and fixes ambiguities.
    pub fn solve(&self, model: &StationModel) -> Result<Solution, Refusal> {
        let mut fit = self.tested_fit(model)?;
        if self.options.known_marker_m.is_some() {
            let epochs = fit.data.epochs_every(LEARNING_SPACING_S);
            (fit.noise.position, fit.disagreement) =
                placement::hold(fit.data.at_epochs(&epochs), &fit.noise, &fit.marker)?;
        }
        if self.options.fix_ambiguities {
            let epochs = fit.data.epochs_every(FIXING_SPACING_S);
            let (report, diagnostics) = ambiguities::fix(&mut fit.data, &epochs, &fit.noise)?;
            fit.ambiguities = report;
            fit.diagnostics.extend(diagnostics);
        }
        let adjustment = Adjustment::new(fit.data.whole(), &fit.noise)?;
        Ok(Solution::new(self, &fit, &adjustment))
    }

    /// Edits and learns the noise, and starts afresh with each step of the antenna that the result shows.
    fn tested_fit(&self, model: &StationModel) -> Result<Fit, Refusal> {
        let mut position_m = self.options.known_marker_m.unwrap_or(self.rough_position_m);
        let (mut breaks, mut is_linearised) = (Vec::new(), false);
        loop {
            let Edited { mut fit, shift_m, mut steps } = self.edited_fit(model, position_m, &breaks)?;
            let is_free = self.options.known_marker_m.is_none();
            if shift_m.norm() > LINEAR_WITHIN_M && is_free && !std::mem::replace(&mut is_linearised, true) {
                position_m += shift_m;
                continue;
            }
            let epochs = fit.data.epochs_every(LEARNING_SPACING_S);
            let thinned = fit.data.at_epochs(&epochs);
            let (noise, said) = tuning::learn(thinned, &fit.noise, self.options)?;
            if steps.is_empty() {
                steps.extend(placement::find_break(thinned, &noise, &fit.marker)?);
            }
            fit.noise = noise;
            fit.diagnostics.extend(said);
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

    fn edited_fit(
        &self,
        model: &StationModel,
        position_m: Ecef,
        breaks: &[PositionBreak],
    ) -> Result<Edited, Refusal> {
        let marker = Marker::at(position_m);
        let Reduction { measurements: mut data, tally, trace } = reduce(self, model, &marker);
        let mut well_observed = data.epochs.iter().filter(|epoch| epoch.measurements.len() >= 3);
        let first_s = well_observed.next().ok_or(Refusal::TooFewSatellites)?.time_s;
        require_span(well_observed.next_back().map_or(0.0, |last| last.time_s - first_s))?;
        placement::divide(&mut data, breaks);

        let (mut noise, mut edits) = (Noise::initial(self.options), Edits::default());
        let mut diagnostics = Vec::from_iter(settle_timing(&mut data, &noise));
        diagnostics.extend(tally.diagnostics());
        let (mut movement, mut steps) = (Movement::in_phases(&data), Vec::new());
        edits.gross(&mut data);
        let mut estimates = Estimates::new(&data, &noise)?;
        for pass in 1.. {
            let residuals = std::mem::take(&mut estimates.residuals);
            let find_jumps = || {
                let jumps = jumps(data.whole(), |index| residuals[index].phase_m);
                if pass == 1 {
                    steps = sudden_steps(&data, &jumps, &marker);
                    movement = movement.or_else(|| Movement::in_residuals(&data, &jumps));
                }
                jumps
            };
            let is_estimated = self.options.effects.estimated_weights;
            let rescale = || if is_estimated { tuning::rescale(&mut noise, &data, &residuals) } else { 1.0 };
            let (jumps, rescaled_by) = rayon::join(find_jumps, rescale);
            let is_edited = edits.refine(&mut data, &noise, &residuals, &jumps);
            if rescaled_by < 1.1 && (!is_edited || edits.worst < 1.5) {
                break;
            }
            if pass == MOST_PASSES {
                let message = format!(
                    "editing had not finished after {MOST_PASSES} passes, so outliers or slips may remain in the phases"
                );
                diagnostics.push(Diagnostic::new(Bearing::Assumed, "editing_unfinished", message));
                break;
            }
            drop((jumps, residuals));
            estimates = Estimates::new(&data, &noise)?;
        }
        if tuning::is_at_bound(&noise) {
            let message = "the residuals are beyond the largest noise that the weights allow, so the sigmas are too small";
            diagnostics.push(Diagnostic::new(Bearing::Assumed, "noise_at_bound", message));
        }
        if movement.is_none()
            && data.whole().phase_spans_s().iter().flatten().all(|(first, last)| first == last)
        {
            return Err(Refusal::NoPhase);
        }
        data.recentre(&estimates.clocks_m);
        let (ambiguities, breaks, disagreement) = (AmbiguityReport::default(), breaks.to_vec(), None);
        let fit = Fit {
            marker,
            data,
            noise,
            edits,
            tally,
            trace,
            movement,
            breaks,
            disagreement,
            ambiguities,
            diagnostics,
        };
        Ok(Edited { fit, shift_m: estimates.shift_m, steps })
    }
}

struct Edited {
    fit: Fit,
    /// The correction to the marker.
    shift_m: Ecef,
    /// Steps of the antenna that are not modelled yet.
    steps: Vec<PositionBreak>,
}

/// All that editing needs of a pass, whose memory the next one can then use.
struct Estimates {
    residuals: Vec<Residual>,
    clocks_m: Vec<f64>,
    shift_m: Ecef,
}

impl Estimates {
    fn new(data: &Measurements, noise: &Noise) -> Result<Self, Refusal> {
        let adjustment = Adjustment::new(data.whole(), noise)?;
        Ok(Self {
            residuals: adjustment.residuals(data),
            clocks_m: adjustment.clocks_m(),
            shift_m: adjustment.shift_m(),
        })
    }
}

/// A step in the codes usually moves the instant of sampling too, but some converters only renumber the codes.
/// The two differ by up to 0.8 m a millisecond, so the fit tells which.
fn settle_timing(data: &mut Measurements, noise: &Noise) -> Option<Diagnostic> {
    data.epochs.iter().find(|epoch| epoch.code_steps_s != 0.0)?;
    let mut renumbered = data.clone();
    for epoch in &data.epochs {
        for measurement in &mut renumbered.all[epoch.measurements.clone()] {
            let undone_m = measurement.range_rate_m_per_s * epoch.code_steps_s;
            measurement.rough_clock_m += undone_m;
            measurement.code_m -= undone_m;
            measurement.phase_m -= undone_m;
        }
    }
    let misfit_m = |data: &Measurements| {
        let mut screened = data.clone();
        Edits::default().gross(&mut screened);
        let residuals = Estimates::new(&screened, noise).ok()?.residuals;
        robust_sigma(&mut residuals.iter().map(|residual| residual.phase_m).collect::<Vec<_>>())
    };
    (misfit_m(&renumbered)? < misfit_m(data)?).then(|| {
        *data = renumbered;
        let message = "the codes step by milliseconds while the instants of sampling do not; allowed for";
        Diagnostic::new(Bearing::Note, "renumbered_codes", message)
    })
}
