//! The information matrix and vector of the living states, by slot.

use super::kernels::{self, BATCH, Block, Blocks, FRONT, LANES, row_start};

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
        let (current, blocks) = (self.deferred, width.div_ceil(LANES));
        let mut row = std::mem::take(&mut self.pivot_rows[current]);
        row.fill([0.0; LANES]);
        let stored = &mut self.triangle[row_start(slot)..row_start(slot + 1)];
        row.as_flattened_mut()[..=slot].copy_from_slice(&stored.as_flattened()[..=slot]);
        stored.fill([0.0; LANES]);
        for other in slot + 1..width {
            row.as_flattened_mut()[other] = std::mem::take(self.entry(slot, other));
        }
        for (gains, pivot_row) in self.gains.iter_mut().zip(&mut self.pivot_rows).take(current) {
            let gain = std::mem::take(&mut gains.as_flattened_mut()[slot]);
            kernels::accumulate(&mut row[..blocks], -gain, pivot_row);
            pivot_row.as_flattened_mut()[slot] = 0.0;
        }

        let pivot = std::mem::take(&mut row.as_flattened_mut()[slot]);
        let weighted_value = std::mem::take(&mut self.weighted_values.as_flattened_mut()[slot]);
        let gains = &mut self.gains[current];
        gains.fill([0.0; LANES]);
        kernels::accumulate(&mut gains[..blocks], 1.0 / pivot, &row);
        kernels::accumulate(&mut self.weighted_values[..blocks], -weighted_value, gains);
        self.pivot_rows[current] = row;
        self.deferred += 1;
        Removed { pivot, value: weighted_value / pivot, gains: &self.gains[current][..blocks] }
    }
}
