//! The order of the passes.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::frames::Ecef;
use zenwet_core::solution::AmbiguityReport;
use zenwet_core::statistics::robust_sigma;

use crate::adjustment::{Adjustment, Noise, Residual};
use crate::editing::{Edits, jumps};
use crate::measurements::Measurements;
use crate::movement::Movement;
use crate::reduction::{Marker, Reduction, reduce};
use crate::solution::Fit;
use crate::survey::require_span;
use crate::{Refusal, Solution, StationModel, Survey, ambiguities, tuning};

const MOST_PASSES: usize = 10;
/// The model's height dependence changes no delay by 0.1 mm within this distance.
const LINEAR_WITHIN_M: f64 = 10.0;
/// Noise and integers are judged on epochs this far apart: errors are correlated, and denser ones add only time.
const JUDGING_SAMPLING_S: f64 = 300.0;

impl Survey<'_> {
    /// Models the measurements, then filters, smooths, edits, learns the noise and fixes ambiguities.
    pub fn solve(&self, model: &StationModel) -> Result<Solution, Refusal> {
        let marker = Marker::at(self.options.known_marker_m.unwrap_or(self.rough_position_m));
        let (mut fit, shift_m) = self.edited_fit(model, marker)?;
        if shift_m.norm() > LINEAR_WITHIN_M {
            (fit, _) = self.edited_fit(model, Marker::at(fit.marker.position_m + shift_m))?;
        }

        let step = (JUDGING_SAMPLING_S / self.sampling_s).round().max(1.0);
        let noise = Noise { sampling_s: self.sampling_s * step, ..fit.noise };
        let learnt = tuning::learn(fit.data.thinned(step as usize), noise, self.options);
        let learnt = learnt.ok_or(Refusal::TooFewSatellites)?;
        if self.options.fix_ambiguities {
            let (report, diagnostics) = ambiguities::fix(&mut fit.data, step as usize, &learnt);
            fit.ambiguities = report;
            fit.diagnostics.extend(diagnostics);
        }
        fit.noise = Noise { sampling_s: self.sampling_s, ..learnt };
        let adjustment = adjust(&fit.data, &fit.noise)?;
        Ok(Solution::new(self, &fit, &adjustment))
    }

    /// With the correction to the marker that it found.
    fn edited_fit(&self, model: &StationModel, marker: Marker) -> Result<(Fit, Ecef), Refusal> {
        let Reduction { measurements: mut data, tally, trace } = reduce(self, model, &marker);
        let mut well_observed = data.epochs.iter().filter(|epoch| epoch.measurements.len() >= 3);
        let first_s = well_observed.next().ok_or(Refusal::TooFewSatellites)?.time_s;
        require_span(well_observed.next_back().map_or(0.0, |last| last.time_s - first_s))?;

        let (mut noise, mut edits) = (Noise::initial(self.options, self.sampling_s), Edits::default());
        let mut diagnostics = Vec::from_iter(settle_timing(&mut data, &noise));
        diagnostics.extend(tally.diagnostics());
        let mut movement = Movement::in_phases(&data);
        edits.gross(&mut data);
        let mut estimates = Estimates::new(&data, &noise)?;
        for pass in 1..MOST_PASSES {
            let residuals = std::mem::take(&mut estimates.residuals);
            let find_jumps = || {
                let jumps = jumps(data.whole(), |index| residuals[index].phase_m);
                if pass == 1 {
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
            drop((jumps, residuals));
            estimates = Estimates::new(&data, &noise)?;
        }
        data.recentre(&estimates.clocks_m);
        let ambiguities = AmbiguityReport::default();
        Ok((
            Fit { marker, data, noise, edits, tally, trace, movement, ambiguities, diagnostics },
            estimates.shift_m,
        ))
    }
}

fn adjust(data: &Measurements, noise: &Noise) -> Result<Adjustment, Refusal> {
    Adjustment::new(data.whole(), noise).ok_or(Refusal::TooFewSatellites)
}

/// All that editing needs of a pass, whose memory the next one can then use.
struct Estimates {
    residuals: Vec<Residual>,
    clocks_m: Vec<f64>,
    shift_m: Ecef,
}

impl Estimates {
    fn new(data: &Measurements, noise: &Noise) -> Result<Self, Refusal> {
        let adjustment = adjust(data, noise)?;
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
