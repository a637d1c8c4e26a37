//! A Kalman filter in information form, with states that come and go, and its smoother.
//!
//! A measurement adds its weighted outer product to the information matrix, which stays symmetric and needs no
//! large initial variances. A state that has ended is removed by one step of Cholesky elimination. The rows so
//! removed are those of the square-root information matrix, scaled by their pivots (Bierman 1977, chapter X), and
//! the smoother substitutes them backwards. A time update is the same two moves: the new state is tied to the old
//! by a row weighted with the process noise, and the old one is eliminated.

mod smoother;
#[cfg(test)]
mod tests;

pub(crate) use smoother::Smoother;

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

/// The forward pass. Living states occupy slots of a dense matrix, and slots are reused.
#[derive(Default)]
pub(crate) struct Filter {
    /// The lower triangle, row after row.
    information: Vec<f64>,
    weighted_values: Vec<f64>,
    occupants: Vec<Option<State>>,
    /// One more than the highest occupied slot.
    width: usize,
    pivot_row: Vec<f64>,
    smoother: Smoother,
}

fn row_start(slot: usize) -> usize {
    slot * (slot + 1) / 2
}

impl Filter {
    /// Adds a state of which nothing is known.
    pub fn introduce(&mut self) -> State {
        let slot = self.occupants.iter().position(Option::is_none).unwrap_or(self.occupants.len());
        if slot == self.occupants.len() {
            self.occupants.push(None);
            self.weighted_values.push(0.0);
            self.information.resize(row_start(slot + 1), 0.0);
        }
        let state = State(self.smoother.slots.len() as u32);
        self.smoother.slots.push(slot as u32);
        self.occupants[slot] = Some(state);
        self.width = self.width.max(slot + 1);
        state
    }

    /// Adds a state that is known to be `mean` within `sigma`.
    pub fn introduce_near(&mut self, mean: f64, sigma: f64) -> State {
        let state = self.introduce();
        self.observe(&[(state, 1.0)], mean, sigma.powi(-2));
        state
    }

    /// Takes in `Σ coefficient · state = value`, whose error has variance 1/`weight`. No state may occur twice.
    pub fn observe(&mut self, row: &[(State, f64)], value: f64, weight: f64) {
        for (position, &(state, coefficient)) in row.iter().enumerate() {
            let (slot, weighted) = (self.smoother.slot(state), weight * coefficient);
            self.weighted_values[slot] += weighted * value;
            for &(other, other_coefficient) in &row[..=position] {
                *self.entry(slot, self.smoother.slot(other)) += weighted * other_coefficient;
            }
        }
        self.smoother.chi_square += weight * value * value;
    }

    #[inline]
    fn entry(&mut self, slot: usize, other: usize) -> &mut f64 {
        &mut self.information[row_start(slot.max(other)) + slot.min(other)]
    }

    /// Removes a state that no later row will mention.
    pub fn eliminate(&mut self, state: State) {
        let slot = self.smoother.slot(state);
        let mut pivot_row = std::mem::take(&mut self.pivot_row);
        pivot_row.clear();
        pivot_row.extend((0..self.width).map(|other| std::mem::take(self.entry(slot, other))));
        let pivot = std::mem::take(&mut pivot_row[slot]);
        let weighted_value = std::mem::take(&mut self.weighted_values[slot]);

        let gains_start = self.smoother.gains.len();
        self.smoother.gains.extend(pivot_row.iter().map(|entry| entry / pivot));
        for (row, &gain) in self.smoother.gains[gains_start..].iter().enumerate() {
            if gain != 0.0 {
                self.weighted_values[row] -= gain * weighted_value;
                for (entry, pivot_entry) in
                    self.information[row_start(row)..][..=row].iter_mut().zip(&pivot_row)
                {
                    *entry -= gain * pivot_entry;
                }
            }
        }
        self.smoother.chi_square -= weighted_value * weighted_value / pivot;
        let gains_end = self.smoother.gains.len();
        (self.smoother.eliminations).push(Elimination {
            state,
            value: weighted_value / pivot,
            variance: 1.0 / pivot,
            gains_end,
        });

        self.pivot_row = pivot_row;
        self.occupants[slot] = None;
        self.width =
            self.occupants[..self.width].iter().rposition(Option::is_some).map_or(0, |slot| slot + 1);
    }

    /// Eliminates what is left. `None` if some state was not determined.
    pub fn finish(mut self) -> Option<Smoother> {
        while let Some(state) = self.occupants[..self.width].last().copied().flatten() {
            self.eliminate(state);
        }
        let is_determined =
            |step: &Elimination| step.variance > 0.0 && (step.variance + step.value).is_finite();
        self.smoother.eliminations.iter().all(is_determined).then_some(self.smoother)
    }
}
