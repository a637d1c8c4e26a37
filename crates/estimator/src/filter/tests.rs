use nalgebra::{DMatrix, DVector};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Reach::{AllSatellites, OneSatellite};
use super::plan::Step;
use super::*;

type SparseRow = Vec<(State, f64)>;

/// A satellite at an epoch: the shared part, and each row's own part, value and sigma.
struct Link {
    shared: SparseRow,
    rows: [(SparseRow, f64, f64); 2],
}

#[derive(Default)]
struct Problem {
    plan: Plan,
    epochs: Vec<Vec<Link>>,
    /// Sums of states that were alive together.
    sums: Vec<SparseRow>,
    ambiguities: Vec<State>,
}

impl Problem {
    /// A small day with the scales of a real one: millimetre phases, metre codes, hardly any prior knowledge.
    fn random(epochs: usize, constants: usize) -> Self {
        let (mut random, mut problem) = (ChaCha8Rng::seed_from_u64(epochs as u64), Self::default());
        let (plan, sums) = (&mut problem.plan, &mut problem.sums);
        let constants: Vec<State> =
            (0..constants).map(|_| plan.introduce_near(AllSatellites, 0.0, 1.0)).collect();
        let (mut delay, mut earlier) = (plan.introduce_near(AllSatellites, 0.15, 0.5), None);
        let mut arcs: Vec<(State, f64, State)> = Vec::new();
        for epoch in 0..epochs {
            let previous = delay;
            let slope = if earlier.is_some() { 0.6 } else { 0.0 };
            delay = plan.introduce_after((previous, 1.0 + slope), earlier.replace((previous, -0.6)), 1e-6);
            if epoch % 4 == 3 {
                arcs.remove(random.random_range(0..arcs.len()));
            }
            while arcs.len() < 5 + epoch / 2 {
                let [ambiguity, slant] =
                    [1e3, 3e-3].map(|sigma| plan.introduce_near(OneSatellite, 0.0, sigma));
                arcs.push((ambiguity, random.random_range(-30.0..30.0), slant));
                problem.ambiguities.push(ambiguity);
            }
            let clock = plan.introduce_near(AllSatellites, 0.0, 1e3);
            let mut links = Vec::new();
            for (ambiguity, ambiguity_m, slant) in &mut arcs {
                let sine: f64 = random.random_range(0.12..1.0);
                let mut shared = vec![(delay, 1.0 / sine), (clock, 1.0)];
                shared.extend(constants.iter().map(|&constant| (constant, random.random_range(-1.0..1.0))));
                let mut own = vec![(*ambiguity, 1.0), (*slant, 0.7)];
                if epoch % 5 == 4 {
                    *slant = plan.introduce_after((*slant, 0.6), None, 6e-6);
                    own.push((*slant, 0.3));
                }
                let phase = (own, *ambiguity_m + 0.2 / sine + random.random_range(-5e-3..5e-3), 3e-3);
                links.push(Link {
                    shared,
                    rows: [phase, (Vec::new(), 0.2 / sine + random.random_range(-2.0..2.0), 1.0)],
                });
            }
            plan.add_epoch(epoch);
            let mentioned = links.iter().flat_map(|link| link.shared.iter().chain(&link.rows[0].0));
            mentioned.for_each(|&(state, _)| plan.mention(state));
            sums.extend([vec![(delay, 1.0)], vec![(previous, -1.0), (delay, 1.0)]]);
            sums.push(vec![(delay, 2.0), (constants[0], 0.5)]);
            sums.extend((epoch % 3 == 0).then(|| vec![(clock, 1.0), (arcs[0].0, -1.0)]));
            problem.epochs.push(links);
        }
        problem
    }

    fn filtered(&self, wanted: Wanted) -> Option<Smoother> {
        run(&self.plan, wanted, |epoch, rows| {
            for link in &self.epochs[epoch] {
                rows.next_satellite();
                link.shared.iter().for_each(|&(state, coefficient)| rows.share(state, coefficient));
                for (own, value, sigma) in &link.rows {
                    rows.observe([0, 1, 2].map(|place| own.get(place).copied()), *value, sigma.powi(-2));
                }
            }
        })
    }

