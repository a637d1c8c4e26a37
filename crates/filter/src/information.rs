//! The information matrix and vector of the active parameters, each of which occupies a slot.

use crate::matrix::{BATCH, Matrix, Vector, add_multiples, padded, vectorised, zeros};

/// The normal equations `matrix · x = vector`. An empty slot's row and column are zero.
///
/// Eliminations reach the matrix in batches. Until then, each pending one has yet to take `pivot · gains · gainsᵀ` off.
pub(crate) struct Information {
    pub matrix: Matrix,
    pub vector: Vector,
    gains: [Vector; BATCH],
    pivots: [f64; BATCH],
    pending: usize,
}

/// An eliminated parameter is `value − gains · x`, with an error of variance 1/pivot.
pub(crate) struct Eliminated<'a> {
    pub pivot: f64,
    pub value: f64,
    pub gains: &'a [f64],
}

impl Information {
    pub fn new() -> Self {
        let gains = std::array::from_fn(|_| zeros(0));
        Self { matrix: Matrix::zeros(0), vector: zeros(0), gains, pivots: [0.0; BATCH], pending: 0 }
    }

    pub fn make_room_for(&mut self, slot: usize) {
        if slot >= self.matrix.size {
            self.matrix.grow_to(slot + 1);
            self.gains
                .iter_mut()
                .chain([&mut self.vector])
                .for_each(|vector| vector.resize(self.matrix.size, 0.0));
        }
    }

    /// The measurement update for one row, whose terms have different slots.
    #[inline(always)]
    pub fn add_row(&mut self, terms: impl Iterator<Item = (usize, f64)> + Clone, value: f64, weight: f64) {
        for (index, (slot, coefficient)) in terms.clone().enumerate() {
            self.vector[slot] += weight * coefficient * value;
            for (other, other_coefficient) in terms.clone().take(index + 1) {
                *self.matrix.lower(slot, other) += weight * coefficient * other_coefficient;
            }
        }
    }

    /// Adds another filter's information. Each pair is a parameter's slot in that filter and its slot in this one.
    pub fn add(&mut self, other: &mut Self, slots: &[(usize, usize)]) {
        other.apply_pending();
        for (index, &(from, to)) in slots.iter().enumerate() {
            self.vector[to] += other.vector[from];
            for &(from_column, to_column) in &slots[..=index] {
                *self.matrix.lower(to, to_column) += *other.matrix.lower(from, from_column);
            }
        }
    }

    /// Takes a parameter out by forming the Schur complement. No slot at or past `width` is occupied.
    pub fn eliminate(&mut self, slot: usize, width: usize) -> Eliminated<'_> {
        if self.pending == BATCH {
            self.apply_pending();
        }
        let (earlier, later) = self.gains.split_at_mut(self.pending);
        let (row, vector) = (&mut later[0], &mut self.vector);
        self.matrix.take_symmetric_row(slot, &mut row[..width]);
        row[width..].fill(0.0);
        let (pivot, weighted_value) = vectorised(
            #[inline(always)]
            || {
                for (gains, pivot) in earlier.iter_mut().zip(self.pivots) {
                    add_multiples(row, [-pivot * gains[slot]], [gains]);
                    gains[slot] = 0.0;
                }
                let (pivot, weighted_value) =
                    (std::mem::take(&mut row[slot]), std::mem::take(&mut vector[slot]));
                row.iter_mut().for_each(|entry| *entry *= 1.0 / pivot);
                add_multiples(vector, [-weighted_value], [row]);
                (pivot, weighted_value)
            },
        );
        self.pivots[self.pending] = pivot;
        self.pending += 1;
        Eliminated { pivot, value: weighted_value / pivot, gains: &row[..padded(width)] }
    }

    fn apply_pending(&mut self) {
        self.pivots[std::mem::take(&mut self.pending)..].fill(0.0);
        let (matrix, pivots, gains) =
            (&mut self.matrix, self.pivots, self.gains.each_ref().map(|gains| &gains[..]));
        vectorised(
            #[inline(always)]
            || {
                for row in (0..matrix.size).filter(|&row| gains.iter().any(|gains| gains[row] != 0.0)) {
                    let factors = std::array::from_fn(|k| -pivots[k] * gains[k][row]);
                    add_multiples(&mut matrix.row_mut(row)[..padded(row + 1)], factors, gains);
                }
            },
        );
    }
}
