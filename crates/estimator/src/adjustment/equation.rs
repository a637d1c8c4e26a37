//! The linearised measurement equation. The filter's rows, the residuals, the slants and the trace all come from here.
//!
//! ```text
//! code  = clock + ISB − los·δx + m_w ZWD + m_g (G_N cos A + G_E sin A) + horizon error + code bias
//! phase = clock + ISB − los·δx + m_w ZWD + m_g (G_N cos A + G_E sin A) + horizon error + slant error + ambiguity
//! ```
//!
//! The left sides are prefit residuals. The gradients' mapping m_g is that of Chen and Herring (1997). In a network
//! both also have the error of the satellite's clock.

use zenwet_filter::{Observation, Parameter, Rows, Term};
use zenwet_measurement::{AmbiguityArc, Epoch, Measurement, Measurements};

use super::noise::{Noise, code_redundancy, horizon_factor, slant_factor};
use super::parameters::{EpochParameters, Parameters};
use super::process::Interpolation;
use super::unknown::Unknown;

/// A row has two clocks, three coordinates, and two knots each of the ZWD, two gradients, an ISB and the horizon error.
const MOST_SHARED_TERMS: usize = 15;

/// A postfit residual is observed minus estimated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residual {
    pub code_m: f64,
    /// The slant and horizon errors are still in it.
    pub phase_m: f64,
}

/// The equation of one satellite's code and phase at one epoch. Each method hands its terms to a closure.
pub(crate) struct Equation<'a> {
    parameters: &'a Parameters,
    epoch: &'a EpochParameters,
    /// The measurement is the epoch's `rank`th, counted from zero.
    rank: usize,
    pub measurement: &'a Measurement,
    pub arc: &'a AmbiguityArc,
}

impl Equation<'_> {
    /// Code and phase have these terms in common.
    #[inline(always)]
    pub fn shared_terms(&self, mut term: impl FnMut(Unknown, Term)) {
        let (epoch, measurement, system) = (self.epoch, self.measurement, self.arc.satellite.system());
        term(Unknown::ReceiverClock, (epoch.clock, 1.0));
        for axis in 0..3 {
            term(Unknown::Position(axis), (epoch.position[axis], -measurement.line_of_sight[axis]));
        }
        knot_terms(Unknown::Zwd, Some(epoch.zwd), measurement.wet_factor, &mut term);
        for axis in 0..2 {
            knot_terms(
                Unknown::Gradient(axis),
                epoch.gradients[axis],
                measurement.gradient_factors[axis],
                &mut term,
            );
        }
        knot_terms(Unknown::Isb(system), epoch.isbs[system as usize], 1.0, &mut term);
        knot_terms(
            Unknown::HorizonError,
            epoch.horizon_error,
            horizon_factor(measurement.wet_factor),
            &mut term,
        );
        if let Some(&clock) = self.parameters.satellite_clocks.get(epoch.first_measurement + self.rank) {
            term(Unknown::SatelliteClock, (clock, 1.0));
        }
    }

    /// The slant error is far below the code's noise, so the code has no term in it.
    #[inline(always)]
    pub fn code_terms(&self, mut term: impl FnMut(Unknown, Term)) {
        let arc = self.measurement.arc;
        self.parameters.arcs[arc]
            .code_bias
            .into_iter()
            .for_each(|bias| term(Unknown::CodeBias(arc), (bias, 1.0)));
    }

    #[inline(always)]
    pub fn phase_terms(&self, mut term: impl FnMut(Unknown, Term)) {
        let (arc, parameters) = (self.measurement.arc, self.parameters);
        parameters.arcs[arc].ambiguity.into_iter().for_each(|own| term(Unknown::Ambiguity(arc), (own, 1.0)));
        if let Some(&slant) = parameters.slants.get(self.epoch.first_measurement + self.rank) {
            knot_terms(
                Unknown::SlantError(arc),
                Some(slant),
                slant_factor(self.measurement.wet_factor),
                &mut term,
            );
        }
    }

    /// The phase's terms add up to this. A fixed arc's ambiguity exceeds its parameter by a known amount.
    #[inline]
    pub fn phase_m(&self) -> f64 {
        self.measurement.phase_m - self.arc.single_difference_m()
    }

    /// Adds up the estimated terms of the unknowns that `is_wanted` picks.
    pub fn estimate_m(&self, values: &[f64], is_wanted: impl Fn(Unknown) -> bool) -> f64 {
        let mut sum_m = 0.0;
        let mut add = |unknown, (parameter, coefficient): Term| {
            sum_m += if is_wanted(unknown) { coefficient * values[parameter.index()] } else { 0.0 };
        };
        self.shared_terms(&mut add);
        self.code_terms(&mut add);
        self.phase_terms(&mut add);
        sum_m
    }

    #[inline]
    pub fn residual(&self, values: &[f64]) -> Residual {
        let add_to = |sum_m: &mut f64, unknown, (parameter, coefficient): Term| {
            if !matches!(unknown, Unknown::SlantError(_) | Unknown::HorizonError) {
                *sum_m += coefficient * values[parameter.index()];
            }
        };
        let (mut shared_m, mut code_m, mut phase_m) = (0.0, 0.0, 0.0);
        self.shared_terms(|unknown, term| add_to(&mut shared_m, unknown, term));
        self.code_terms(|unknown, term| add_to(&mut code_m, unknown, term));
        self.phase_terms(|unknown, term| add_to(&mut phase_m, unknown, term));
        Residual {
            code_m: self.measurement.code_m - shared_m - code_m,
            phase_m: self.phase_m() - shared_m - phase_m,
        }
    }
}

