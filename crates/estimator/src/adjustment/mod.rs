//! One pass of the filter and smoother over a station-day.
//!
//! Both estimators are this pass. With a knot at every epoch it is a Kalman filter; with knots hours apart, the
//! same eliminations are batch least squares with the clock removed epoch by epoch.

mod activity;
mod equation;
mod noise;
mod parameters;
mod process;
mod unknown;

use zenwet_core::frames::Ecef;
use zenwet_filter::{Smoother, Undetermined, smooth};
use zenwet_measurement::{Decimated, Measurements};

use crate::error::SolveError;
pub(crate) use activity::{Activity, NODE_SPACING_S};
pub(crate) use equation::Residual;
pub(crate) use noise::{BySystem, Noise, PositionModel, SlantNoise, slant_factor};
use parameters::Parameters;
pub(crate) use process::{Dynamics, Interpolation, Process, m2_per_s};
use unknown::Schedule;
pub(crate) use unknown::Unknown;

/// The smoothed solution.
pub(crate) struct Adjustment {
    pub smoother: Smoother,
    pub values: Vec<f64>,
    pub parameters: Parameters,
}

impl Adjustment {
    pub fn new(data: Decimated, noise: &Noise) -> Result<Self, SolveError> {
        Self::keeping(data, noise, |_| false)
    }

    /// The unknowns that `is_kept` picks also get their joint covariance.
    pub fn keeping(
        data: Decimated,
        noise: &Noise,
        is_kept: impl Fn(&Unknown) -> bool,
    ) -> Result<Self, SolveError> {
        let mut schedule = Schedule::default();
        let parameters = Parameters::new(data, noise, &mut schedule);
        schedule.keep(is_kept);
        let smoother = smooth(&schedule, |index, rows| {
            parameters.measure(data.data, noise, index, &data.epochs[index], rows)
        });
        // Every parameter has a prior, so only the arithmetic can leave one undetermined.
        let smoother = smoother
            .map_err(|Undetermined(parameter)| SolveError::Numerical(schedule.key(parameter).to_string()))?;
        Ok(Self { values: smoother.values(), smoother, parameters })
    }

    /// The correction to the marker's position in the antenna's main placement.
    pub fn shift_m(&self) -> Ecef {
        let position = self.parameters.epochs[self.parameters.main_epoch].position;
        Ecef::from(position.map(|parameter| self.values[parameter.index()]))
    }

    /// The correction to the receiver's clock at each epoch.
    pub fn clocks_m(&self) -> Vec<f64> {
        self.parameters.epochs.iter().map(|epoch| self.values[epoch.clock.index()]).collect()
    }

    /// Every measurement gets a residual, whether it is used or not. The adjustment must be of every epoch.
    pub fn residuals(&self, data: &Measurements) -> Vec<Residual> {
        let mut residuals = Vec::with_capacity(data.all.len());
        for (index, epoch) in data.epochs.iter().enumerate() {
            residuals.extend(
                self.parameters.equations(data, index, epoch).map(|equation| equation.residual(&self.values)),
            );
        }
        residuals
    }
}
