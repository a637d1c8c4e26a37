use nalgebra::{DMatrix, DVector};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::schedule::Step;
use super::*;

type SparseRow = Vec<Term>;

/// A satellite at an epoch: the shared part, and each row's own part, value and sigma.
struct Link {
    shared: SparseRow,
    rows: [(SparseRow, f64, f64); 2],
}

#[derive(Default)]
struct Problem {
    schedule: Schedule<&'static str>,
    epochs: Vec<Vec<Link>>,
    /// Sums of parameters that were active together.
    sums: Vec<SparseRow>,
    ambiguities: Vec<Parameter>,
}

impl Problem {
    /// A small day with the scales of a real one: millimetre phases, metre codes, hardly any prior knowledge.
    fn random(epochs: usize, constants: usize) -> Self {
        let (mut random, mut problem) = (ChaCha8Rng::seed_from_u64(epochs as u64), Self::default());
        let (schedule, sums) = (&mut problem.schedule, &mut problem.sums);
        let constants: Vec<Parameter> = (0..constants).map(|_| schedule.add("constant", 0.0, 1.0)).collect();
        let (mut delay, mut earlier) = (schedule.add("delay", 0.15, 0.5), None);
        let mut arcs: Vec<(Parameter, f64, Parameter)> = Vec::new();
        for epoch in 0..epochs {
            let previous = delay;
            let slope = if earlier.is_some() { 0.6 } else { 0.0 };
            let prediction: SparseRow =
                [(previous, 1.0 + slope)].into_iter().chain(earlier.replace((previous, -0.6))).collect();
            delay = schedule.add_successor("delay", &prediction, 1e-6);
            if epoch % 4 == 3 {
                arcs.remove(random.random_range(0..arcs.len()));
            }
            while arcs.len() < 5 + epoch / 2 {
                let [ambiguity, slant] =
                    [("ambiguity", 1e3), ("slant", 3e-3)].map(|(key, sigma)| schedule.add(key, 0.0, sigma));
                arcs.push((ambiguity, random.random_range(-30.0..30.0), slant));
                problem.ambiguities.push(ambiguity);
            }
            let clock = schedule.add("clock", 0.0, 1e3);
            let mut links = Vec::new();
            for (ambiguity, ambiguity_m, slant) in &mut arcs {
                let sine: f64 = random.random_range(0.12..1.0);
                let mut shared = vec![(delay, 1.0 / sine), (clock, 1.0)];
                shared.extend(constants.iter().map(|&constant| (constant, random.random_range(-1.0..1.0))));
                let mut own = vec![(*ambiguity, 1.0), (*slant, 0.7)];
                if epoch % 5 == 4 {
                    *slant = schedule.add_successor("slant", &[(*slant, 0.6)], 6e-6);
                    own.push((*slant, 0.3));
                }
                let phase = (own, *ambiguity_m + 0.2 / sine + random.random_range(-5e-3..5e-3), 3e-3);
                links.push(Link {
                    shared,
                    rows: [phase, (Vec::new(), 0.2 / sine + random.random_range(-2.0..2.0), 1.0)],
                });
            }
            let mentioned = links.iter().flat_map(|link| link.shared.iter().chain(&link.rows[0].0));
            schedule.add_epoch(epoch, mentioned.map(|term| term.0));
            sums.extend([vec![(delay, 1.0)], vec![(previous, -1.0), (delay, 1.0)]]);
            sums.push(vec![(delay, 2.0), (constants[0], 0.5)]);
            sums.extend((epoch % 3 == 0).then(|| vec![(clock, 1.0), (arcs[0].0, -1.0)]));
            problem.epochs.push(links);
        }
        problem
    }

    fn filtered(&self) -> Result<Smoother, Undetermined> {
        smooth(&self.schedule, |epoch, rows| {
            for link in &self.epochs[epoch] {
                let observations = link.rows.each_ref();
                let observations = observations.map(|(own, value, sigma)| Observation {
                    own,
                    value: *value,
                    weight: sigma.powi(-2),
                });
                rows.add(&link.shared, &observations);
            }
        })
    }

