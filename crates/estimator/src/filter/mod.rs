//! A Kalman filter in information form, with states that come and go, and its smoother.
//!
//! A measurement adds its weighted outer product to the information matrix, which stays symmetric and needs no
//! large initial variances. A state that has ended is removed by one step of Cholesky elimination. The rows so
//! removed are those of the square-root information matrix, scaled by their pivots (Bierman 1977, chapter X), and
//! the smoother substitutes them backwards. A time update is the same two moves: the new state is tied to the old
//! by a row weighted with the process noise, and the old one is eliminated.

mod information;
mod kernels;
mod smoother;
#[cfg(test)]
mod tests;
mod variances;

use information::Information;
pub(crate) use information::LONGEST_ROW;
pub(crate) use smoother::Smoother;
pub(crate) use variances::Variances;

/// One scalar unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State(u32);

impl State {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A removed state, as `value − gains · (the states then alive)` plus an error of this variance.
struct Elimination {
    state: State,
    value: f64,
    variance: f64,
    /// Where its gains end in [`Smoother::gains`]; they start where the previous ones end.
    gains_end: usize,
}

/// How many rows will mention a state. It decides where the state is stored, and so only the speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    AllSatellites,
    OneSatellite,
}

/// The forward pass. Living states occupy slots of a dense matrix, and slots are reused.
#[derive(Default)]
pub(crate) struct Filter {
    information: Information,
    /// Ends with the highest occupied slot.
    occupants: Vec<Option<State>>,
    /// Whether the rows that the smoother needs are thrown away.
    is_forward_only: bool,
    smoother: Smoother,
}

impl Filter {
    /// A filter that will eliminate about so many states, with about so many alive.
    pub fn with_room_for(eliminations: usize, alive: usize) -> Self {
        let mut filter = Self::default();
        filter.smoother.gains.reserve(eliminations * (kernels::FRONT + alive).div_ceil(kernels::LANES));
        filter
    }

    /// A filter whose result gives the likelihood, and estimates only of the states that are alive at the end.
    pub fn forward_only() -> Self {
        Self { is_forward_only: true, ..Self::default() }
    }

    /// Adds a state of which nothing is known.
    pub fn introduce(&mut self, reach: Reach) -> State {
        let first = if reach == Reach::AllSatellites { 0 } else { kernels::FRONT };
        let free = self.occupants.iter().skip(first).position(Option::is_none);
        let slot = free.map_or(self.occupants.len().max(first), |free| first + free);
        if slot >= self.occupants.len() {
            self.occupants.resize(slot + 1, None);
            self.information.make_room_for(slot);
        }
        let state = State(self.smoother.slots.len() as u32);
        self.smoother.slots.push(slot as u32);
        self.occupants[slot] = Some(state);
        state
    }

    /// Adds a state that is known to be `mean` within `sigma`.
    pub fn introduce_near(&mut self, reach: Reach, mean: f64, sigma: f64) -> State {
        let state = self.introduce(reach);
        self.observe(&[(state, 1.0)], mean, sigma.powi(-2));
        state
    }

    /// Takes in `Σ coefficient · state = value`, whose error has variance 1/`weight`. No state may occur twice.
    pub fn observe(&mut self, row: &[(State, f64)], value: f64, weight: f64) {
        let mut by_slot = [(0, 0.0); LONGEST_ROW];
        for (entry, &(state, coefficient)) in by_slot.iter_mut().zip(row) {
            *entry = (self.smoother.slot(state), coefficient);
        }
        self.information.add(&by_slot[..row.len()], value, weight);
        self.smoother.chi_square += weight * value * value;
    }

    /// Removes a state that no later row will mention.
    pub fn eliminate(&mut self, state: State) {
        let slot = self.smoother.slot(state);
        let removed = self.information.remove(slot, self.occupants.len());
        if !self.is_forward_only {
            self.smoother.gains.extend_from_slice(removed.gains);
        }
        self.smoother.chi_square -= removed.value * removed.value * removed.pivot;
        let (value, variance, gains_end) = (removed.value, 1.0 / removed.pivot, self.smoother.gains.len());
        self.smoother.eliminations.push(Elimination { state, value, variance, gains_end });
        self.occupants[slot] = None;
        while self.occupants.pop_if(|occupant| occupant.is_none()).is_some() {}
    }

    /// Eliminates what is left. `None` if some state was not determined.
    pub fn finish(mut self) -> Option<Smoother> {
        self.is_forward_only = false;
        while let Some(state) = self.occupants.last().copied().flatten() {
            self.eliminate(state);
        }
        let is_determined =
            |step: &Elimination| step.variance > 0.0 && (step.variance + step.value).is_finite();
        self.smoother.eliminations.iter().all(is_determined).then_some(self.smoother)
    }
}
