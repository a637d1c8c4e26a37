//! The inner loops, compiled for several instruction sets and chosen at run time.
//!
//! None fuses or reorders its arithmetic, so every processor gives the same bits.

use std::ops::{Deref, DerefMut};
use std::sync::LazyLock;

use aligned_vec::{AVec, ConstAlign};
use pulp::{Arch, Simd, with_simd};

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

/// The slots at the front, for the states that every measurement of an epoch mentions.
pub(super) const FRONT: usize = 2 * LANES;
/// Eliminations are applied this many at a time, which saves passes over the matrix.
pub(super) const BATCH: usize = 4;

/// Where a row of the lower triangle starts, in blocks. What lies past the diagonal is never read.
#[inline]
pub(super) fn row_start(row: usize) -> usize {
    let band = row / LANES;
    (band + 1) * (band * LANES / 2 + row % LANES)
}

/// `sum += Σ factors[k] · vectors[k]`, in that order.
#[inline(always)]
pub(super) fn add_combination<S: Simd, const COUNT: usize>(
    simd: S,
    sum: &mut [Block],
    factors: [f64; COUNT],
    vectors: [&[Block]; COUNT],
) {
    let sum = S::as_mut_simd_f64s(sum.as_flattened_mut()).0;
    let mut terms = [(simd.splat_f64s(0.0), &[][..]); COUNT];
    for k in 0..COUNT {
        terms[k] = (simd.splat_f64s(factors[k]), &S::as_simd_f64s(vectors[k].as_flattened()).0[..sum.len()]);
    }
    for (index, entry) in sum.iter_mut().enumerate() {
        let mut total = *entry;
        for (factor, vector) in terms {
            total = simd.add_f64s(total, simd.mul_f64s(factor, vector[index]));
        }
        *entry = total;
    }
}

/// Adds `weight · coefficient · front` to the front columns of each listed row.
#[with_simd(add_to_front = *ARCH)]
#[inline(always)]
pub(super) fn add_to_front_with<S: Simd>(
    simd: S,
    triangle: &mut [Block],
    rows: &[(usize, f64)],
    front: &[Block; 2],
    weight: f64,
) {
    for &(row, coefficient) in rows {
        let start = row_start(row);
        add_combination(simd, &mut triangle[start..start + 1], [weight * coefficient], [front]);
        if row >= LANES {
            add_combination(simd, &mut triangle[start + 1..start + 2], [weight * coefficient], [&front[1..]]);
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
    let pivot_rows = pivot_rows.each_ref().map(|row| &row[..]);
    let mut rest = triangle;
    for band in 0..gains[0].len() {
        let band_gains = gains.each_ref().map(|gains| gains[band]);
        let (rows, later) = rest.split_at_mut(LANES * (band + 1));
        rest = later;
        if band_gains.as_flattened().iter().all(|&gain| gain == 0.0) {
            continue;
        }
        for (lane, row) in rows.chunks_exact_mut(band + 1).enumerate().take(LANES) {
            let mut factors = [0.0; BATCH];
            for k in 0..BATCH {
                factors[k] = -band_gains[k][lane];
            }
            add_combination(simd, row, factors, pivot_rows);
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
