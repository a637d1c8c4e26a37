//! The information matrix and vector of the living states, by slot.

use pulp::{Simd, with_simd};

use super::kernels::{self, BATCH, Block, Blocks, LANES, add_combination, row_start};
use super::rows::Batch;

/// A slot's row of the normal equations, divided by its pivot.
pub(super) struct Removed<'a> {
    pub pivot: f64,
    pub value: f64,
    pub gains: &'a [Block],
}

/// A symmetric matrix that grows as slots are needed. An empty slot's row and column are zero.
#[derive(Default)]
pub(super) struct Information {
    triangle: Blocks,
    weighted_values: Blocks,
    /// The first `deferred` of these are eliminations not yet subtracted from `triangle`.
    gains: [Blocks; BATCH],
    pivot_rows: [Blocks; BATCH],
    deferred: usize,
}

impl Information {
    pub fn make_room_for(&mut self, slot: usize) {
        let blocks = slot / LANES + 1;
        if blocks > self.weighted_values.len() {
            self.triangle.grow_to(row_start(blocks * LANES));
            for vector in self.gains.iter_mut().chain(&mut self.pivot_rows).chain([&mut self.weighted_values])
            {
                vector.grow_to(blocks);
            }
        }
    }

    /// Adds a weighted row of a few different slots.
    #[inline(always)]
    pub fn add(&mut self, row: &[(usize, f64)], value: f64, weight: f64) {
        for (index, &(slot, coefficient)) in row.iter().enumerate() {
            self.weighted_values.as_flattened_mut()[slot] += weight * coefficient * value;
            for &(other, other_coefficient) in &row[..=index] {
                self.triangle.as_flattened_mut()[place(slot, other)] +=
                    weight * coefficient * other_coefficient;
            }
        }
    }

    /// Adds what an epoch's rows hold besides the products of their own parts.
    pub fn add_shared_parts(&mut self, batch: &Batch) {
        kernels::add_shared_parts(&mut self.triangle, &mut self.weighted_values, batch);
    }

    /// Adds what another, settled matrix holds. Each pair is a slot of that one and a slot of this.
    pub fn absorb(&mut self, other: &Self, slots: &[(usize, usize)]) {
        for (index, &(from, to)) in slots.iter().enumerate() {
            self.weighted_values.as_flattened_mut()[to] += other.weighted_values.as_flattened()[from];
            for &(from_column, to_column) in &slots[..=index] {
                self.triangle.as_flattened_mut()[place(to, to_column)] +=
                    other.triangle.as_flattened()[place(from, from_column)];
            }
        }
    }

    /// Subtracts the deferred eliminations.
    pub fn settle(&mut self) {
        self.gains[self.deferred..].iter_mut().for_each(|gains| gains.fill([0.0; LANES]));
        kernels::subtract_products(&mut self.triangle, &self.gains, &self.pivot_rows);
        self.deferred = 0;
    }

    /// One step of Cholesky elimination. No slot at or past `width` is occupied.
    pub fn remove(&mut self, slot: usize, width: usize) -> Removed<'_> {
        if self.deferred == BATCH {
            self.settle();
        }
        let (pivot, value) = defer_elimination(self, slot, width);
        Removed { pivot, value, gains: &self.gains[self.deferred - 1][..width.div_ceil(LANES)] }
    }
}

#[inline(always)]
fn place(slot: usize, other: usize) -> usize {
    LANES * row_start(slot.max(other)) + slot.min(other)
}

/// Takes a slot's row out of the matrix, brings it up to date and queues it. Returns its pivot and its value.
#[with_simd(defer_elimination = *kernels::ARCH)]
#[inline(always)]
fn defer_elimination_with<S: Simd>(
    simd: S,
    information: &mut Information,
    slot: usize,
    width: usize,
) -> (f64, f64) {
    let Information { triangle, weighted_values, gains, pivot_rows, deferred } = information;
    let (earlier_rows, [row, ..]) = pivot_rows.split_at_mut(*deferred) else {
        unreachable!("the queue has room")
    };
    let (own_blocks, blocks) = (slot / LANES + 1, width.div_ceil(LANES));
    row.fill([0.0; LANES]);
    row[..own_blocks].swap_with_slice(&mut triangle[row_start(slot)..][..own_blocks]);
    row.as_flattened_mut()[slot + 1..own_blocks * LANES].fill(0.0);
    let (entries, mut index) = (triangle.as_flattened_mut(), LANES * row_start(slot + 1) + slot);
    for (other, entry) in row.as_flattened_mut().iter_mut().enumerate().take(width).skip(slot + 1) {
        *entry = std::mem::take(&mut entries[index]);
        index += (other | (LANES - 1)) + 1;
    }
    for (gains, earlier) in gains.iter_mut().zip(earlier_rows) {
        let gain = std::mem::take(&mut gains.as_flattened_mut()[slot]);
        add_combination(simd, &mut row[..blocks], [-gain], [earlier]);
        earlier.as_flattened_mut()[slot] = 0.0;
    }

    let pivot = std::mem::take(&mut row.as_flattened_mut()[slot]);
    let weighted_value = std::mem::take(&mut weighted_values.as_flattened_mut()[slot]);
    let gains = &mut gains[*deferred];
    gains.fill([0.0; LANES]);
    add_combination(simd, &mut gains[..blocks], [1.0 / pivot], [row]);
    add_combination(simd, &mut weighted_values[..blocks], [-weighted_value], [gains]);
    *deferred += 1;
    (pivot, weighted_value / pivot)
}
