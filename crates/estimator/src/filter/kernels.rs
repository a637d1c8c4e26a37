//! The inner loops, compiled for several instruction sets and chosen at run time.
//!
//! None fuses or reorders its arithmetic, so every processor gives the same bits.

use multiversion::multiversion;

/// Rows are stored in whole blocks, so that no loop has a ragged end.
pub(super) const LANES: usize = 8;
pub(super) type Block = [f64; LANES];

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

#[inline(always)]
fn add_scaled(sum: &mut Block, factor: f64, block: &Block) {
    *sum = std::array::from_fn(|lane| sum[lane] + factor * block[lane]);
}

/// Adds `weight · coefficient · front` to the front columns of each listed row.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn add_to_front(triangle: &mut [Block], rows: &[(usize, f64)], front: &[Block; 2], weight: f64) {
    for &(row, coefficient) in rows {
        let start = row_start(row);
        add_scaled(&mut triangle[start], weight * coefficient, &front[0]);
        if row >= LANES {
            add_scaled(&mut triangle[start + 1], weight * coefficient, &front[1]);
        }
    }
}

/// Subtracts `Σ gains[k] · pivot_rows[k]ᵀ` from the first `width` rows.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn subtract_products(
    triangle: &mut [Block],
    width: usize,
    gains: &[Vec<Block>; BATCH],
    pivot_rows: &[Vec<Block>; BATCH],
) {
    for row in 0..width {
        let factors = gains.each_ref().map(|gain| -gain.as_flattened()[row]);
        if factors == [0.0; BATCH] {
            continue;
        }
        let length = row / LANES + 1;
        let sources = pivot_rows.each_ref().map(|pivot_row| &pivot_row[..length]);
        for (column, block) in triangle[row_start(row)..][..length].iter_mut().enumerate() {
            let mut sum = *block;
            (0..BATCH).for_each(|k| add_scaled(&mut sum, factors[k], &sources[k][column]));
            *block = sum;
        }
    }
}

/// `sum += factor · vector`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn accumulate(sum: &mut [Block], factor: f64, vector: &[Block]) {
    sum.iter_mut().zip(vector).for_each(|(sum, block)| add_scaled(sum, factor, block));
}

/// `product = −matrix · vector`, for a symmetric matrix whose rows are `stride` blocks apart.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn negated_product(product: &mut [Block], matrix: &[Block], stride: usize, vector: &[Block]) {
    let product = &mut product[..vector.len()];
    product.fill([0.0; LANES]);
    for (factors, rows) in vector.iter().zip(matrix.chunks_exact(LANES * stride)) {
        let rows: [&[Block]; LANES] = std::array::from_fn(|row| &rows[row * stride..][..vector.len()]);
        for (column, block) in product.iter_mut().enumerate() {
            let mut sum = *block;
            (0..LANES).for_each(|row| add_scaled(&mut sum, -factors[row], &rows[row][column]));
            *block = sum;
        }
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
