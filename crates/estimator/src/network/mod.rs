//! A network: a core of stations is solved together, and gives its satellite clocks to the rest (Zumberge et al. 1997).

mod core_clocks;
mod membership;
mod passes;
mod shared_errors;

use zenwet_core::frames::Ecef;
use zenwet_filter::Sums;

use crate::adjustment::{JointAdjustment, Member};
pub use crate::ambiguities::DoubleDifference;
use crate::ambiguities::{UsableArc, fix_jointly, usable_arcs};
use crate::error::{Cancellation, SolveError};
use crate::fit::Fit;
use crate::solution::{Draft, Solution};
use crate::solve::Station;
use core_clocks::CoreClocks;
pub use membership::{Exclusion, spread_out};
use passes::JointFit;
use shared_errors::SharedErrors;

/// What became of one station that was offered to the core.
pub enum Role {
    /// It was solved with the others.
    Core {
        /// Its delays and position.
        solution: Box<Solution>,
        /// How many times noisier than the others its phases are, if that cost it most of its weight.
        noisier_by: Option<f64>,
    },
    /// The core had no room for it.
    Spare,
    /// It would have spoilt the others.
    Excluded(Exclusion),
}

/// The outcome of [`solve_network`].
pub struct NetworkSolution {
    /// One for each station, in their order. Those outside the core are yet to be solved, by [`crate::solve()`].
    pub roles: Vec<Role>,
    /// `None` if every station was excluded.
    pub core: Option<Core>,
}

/// What the stations that were solved together give to any other.
pub struct Core {
    pub(crate) clocks: CoreClocks,
    pub(crate) shared_errors: SharedErrors,
    /// Each station's position, and its arcs with their whole ambiguities.
    stations: Vec<(Ecef, Vec<UsableArc>)>,
    /// The share of the satellites' clocks of which the products said nothing.
    pub unknown_clock_share: f64,
    /// The number of the products' clocks that the stations contradicted.
    pub contradicted_clocks: usize,
    /// The number of independent double differences that were long enough to try.
    pub usable_double_differences: usize,
    /// Those that were fixed.
    pub fixed_double_differences: Vec<DoubleDifference>,
}

impl Core {
    /// The longest distance between two of its stations.
    pub fn extent_m(&self) -> f64 {
        let positions_m = || self.stations.iter().map(|(position_m, _)| position_m);
        positions_m().flat_map(|one| positions_m().map(move |other| (one - other).norm())).fold(0.0, f64::max)
    }

    /// The arcs of the station against which one at this place fixes its ambiguities: the nearest that has its share.
    pub(crate) fn nearest(&self, position_m: &Ecef) -> &[UsableArc] {
        let tracked_s = |arcs: &[UsableArc]| arcs.iter().map(UsableArc::length_s).sum::<f64>();
        let cost = |(other_m, arcs): &(Ecef, Vec<UsableArc>)| {
            (1.0 + (other_m - position_m).norm()) / tracked_s(arcs).powi(2)
        };
        self.stations.iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).map_or(&[], |(_, arcs)| arcs)
    }
}

/// Solves as many of the stations together as time and memory allow. `is_cancelled` is asked between the passes.
pub fn solve_network(
    stations: &[Station],
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<NetworkSolution, SolveError> {
    let cancellation = Cancellation(is_cancelled);
    let mut exclusions = vec![None; stations.len()];
    let joint_fit = JointFit::tested(stations, &mut exclusions, cancellation)?;
    let mut roles: Vec<Role> =
        exclusions.into_iter().map(|exclusion| exclusion.map_or(Role::Spare, Role::Excluded)).collect();
    let Some(mut joint_fit) = joint_fit else { return Ok(NetworkSolution { roles, core: None }) };
    joint_fit.hold_known_positions()?;
    let JointFit { indices, options, mut fits, clocks, noisier_by } = joint_fit;
    cancellation.check()?;
    let integers = fix_jointly(&mut fits, &options, &clocks)?;
    cancellation.check()?;

    let members: Vec<Member> = fits.iter().map(Fit::whole).collect();
    let (joint, mut sums) = (JointAdjustment::with(&members, &clocks, &integers.ties, &[])?, Sums::default());
    let drafts: Vec<Draft> = (indices.iter().zip(&fits).zip(&joint.stations))
        .map(|((&index, fit), adjustment)| {
            Draft::request(stations[index].preprocessed, stations[index].options, fit, adjustment, &mut sums)
        })
        .collect();
    let shared_errors = SharedErrors::request(&fits, &joint, &mut sums);
    let variances_m2 = joint.variances(&sums);
    for ((index, draft), noisier_by) in indices.into_iter().zip(drafts).zip(noisier_by) {
        roles[index] = Role::Core { solution: Box::new(draft.finish(&variances_m2)), noisier_by };
    }
    let core = Core {
        clocks: CoreClocks::new(&fits, &clocks, &joint),
        shared_errors: shared_errors.finish(&variances_m2),
        stations: with_whole_ambiguities(&fits, &joint),
        unknown_clock_share: clocks.unknown_share(),
        contradicted_clocks: clocks.all.iter().filter(|clock| clock.is_contradicted).count(),
        usable_double_differences: integers.usable,
        fixed_double_differences: integers.fixed,
    };
    Ok(NetworkSolution { roles, core: Some(core) })
}

fn with_whole_ambiguities(fits: &[Fit], joint: &JointAdjustment) -> Vec<(Ecef, Vec<UsableArc>)> {
    let stations = fits.iter().zip(&joint.stations).map(|(fit, adjustment)| {
        let whole = usable_arcs(fit.data.whole()).into_iter().filter_map(|arc| {
            let estimate_m = joint.value(adjustment.parameters.arcs[arc.arc].ambiguity?);
            Some(UsableArc { known_m: arc.known_m + estimate_m, ..arc })
        });
        (fit.marker.position_m, whole.collect())
    });
    stations.collect()
}
