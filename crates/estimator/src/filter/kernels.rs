//! The inner loops, compiled for several instruction sets and chosen at run time.
//!
//! None fuses or reorders its arithmetic, so every processor gives the same bits.

use std::ops::{Deref, DerefMut};
use std::sync::LazyLock;

use aligned_vec::{AVec, ConstAlign};
use pulp::{Arch, Simd, with_simd};

use super::rows::Batch;

pub(super) static ARCH: LazyLock<Arch> = LazyLock::new(Arch::new);

/// Rows are stored in whole blocks, so that no loop has a ragged end.
pub(super) const LANES: usize = 8;
pub(super) type Block = [f64; LANES];

/// Blocks, each in one cache line.
pub(super) struct Blocks(AVec<Block, ConstAlign<64>>);

impl Blocks {
    pub fn zeros(count: usize) -> Self {
        let mut blocks = Self(AVec::new(64));
        blocks.grow_to(count);
        blocks
    }

    pub fn grow_to(&mut self, count: usize) {
        self.0.resize(count, [0.0; LANES]);
    }
}

impl Default for Blocks {
    fn default() -> Self {
        Self::zeros(0)
    }
}

impl Deref for Blocks {
    type Target = [Block];

    fn deref(&self) -> &[Block] {
        &self.0
    }
}

impl DerefMut for Blocks {
    fn deref_mut(&mut self) -> &mut [Block] {
        &mut self.0
    }
}

/// Eliminations are applied this many at a time, which saves passes over the matrix.
pub(super) const BATCH: usize = 4;

/// Where a row of the lower triangle starts, in blocks. What lies past the diagonal is never read.
#[inline]
pub(super) fn row_start(row: usize) -> usize {
    let band = row / LANES;
    (band + 1) * (band * LANES / 2 + row % LANES)
}

/// `sum += Σ factors[k] · addends[k]`, in that order.
#[inline(always)]
fn add_combination<S: Simd, const COUNT: usize>(
    simd: S,
    sum: &mut [Block],
    factors: [f64; COUNT],
    addends: [&[Block]; COUNT],
) {
    let sum = vectors_mut::<S>(sum);
    let mut terms = [(simd.splat_f64s(0.0), &[][..]); COUNT];
    for k in 0..COUNT {
        terms[k] = (simd.splat_f64s(factors[k]), &vectors::<S>(addends[k])[..sum.len()]);
    }
    for (index, entry) in sum.iter_mut().enumerate() {
        let mut total = *entry;
        for (factor, vector) in terms {
            total = simd.add_f64s(total, simd.mul_f64s(factor, vector[index]));
        }
        *entry = total;
    }
}

#[inline(always)]
pub(super) fn vectors<S: Simd>(blocks: &[Block]) -> &[S::f64s] {
    S::as_simd_f64s(blocks.as_flattened()).0
}

#[inline(always)]
pub(super) fn vectors_mut<S: Simd>(blocks: &mut [Block]) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(blocks.as_flattened_mut()).0
}

/// Adds each shared part's weighted products with itself, with its rows' values and with their own parts.
#[with_simd(add_shared_parts = *ARCH)]
#[inline(always)]
pub(super) fn add_shared_parts_with<S: Simd>(
    simd: S,
    triangle: &mut [Block],
    weighted_values: &mut [Block],
    batch: &Batch,
) {
    let blocks = batch.blocks;
    for band in 0..blocks {
        let rows = vectors_mut::<S>(&mut triangle[row_start(band * LANES)..][..LANES * (band + 1)]);
        let row_length = rows.len() / LANES;
        for column in 0..row_length {
            // Eight rows of one vector's width stay in registers for the whole epoch.
            let mut totals = [simd.splat_f64s(0.0); LANES];
            for (part, &(weight, _)) in batch.shared_parts.chunks_exact(blocks).zip(&batch.sums) {
                let weighted = simd.mul_f64s(simd.splat_f64s(weight), vectors::<S>(part)[column]);
                for lane in 0..LANES {
                    let product = simd.mul_f64s(simd.splat_f64s(part[band][lane]), weighted);
                    totals[lane] = simd.add_f64s(totals[lane], product);
                }
            }
            for lane in 0..LANES {
                let entry = &mut rows[lane * row_length + column];
                *entry = simd.add_f64s(*entry, totals[lane]);
            }
        }
    }
    for block in 0..blocks {
        for (part, &(_, weighted_value)) in batch.shared_parts.chunks_exact(blocks).zip(&batch.sums) {
            add_combination(simd, &mut weighted_values[block..][..1], [weighted_value], [&part[block..]]);
        }
        for coupling in &batch.couplings {
            let entries = &mut triangle[row_start(coupling.slot) + block..][..1];
            add_combination(
                simd,
                entries,
                [coupling.factor],
                [&batch.shared_parts[coupling.start + block..]],
            );
        }
    }
}

