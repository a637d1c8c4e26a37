//! The measurement update for an epoch's rows.
//!
//! Most terms of a row are in parameters that the neighbouring rows have too. Their products are summed in a small
//! dense block, which is added to the information matrix once.

use crate::information::Information;
use crate::matrix::{add_multiples, padded, vectorised};
use crate::schedule::Term;

/// The most shared terms of one row, and the most parameters in a block.
const BLOCK_SIZE: usize = 32;
const NO_COLUMN: u8 = u8::MAX;

/// What distinguishes a row from the others that have the same shared terms.
#[derive(Clone, Copy, Default)]
pub struct Observation<'a> {
    /// Its further terms, in other parameters than the shared ones.
    pub own: &'a [Term],
    /// What all its terms add up to.
    pub value: f64,
    /// One over the variance of its error.
    pub weight: f64,
}

/// The normal equations of the latest rows' shared terms.
#[repr(align(64))]
pub(crate) struct Block {
    matrix: [[f64; BLOCK_SIZE]; BLOCK_SIZE],
    vector: [f64; BLOCK_SIZE],
    /// The slot of each column.
    slots: Vec<usize>,
    /// The column of each slot.
    columns: Vec<u8>,
}

impl Block {
    pub fn new() -> Self {
        Self { matrix: [[0.0; _]; _], vector: [0.0; _], slots: Vec::new(), columns: Vec::new() }
    }

    #[inline(always)]
    fn column(&mut self, slot: usize) -> usize {
        if self.columns[slot] == NO_COLUMN {
            self.columns[slot] = self.slots.len() as u8;
            self.slots.push(slot);
        }
        self.columns[slot].into()
    }

    fn flush(&mut self, information: &mut Information) {
        for (row, &slot) in self.slots.iter().enumerate() {
            information.vector[slot] += std::mem::take(&mut self.vector[row]);
            for (&other, entry) in self.slots[..=row].iter().zip(std::mem::take(&mut self.matrix[row])) {
                *information.matrix.lower(slot, other) += entry;
            }
            self.columns[slot] = NO_COLUMN;
        }
        self.slots.clear();
    }
}

/// Takes in an epoch's rows.
pub struct Rows<'a> {
    /// The slot of each parameter.
    slots: &'a [u32],
    information: &'a mut Information,
    block: &'a mut Block,
}

impl<'a> Rows<'a> {
    /// Adds the rows that `measure` gives.
    pub(crate) fn gather(
        slots: &'a [u32],
        information: &'a mut Information,
        block: &'a mut Block,
        measure: impl FnOnce(&mut Self),
    ) {
        block.columns.resize(information.matrix.size, NO_COLUMN);
        let mut rows = Self { slots, information, block };
        measure(&mut rows);
        rows.block.flush(rows.information);
    }

    /// Adds one row for each observation: `shared` and its own terms add up to its value.
    /// There may be up to 32 shared terms, all in different parameters.
    pub fn add(&mut self, shared: &[Term], observations: &[Observation]) {
        let Self { slots, information, block } = self;
        let by_slot = |&(parameter, coefficient): &Term| (slots[parameter.index()] as usize, coefficient);
        if block.slots.len() + shared.len() > BLOCK_SIZE {
            block.flush(information);
        }
        let mut dense = [0.0; BLOCK_SIZE];
        for (slot, coefficient) in shared.iter().map(by_slot) {
            dense[block.column(slot)] = coefficient;
        }
        let (mut weights, mut weighted_values) = (0.0, 0.0);
        for &Observation { own, value, weight } in observations {
            (weights, weighted_values) = (weights + weight, weighted_values + weight * value);
            information.add_row(own.iter().map(by_slot), value, weight);
            for (slot, coefficient) in own.iter().map(by_slot) {
                information.matrix.add_to_symmetric_row(slot, &block.slots, weight * coefficient, &dense);
            }
        }
        vectorised(
            #[inline(always)]
            || {
                add_multiples(&mut block.vector[..padded(block.slots.len())], [weighted_values], [&dense]);
                for (row, coefficient) in dense[..block.slots.len()].iter().enumerate() {
                    add_multiples(
                        &mut block.matrix[row][..padded(row + 1)],
                        [weights * coefficient],
                        [&dense],
                    );
                }
            },
        );
    }
}
