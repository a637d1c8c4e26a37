//! The information matrix and vector of the living states, by slot.

use pulp::{Simd, with_simd};

use super::kernels::{self, BATCH, Block, Blocks, FRONT, LANES, add_combination, row_start};

/// The most states that one row may mention.
pub(crate) const LONGEST_ROW: usize = 16;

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
        let blocks = (slot + 1).max(FRONT).div_ceil(LANES);
        if blocks > self.weighted_values.len() {
            self.triangle.grow_to(row_start(blocks * LANES));
            for vector in self.gains.iter_mut().chain(&mut self.pivot_rows).chain([&mut self.weighted_values])
            {
                vector.grow_to(blocks);
            }
        }
    }

    #[inline]
    fn entry(&mut self, slot: usize, other: usize) -> &mut f64 {
        &mut self.triangle.as_flattened_mut()[LANES * row_start(slot.max(other)) + slot.min(other)]
    }

    /// Adds a weighted row. Its front slots are handled as one dense vector, and only the others one by one.
    #[inline]
    pub fn add(&mut self, row: &[(usize, f64)], value: f64, weight: f64) {
        let mut front = [[0.0; LANES]; 2];
        let (mut others, mut other_count) = ([(0, 0.0); LONGEST_ROW], 0);
        for &(slot, coefficient) in row {
            self.weighted_values.as_flattened_mut()[slot] += weight * coefficient * value;
            if slot < FRONT {
                front.as_flattened_mut()[slot] = coefficient;
                continue;
            }
            others[other_count] = (slot, coefficient);
            other_count += 1;
            for &(other, other_coefficient) in &others[..other_count] {
                *self.entry(slot, other) += weight * coefficient * other_coefficient;
            }
        }
        if other_count < row.len() {
            kernels::add_to_front(&mut self.triangle, row, &front, weight);
        }
    }

    /// One step of Cholesky elimination. No slot at or past `width` is occupied.
    pub fn remove(&mut self, slot: usize, width: usize) -> Removed<'_> {
        if self.deferred == BATCH {
            kernels::subtract_products(&mut self.triangle, &self.gains, &self.pivot_rows);
            self.deferred = 0;
        }
        let (pivot, value) = defer_elimination(self, slot, width);
        Removed { pivot, value, gains: &self.gains[self.deferred - 1][..width.div_ceil(LANES)] }
    }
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
