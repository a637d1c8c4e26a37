//! The joint pass with free clocks against a dense adjustment of double differences.

use nalgebra::{DMatrix, DVector};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zenwet_core::frames::Ecef;
use zenwet_core::satellite::System;
use zenwet_core::signal::Observable;
use zenwet_core::time::GpsTime;
use zenwet_measurement::{AmbiguityArc, Epoch, Measurement, Measurements, UNKNOWN_CLOCK_M2};
use zenwet_observables::{Carriers, Signals, WideLaneSum};

use super::*;
use crate::adjustment::m2_per_s;
use crate::adjustment::noise::code_redundancy;
use crate::options::{Smoothness, SolveOptions};

const STATIONS: usize = 3;
const SATELLITES: usize = 6;
const EPOCHS: usize = 10;
const STEP_S: f64 = 300.0;
const ZWD_NOISE_MM_PER_SQRT_H: f64 = 5.0;
/// A station's columns are its three coordinates, its ZWD at each epoch, and its ambiguities.
const COLUMNS: usize = 3 + EPOCHS + SATELLITES;

/// The first station sees every satellite and the others the first, so both can serve as references.
fn is_seen(station: usize, epoch: usize, satellite: usize) -> bool {
    station == 0 || satellite == 0 || !(station + epoch + 2 * satellite).is_multiple_of(7)
}

fn station(number: usize, satellite_clocks_m: &DMatrix<f64>, random: &mut ChaCha8Rng) -> Measurements {
    let observables = ["C1C", "C2W", "L1C", "L2W"].map(|name| Observable::from_name(name).unwrap());
    let arc = |satellite: usize| AmbiguityArc {
        satellite: format!("G{:02}", satellite + 1).parse().unwrap(),
        signals: Signals {
            codes: [observables[0], observables[1]],
            phases: [observables[2], observables[3]],
        },
        carriers: Carriers { frequencies_hz: [1575.42e6, 1227.6e6] },
        clock_file: 0,
        end: 0,
        rough_ambiguity_m: 0.0,
        needs_code_bias: false,
        is_fixable: false,
        fixed: None,
    };
    let mut data = Measurements { arcs: (0..SATELLITES).map(arc).collect(), ..Measurements::default() };
    let ambiguities_m: [f64; SATELLITES] = std::array::from_fn(|_| random.random_range(-1.0..1.0));
    for epoch in 0..EPOCHS {
        let (start, receiver_m) = (data.all.len(), random.random_range(-5.0..5.0));
        for satellite in (0..SATELLITES).filter(|&satellite| is_seen(number, epoch, satellite)) {
            let (sine, azimuth_rad): (f64, f64) =
                (random.random_range(0.15..1.0), random.random_range(0.0..6.0));
            let cosine = (1.0 - sine * sine).sqrt();
            let range_m = receiver_m + satellite_clocks_m[(epoch, satellite)] + 0.1 / sine;
            data.all.push(Measurement {
                arc: satellite,
                code_m: range_m + random.random_range(-1.0..1.0),
                phase_m: range_m + ambiguities_m[satellite] + random.random_range(-0.02..0.02),
                rough_clock_m: 0.0,
                uses_code: true,
                uses_phase: true,
                line_of_sight: Ecef::new(cosine * azimuth_rad.sin(), cosine * azimuth_rad.cos(), sine),
                sin_elevation: sine,
                azimuth_deg: azimuth_rad.to_degrees(),
                range_rate_m_per_s: 0.0,
                hydrostatic_factor: 1.0 / sine,
                wet_factor: 1.0 / sine,
                gradient_factors: [0.0; 2],
                clock_variance_m2: UNKNOWN_CLOCK_M2,
                wide_lane: WideLaneSum::default(),
                wide_lane_pco_cycles: 0.0,
            });
        }
        data.epochs.push(Epoch {
            time: GpsTime::from_nanoseconds(0),
            time_s: STEP_S * epoch as f64,
            measurements: start..data.all.len(),
            spacing_s: STEP_S,
            clock_file: 0,
            clock_spacing_s: STEP_S,
            placement: 0,
            zhd_m: 0.0,
            code_steps_s: 0.0,
        });
    }
    data
}

