//! A square matrix that grows, and the two vector operations that take nearly all the filter's time.
//!
//! They are compiled for each of several instruction sets. None fuses or reorders its arithmetic, so every
//! processor gives the same bits.

use std::sync::LazyLock;

use aligned_vec::{AVec, ConstAlign};

/// Vectors are padded to a multiple of this, which fills a cache line and the widest register.
pub(crate) const LANES: usize = 8;

/// Multiples are added this many at a time, which saves three in four loads and stores of their sum.
pub(crate) const BATCH: usize = 4;

pub(crate) type Vector = AVec<f64, ConstAlign<64>>;

pub(crate) fn padded(length: usize) -> usize {
    length.next_multiple_of(LANES)
}

pub(crate) fn zeros(length: usize) -> Vector {
    Vector::from_iter(64, std::iter::repeat_n(0.0, length))
}

/// Runs `work`, which must be inlined, with the widest instructions that the processor has.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    static INSTRUCTIONS: LazyLock<pulp::Arch> = LazyLock::new(pulp::Arch::new);
    INSTRUCTIONS.dispatch(work)
}

/// `sum += Σ factors[k] · addends[k]`. The sum is padded, and no addend is shorter.
#[inline(always)]
pub(crate) fn add_multiples<const COUNT: usize>(
    sum: &mut [f64],
    factors: [f64; COUNT],
    addends: [&[f64]; COUNT],
) {
    let sum = sum.as_chunks_mut::<LANES>().0;
    let addends = addends.map(|addend| &addend.as_chunks::<LANES>().0[..sum.len()]);
    for (chunk, sum) in sum.iter_mut().enumerate() {
        let mut total = *sum;
        for k in 0..COUNT {
            total = std::array::from_fn(|lane| total[lane] + factors[k] * addends[k][chunk][lane]);
        }
        *sum = total;
        // This keeps the compiler from vectorising across the chunks, which suits only long loops.
        std::hint::black_box(());
    }
}

/// The scalar product, as far as the shorter reaches. Both are padded.
#[inline(always)]
pub(crate) fn dot(one: &[f64], other: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (one, other) in one.as_chunks::<LANES>().0.iter().zip(other.as_chunks::<LANES>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + one[lane] * other[lane]);
    }
    sums.iter().sum()
}

/// Its rows are padded, and lie one after another.
pub(crate) struct Matrix {
    pub size: usize,
    pub entries: Vector,
}

impl Matrix {
    pub fn zeros(size: usize) -> Self {
        Self { size: padded(size), entries: zeros(padded(size).pow(2)) }
    }

    /// Adds rows and columns of zeros.
    pub fn grow_to(&mut self, size: usize) {
        let smaller = std::mem::replace(self, Self::zeros(size));
        for row in 0..smaller.size {
            self.row_mut(row)[..smaller.size].copy_from_slice(smaller.row(row));
        }
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.size..][..self.size]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.size..][..self.size]
    }

    /// Moves the start of a row out of a symmetric matrix's lower triangle, and leaves zeros.
    #[inline(always)]
    pub fn take_symmetric_row(&mut self, row: usize, taken: &mut [f64]) {
        let (along, down) = taken.split_at_mut(row);
        along.iter_mut().zip(self.row_mut(row)).for_each(|(taken, entry)| *taken = std::mem::take(entry));
        let column = self.entries[row * self.size..].chunks_exact_mut(self.size);
        down.iter_mut().zip(column).for_each(|(taken, entries)| *taken = std::mem::take(&mut entries[row]));
    }

    /// Adds a multiple of `values` to these columns of a row, in a symmetric matrix's lower triangle.
    #[inline(always)]
    pub fn add_to_symmetric_row(&mut self, row: usize, columns: &[usize], factor: f64, values: &[f64]) {
        let (size, entries) = (self.size, &mut self.entries[..]);
        for (&column, value) in columns.iter().zip(values) {
            entries[row.max(column) * size + row.min(column)] += factor * value;
        }
    }

    /// The entry of a symmetric matrix of which only the lower triangle is kept up.
    #[inline(always)]
    pub fn lower(&mut self, one: usize, other: usize) -> &mut f64 {
        &mut self.entries[one.max(other) * self.size + one.min(other)]
    }
}
