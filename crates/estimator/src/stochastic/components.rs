//! The variance components, as logarithms, with the prior that pulls each towards the usual.
//!
//! | Variance of | Its logarithm |
//! |---|---|
//! | a phase's white error | its system's + exponent · ln(1/sin e) + turbulence(t) |
//! | a step of a slant error | the usual + its satellite's + turbulence(t) |
//! | a step of a gradient | the day's + turbulence(t) |
//! | a step of the wet delay | the day's + liveliness(t) |

use std::ops::Range;
use std::sync::Arc;

use nalgebra::{DMatrix, DVector};
use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::satellite::{Satellite, System};
use zenwet_measurement::Decimated;

use super::fits::ErrorSource;
use crate::adjustment::{Activity, Dynamics, NODE_SPACING_S, Noise, SlantNoise, m2_per_s};
use crate::options::{Smoothness, SolveOptions};

/// ln(1/sin e) at 27°, where the phases' noise is known best and does not depend on the exponent.
const PIVOT: f64 = 0.8;
/// No step changes a logarithm by more, so that the search cannot leap out of the likely region.
const LONGEST_STEP: f64 = 2.0;
/// No component leaves its usual value by more than this many of its prior sigmas.
const BOUND_SIGMAS: f64 = 8.0;
/// At knots closer than this, a smooth walk's weights would swamp the precision of the arithmetic.
const CLOSEST_KNOTS_S: f64 = 30.0;

/// Values that scatter about the usual one; with a correlation time, they are an activity's nodes.
struct Group {
    name: &'static str,
    positions: Range<usize>,
    sigma: f64,
    correlation_s: Option<f64>,
}

#[derive(Default)]
struct Prior {
    usual: Vec<f64>,
    groups: Vec<Group>,
}

impl Prior {
    /// Returns the position of the first value.
    fn add(&mut self, name: &'static str, usual: &[f64], sigma: f64, correlation_s: Option<f64>) -> usize {
        let first = self.usual.len();
        self.usual.extend(usual);
        self.groups.push(Group { name, positions: first..self.usual.len(), sigma, correlation_s });
        first
    }

    /// The inverse of its covariance.
    fn precision(&self) -> DMatrix<f64> {
        let mut precision = DMatrix::zeros(self.usual.len(), self.usual.len());
        for Group { positions, sigma, correlation_s, .. } in &self.groups {
            let correlation = correlation_s.map_or(0.0, |seconds| (-NODE_SPACING_S / seconds).exp());
            let weight = 1.0 / (sigma * sigma * (1.0 - correlation * correlation));
            precision[(positions.start, positions.start)] = sigma.powi(-2);
            for this in positions.clone().skip(1) {
                precision[(this, this)] = weight;
                precision[(this - 1, this - 1)] += weight * correlation * correlation;
                precision[(this, this - 1)] = -weight * correlation;
                precision[(this - 1, this)] = -weight * correlation;
            }
        }
        precision
    }
}

/// The positions are those of each group's first value; `None` for what is not learnt.
pub(super) struct Components {
    values: DVector<f64>,
    prior: Prior,
    start_s: f64,
    nodes: usize,
    needs_wider_knots: bool,
    /// These satellites have data, and are in order.
    satellites: Vec<Satellite>,
    turbulence: usize,
    /// The systems' variances start at the first position, and the exponent is at the second.
    phase: Option<(usize, usize)>,
    /// The usual variance is at the first position, and the satellites' start at the second.
    slant: Option<(usize, usize)>,
    /// The day's strength is at the first position, and the hourly nodes start at the second.
    zwd: Option<(usize, usize)>,
    gradient: Option<usize>,
}

