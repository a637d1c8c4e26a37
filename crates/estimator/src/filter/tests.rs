use nalgebra::{DMatrix, DVector};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Reach::{AllSatellites, OneSatellite};
use super::*;

type SparseRow = Vec<(State, f64)>;

/// A filter that also keeps its rows, for a dense solution of the same problem.
#[derive(Default)]
struct Twin {
    filter: Filter,
    rows: Vec<(SparseRow, f64, f64)>,
}

impl Twin {
    fn observe(&mut self, row: &[(State, f64)], value: f64, sigma: f64) {
        self.filter.observe(row, value, sigma.powi(-2));
        self.rows.push((row.to_vec(), value, sigma));
    }
}

/// A small day with the scales of a real one: millimetre phases, metre codes, no priors on clocks or ambiguities.
#[test]
fn the_smoother_equals_a_dense_least_squares_solution() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut twin = Twin::default();
    let height = twin.filter.introduce(AllSatellites);
    let mut ambiguities: Vec<(State, f64)> = Vec::new();
    let (mut delays, mut pairs) = (Vec::<State>::new(), vec![(height, height)]);
    for epoch in 0..40 {
        let delay = twin.filter.introduce(AllSatellites);
        if let Some(&previous) = delays.last() {
            twin.observe(&[(delay, 1.0), (previous, -1.0)], 0.0, 1e-3);
            twin.filter.eliminate(previous);
            pairs.push((previous, delay));
        }
        delays.push(delay);
        if epoch % 6 == 5 {
            twin.filter.eliminate(ambiguities.remove(0).0);
        }
        while ambiguities.len() < 5 + epoch {
            let reach = if random.random() { AllSatellites } else { OneSatellite };
            ambiguities.push((twin.filter.introduce(reach), random.random_range(-30.0..30.0)));
        }
        let clock = twin.filter.introduce(AllSatellites);
        for &(ambiguity, ambiguity_m) in &ambiguities {
            let sine: f64 = random.random_range(0.12..1.0);
            let row = [(height, -sine), (delay, 1.0 / sine), (clock, 1.0), (ambiguity, 1.0)];
            twin.observe(&row, ambiguity_m + 0.2 / sine + random.random_range(-5e-3..5e-3), 3e-3);
            twin.observe(&row[..3], 0.2 / sine + random.random_range(-2.0..2.0), 1.0);
        }
        pairs.extend([(delay, delay), (delay, height), (clock, ambiguities[0].0)]);
        twin.filter.eliminate(clock);
    }
    let smoother = twin.filter.finish().unwrap();
    let values = smoother.values();

    let mut design = DMatrix::zeros(twin.rows.len(), values.len());
    for (index, (row, _, sigma)) in twin.rows.iter().enumerate() {
        row.iter().for_each(|(state, coefficient)| design[(index, state.index())] = coefficient / sigma);
    }
    let observed =
        DVector::from_iterator(twin.rows.len(), twin.rows.iter().map(|(_, value, sigma)| value / sigma));
    let (q, r) = design.clone().qr().unpack();
    let root = r.clone().try_inverse().unwrap();
    let (dense, covariance) = (&root * (q.transpose() * &observed), &root * root.transpose());

    for (value, expected) in values.iter().zip(&dense) {
        assert!((value - expected).abs() < 1e-8, "{value} against {expected}");
    }
    for ((a, b), found) in pairs.iter().zip(smoother.covariances(&pairs)) {
        let expected = covariance[(a.index(), b.index())];
        assert!((found / expected - 1.0).abs() < 1e-7, "{found} against {expected}");
    }
    assert!((smoother.chi_square - (design * dense - observed).norm_squared()).abs() < 1e-3);
    let log_determinant: f64 = r.diagonal().iter().map(|pivot| 2.0 * pivot.abs().ln()).sum();
    assert!((smoother.log_determinant() - log_determinant).abs() < 1e-6);
}

#[test]
fn an_undetermined_state_gives_no_solution() {
    let mut filter = Filter::default();
    let (a, b) = (filter.introduce(AllSatellites), filter.introduce(OneSatellite));
    filter.observe(&[(a, 1.0), (b, 1.0)], 1.0, 1.0);
    assert!(filter.finish().is_none());
}
