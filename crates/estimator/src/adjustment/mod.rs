//! One pass of the filter and smoother over a station-day.
//!
//! Both estimators are this pass. With a knot at every epoch it is a Kalman filter; with knots hours apart, the
//! same eliminations are batch least squares with the clock removed epoch by epoch.

mod layout;
mod noise;
mod process;
mod rows;

use zenwet_core::frames::Ecef;

use crate::filter::{self, Plan, Smoother, Wanted};
use crate::measurements::{Measurements, Thinned};
use layout::Layout;
pub(crate) use noise::{BySystem, Noise, USUAL_WET_NOISE_MM_PER_SQRT_H};
pub(crate) use process::{Blend, Motion, m2_per_s};
pub(crate) use rows::Residual;

fn run(data: Thinned, noise: &Noise, wanted: Wanted, kept_arcs: &[usize]) -> Option<(Layout, Smoother)> {
    let mut plan = Plan::default();
    let layout = Layout::new(data, noise, &mut plan);
    kept_arcs.iter().filter_map(|&arc| layout.arcs[arc].ambiguity).for_each(|state| plan.keep(state));
    let smoother = filter::run(&plan, wanted, |index, rows| {
        layout.measure(data.data, noise, data.epoch(index), &layout.epochs[index], rows);
    })?;
    Some((layout, smoother))
}

/// −2 ln L of the data, less what depends on neither the wet delay's noise nor the slant error's
/// (Harvey 1989, section 3.4).
pub(crate) fn unlikelihood(data: Thinned, noise: &Noise) -> Option<f64> {
    let (layout, result) = run(data, noise, Wanted::KeptStates, &[])?;
    Some(result.chi_square() + result.log_determinant() + layout.log_process_variances)
}

/// The smoothed solution.
pub(crate) struct Adjustment {
    pub smoother: Smoother,
    pub values: Vec<f64>,
    pub states: Layout,
}

impl Adjustment {
    pub fn new(data: Thinned, noise: &Noise) -> Option<Self> {
        run(data, noise, Wanted::AllStates, &[]).map(Self::smoothed)
    }

    /// Gives only the ambiguities of these arcs, but with their joint covariance.
    pub fn of_ambiguities(data: Thinned, noise: &Noise, arcs: &[usize]) -> Option<Self> {
        run(data, noise, Wanted::KeptStates, arcs).map(Self::smoothed)
    }

    fn smoothed((states, smoother): (Layout, Smoother)) -> Self {
        Self { values: smoother.values(), smoother, states }
    }

    /// The correction to the marker's position.
    pub fn shift_m(&self) -> Ecef {
        self.states.shift_m(&self.values)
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
