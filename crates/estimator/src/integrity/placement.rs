//! Tests of the antenna's position: whether it stepped at some time, and whether a given one fits.

use nalgebra::Matrix3;
use zenwet_core::frames::{Ecef, Enu};
use zenwet_core::time::GpsTime;
use zenwet_filter::{Parameter, Sums};
use zenwet_measurement::{Decimated, Epoch, Marker, Measurements};

use crate::adjustment::{Adjustment, Noise, PositionModel};
use crate::error::SolveError;

/// This step is so small that a day of them hides no real one, yet far above the rounding of the covariances.
const PROBING_STEP_M: f64 = 0.0002;
/// A smaller step costs the delay under 3 mm, and unmodelled loading can mimic it.
const SMALLEST_STEP_M: f64 = 0.025;
/// Three degrees of freedom reach this by chance once in 700,000 trials. The largest of 45 real days is 23.
const STEP_CHI_SQUARE: f64 = 30.0;
/// A held height that is off by this costs the delay 4 mm. A day's own height scatters by a third of it.
const LARGEST_HEIGHT_OFFSET_M: f64 = 0.02;
const LARGEST_OFFSET_M: f64 = 0.03;
/// Three degrees of freedom reach this by chance once in a thousand trials.
const OFFSET_CHI_SQUARE: f64 = 16.3;

/// A step of the antenna, at some time between two epochs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PositionBreak {
    /// The last epoch before it and the first after it, in seconds of the day.
    pub between_s: [f64; 2],
    pub times: [GpsTime; 2],
    pub displacement_m: Enu,
}

impl PositionBreak {
    pub fn between(epochs: &[Epoch], displacement_m: &Ecef, marker: &Marker) -> Self {
        Self {
            between_s: [epochs[0].time_s, epochs[1].time_s],
            times: [epochs[0].time, epochs[1].time],
            displacement_m: marker.frame.to_local(displacement_m),
        }
    }
}

/// A given position that the data contradict.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disagreement {
    /// It leads from the given position to the estimated one.
    pub offset_m: Enu,
}

/// A vector whose coordinates are sums of parameters, with its place among the requested variances.
struct Vector {
    first_request: usize,
    value_m: Ecef,
}

const AXIS_PAIRS: [(usize, usize); 3] = [(0, 1), (0, 2), (1, 2)];

impl Vector {
    /// The sum of these positions, each times its factor.
    fn request(positions: &[([Parameter; 3], f64)], values: &[f64], requests: &mut Sums) -> Self {
        let along =
            |axis: usize| positions.iter().map(move |(parameters, factor)| (parameters[axis], *factor));
        let [first_request, ..] = [0, 1, 2].map(|axis| requests.push(along(axis)));
        AXIS_PAIRS.into_iter().for_each(|(one, other)| _ = requests.push(along(one).chain(along(other))));
        let value_m =
            Ecef::from_fn(|axis, _| along(axis).map(|(parameter, by)| by * values[parameter.index()]).sum());
        Self { first_request, value_m }
    }

    fn covariance_m2(&self, variances_m2: &[f64]) -> Matrix3<f64> {
        let (own, summed) = variances_m2[self.first_request..].split_at(3);
        let mut covariance = Matrix3::from_diagonal(&Ecef::from_column_slice(own));
        for ((one, other), sum_m2) in AXIS_PAIRS.into_iter().zip(summed) {
            covariance[(one, other)] = 0.5 * (sum_m2 - own[one] - own[other]);
            covariance[(other, one)] = covariance[(one, other)];
        }
        covariance
    }
}

/// A test for a step of the antenna. The position is allowed a tiny step before each epoch, and what the data make of
/// that step, with its prior taken out again, tests for one of any size (de Jong and Penzer 1998). Unbroken phases
/// and the satellites' geometry both count, so the test sees across gaps.
pub(crate) struct StepTest<'a> {
    steps: Vec<(&'a [Epoch], Vector)>,
}

impl<'a> StepTest<'a> {
    /// The model that the test's pass must have.
    pub fn noise(noise: &Noise) -> Noise {
        Noise { position: PositionModel::Stepping(PROBING_STEP_M), ..noise.clone() }
    }

    pub fn request(data: Decimated<'a>, adjustment: &Adjustment, requests: &mut Sums) -> Self {
        let steps = (data.epochs.windows(2).zip(adjustment.parameters.epochs.windows(2)))
            .filter(|(epochs, _)| epochs[0].placement == epochs[1].placement)
            .map(|(epochs, parameters)| {
                let difference = [(parameters[1].position, 1.0), (parameters[0].position, -1.0)];
                (epochs, Vector::request(&difference, &adjustment.values, requests))
            });
        Self { steps: steps.collect() }
    }