    /// The estimates and their covariance, by QR.
    fn dense(&self) -> (DVector<f64>, DMatrix<f64>) {
        let rows_of = |step: &Step| match *step {
            Step::Prior { state, mean, weight } => vec![(vec![(state, 1.0)], mean, weight.powf(-0.5))],
            Step::Tie { state, last, earlier, weight } => {
                vec![([(state, -1.0), last].into_iter().chain(earlier).collect(), 0.0, weight.powf(-0.5))]
            }
            Step::Epoch(epoch) => (self.epochs[epoch].iter())
                .flat_map(|link| {
                    link.rows
                        .iter()
                        .map(|(own, value, sigma)| ([&link.shared[..], own].concat(), *value, *sigma))
                })
                .collect(),
        };
        let rows: Vec<(SparseRow, f64, f64)> = self.plan.steps.iter().flat_map(rows_of).collect();
        let mut design = DMatrix::zeros(rows.len(), self.plan.lives.len());
        for (index, (row, _, sigma)) in rows.iter().enumerate() {
            row.iter().for_each(|(state, coefficient)| design[(index, state.index())] = coefficient / sigma);
        }
        let observed = DVector::from_iterator(rows.len(), rows.iter().map(|(_, value, sigma)| value / sigma));
        let (q, r) = design.qr().unpack();
        let root = r.try_inverse().unwrap();
        (&root * (q.transpose() * &observed), &root * root.transpose())
    }
}

#[test]
fn the_smoother_equals_a_dense_least_squares_solution() {
    // The filters meet at different kinds of step, and the shared parts fill one to three blocks.
    for (epochs, constants) in [(1, 1), (2, 1), (9, 16), (10, 5), (11, 6), (30, 1)] {
        let problem = Problem::random(epochs, constants);
        let smoother = problem.filtered(Wanted::AllStates).unwrap();
        let (values, covariance) = problem.dense();
        for (value, expected) in smoother.values().iter().zip(&values) {
            assert!((value - expected).abs() < 1e-8, "{epochs}: {value} against {expected}");
        }
        let mut requests = Variances::default();
        problem.sums.iter().for_each(|sum| _ = requests.request(sum.iter().copied()));
        for (sum, found) in problem.sums.iter().zip(requests.evaluate(&smoother)) {
            let pairs = sum.iter().flat_map(|a| sum.iter().map(move |b| (a, b)));
            let expected: f64 = pairs.map(|(a, b)| a.1 * b.1 * covariance[(a.0.index(), b.0.index())]).sum();
            assert!((found / expected - 1.0).abs() < 1e-7, "{epochs}: {found} against {expected}");
        }
    }
}

#[test]
fn kept_states_have_their_joint_covariance_though_they_never_met() {
    let mut problem = Problem::random(24, 1);
    problem.ambiguities.iter().for_each(|&state| problem.plan.keep(state));
    let (smoother, (values, covariance)) = (problem.filtered(Wanted::KeptStates).unwrap(), problem.dense());
    let (found, found_covariance) = (smoother.values(), smoother.kept_covariance());
    for &a in &problem.ambiguities {
        assert!((found[a.index()] - values[a.index()]).abs() < 1e-8);
        for &b in &problem.ambiguities {
            assert!((found_covariance.between(a, b) / covariance[(a.index(), b.index())] - 1.0).abs() < 1e-7);
        }
    }
}

#[test]
fn an_undetermined_state_gives_no_solution() {
    let mut problem = Problem::random(3, 1);
    problem.plan.introduce_near(OneSatellite, 0.0, f64::INFINITY);
    assert!(problem.filtered(Wanted::AllStates).is_none());

    // Two states of which only the sum is measured.
    let mut plan = Plan::default();
    let [a, b] = [AllSatellites, OneSatellite].map(|reach| plan.introduce_near(reach, 0.0, f64::INFINITY));
    plan.add_epoch(0);
    [a, b].into_iter().for_each(|state| plan.mention(state));
    let measure = |_, rows: &mut Rows| {
        rows.next_satellite();
        rows.share(a, 1.0);
        rows.observe([Some((b, 1.0)), None, None], 1.0, 1.0);
    };
    assert!(run(&plan, Wanted::AllStates, measure).is_none());
}