/// Subtracts `Σ gains[k] · pivot_rows[k]ᵀ`.
#[with_simd(subtract_products = *ARCH)]
#[inline(always)]
pub(super) fn subtract_products_with<S: Simd>(
    simd: S,
    triangle: &mut [Block],
    gains: &[Blocks; BATCH],
    pivot_rows: &[Blocks; BATCH],
) {
    /// So many rows share each load of the pivot rows.
    const ROWS: usize = 4;
    let mut rest = vectors_mut::<S>(triangle);
    for band in 0..gains[0].len() {
        let length = vectors::<S>(&pivot_rows[0][..=band]).len();
        let (rows, later) = rest.split_at_mut(LANES * length);
        rest = later;
        if gains.iter().all(|gains| gains[band].iter().all(|&gain| gain == 0.0)) {
            continue;
        }
        let mut pivots: [&[S::f64s]; BATCH] = [&[]; BATCH];
        for k in 0..BATCH {
            pivots[k] = &vectors::<S>(&pivot_rows[k])[..length];
        }
        for group in 0..LANES / ROWS {
            let rows = &mut rows[group * ROWS * length..][..ROWS * length];
            let mut factors = [[simd.splat_f64s(0.0); BATCH]; ROWS];
            for (row, factors) in factors.iter_mut().enumerate() {
                for k in 0..BATCH {
                    factors[k] = simd.splat_f64s(gains[k][band][group * ROWS + row]);
                }
            }
            for column in 0..length {
                for (row, factors) in factors.iter().enumerate() {
                    let mut total = rows[row * length + column];
                    for k in 0..BATCH {
                        total = simd.sub_f64s(total, simd.mul_f64s(factors[k], pivots[k][column]));
                    }
                    rows[row * length + column] = total;
                }
            }
        }
    }
}

/// `product = −matrix · vector`, for a symmetric matrix whose rows are `stride` blocks apart.
#[with_simd(negated_product = *ARCH)]
#[inline(always)]
pub(super) fn negated_product_with<S: Simd>(
    simd: S,
    product: &mut [Block],
    matrix: &[Block],
    stride: usize,
    vector: &[Block],
) {
    let product = &mut product[..vector.len()];
    product.fill([0.0; LANES]);
    for (factors, band) in vector.iter().zip(matrix.chunks_exact(LANES * stride)) {
        let (mut negated, mut rows) = ([0.0; LANES], [band; LANES]);
        for lane in 0..LANES {
            (negated[lane], rows[lane]) = (-factors[lane], &band[lane * stride..]);
        }
        add_combination(simd, product, negated, rows);
    }
}

/// Over the length of `a`.
#[inline]
pub(super) fn dot(a: &[Block], b: &[Block]) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(count: usize, seed: f64) -> Blocks {
        let mut blocks = Blocks::zeros(count);
        for (index, value) in blocks.as_flattened_mut().iter_mut().enumerate() {
            *value = (seed + index as f64).sin();
        }
        blocks
    }

    #[test]
    fn the_vector_kernel_gives_the_bits_of_a_plain_loop() {
        let [gains, pivot_rows] =
            [0.1, 0.2].map(|seed| std::array::from_fn(|k| filled(3, seed + 50.0 * k as f64)));
        let (before, mut after) = (filled(row_start(24), 0.3), filled(row_start(24), 0.3));
        subtract_products(&mut after, &gains, &pivot_rows);
        for (row, column) in (0..24).flat_map(|row| (0..=row).map(move |column| (row, column))) {
            let index = LANES * row_start(row) + column;
            let products =
                (0..BATCH).map(|k| gains[k].as_flattened()[row] * pivot_rows[k].as_flattened()[column]);
            assert_eq!(
                after.as_flattened()[index],
                products.fold(before.as_flattened()[index], |sum, product| sum - product)
            );
        }
    }
}