    /// The likeliest step with its χ², if it is beyond doubt.
    pub fn likeliest(&self, variances_m2: &[f64], marker: &Marker) -> Option<(f64, PositionBreak)> {
        let tests = self.steps.iter().filter_map(|(epochs, step)| {
            let with_prior = step.covariance_m2(variances_m2).try_inverse()?;
            let information = with_prior - Matrix3::identity() * PROBING_STEP_M.powi(-2);
            let score = with_prior * step.value_m;
            let displacement_m = information.cholesky()?.solve(&score);
            Some((displacement_m.dot(&score), displacement_m, epochs))
        });
        let large = tests.filter(|(_, displacement_m, _)| displacement_m.norm() > SMALLEST_STEP_M);
        let (chi_square, displacement_m, epochs) = large.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (chi_square > STEP_CHI_SQUARE)
            .then(|| (chi_square, PositionBreak::between(epochs, &displacement_m, marker)))
    }
}

/// A lone station's likeliest step, if it is beyond doubt.
pub(crate) fn find_break(
    data: Decimated,
    noise: &Noise,
    marker: &Marker,
) -> Result<Option<PositionBreak>, SolveError> {
    let (adjustment, mut requests) = (Adjustment::new(data, &StepTest::noise(noise))?, Sums::default());
    let test = StepTest::request(data, &adjustment, &mut requests);
    Ok(test.likeliest(&adjustment.smoother.variances(&requests), marker).map(|(_, step)| step))
}

/// Numbers the placements between the breaks, and leaves out the epochs that could belong to either side of one.
pub(crate) fn divide(data: &mut Measurements, breaks: &[PositionBreak]) {
    for epoch in &mut data.epochs {
        epoch.placement = breaks.iter().filter(|step| step.between_s[1] <= epoch.time_s).count();
        if breaks.iter().any(|step| step.between_s[0] < epoch.time_s && epoch.time_s < step.between_s[1]) {
            for measurement in &mut data.all[epoch.measurements.clone()] {
                (measurement.uses_code, measurement.uses_phase) = (false, false);
            }
        }
    }
}

/// A test of a given position against a pass in which it is free.
pub(crate) struct PositionTest {
    /// Each placement has its offset from the given position.
    offsets: Vec<(usize, Vector)>,
    main_placement: usize,
    main_offset_m: Ecef,
}

impl PositionTest {
    pub fn request(data: Decimated, adjustment: &Adjustment, requests: &mut Sums) -> Self {
        let mut firsts: Vec<_> = data.epochs.iter().zip(&adjustment.parameters.epochs).collect();
        firsts.dedup_by_key(|(epoch, _)| epoch.placement);
        let offsets = firsts.into_iter().map(|(epoch, parameters)| {
            (epoch.placement, Vector::request(&[(parameters.position, 1.0)], &adjustment.values, requests))
        });
        let main_placement = data.epochs[data.main_epoch()].placement;
        Self { offsets: offsets.collect(), main_placement, main_offset_m: adjustment.shift_m() }
    }

    /// Holds the marker in the placements where the data agree with it. If they agree in none, the user's word is
    /// still taken for the main placement, and the disagreement is returned.
    pub fn hold(&self, variances_m2: &[f64], marker: &Marker) -> (PositionModel, Option<Disagreement>) {
        let agrees = |offset: &Vector| {
            let (offset_m, covariance) = (offset.value_m, offset.covariance_m2(variances_m2).cholesky());
            let chi_square = covariance.map_or(0.0, |covariance| covariance.solve(&offset_m).dot(&offset_m));
            let is_small = offset_m.norm() < LARGEST_OFFSET_M
                && marker.frame.to_local(&offset_m).up.abs() < LARGEST_HEIGHT_OFFSET_M;
            is_small || chi_square < OFFSET_CHI_SQUARE
        };
        let agreeing: Vec<usize> =
            self.offsets.iter().filter(|(_, offset)| agrees(offset)).map(|pair| pair.0).collect();
        if !agreeing.is_empty() {
            return (PositionModel::Held(agreeing), None);
        }
        let offset_m = marker.frame.to_local(&self.main_offset_m);
        (PositionModel::Held(vec![self.main_placement]), Some(Disagreement { offset_m }))
    }
}

/// Tests and holds a lone station's given position.
pub(crate) fn hold(
    data: Decimated,
    noise: &Noise,
    marker: &Marker,
) -> Result<(PositionModel, Option<Disagreement>), SolveError> {
    let (adjustment, mut requests) = (Adjustment::new(data, noise)?, Sums::default());
    let test = PositionTest::request(data, &adjustment, &mut requests);
    Ok(test.hold(&adjustment.smoother.variances(&requests), marker))
}
