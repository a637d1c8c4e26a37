//! One pass of the filter and smoother over a station-day.
//!
//! Both estimators are this pass. With a knot at every epoch it is a Kalman filter; with knots hours apart, the
//! same eliminations are batch least squares with the clock removed epoch by epoch.

mod activity;
mod layout;
mod noise;
mod process;
mod rows;

use zenwet_core::frames::Ecef;

use crate::Refusal;
use crate::filter::{self, Plan, Smoother, Wanted};
use crate::measurements::{Measurements, Thinned};
pub(crate) use activity::{Activity, NODE_SPACING_S};
use layout::Layout;
pub(crate) use noise::{BySystem, Noise, PositionModel, SlantNoise, slant_factor};
pub(crate) use process::{Blend, Motion, Process, m2_per_s};
pub(crate) use rows::Residual;

/// The smoothed solution.
pub(crate) struct Adjustment {
    pub smoother: Smoother,
    pub values: Vec<f64>,
    pub states: Layout,
}

impl Adjustment {
    pub fn new(data: Thinned, noise: &Noise) -> Result<Self, Refusal> {
        Self::run(data, noise, Wanted::AllStates, &[])
    }

    /// Gives only the ambiguities of these arcs, but with their joint covariance.
    pub fn of_ambiguities(data: Thinned, noise: &Noise, arcs: &[usize]) -> Result<Self, Refusal> {
        Self::run(data, noise, Wanted::KeptStates, arcs)
    }

    fn run(data: Thinned, noise: &Noise, wanted: Wanted, kept_arcs: &[usize]) -> Result<Self, Refusal> {
        let mut plan = Plan::default();
        let states = Layout::new(data, noise, &mut plan);
        kept_arcs.iter().filter_map(|&arc| states.arcs[arc].ambiguity).for_each(|state| plan.keep(state));
        let smoother = filter::run(&plan, wanted, |index, rows| {
            states.measure(data.data, noise, &data.epochs[index], &states.epochs[index], rows);
        });
        // Every state has a prior, so only the arithmetic can leave one undetermined.
        let smoother = smoother.ok_or(Refusal::Numerical)?;
        Ok(Self { values: smoother.values(), smoother, states })
    }

    /// The correction to the marker's position in the antenna's main placement.
    pub fn shift_m(&self) -> Ecef {
        self.shift_at_m(self.states.main_epoch)
    }

    /// The correction to the marker's position at an epoch.
    pub fn shift_at_m(&self, epoch: usize) -> Ecef {
        Ecef::from(self.states.epochs[epoch].position.map(|state| self.values[state.index()]))
    }

    /// The correction to the receiver's clock at each epoch.
    pub fn clocks_m(&self) -> Vec<f64> {
        self.states.epochs.iter().map(|states| self.values[states.clock.index()]).collect()
    }

    /// One for each measurement, whether used or not. The adjustment must be of every epoch.
    pub fn residuals(&self, data: &Measurements) -> Vec<Residual> {
        self.states.residuals(data, &self.values)
    }
}