/// The estimates and their covariance from double differences, which have no clock at all.
fn dense(stations: &[Measurements], noise: &Noise) -> (DVector<f64>, DMatrix<f64>) {
    let size = STATIONS * COLUMNS;
    let (mut normal, mut right) = (DMatrix::<f64>::zeros(size, size), DVector::<f64>::zeros(size));
    let mut add_prior = |terms: &[(usize, f64)], value: f64, variance: f64| {
        let row = DVector::from_fn(size, |column, _| {
            terms.iter().filter(|term| term.0 == column).map(|term| term.1).sum()
        });
        normal += &row * row.transpose() / variance;
        right += row * (value / variance);
    };
    for first in (0..size).step_by(COLUMNS) {
        (0..3).for_each(|axis| add_prior(&[(first + axis, 1.0)], 0.0, 1e4));
        add_prior(&[(first + 3, 1.0)], noise.zwd.mean_m, noise.zwd.sigma_m.powi(2));
        for knot in first + 4..first + 3 + EPOCHS {
            add_prior(&[(knot, 1.0), (knot - 1, -1.0)], 0.0, STEP_S * m2_per_s(ZWD_NOISE_MM_PER_SQRT_H));
        }
        (first + 3 + EPOCHS..first + COLUMNS).for_each(|ambiguity| add_prior(&[(ambiguity, 1.0)], 0.0, 1e6));
    }
    for (epoch, is_phase) in (0..EPOCHS).flat_map(|epoch| [(epoch, true), (epoch, false)]) {
        let seen: Vec<(usize, &Measurement)> = (stations.iter().enumerate())
            .flat_map(|(number, data)| data.at(&data.epochs[epoch]).iter().map(move |one| (number, one)))
            .collect();
        let mut design = DMatrix::zeros(seen.len(), size);
        for (row, &(number, one)) in seen.iter().enumerate() {
            (0..3).for_each(|axis| design[(row, number * COLUMNS + axis)] = -one.line_of_sight[axis]);
            design[(row, number * COLUMNS + 3 + epoch)] = one.wet_factor;
            design[(row, number * COLUMNS + 3 + EPOCHS + one.arc)] = f64::from(is_phase);
        }
        let values =
            DVector::from_fn(
                seen.len(),
                |row, _| if is_phase { seen[row].1.phase_m } else { seen[row].1.code_m },
            );
        let variances = DVector::from_fn(seen.len(), |row, _| match is_phase {
            true => noise.phase_variance_m2(System::Gps, seen[row].1, 1.0),
            false => {
                noise.code_variance_m2(System::Gps, seen[row].1) * code_redundancy(&stations[0].epochs[epoch])
            }
        });
        let pairs: Vec<_> = seen.iter().filter(|(number, one)| *number > 0 && one.arc > 0).collect();
        let differencing = DMatrix::from_fn(pairs.len(), seen.len(), |row, column| {
            let sign = |own: usize, of_column: usize| f64::from(of_column == own) - f64::from(of_column == 0);
            sign(pairs[row].0, seen[column].0) * sign(pairs[row].1.arc, seen[column].1.arc)
        });
        let covariance = &differencing * DMatrix::from_diagonal(&variances) * differencing.transpose();
        let design = &differencing * design;
        let weighted = design.transpose() * covariance.cholesky().unwrap().inverse();
        normal += &weighted * design;
        right += weighted * (differencing * values);
    }
    let factors = normal.cholesky().unwrap();
    (factors.solve(&right), factors.inverse())
}

#[test]
fn free_clocks_give_the_estimates_and_variances_of_double_differences() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let satellite_clocks_m = DMatrix::from_fn(EPOCHS, SATELLITES, |_, _| random.random_range(-40.0..40.0));
    let mut stations: Vec<_> =
        (0..STATIONS).map(|number| station(number, &satellite_clocks_m, &mut random)).collect();
    let clocks = SatelliteClocks::take_from(stations.iter_mut());
    let noise = Noise::initial(&SolveOptions {
        interval_s: STEP_S,
        smoothness: Smoothness::RandomWalk(Some(ZWD_NOISE_MM_PER_SQRT_H)),
        gradient_noise_mm_per_sqrt_h: None,
        learns_gradient_noise: false,
        learns_weights: false,
        models_correlated_errors: false,
        fixes_ambiguities: false,
        known_marker_m: None,
        reports_slants: false,
    });
    let members: Vec<_> = stations.iter().map(|data| Member { data: data.whole(), noise: &noise }).collect();
    let joint = JointAdjustment::new(&members, &clocks).unwrap();

    let (values, covariance) = dense(&stations, &noise);
    let (mut sums, mut compared) = (Sums::default(), Vec::new());
    for (number, adjustment) in joint.stations.iter().enumerate() {
        let epochs = &adjustment.parameters.epochs;
        let parameters =
            epochs[0].position.into_iter().chain(epochs.iter().map(|epoch| epoch.zwd.knots()[1]));
        for (column, parameter) in (number * COLUMNS..).zip(parameters) {
            compared.push((column, parameter, sums.push([(parameter, 1.0)])));
        }
    }
    let variances = joint.variances(&sums);
    // A free clock still has a prior of 100 m, which moves the estimates by a micrometre.
    for (column, parameter, request) in compared {
        assert!(
            (joint.value(parameter) - values[column]).abs() < 1e-5,
            "{column}: {} {}",
            joint.value(parameter),
            values[column]
        );
        assert!((variances[request] / covariance[(column, column)] - 1.0).abs() < 1e-5, "{column}");
    }
}