impl Components {
    /// Each starts at its usual value: about the median of the real days in the accuracy tests.
    pub fn new(decimated: Decimated, editing: &Noise, options: &SolveOptions) -> Self {
        let times_s = [decimated.epochs.first(), decimated.epochs.last()];
        let [start_s, end_s] = times_s.map(|epoch| epoch.map_or(0.0, |epoch| epoch.time_s));
        let steady = vec![0.0; ((end_s - start_s) / NODE_SPACING_S) as usize + 2];
        let mut satellites: Vec<Satellite> = decimated.data.arcs.iter().map(|arc| arc.satellite).collect();
        satellites.sort_unstable();
        satellites.dedup();
        let learns_zwd = options.smoothness == Smoothness::RandomWalk(None);

        let mut prior = Prior::default();
        let turbulence = prior.add("the turbulence", &steady, 0.8, Some(4.0 * 3600.0));
        let phase = options.learns_weights.then(|| {
            // About half of what editing took for white noise is slant error.
            let at_pivot = |sigma_m: f64| (0.5 * sigma_m * sigma_m).ln() + editing.elevation_exponent * PIVOT;
            (
                prior.add("the phases' noise", &editing.phase_sigma_m.map(at_pivot), 1.0, None),
                prior.add("the noise's growth towards the horizon", &[2.0], 0.2, None),
            )
        });
        let slant = options.models_correlated_errors.then(|| {
            (
                prior.add("the slant error", &[2.0 * 0.0015_f64.ln()], 1.5, None),
                prior.add("a satellite's slant error", &vec![0.0; satellites.len()], 0.5, None),
            )
        });
        let zwd = learns_zwd.then(|| {
            (
                prior.add("the wet delay's noise", &[m2_per_s(4.0).ln()], 1.5, None),
                prior.add("the wet delay's noise in some hours", &steady, 1.0, Some(2.0 * 3600.0)),
            )
        });
        let gradient = (options.gradient_noise_mm_per_sqrt_h.filter(|_| options.learns_gradient_noise))
            .map(|usual| prior.add("the gradients' noise", &[m2_per_s(usual).ln()], 0.7, None));
        Self {
            values: DVector::from_column_slice(&prior.usual),
            prior,
            start_s,
            nodes: steady.len(),
            needs_wider_knots: decimated.data.epochs.iter().any(|epoch| epoch.spacing_s < CLOSEST_KNOTS_S),
            satellites,
            turbulence,
            phase,
            slant,
            zwd,
            gradient,
        }
    }

    fn activity(&self, first: usize) -> Arc<Activity> {
        let log_factors = self.values.as_slice()[first..][..self.nodes].to_vec();
        Arc::new(Activity { start_s: self.start_s, log_factors })
    }

    /// The model that these values give. What they do not cover stays as in editing.
    pub fn noise(&self, editing: &Noise) -> Noise {
        let (mut noise, turbulence) = (editing.clone(), self.activity(self.turbulence));
        let sigma = |position: usize| (0.5 * self.values[position]).exp();
        if let Some((systems, exponent)) = self.phase {
            noise.elevation_exponent = self.values[exponent];
            let to_zenith = (-0.5 * noise.elevation_exponent * PIVOT).exp();
            noise.phase_sigma_m = std::array::from_fn(|system| sigma(systems + system) * to_zenith);
            noise.phase_activity = Arc::clone(&turbulence);
        }
        if let Some((usual, satellites)) = self.slant {
            let mut scales = vec![1.0; Satellite::INDEX_COUNT];
            for (position, satellite) in (satellites..).zip(&self.satellites) {
                scales[satellite.index()] = sigma(position);
            }
            noise.slant =
                Some(SlantNoise { sigma_m: sigma(usual), scales, activity: Arc::clone(&turbulence) });
        }
        if let Some((daily, liveliness)) = self.zwd {
            noise.zwd.dynamics = Dynamics::SmoothWalk(self.values[daily].exp());
            noise.zwd.activity = self.activity(liveliness);
            noise.zwd.knot_spacing_s = self.needs_wider_knots.then_some(CLOSEST_KNOTS_S);
        }
        if let (Some(daily), Some(model)) = (self.gradient, &mut noise.gradient) {
            if let Dynamics::RandomWalk(m2_per_s) | Dynamics::BoundedWalk(m2_per_s) = &mut model.dynamics {
                *m2_per_s = self.values[daily].exp();
            }
            model.activity = turbulence;
        }
        noise
    }

