//! One pass of the filter and smoother over a station-day.
//!
//! Both estimators are this pass. With a knot at every epoch it is a Kalman filter; with knots hours apart, the
//! same eliminations are batch least squares with the clock removed epoch by epoch.

mod activity;
mod equation;
mod joint;
mod noise;
mod parameters;
mod process;
mod satellite_clocks;
mod unknown;

use std::sync::Arc;

use zenwet_core::frames::Ecef;
use zenwet_filter::{Rows, Smoother, Undetermined, smooth};
use zenwet_measurement::{Decimated, Measurements};

use crate::error::SolveError;
pub(crate) use activity::{Activity, NODE_SPACING_S};
pub(crate) use equation::Residual;
pub(crate) use joint::{JointAdjustment, Member, StationArc, Tie};
pub(crate) use noise::{BySystem, Noise, PositionModel, SlantNoise, USUAL_GRADIENT_M, slant_factor};
use parameters::{Layout, Parameters};
pub(crate) use process::{Dynamics, Interpolation, Process, m2_per_s};
pub(crate) use satellite_clocks::SatelliteClocks;
use unknown::Schedule;
pub(crate) use unknown::Unknown;

/// One station's smoothed solution. A network's stations share the smoother and the values.
pub(crate) struct Adjustment {
    pub smoother: Arc<Smoother>,
    pub values: Arc<Vec<f64>>,
    pub parameters: Parameters,
}

fn smoothed(
    schedule: &Schedule,
    measure: impl Fn(usize, &mut Rows) + Sync,
) -> Result<Arc<Smoother>, SolveError> {
    // Every parameter has a prior, so only the arithmetic can leave one undetermined.
    let failed = |Undetermined(parameter)| SolveError::Numerical(schedule.key(parameter).to_string());
    smooth(schedule, measure).map(Arc::new).map_err(failed)
}

impl Adjustment {
    pub fn new(data: Decimated, noise: &Noise) -> Result<Self, SolveError> {
        Self::keeping(data, noise, &[])
    }

    /// The ambiguities of the kept arcs also get their joint covariance.
    pub fn keeping(data: Decimated, noise: &Noise, kept_arcs: &[usize]) -> Result<Self, SolveError> {
        let (mut schedule, mut layout) = (Schedule::default(), Layout::new(data, noise));
        (0..data.epochs.len()).for_each(|index| layout.advance(&mut schedule, index, &[]));
        let parameters = layout.parameters;
        schedule.keep(kept_arcs.iter().filter_map(|&arc| parameters.arcs[arc].ambiguity));
        let smoother = smoothed(&schedule, |index, rows| {
            parameters.measure(data.data, noise, index, &data.epochs[index], rows)
        })?;
        Ok(Self { values: Arc::new(smoother.values()), smoother, parameters })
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