#[inline(always)]
fn knot_terms(
    unknown: Unknown,
    knots: Option<Interpolation>,
    factor: f64,
    term: &mut impl FnMut(Unknown, Term),
) {
    let [after, before] = knots.map_or([None; 2], |knots| knots.times(factor));
    after.into_iter().for_each(|after| term(unknown, after));
    before.into_iter().for_each(|before| term(unknown, before));
}

/// A few terms, gathered without allocating.
struct TermList<const MOST: usize>([Term; MOST], usize);

impl<const MOST: usize> TermList<MOST> {
    #[inline(always)]
    fn new() -> Self {
        Self([(Parameter::default(), 0.0); MOST], 0)
    }

    #[inline(always)]
    fn push(&mut self, term: Term) {
        self.0[self.1] = term;
        self.1 += 1;
    }

    #[inline(always)]
    fn as_slice(&self) -> &[Term] {
        &self.0[..self.1]
    }
}

impl Parameters {
    /// Gives an equation for each measurement of an epoch, which is the pass's `index`th.
    pub fn equations<'a>(
        &'a self,
        data: &'a Measurements,
        index: usize,
        epoch: &Epoch,
    ) -> impl Iterator<Item = Equation<'a>> + use<'a> {
        data.at(epoch).iter().enumerate().map(move |(rank, measurement)| Equation {
            parameters: self,
            epoch: &self.epochs[index],
            rank,
            measurement,
            arc: &data.arcs[measurement.arc],
        })
    }

    /// Gives the filter the rows of an epoch.
    pub(super) fn measure(
        &self,
        data: &Measurements,
        noise: &Noise,
        index: usize,
        epoch: &Epoch,
        rows: &mut Rows,
    ) {
        let (code_redundancy, phase_redundancy) = (code_redundancy(epoch), noise.phase_redundancy(epoch));
        let activity = noise.phase_activity.factor_at(epoch.time_s);
        for equation in self.equations(data, index, epoch) {
            let (measurement, system) = (equation.measurement, equation.arc.satellite.system());
            let (mut shared, mut code, mut phase) =
                (TermList::<MOST_SHARED_TERMS>::new(), TermList::<1>::new(), TermList::<3>::new());
            equation.shared_terms(|_, term| shared.push(term));
            equation.code_terms(|_, term| code.push(term));
            equation.phase_terms(|_, term| phase.push(term));
            let weight = |is_used: bool, variance_m2: f64| if is_used { 1.0 / variance_m2 } else { 0.0 };
            let code_weight =
                weight(measurement.uses_code, noise.code_variance_m2(system, measurement) * code_redundancy);
            let phase_variance_m2 = noise.phase_variance_m2(system, measurement, activity) * phase_redundancy;
            let observations = [
                Observation { own: code.as_slice(), value: measurement.code_m, weight: code_weight },
                Observation {
                    own: phase.as_slice(),
                    value: equation.phase_m(),
                    weight: weight(measurement.uses_phase, phase_variance_m2),
                },
            ];
            rows.add(shared.as_slice(), &observations);
        }
    }
}
