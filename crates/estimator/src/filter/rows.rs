//! An epoch's rows. Their parts in the shared states are dense, and are multiplied out together.

use super::State;
use super::information::Information;
use super::kernels::{Block, LANES};

/// The most states of one satellite that a row may mention.
const MOST_OWN_STATES: usize = 3;

/// A row's part in a state of its own satellite, which the shared part has yet to be multiplied by.
pub(super) struct Coupling {
    pub slot: usize,
    /// Where its shared part starts in [`Batch::shared_parts`].
    pub start: usize,
    pub factor: f64,
}

/// Room for an epoch's rows, used again and again.
pub(super) struct Batch {
    /// The length of a shared part.
    pub blocks: usize,
    /// By slot.
    pub shared_parts: Vec<Block>,
    /// For each shared part, the sums of its rows' weights and weighted values.
    pub sums: Vec<(f64, f64)>,
    pub couplings: Vec<Coupling>,
}

impl Batch {
    pub fn new(shared_slots: usize) -> Self {
        let blocks = shared_slots.div_ceil(LANES).max(1);
        Self { blocks, shared_parts: Vec::new(), sums: Vec::new(), couplings: Vec::new() }
    }

    /// Adds the rows that `measure` gives.
    pub fn add(&mut self, slots: &[u32], information: &mut Information, measure: impl FnOnce(&mut Rows)) {
        self.shared_parts.clear();
        self.sums.clear();
        self.couplings.clear();
        measure(&mut Rows { slots, information, batch: self, start: 0 });
        information.add_shared_parts(self);
    }
}

/// Takes in rows of the form `shared part + own part = value`. A satellite's code and phase have one shared part.
pub(crate) struct Rows<'a> {
    slots: &'a [u32],
    information: &'a mut Information,
    batch: &'a mut Batch,
    /// Of the latest shared part.
    start: usize,
}

impl Rows<'_> {
    /// Starts a new shared part, for the rows that follow.
    #[inline(always)]
    pub fn next_satellite(&mut self) {
        self.start = self.batch.shared_parts.len();
        (0..self.batch.blocks).for_each(|_| self.batch.shared_parts.push([0.0; LANES]));
        self.batch.sums.push((0.0, 0.0));
    }

    /// Sets the coefficient of a state of [`super::Reach::AllSatellites`] in the shared part.
    #[inline(always)]
    pub fn share(&mut self, state: State, coefficient: f64) {
        let slot = self.slots[state.index()] as usize;
        self.batch.shared_parts.as_flattened_mut()[LANES * self.start + slot] = coefficient;
    }

    /// Adds a row whose error has variance 1/`weight`. `own` are different states of [`super::Reach::OneSatellite`].
    #[inline(always)]
    pub fn observe(&mut self, own: [Option<(State, f64)>; MOST_OWN_STATES], value: f64, weight: f64) {
        let (mut by_slot, mut count) = ([(0, 0.0); MOST_OWN_STATES], 0);
        for entry in own {
            let Some((state, coefficient)) = entry else { continue };
            let slot = self.slots[state.index()] as usize;
            self.batch.couplings.push(Coupling { slot, start: self.start, factor: weight * coefficient });
            by_slot[count] = (slot, coefficient);
            count += 1;
        }
        self.information.add(&by_slot[..count], value, weight);
        if let Some((weights, weighted_values)) = self.batch.sums.last_mut() {
            *weights += weight;
            *weighted_values += weight * value;
        }
    }
}
