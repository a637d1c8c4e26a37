//! The states of a problem and the order of its rows, from which each state's life follows.

/// One scalar unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State(pub(super) u32);

impl State {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Which of an epoch's rows may mention a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    AllSatellites,
    OneSatellite,
}

pub(super) enum Step {
    Prior {
        state: State,
        mean: f64,
        weight: f64,
    },
    /// `state` is the sum of one or two earlier states, each times its coefficient.
    Tie {
        state: State,
        last: (State, f64),
        earlier: Option<(State, f64)>,
        weight: f64,
    },
    Epoch(usize),
}

pub(super) struct Life {
    pub reach: Reach,
    /// The first and the last step that mention the state.
    pub steps: [u32; 2],
    pub is_kept: bool,
}

#[derive(Default)]
pub(crate) struct Plan {
    pub(super) steps: Vec<Step>,
    /// By [`State::index`].
    pub(super) lives: Vec<Life>,
}

impl Plan {
    /// Adds a state that is known to be `mean` within `sigma`.
    pub fn introduce_near(&mut self, reach: Reach, mean: f64, sigma: f64) -> State {
        let state = self.introduce(reach);
        self.steps.push(Step::Prior { state, mean, weight: sigma.powi(-2) });
        state
    }

    /// Adds a state that is a multiple of the last, and perhaps of an earlier one, plus an error of this variance.
    pub fn introduce_after(
        &mut self,
        last: (State, f64),
        earlier: Option<(State, f64)>,
        variance: f64,
    ) -> State {
        let state = self.introduce(self.lives[last.0.index()].reach);
        self.steps.push(Step::Tie { state, last, earlier, weight: 1.0 / variance });
        earlier.into_iter().chain([last]).for_each(|(state, _)| self.mention(state));
        state
    }

    fn introduce(&mut self, reach: Reach) -> State {
        self.lives.push(Life { reach, steps: [self.steps.len() as u32; 2], is_kept: false });
        State(self.lives.len() as u32 - 1)
    }

    /// Adds an epoch's rows. [`Self::mention`] must then be told every state in them.
    pub fn add_epoch(&mut self, epoch: usize) {
        self.steps.push(Step::Epoch(epoch));
    }

    /// Keeps a state alive through the latest step.
    #[inline]
    pub fn mention(&mut self, state: State) {
        self.lives[state.index()].steps[1] = self.steps.len() as u32 - 1;
    }

    /// Eliminates a state of one satellite last, so that its covariance with all others so kept is known.
    pub fn keep(&mut self, state: State) {
        self.lives[state.index()].is_kept = true;
    }

    /// How many states of [`Reach::AllSatellites`] are alive at once.
    pub(super) fn most_shared_states(&self) -> usize {
        let mut changes = vec![0_i32; self.steps.len() + 1];
        for life in self.lives.iter().filter(|life| life.reach == Reach::AllSatellites) {
            changes[life.steps[0] as usize] += 1;
            changes[life.steps[1] as usize + 1] -= 1;
        }
        let counts = changes.iter().scan(0, |alive, change| {
            *alive += change;
            Some(*alive)
        });
        counts.max().unwrap_or(0) as usize
    }
}