    /// Replaces `found` by the derivatives of the logarithm of a row's variance.
    pub fn sensitivities(
        &self,
        noise: &Noise,
        source: &ErrorSource,
        time_s: f64,
        found: &mut Vec<(usize, f64)>,
    ) {
        let nodes = |activity: &Activity, first: usize, share: f64| {
            activity.nodes_at(time_s).map(|(node, weight)| (first + node, share * weight))
        };
        found.clear();
        match *source {
            ErrorSource::Phase { satellite, sin_elevation, share } => {
                let Some((systems, exponent)) = self.phase else { return };
                let system: System = satellite.system();
                found.extend([
                    (systems + system as usize, share),
                    (exponent, -share * (sin_elevation.ln() + PIVOT)),
                ]);
                found.extend(nodes(&noise.phase_activity, self.turbulence, share));
            }
            ErrorSource::Slant(satellite) => {
                let (Some((usual, satellites)), Some(slant)) = (self.slant, &noise.slant) else { return };
                let rank = self.satellites.partition_point(|&other| other < satellite);
                found.extend([(usual, 1.0), (satellites + rank, 1.0)]);
                found.extend(nodes(&slant.activity, self.turbulence, 1.0));
            }
            ErrorSource::Zwd => {
                let Some((daily, liveliness)) = self.zwd else { return };
                found.push((daily, 1.0));
                found.extend(nodes(&noise.zwd.activity, liveliness, 1.0));
            }
            ErrorSource::Gradient => {
                let (Some(daily), Some(model)) = (self.gradient, &noise.gradient) else { return };
                found.push((daily, 1.0));
                found.extend(nodes(&model.activity, self.turbulence, 1.0));
            }
        }
    }

    /// The gradient and the curvature of −2 ln of the prior.
    pub fn prior_score(&self) -> (DVector<f64>, DMatrix<f64>) {
        let curvature = 2.0 * self.prior.precision();
        (&curvature * (&self.values - DVector::from_column_slice(&self.prior.usual)), curvature)
    }

    /// Subtracts a step as far as the bounds allow, and returns the part of it that was taken.
    pub fn descend(&mut self, step: &DVector<f64>) -> DVector<f64> {
        let before = self.values.clone();
        for group in &self.prior.groups {
            for position in group.positions.clone() {
                let (usual, reach) = (self.prior.usual[position], BOUND_SIGMAS * group.sigma);
                let moved = before[position] - step[position].clamp(-LONGEST_STEP, LONGEST_STEP);
                self.values[position] = moved.clamp(usual - reach, usual + reach);
            }
        }
        before - &self.values
    }

    /// Says which components the bounds have stopped.
    pub fn at_bounds(&self) -> Vec<Diagnostic> {
        let stopped = |sign: f64| {
            let is_stopped = move |group: &&Group| {
                let excess = |position: usize| sign * (self.values[position] - self.prior.usual[position]);
                group.positions.clone().any(|position| excess(position) > 0.999 * BOUND_SIGMAS * group.sigma)
            };
            listed(self.prior.groups.iter().filter(is_stopped).map(|group| group.name))
        };
        let sides = [(1.0, Bearing::Assumed, "upper", "small"), (-1.0, Bearing::Note, "lower", "large")];
        let said = sides.into_iter().filter_map(|(sign, bearing, side, size)| {
            let names = Some(stopped(sign)).filter(|names| !names.is_empty())?;
            let message =
                format!("the search ended at its {side} bound for {names}, so the sigmas may be too {size}");
            Some(Diagnostic::new(bearing, "noise_at_bound", message))
        });
        said.collect()
    }
}
