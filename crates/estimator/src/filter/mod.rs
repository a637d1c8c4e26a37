//! A Kalman filter in information form, with states that come and go, and its smoother.
//!
//! A measurement adds its weighted outer product to the information matrix, which stays symmetric and needs no
//! large initial variances. A state that has ended is removed by one step of Cholesky elimination. The rows so
//! removed are those of the square-root information matrix, scaled by their pivots (Bierman 1977, chapter X), and
//! the smoother substitutes them backwards. A time update is the same two moves: the new state is tied to the old
//! by a row weighted with the process noise, and the old one is eliminated.
//!
//! None of this depends on the direction of time. So one filter starts from each end of a [`Plan`], side by side;
//! where they meet, their information is added, and the smoother works outwards from there.

mod covariance;
mod information;
mod kernels;
mod plan;
mod rows;
mod smoother;
mod sweep;
#[cfg(test)]
mod tests;
mod variances;

pub(crate) use plan::{Plan, Reach, State};
pub(crate) use rows::Rows;
pub(crate) use smoother::Smoother;
use sweep::{End, Sweep};
pub(crate) use variances::Variances;

/// Which states the result must give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    AllStates,
    /// Those of [`Plan::keep`], which spares storing what the smoother needs.
    KeptStates,
}

/// Filters a plan; `measure` gives the rows of an epoch. `None` if some state was not determined.
pub(crate) fn run(
    plan: &Plan,
    wanted: Wanted,
    measure: impl Fn(usize, &mut Rows) + Sync,
) -> Option<Smoother> {
    let shared_slots = plan.most_shared_states();
    let from = |end| Sweep::to_middle(plan, end, shared_slots, wanted, &measure);
    let (early, late) = rayon::join(|| from(End::First), || from(End::Last));
    let middle = Sweep::meeting(plan, [&early, &late]);
    Smoother::new([early.record, late.record], middle.record)
}