    /// The estimates and their covariance, by QR.
    fn dense(&self) -> (DVector<f64>, DMatrix<f64>) {
        let rows_of = |step: &Step| match *step {
            Step::Constraint { terms, count, value, weight } => {
                vec![(terms[..count].to_vec(), value, weight.powf(-0.5))]
            }
            Step::Epoch(epoch) => (self.epochs[epoch].iter())
                .flat_map(|link| {
                    link.rows
                        .iter()
                        .map(|(own, value, sigma)| ([&link.shared[..], own].concat(), *value, *sigma))
                })
                .collect(),
        };
        let rows: Vec<(SparseRow, f64, f64)> = self.schedule.steps.iter().flat_map(rows_of).collect();
        let mut design = DMatrix::zeros(rows.len(), self.schedule.validities.len());
        for (index, (row, _, sigma)) in rows.iter().enumerate() {
            row.iter().for_each(|(parameter, coefficient)| {
                design[(index, parameter.index())] = coefficient / sigma
            });
        }
        let observed = DVector::from_iterator(rows.len(), rows.iter().map(|(_, value, sigma)| value / sigma));
        let (q, r) = design.qr().unpack();
        let root = r.try_inverse().unwrap();
        (&root * (q.transpose() * &observed), &root * root.transpose())
    }
}

#[test]
fn the_smoother_equals_a_dense_least_squares_solution() {
    // The filters meet at different kinds of step, and the shared terms fill part of a block or overflow it.
    for (epochs, constants) in [(1, 1), (2, 1), (9, 16), (9, 28), (10, 5), (11, 6), (30, 1)] {
        let problem = Problem::random(epochs, constants);
        let smoother = problem.filtered().unwrap();
        let (values, covariance) = problem.dense();
        for (value, expected) in smoother.values().iter().zip(&values) {
            assert!((value - expected).abs() < 1e-8, "{epochs}: {value} against {expected}");
        }
        let mut requests = Sums::default();
        problem.sums.iter().for_each(|sum| _ = requests.push(sum.iter().copied()));
        for (sum, found) in problem.sums.iter().zip(smoother.variances(&requests)) {
            let pairs = sum.iter().flat_map(|a| sum.iter().map(move |b| (a, b)));
            let expected: f64 = pairs.map(|(a, b)| a.1 * b.1 * covariance[(a.0.index(), b.0.index())]).sum();
            assert!((found / expected - 1.0).abs() < 1e-7, "{epochs}: {found} against {expected}");
        }
    }
}

#[test]
fn kept_parameters_have_their_joint_covariance_though_they_never_met() {
    let mut problem = Problem::random(24, 1);
    problem.schedule.keep(problem.ambiguities.iter().copied());
    let (smoother, (values, covariance)) = (problem.filtered().unwrap(), problem.dense());
    let (found, found_covariance) = (smoother.values(), smoother.kept_covariance());
    for &a in &problem.ambiguities {
        assert!((found[a.index()] - values[a.index()]).abs() < 1e-8);
        for &b in &problem.ambiguities {
            assert!((found_covariance.between(a, b) / covariance[(a.index(), b.index())] - 1.0).abs() < 1e-7);
        }
    }
}

#[test]
fn an_undetermined_parameter_is_named() {
    let mut problem = Problem::random(3, 1);
    problem.schedule.add("loose", 0.0, f64::INFINITY);
    let Err(Undetermined(parameter)) = problem.filtered() else { panic!("it was solved") };
    assert_eq!(*problem.schedule.key(parameter), "loose");

    // Only the sum of these two is measured.
    let mut schedule = Schedule::default();
    let [a, b] = ["a", "b"].map(|key| schedule.add(key, 0.0, f64::INFINITY));
    schedule.add_epoch(0, [a, b]);
    let measure = |_, rows: &mut Rows| {
        rows.add(&[(a, 1.0)], &[Observation { own: &[(b, 1.0)], value: 1.0, weight: 1.0 }]);
    };
    assert!(smooth(&schedule, measure).is_err());
}
