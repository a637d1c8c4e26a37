//! One pass of the filter and smoother over a station-day.
//!
//! Both estimators are this pass. With a knot at every epoch it is a Kalman filter; with knots hours apart, the
//! same eliminations are batch least squares with the clock removed epoch by epoch.

mod lifetimes;
mod noise;
mod process;
mod rows;

use zenwet_core::frames::Ecef;

use crate::filter::{Filter, Reach, Smoother, State};
use crate::measurements::Measurements;
use lifetimes::{Constants, SlantErrors, SystemBiases};
pub(crate) use noise::{BySystem, Noise, USUAL_WET_NOISE_MM_PER_SQRT_H};
pub(crate) use process::{Blend, Motion, Process, m2_per_s};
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
    /// With the slant error still in it.
    pub phase_m: f64,
}

/// The states of a pass.
pub(crate) struct Layout {
    pub position: [State; 3],
    pub wet_delay: Process,
    /// North and east; empty without gradients.
    pub gradients: Vec<Process>,
    /// By arc; tied arcs have their leader's.
    pub ambiguities: Vec<Option<State>>,
    code_biases: Vec<Option<State>>,
    pub epochs: Vec<EpochStates>,
    /// Σ ln(variance) over the rows that tie the knots of wet delay and slant errors together.
    log_process_variances: f64,
}

/// The forward pass. `kept_arcs` have their ambiguities alive to the end.
fn run(filter: &mut Filter, data: &Measurements, noise: &Noise, kept_arcs: &[usize]) -> Layout {
    let position = [(); 3].map(|()| filter.introduce_near(Reach::AllSatellites, 0.0, noise.position_sigma_m));
    let mut wet_delay = Process::new(noise.wet_delay.clone());
    let mut gradients: Vec<Process> =
        noise.gradient.iter().flat_map(|model| [model; 2]).cloned().map(Process::new).collect();
    let mut ambiguities = Constants::ambiguities(data, AMBIGUITY_SIGMA_M, kept_arcs);
    let mut code_biases = Constants::code_biases(data, CODE_BIAS_SIGMA_M);
    let (mut slant_errors, mut system_biases) =
        (SlantErrors::new(data, noise), SystemBiases::new(data, noise));
    let mut epochs = Vec::with_capacity(data.epochs.len());
    let code_redundancy = noise.code_redundancy();

    for (epoch_index, epoch) in data.epochs.iter().enumerate() {
        let states = EpochStates {
            wet_delay: wet_delay.advance(filter, epoch.time_s),
            gradients: [0, 1].map(|axis| Some(gradients.get_mut(axis)?.advance(filter, epoch.time_s))),
            system_biases: system_biases.advance(filter, epoch),
            clock: filter.introduce_near(Reach::AllSatellites, 0.0, CLOCK_SIGMA_M),
        };
        for measurement in data.at(epoch) {
            let arc = &data.arcs[measurement.arc];
            let system = arc.satellite.system();
            let link = LinkStates {
                ambiguity: ambiguities.state(filter, measurement.arc),
                code_bias: code_biases.state(filter, measurement.arc),
                slant_error: slant_errors.advance(filter, measurement.arc, epoch.time_s),
            };
            let mut row = Row::shared(&position, &states, system, measurement);
            if measurement.uses_code {
                let weight = 1.0 / (noise.code_variance_m2(system, measurement) * code_redundancy);
                filter.observe(row.of_code(&link), measurement.code_m, weight);
            }
            if measurement.uses_phase {
                let phase_m = measurement.phase_m - arc.tie.map_or(0.0, |(_, excess_m)| excess_m);
                filter.observe(
                    row.of_phase(&link, measurement),
                    phase_m,
                    1.0 / noise.phase_variance_m2(system, measurement),
                );
            }
        }
        filter.eliminate(states.clock);
        for measurement in data.at(epoch) {
            slant_errors.retire(filter, measurement.arc, epoch_index);
            ambiguities.retire(filter, measurement.arc, epoch_index);
            code_biases.retire(filter, measurement.arc, epoch_index);
        }
        epochs.push(states);
    }
    let log_process_variances = wet_delay.log_variances + slant_errors.log_variances();
    let (ambiguities, code_biases) = (ambiguities.by_arc(), code_biases.by_arc());
    Layout { position, wet_delay, gradients, ambiguities, code_biases, epochs, log_process_variances }
}

/// −2 ln L of the data, less what depends on neither the wet delay's noise nor the slant error's
/// (Harvey 1989, section 3.4).
pub(crate) fn unlikelihood(data: &Measurements, noise: &Noise) -> Option<f64> {
    let mut filter = Filter::forward_only();
    let layout = run(&mut filter, data, noise, &[]);
    let result = filter.finish()?;
    Some(result.chi_square + result.log_determinant() + layout.log_process_variances)
}

/// The smoothed solution.
pub(crate) struct Adjustment {
    pub smoother: Smoother,
    pub values: Vec<f64>,
    pub states: Layout,
}

impl Adjustment {
    pub fn new(data: &Measurements, noise: &Noise) -> Option<Self> {
        // Generous, since room that is never touched costs nothing.
        let satellites = data.all.len().div_ceil(data.epochs.len().max(1));
        Self::of(
            Filter::with_room_for(10 * data.epochs.len() + data.all.len() / 2, 5 * satellites),
            data,
            noise,
            &[],
        )
    }

    /// Gives only the ambiguities of these arcs, but with their joint covariance.
    pub fn of_ambiguities(data: &Measurements, noise: &Noise, arcs: &[usize]) -> Option<Self> {
        Self::of(Filter::forward_only(), data, noise, arcs)
    }

    fn of(mut filter: Filter, data: &Measurements, noise: &Noise, kept_arcs: &[usize]) -> Option<Self> {
        let states = run(&mut filter, data, noise, kept_arcs);
        let smoother = filter.finish()?;
        Some(Self { values: smoother.values(), smoother, states })
    }

    /// The correction to the marker's position.
    pub fn shift_m(&self) -> Ecef {
        Ecef::from(self.states.position.map(|state| self.values[state.index()]))
    }

    /// The correction to the receiver's clock at each epoch.
    pub fn clocks_m(&self) -> Vec<f64> {
        self.states.epochs.iter().map(|states| self.values[states.clock.index()]).collect()
    }

    /// One for each measurement, whether used or not.
    pub fn residuals(&self, data: &Measurements) -> Vec<Residual> {
        let value = |state: Option<State>| state.map_or(0.0, |state| self.values[state.index()]);
        let mut residuals = Vec::with_capacity(data.all.len());
        for (epoch, states) in data.epochs.iter().zip(&self.states.epochs) {
            for measurement in data.at(epoch) {
                let arc = &data.arcs[measurement.arc];
                let shared_m =
                    Row::shared(&self.states.position, states, arc.satellite.system(), measurement)
                        .value(&self.values);
                let ambiguity_m = value(self.states.ambiguities[measurement.arc])
                    + arc.tie.map_or(0.0, |(_, excess_m)| excess_m);
                residuals.push(Residual {
                    code_m: measurement.code_m - shared_m - value(self.states.code_biases[measurement.arc]),
                    phase_m: measurement.phase_m - shared_m - ambiguity_m,
                });
            }
        }
        residuals
    }
}
