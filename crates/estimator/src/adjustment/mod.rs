//! One pass of the filter and smoother over a station-day.
//!
//! Both estimators are this pass. With a knot at every epoch it is a Kalman filter; with knots hours apart, the
//! same eliminations are batch least squares with the clock removed epoch by epoch.

mod lifetimes;
mod noise;
mod process;
mod rows;

use zenwet_core::frames::Ecef;

use crate::filter::{Filter, Smoother, State};
use crate::measurements::Measurements;
use lifetimes::Constants;
pub(crate) use noise::{BySystem, Noise, USUAL_WET_NOISE_MM_PER_SQRT_H};
pub(crate) use process::{Blend, Motion, Process, ProcessModel};
use rows::{EpochStates, LinkStates, Row};

/// Far wider than what the reduction leaves in each.
const CLOCK_SIGMA_M: f64 = 1e3;
const AMBIGUITY_SIGMA_M: f64 = 1e3;
/// Code delays differ between GLONASS channels by some metres.
const CODE_BIAS_SIGMA_M: f64 = 5.0;

/// Observed minus estimated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residual {
    pub code_m: f64,
    /// With the arc's drift still in it.
    pub phase_m: f64,
    /// The part of `phase_m` that the arc's drift explains.
    pub drift_m: f64,
}

/// The smoothed solution.
pub(crate) struct Adjustment {
    pub smoother: Smoother,
    pub values: Vec<f64>,
    pub position: [State; 3],
    pub wet_delay: Process,
    /// North and east; empty without gradients.
    pub gradients: Vec<Process>,
    /// By arc; tied arcs have their leader's.
    pub ambiguities: Vec<Option<State>>,
    pub epochs: Vec<EpochStates>,
    links: Vec<LinkStates>,
    /// Σ ln(variance) over the rows that tie knots together.
    pub log_process_variances: f64,
}

impl Adjustment {
    /// `kept_arcs` have their ambiguities alive to the end, so that their joint covariance can be had.
    pub fn new(data: &Measurements, noise: &Noise, kept_arcs: &[usize]) -> Option<Self> {
        let mut filter = Filter::default();
        let position = [(); 3].map(|()| filter.introduce_near(0.0, noise.position_sigma_m));
        let mut wet_delay = Process::new(noise.wet_delay);
        let mut gradients: Vec<Process> =
            noise.gradient.iter().flat_map(|&model| [model; 2]).map(Process::new).collect();
        let mut ambiguities = Constants::ambiguities(data, AMBIGUITY_SIGMA_M, kept_arcs);
        let mut code_biases = Constants::code_biases(data, CODE_BIAS_SIGMA_M);
        let mut drifts = lifetimes::Drifts::new(data, noise);
        let mut system_biases = lifetimes::SystemBiases::new(data, noise);
        let (mut epochs, mut links) =
            (Vec::with_capacity(data.epochs.len()), Vec::with_capacity(data.all.len()));
        let code_redundancy = noise.code_redundancy();

        for (epoch_index, epoch) in data.epochs.iter().enumerate() {
            let states = EpochStates {
                wet_delay: wet_delay.advance(&mut filter, epoch.time_s),
                gradients: [0, 1]
                    .map(|axis| Some(gradients.get_mut(axis)?.advance(&mut filter, epoch.time_s))),
                system_biases: system_biases.advance(&mut filter, epoch),
                clock: filter.introduce_near(0.0, CLOCK_SIGMA_M),
            };
            for measurement in data.at(epoch) {
                let arc = &data.arcs[measurement.arc];
                let system = arc.satellite.system();
                let link = LinkStates {
                    ambiguity: ambiguities.state(&mut filter, measurement.arc),
                    code_bias: code_biases.state(&mut filter, measurement.arc),
                    drift: drifts.advance(&mut filter, measurement.arc, epoch.time_s),
                };
                let mut row = Row::shared(&position, &states, system, measurement);
                if measurement.uses_code {
                    let weight = 1.0 / (noise.code_variance_m2(system, measurement) * code_redundancy);
                    filter.observe(row.of_code(&link), measurement.code_m, weight);
                }
                if measurement.uses_phase {
                    let phase_m = measurement.phase_m - arc.tie.map_or(0.0, |(_, excess_m)| excess_m);
                    filter.observe(
                        row.of_phase(&link),
                        phase_m,
                        1.0 / noise.phase_variance_m2(system, measurement),
                    );
                }
                links.push(link);
            }
            filter.eliminate(states.clock);
            for measurement in data.at(epoch) {
                drifts.retire(&mut filter, measurement.arc, epoch_index);
                ambiguities.retire(&mut filter, measurement.arc, epoch_index);
                code_biases.retire(&mut filter, measurement.arc, epoch_index);
            }
            epochs.push(states);
        }

        let smoother = filter.finish()?;
        Some(Self {
            values: smoother.values(),
            smoother,
            position,
            log_process_variances: wet_delay.log_variances + drifts.log_variances(),
            wet_delay,
            gradients,
            ambiguities: ambiguities.by_arc(),
            epochs,
            links,
        })
    }

    /// The correction to the marker's position.
    pub fn shift_m(&self) -> Ecef {
        Ecef::from(self.position.map(|state| self.values[state.index()]))
    }

    /// One for each measurement, whether used or not.
    pub fn residuals(&self, data: &Measurements) -> Vec<Residual> {
        let value = |state: Option<State>| state.map_or(0.0, |state| self.values[state.index()]);
        let mut residuals = Vec::with_capacity(data.all.len());
        for (epoch, states) in data.epochs.iter().zip(&self.epochs) {
            for (measurement, link) in data.at(epoch).iter().zip(&self.links[epoch.measurements.clone()]) {
                let arc = &data.arcs[measurement.arc];
                let shared_m = Row::shared(&self.position, states, arc.satellite.system(), measurement)
                    .value(&self.values);
                let ambiguity_m = value(link.ambiguity) + arc.tie.map_or(0.0, |(_, excess_m)| excess_m);
                residuals.push(Residual {
                    code_m: measurement.code_m - shared_m - value(link.code_bias),
                    phase_m: measurement.phase_m - shared_m - ambiguity_m,
                    drift_m: link.drift.map_or(0.0, |drift| drift.value(&self.values)),
                });
            }
        }
        residuals
    }
}
