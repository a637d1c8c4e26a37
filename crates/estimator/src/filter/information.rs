//! The information matrix and vector of the living states, by slot.

use pulp::{Simd, with_simd};

use super::kernels::{self, BATCH, Block, Blocks, LANES, row_start, vectors, vectors_mut};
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
    let (earlier_gains, [gains, ..]) = gains.split_at_mut(*deferred) else {
        unreachable!("the queue has room")
    };
    let blocks = width.div_ceil(LANES);
    take_row(triangle, slot, width, row);
    gains[blocks..].iter_mut().for_each(|block| *block = [0.0; LANES]);

    let (mut pivot, weighted_value) = (row.as_flattened()[slot], weighted_values.as_flattened()[slot]);
    let mut pending = [(simd.splat_f64s(0.0), vectors::<S>(&[])); BATCH - 1];
    for ((pending, gains), earlier) in pending.iter_mut().zip(&*earlier_gains).zip(&*earlier_rows) {
        let gain = gains.as_flattened()[slot];
        pivot -= gain * earlier.as_flattened()[slot];
        *pending = (simd.splat_f64s(gain), vectors::<S>(earlier));
    }
    let (scale, value) = (simd.splat_f64s(1.0 / pivot), simd.splat_f64s(weighted_value));
    let outputs = vectors_mut::<S>(gains).iter_mut().zip(vectors_mut::<S>(weighted_values));
    for (index, (entry, (gain, weighted))) in
        vectors_mut::<S>(&mut row[..blocks]).iter_mut().zip(outputs).enumerate()
    {
        let mut total = *entry;
        for &(factor, earlier) in &pending[..*deferred] {
            total = simd.sub_f64s(total, simd.mul_f64s(factor, earlier[index]));
        }
        (*entry, *gain) = (total, simd.mul_f64s(scale, total));
        *weighted = simd.sub_f64s(*weighted, simd.mul_f64s(value, *gain));
    }
    for (gains, row) in earlier_gains.iter_mut().zip(earlier_rows) {
        (gains.as_flattened_mut()[slot], row.as_flattened_mut()[slot]) = (0.0, 0.0);
    }
    for vector in [gains, row, weighted_values] {
        vector.as_flattened_mut()[slot] = 0.0;
    }
    *deferred += 1;
    (pivot, weighted_value / pivot)
}

/// Moves a slot's row and column out of the triangle, leaving zeros.
#[inline(always)]
fn take_row(triangle: &mut [Block], slot: usize, width: usize, row: &mut [Block]) {
    let (own, later) = row.split_at_mut(slot / LANES + 1);
    own.iter_mut()
        .zip(&mut triangle[row_start(slot)..])
        .for_each(|(block, stored)| *block = std::mem::take(stored));
    let entries = triangle.as_flattened_mut();
    let last_own = own.len() - 1;
    for other in slot + 1..own.len() * LANES {
        own[last_own][other % LANES] = std::mem::take(&mut entries[place(other, slot)]);
    }
    for (band, block) in (own.len()..).zip(later) {
        *block = [0.0; LANES];
        if band * LANES < width {
            let stride = (band + 1) * LANES;
            let column = &mut entries[LANES * row_start(band * LANES) + slot..][..=stride * (LANES - 1)];
            for lane in 0..LANES {
                block[lane] = std::mem::take(&mut column[lane * stride]);
            }
        }
    }
}
